// Ticks once in every `divisor` + 1 cycles while it runs.
module baud_timer (
    input  wire       clk,
    input  wire       run,
    input  wire [3:0] divisor,
    output wire       tick
);
  reg [3:0] count;

  assign tick = run && count == divisor;

  always @(posedge clk) count <= run && !tick ? count + 4'd1 : 4'd0;
endmodule
