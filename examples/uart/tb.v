// An everyday testbench: two bytes at one speed. It never asks for parity.
module tb;
  reg clk = 0, rst_n = 0, send = 0;
  reg [7:0] data = 0;
  wire tx, busy;

  uart_tx dut (
      .clk(clk),
      .rst_n(rst_n),
      .divisor(4'd1),
      .with_parity(1'b0),
      .send(send),
      .data(data),
      .tx(tx),
      .busy(busy)
  );

  always #5 clk = !clk;

  task check(input [7:0] value);
    reg [9:0] seen;
    integer i;
    begin
      @(negedge clk) {send, data} = {1'b1, value};
      @(negedge clk) send = 0;
      for (i = 0; i < 10; i = i + 1) begin
        seen[i] = tx;
        repeat (2) @(negedge clk);
      end
      $display("%h: %s", value, seen === {1'b1, value, 1'b0} && !busy ? "PASS" : "FAIL");
    end
  endtask

  initial begin
    $dumpfile("run.vcd");
    $dumpvars(0, tb);
    repeat (2) @(negedge clk);
    rst_n = 1;
    check(8'h55);
    check(8'hc3);
    $finish;
  end
endmodule
