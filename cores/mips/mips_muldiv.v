// HI and LO, with the multiplier and the divider that write them.
//
//   op   000    001    010    011    100    101     110   111
//        mfhi   mthi   mflo   mtlo   mult   multu   div   divu
module mips_muldiv (
    input wire clk,
    input wire rst,

    input wire        enable,
    input wire [ 2:0] op,
    input wire [31:0] a,
    input wire [31:0] b,

    output wire [31:0] result,
    output wire        busy
);
  reg [31:0] hi, lo;

  wire move_to_hi = enable && op == 3'b001;
  wire move_to_lo = enable && op == 3'b011;
  wire multiply = enable && op[2:1] == 2'b10;
  wire divide = enable && op[2:1] == 2'b11;
  wire is_signed = ~op[0];

  wire [63:0] product;
  wire [31:0] next_remainder, next_quotient;

  mips_multiplier multiplier (
      .is_signed(is_signed),
      .a        (a),
      .b        (b),
      .product  (product)
  );

  mips_divider divider (
      .clk           (clk),
      .rst           (rst),
      .start         (divide),
      .is_signed     (is_signed),
      .a             (a),
      .b             (b),
      .remainder     (hi),
      .quotient      (lo),
      .next_remainder(next_remainder),
      .next_quotient (next_quotient),
      .busy          (busy)
  );

  assign result = op[1] ? lo : hi;

  always @(posedge clk)
    if (busy) {hi, lo} <= {next_remainder, next_quotient};
    else if (multiply) {hi, lo} <= product;
    else if (move_to_hi) hi <= a;
    else if (move_to_lo) lo <= a;
endmodule
