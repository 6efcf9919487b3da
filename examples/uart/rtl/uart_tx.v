// Sends a byte as a start bit, eight data bits, an optional even parity bit, and a stop bit.
module uart_tx (
    input  wire       clk,
    input  wire       rst_n,
    input  wire [3:0] divisor,
    input  wire       with_parity,
    input  wire       send,
    input  wire [7:0] data,
    output wire       tx,
    output wire       busy
);
  reg [9:0] frame;
  reg [3:0] bits_left;
  wire tick;

  baud_timer timer (
      .clk(clk),
      .run(busy),
      .divisor(divisor),
      .tick(tick)
  );

  assign tx   = frame[0];
  assign busy = bits_left != 0;

  always @(posedge clk) begin
    if (!rst_n) begin
      frame <= ~10'b0;
      bits_left <= 0;
    end else if (send && !busy) begin
      frame <= {with_parity ? ^data : 1'b1, data, 1'b0};
      bits_left <= with_parity ? 4'd11 : 4'd10;
    end else if (tick) begin
      frame <= {1'b1, frame[9:1]};
      bits_left <= bits_left - 4'd1;
    end
  end
endmodule
