// A combinational 32 by 32 multiplier.
module mips_multiplier (
    input wire        is_signed,
    input wire [31:0] a,
    input wire [31:0] b,

    output wire [63:0] product
);
  wire [63:0] unsigned_product = {32'b0, a} * {32'b0, b};

  // Read as unsigned, a negative operand is 2^32 too large, which adds the other operand to the upper half.
  wire [31:0] excess = (is_signed && a[31] ? b : 32'b0) + (is_signed && b[31] ? a : 32'b0);

  assign product = {unsigned_product[63:32] - excess, unsigned_product[31:0]};
endmodule
