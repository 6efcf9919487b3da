// The instruction decoder. In the opcode map, the row is the high four bits and the column the low four.
module mcs51_decoder (
    input wire [7:0] opcode,

    output reg [1:0] length,

    // For mcs51_addressing and mcs51_ports.
    output reg  [2:0] source,
    output reg  [2:0] destination,
    output wire       read_latch,
    output reg        use_dptr,

    // For mcs51_execute and mcs51_registers.
    output reg [4:0] alu_op,
    output reg       left_operand,    // instead of A
    output reg [1:0] right_select,
    output reg       to_acc,
    output reg [2:0] bit_op,
    output reg       to_carry,
    output reg       multiply,
    output reg       divide,
    output reg       load_dptr,
    output reg       increment_dptr,

    // For mcs51_program_counter: a jump is taken when `test`, inverted or not, holds.
    output reg [1:0] test,
    output reg       invert_test,
    output reg [2:0] target,
    output reg       call
);
  // Each of these codes is explained in the module that acts on it.
  localparam [2:0] NOWHERE = 3'd0, REGISTER = 3'd1, INDIRECT = 3'd2, DIRECT = 3'd3, BIT = 3'd4, STACK = 3'd5;
  localparam [2:0] EXTERNAL = 3'd6, TABLE = 3'd7, DIRECT_LAST = 3'd7;
  localparam [1:0] OPERAND = 2'd0, ACC = 2'd1, FIRST = 2'd2, LAST = 2'd3;
  localparam [4:0]
      INC = 5'h00, DEC = 5'h01, ADD = 5'h02, ADDC = 5'h03, SUBB = 5'h04, CMP = 5'h05, DA = 5'h06, MOV = 5'h07,
      ORL = 5'h08, ANL = 5'h09, XRL = 5'h0a, CPL = 5'h0b, RR = 5'h0c, RRC = 5'h0d, RL = 5'h0e, RLC = 5'h0f,
      CLR = 5'h10, SWAP = 5'h11, XCH = 5'h12, XCHD = 5'h13, BITWISE = 5'h14;
  localparam [2:0]
      BIT_CLEAR = 3'd0, BIT_SET = 3'd1, BIT_FLIP = 3'd2, BIT_MOVE = 3'd3,
      BIT_AND = 3'd4, BIT_OR = 3'd5, BIT_AND_NOT = 3'd6, BIT_OR_NOT = 3'd7;
  localparam [1:0] NEVER = 2'd0, IF_BIT = 2'd1, IF_CARRY = 2'd2, IF_ZERO = 2'd3;
  localparam [2:0] RELATIVE = 3'd0, INDEXED = 3'd1, PAGE = 3'd2, LONG = 3'd3, RETURN = 3'd4;

  wire [3:0] row = opcode[7:4];
  wire [3:0] column = opcode[3:0];

  // From column 5 on, the row gives the operation and the column the place that it works on.
  wire [2:0] place = column[3] ? REGISTER : column[1] ? INDIRECT : DIRECT;
  wire [1:0] place_length = place == DIRECT ? 2'd2 : 2'd1;

  // The operation of the rows that combine two bytes, whatever the column.
  reg [4:0] row_op;
  always @*
    case (row)
      4'h2:    row_op = ADD;
      4'h3:    row_op = ADDC;
      4'h4:    row_op = ORL;
      4'h5:    row_op = ANL;
      4'h6:    row_op = XRL;
      default: row_op = SUBB;
    endcase

  // Read-modify-write instructions are those that write where they read, except XCH.
  assign read_latch = source == destination && !to_acc;

  always @* begin
    length = 2'd1;
    {source, destination} = {NOWHERE, NOWHERE};
    {alu_op, right_select, bit_op} = {MOV, OPERAND, BIT_CLEAR};
    {test, target} = {NEVER, RELATIVE};
    {use_dptr, left_operand, to_acc, to_carry, multiply, divide} = 6'b0;
    {load_dptr, increment_dptr, invert_test, call} = 4'b0;

    if (column >= 4'h5) begin
      length = place_length;
      case (row)
        4'h0: {source, destination, alu_op, left_operand} = {place, place, INC, 1'b1};
        4'h1: {source, destination, alu_op, left_operand} = {place, place, DEC, 1'b1};
        4'h2, 4'h3, 4'h4, 4'h5, 4'h6, 4'h9: {source, alu_op, to_acc} = {place, row_op, 1'b1};
        // MOV place,#data; MOV direct,place; MOV place,direct, except for the undefined A5
        4'h7: {length, destination, right_select} = {place_length + 2'd1, place, LAST};
        4'h8: {length, source, destination} = {place_length + 2'd1, place, DIRECT_LAST};
        4'ha:
          if (place == DIRECT) length = 2'd1;
          else {length, source, destination} = {2'd2, DIRECT, place};
        4'hb: begin  // CJNE A,direct; CJNE place,#data
          {length, source, alu_op, test, invert_test} = {2'd3, place, CMP, IF_ZERO, 1'b1};
          if (place != DIRECT) {left_operand, right_select} = {1'b1, FIRST};
        end
        4'hc: {source, destination, alu_op, to_acc} = {place, place, XCH, 1'b1};
        4'hd:
          if (place == INDIRECT) {source, destination, alu_op, to_acc} = {place, place, XCHD, 1'b1};
          else begin  // DJNZ
            {source, destination, alu_op, left_operand} = {place, place, DEC, 1'b1};
            {length, test, invert_test} = {place_length + 2'd1, IF_ZERO, 1'b1};
          end
        4'he: {source, to_acc} = {place, 1'b1};  // MOV A,place
        4'hf: {destination, right_select} = {place, ACC};  // MOV place,A
      endcase
    end else if (column == 4'h1) begin  // AJMP, ACALL
      {length, target, invert_test} = {2'd2, PAGE, 1'b1};
      if (row[0]) {call, destination} = {1'b1, STACK};
    end else
      case (opcode)
        // LJMP, LCALL, RET and RETI, SJMP, JMP @A+DPTR
        8'h02: {length, target, invert_test} = {2'd3, LONG, 1'b1};
        8'h12: {length, target, invert_test, call, destination} = {2'd3, LONG, 2'b11, STACK};
        8'h22, 8'h32: {source, target, invert_test} = {STACK, RETURN, 1'b1};
        8'h80: {length, invert_test} = {2'd2, 1'b1};
        8'h73: {target, use_dptr, invert_test} = {INDEXED, 2'b11};

        // JBC, JB and JNB, JC and JNC, JZ and JNZ, CJNE A,#data
        8'h10: {length, source, destination, alu_op, test} = {2'd3, BIT, BIT, BITWISE, IF_BIT};
        8'h20, 8'h30: {length, source, test, invert_test} = {2'd3, BIT, IF_BIT, row[0]};
        8'h40, 8'h50: {length, test, invert_test} = {2'd2, IF_CARRY, row[0]};
        8'h60, 8'h70: {length, right_select, test, invert_test} = {2'd2, ACC, IF_ZERO, row[0]};
        8'hb4: {length, alu_op, right_select, test, invert_test} = {2'd3, CMP, FIRST, IF_ZERO, 1'b1};

        // A alone
        8'h03: {alu_op, to_acc} = {RR, 1'b1};
        8'h13: {alu_op, to_acc} = {RRC, 1'b1};
        8'h23: {alu_op, to_acc} = {RL, 1'b1};
        8'h33: {alu_op, to_acc} = {RLC, 1'b1};
        8'h04: {alu_op, to_acc} = {INC, 1'b1};
        8'h14: {alu_op, to_acc} = {DEC, 1'b1};
        8'hc4: {alu_op, to_acc} = {SWAP, 1'b1};
        8'hd4: {alu_op, to_acc} = {DA, 1'b1};
        8'he4: {alu_op, to_acc} = {CLR, 1'b1};
        8'hf4: {alu_op, to_acc} = {CPL, 1'b1};
        8'ha4: multiply = 1'b1;
        8'h84: divide = 1'b1;

        // A,#data; then direct,A and direct,#data
        8'h24, 8'h34, 8'h44, 8'h54, 8'h64, 8'h94: {length, alu_op, right_select, to_acc} = {2'd2, row_op, LAST, 1'b1};
        8'h74: {length, right_select, to_acc} = {2'd2, LAST, 1'b1};
        8'h42, 8'h52, 8'h62: {length, source, destination, alu_op} = {2'd2, DIRECT, DIRECT, row_op};
        8'h43, 8'h53, 8'h63: begin
          {length, source, destination, alu_op} = {2'd3, DIRECT, DIRECT, row_op};
          {left_operand, right_select} = {1'b1, LAST};
        end

        // To the carry flag
        8'hc3: {bit_op, to_carry} = {BIT_CLEAR, 1'b1};
        8'hd3: {bit_op, to_carry} = {BIT_SET, 1'b1};
        8'hb3: {bit_op, to_carry} = {BIT_FLIP, 1'b1};
        8'ha2: {length, source, bit_op, to_carry} = {2'd2, BIT, BIT_MOVE, 1'b1};
        8'h82: {length, source, bit_op, to_carry} = {2'd2, BIT, BIT_AND, 1'b1};
        8'h72: {length, source, bit_op, to_carry} = {2'd2, BIT, BIT_OR, 1'b1};
        8'hb0: {length, source, bit_op, to_carry} = {2'd2, BIT, BIT_AND_NOT, 1'b1};
        8'ha0: {length, source, bit_op, to_carry} = {2'd2, BIT, BIT_OR_NOT, 1'b1};

        // To a bit
        8'hc2: {length, source, destination, alu_op, bit_op} = {2'd2, BIT, BIT, BITWISE, BIT_CLEAR};
        8'hd2: {length, source, destination, alu_op, bit_op} = {2'd2, BIT, BIT, BITWISE, BIT_SET};
        8'hb2: {length, source, destination, alu_op, bit_op} = {2'd2, BIT, BIT, BITWISE, BIT_FLIP};
        8'h92: {length, source, destination, alu_op, bit_op} = {2'd2, BIT, BIT, BITWISE, BIT_MOVE};

        // PUSH, POP, MOV DPTR,#data, INC DPTR
        8'hc0: {length, source, destination} = {2'd2, DIRECT, STACK};
        8'hd0: {length, source, destination} = {2'd2, STACK, DIRECT};
        8'h90: {length, load_dptr} = {2'd3, 1'b1};
        8'ha3: increment_dptr = 1'b1;

        // MOVC, then MOVX from and to external memory
        8'h83, 8'h93: {source, use_dptr, target, to_acc} = {TABLE, row[0], INDEXED, 1'b1};
        8'he0, 8'he2, 8'he3: {source, use_dptr, to_acc} = {EXTERNAL, ~column[1], 1'b1};
        8'hf0, 8'hf2, 8'hf3: {destination, use_dptr} = {EXTERNAL, ~column[1]};

        default: ;  // NOP
      endcase
  end
endmodule
