// The arithmetic and logic unit. One adder serves addition, subtraction and comparison.
//
//   op[3:2] \ op[1:0]   00       01    10    11
//   0 arithmetic        add      add   sub   sub
//   1 logic             and      or    xor   nor
//   2 compare           pass b   -     slt   sltu
//   3 shift b by a      sll      -     srl   sra
module mips_alu (
    input wire [ 3:0] op,
    input wire [31:0] a,
    input wire [31:0] b,

    output reg  [31:0] result,
    output wire        overflow
);
  wire        subtract = op[1];
  wire [31:0] addend = b ^ {32{subtract}};
  wire [31:0] sum;
  wire        carry;

  assign {carry, sum} = {1'b0, a} + {1'b0, addend} + {32'b0, subtract};
  assign overflow = a[31] == addend[31] && sum[31] != a[31];

  wire less = op[0] ? ~carry : sum[31] ^ overflow;

  reg [31:0] bitwise;
  always @*
    case (op[1:0])
      2'b00: bitwise = a & b;
      2'b01: bitwise = a | b;
      2'b10: bitwise = a ^ b;
      2'b11: bitwise = ~(a | b);
    endcase

  wire [31:0] shifted;

  mips_shifter shifter (
      .right     (op[1]),
      .arithmetic(op[0]),
      .amount    (a[4:0]),
      .value     (b),
      .result    (shifted)
  );

  always @*
    case (op[3:2])
      2'd0: result = sum;
      2'd1: result = bitwise;
      2'd2: result = op[1] ? {31'b0, less} : b;
      2'd3: result = shifted;
    endcase
endmodule
