// The Boolean processor: works on the carry flag and on one bit of the operand.
module mcs51_bit_unit (
    input wire [2:0] op,
    input wire       to_carry,  // the result replaces the carry flag, not the bit
    input wire [2:0] position,
    input wire [7:0] operand,
    input wire       carry,

    output wire       selected_bit,
    output reg        new_bit,
    output wire [7:0] with_new_bit
);
  localparam [2:0] CLEAR = 3'd0, SET = 3'd1, FLIP = 3'd2, MOVE = 3'd3;
  localparam [2:0] AND = 3'd4, OR = 3'd5, AND_NOT = 3'd6, OR_NOT = 3'd7;

  wire [7:0] mask = 8'b1 << position;

  assign selected_bit = operand[position];
  assign with_new_bit = operand & ~mask | {8{new_bit}} & mask;

  always @*
    case (op)
      CLEAR:   new_bit = 1'b0;
      SET:     new_bit = 1'b1;
      FLIP:    new_bit = to_carry ? ~carry : ~selected_bit;
      MOVE:    new_bit = to_carry ? selected_bit : carry;
      AND:     new_bit = carry & selected_bit;
      OR:      new_bit = carry | selected_bit;
      AND_NOT: new_bit = carry & ~selected_bit;
      OR_NOT:  new_bit = carry | ~selected_bit;
    endcase
endmodule
