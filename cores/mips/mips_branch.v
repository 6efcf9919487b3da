// Decides whether a branch or jump is taken, and where it goes.
module mips_branch (
    input wire conditional,
    input wire jump,
    input wire jump_register,

    input wire [ 2:0] condition,      // the low bits of the opcode
    input wire [25:0] index,          // the rest of the instruction
    input wire [31:2] delay_slot_pc,
    input wire [31:0] rs_value,
    input wire [31:0] rt_value,

    output wire        taken,
    output wire [31:0] target
);
  wire negative = rs_value[31];

  // Branches come in pairs, and one bit of the instruction picks the opposite condition.
  reg holds;
  always @*
    case (condition[2:1])
      2'b10:   holds = (rs_value == rt_value) ^ condition[0];  // beq, bne
      2'b11:   holds = (negative || rs_value[30:0] == 31'b0) ^ condition[0];  // blez, bgtz
      default: holds = negative ^ index[16];  // bltz, bgez and their linking forms
    endcase

  wire [31:2] relative = delay_slot_pc + {{14{index[15]}}, index[15:0]};
  wire [31:2] absolute = {delay_slot_pc[31:28], index};

  assign taken  = jump | jump_register | conditional & holds;
  assign target = jump_register ? rs_value : {jump ? absolute : relative, 2'b00};
endmodule
