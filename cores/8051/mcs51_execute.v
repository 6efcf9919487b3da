// Chooses the ALU's inputs, and gathers what the ALU, the bit unit and the multiplier write to A, B and the flags.
module mcs51_execute (
    input wire clk,
    input wire executing,

    input wire [4:0] alu_op,
    input wire       left_operand,
    input wire [1:0] right_select,
    input wire       to_acc,
    input wire [2:0] bit_op,
    input wire       to_carry,
    input wire       multiply,
    input wire       divide,

    input wire [7:0] first,
    input wire [7:0] last,
    input wire [7:0] operand,
    input wire [7:0] acc,
    input wire [7:0] b,
    input wire       carry,
    input wire       half_carry,

    output wire [7:0] result,
    output wire       zero,
    output wire       selected_bit,
    output wire       busy,

    output wire       acc_write,
    output wire [7:0] next_acc,
    output wire       b_write,
    output wire [7:0] next_b,
    output wire       carry_write,
    output wire       next_carry,
    output wire       half_carry_write,
    output wire       next_half_carry,
    output wire       overflow_write,
    output wire       next_overflow
);
  localparam [1:0] OPERAND = 2'd0, ACC = 2'd1, FIRST = 2'd2, LAST = 2'd3;

  reg [7:0] right;
  always @*
    case (right_select)
      OPERAND: right = operand;
      ACC:     right = acc;
      FIRST:   right = first;
      LAST:    right = last;
    endcase

  wire [7:0] with_new_bit, alu_acc, muldiv_acc;
  wire new_bit, alu_sets_carry, alu_carry, alu_sets_flags, alu_overflow, muldiv_acc_write, muldiv_overflow;
  wire muldiv = multiply | divide;

  mcs51_bit_unit bit_unit (
      .op          (bit_op),
      .to_carry    (to_carry),
      .position    (first[2:0]),
      .operand     (operand),
      .carry       (carry),
      .selected_bit(selected_bit),
      .new_bit     (new_bit),
      .with_new_bit(with_new_bit)
  );

  mcs51_alu alu (
      .op             (alu_op),
      .left           (left_operand ? operand : acc),
      .right          (right),
      .with_new_bit   (with_new_bit),
      .carry          (carry),
      .half_carry     (half_carry),
      .result         (result),
      .acc_result     (alu_acc),
      .sets_carry     (alu_sets_carry),
      .next_carry     (alu_carry),
      .sets_flags     (alu_sets_flags),
      .next_half_carry(next_half_carry),
      .next_overflow  (alu_overflow)
  );

  mcs51_muldiv muldiv_unit (
      .clk      (clk),
      .run      (executing & muldiv),
      .divide   (divide),
      .acc      (acc),
      .b        (b),
      .busy     (busy),
      .acc_write(muldiv_acc_write),
      .next_acc (muldiv_acc),
      .b_write  (b_write),
      .next_b   (next_b),
      .overflow (muldiv_overflow)
  );

  assign zero             = result == 8'b0;
  assign acc_write        = executing & to_acc | muldiv_acc_write;
  assign next_acc         = muldiv ? muldiv_acc : alu_acc;
  assign carry_write      = executing & (alu_sets_carry | to_carry | muldiv);
  assign next_carry       = to_carry ? new_bit : alu_sets_carry & alu_carry;  // MUL and DIV clear it
  assign half_carry_write = executing & alu_sets_flags;
  assign overflow_write   = executing & (alu_sets_flags | muldiv);
  assign next_overflow    = muldiv ? muldiv_overflow : alu_overflow;
endmodule
