// The instruction decoder. A destination of register 0 means that nothing is written.
module mips_control (
    input wire [5:0] opcode,
    input wire [4:0] rs,
    input wire [4:0] rt,
    input wire [4:0] rd,
    input wire [5:0] funct,

    output reg       reads_rs,
    output reg       reads_rt,
    output reg [4:0] dest,
    output reg [3:0] alu_op,         // see mips_alu
    output reg       traps,          // on signed overflow
    output reg       use_shamt,
    output reg       use_immediate,
    output reg       zero_extend,
    output reg       upper_half,
    output reg       link,
    output reg       conditional,
    output reg       jump,
    output reg       jump_register,
    output reg       load,
    output reg       store,
    output reg       uses_hilo,
    output reg       mfc0,
    output reg       mtc0,
    output reg       rfe,
    output reg       reserved,
    output reg       syscall,
    output reg       breakpoint
);
  localparam [5:0]
      SPECIAL = 6'h00, REGIMM = 6'h01, J = 6'h02, JAL = 6'h03, BEQ = 6'h04, BNE = 6'h05, BLEZ = 6'h06, BGTZ = 6'h07,
      ADDI = 6'h08, ADDIU = 6'h09, SLTI = 6'h0a, SLTIU = 6'h0b, ANDI = 6'h0c, ORI = 6'h0d, XORI = 6'h0e, LUI = 6'h0f,
      COP0 = 6'h10,
      LB = 6'h20, LH = 6'h21, LWL = 6'h22, LW = 6'h23, LBU = 6'h24, LHU = 6'h25, LWR = 6'h26,
      SB = 6'h28, SH = 6'h29, SWL = 6'h2a, SW = 6'h2b, SWR = 6'h2e;

  // The funct field of SPECIAL.
  localparam [5:0]
      SLL = 6'h00, SRL = 6'h02, SRA = 6'h03, SLLV = 6'h04, SRLV = 6'h06, SRAV = 6'h07,
      JR = 6'h08, JALR = 6'h09, SYSCALL = 6'h0c, BREAK = 6'h0d,
      MFHI = 6'h10, MTHI = 6'h11, MFLO = 6'h12, MTLO = 6'h13, MULT = 6'h18, MULTU = 6'h19, DIV = 6'h1a, DIVU = 6'h1b,
      ADD = 6'h20, ADDU = 6'h21, SUB = 6'h22, SUBU = 6'h23, AND = 6'h24, OR = 6'h25, XOR = 6'h26, NOR = 6'h27,
      SLT = 6'h2a, SLTU = 6'h2b;

  // The rt field of REGIMM, and the rs and funct fields of COP0.
  localparam [4:0] BLTZ = 5'h00, BGEZ = 5'h01, BLTZAL = 5'h10, BGEZAL = 5'h11;
  localparam [4:0] MF = 5'h00, MT = 5'h04, CO = 5'h10;
  localparam [5:0] RFE = 6'h10;

  localparam [4:0] RA = 5'd31;

  // The low half of an ALU operation is the low two bits of the instruction's funct or opcode.
  localparam [1:0] ARITHMETIC = 2'd0, LOGIC = 2'd1, COMPARE = 2'd2, SHIFT = 2'd3;
  localparam [3:0] ALU_ADD = {ARITHMETIC, 2'b00}, ALU_PASS = {COMPARE, 2'b00};

  always @* begin
    {reads_rs, reads_rt, traps, use_shamt, use_immediate, zero_extend, upper_half, link} = 8'b0;
    {conditional, jump, jump_register, load, store, uses_hilo} = 6'b0;
    {mfc0, mtc0, rfe, reserved, syscall, breakpoint} = 6'b0;
    dest = 5'd0;
    alu_op = ALU_ADD;

    case (opcode)
      SPECIAL:
        case (funct)
          SLL, SRL, SRA: begin
            {reads_rt, use_shamt} = 2'b11;
            dest = rd;
            alu_op = {SHIFT, funct[1:0]};
          end
          SLLV, SRLV, SRAV: begin
            {reads_rs, reads_rt} = 2'b11;
            dest = rd;
            alu_op = {SHIFT, funct[1:0]};
          end
          ADD, ADDU, SUB, SUBU: begin
            {reads_rs, reads_rt} = 2'b11;
            dest = rd;
            alu_op = {ARITHMETIC, funct[1:0]};
            traps = ~funct[0];
          end
          AND, OR, XOR, NOR: begin
            {reads_rs, reads_rt} = 2'b11;
            dest = rd;
            alu_op = {LOGIC, funct[1:0]};
          end
          SLT, SLTU: begin
            {reads_rs, reads_rt} = 2'b11;
            dest = rd;
            alu_op = {COMPARE, funct[1:0]};
          end
          JR: {jump_register, reads_rs} = 2'b11;
          JALR: begin
            {jump_register, reads_rs, link} = 3'b111;
            dest = rd;
            alu_op = ALU_PASS;
          end
          MFHI, MFLO: begin
            uses_hilo = 1'b1;
            dest = rd;
          end
          MTHI, MTLO: {uses_hilo, reads_rs} = 2'b11;
          MULT, MULTU, DIV, DIVU: {uses_hilo, reads_rs, reads_rt} = 3'b111;
          SYSCALL: syscall = 1'b1;
          BREAK: breakpoint = 1'b1;
          default: reserved = 1'b1;
        endcase

      REGIMM:
        case (rt)
          BLTZ, BGEZ: {conditional, reads_rs} = 2'b11;
          BLTZAL, BGEZAL: begin
            {conditional, reads_rs, link} = 3'b111;
            dest = RA;
            alu_op = ALU_PASS;
          end
          default: reserved = 1'b1;
        endcase
      BEQ, BNE: {conditional, reads_rs, reads_rt} = 3'b111;
      BLEZ, BGTZ: {conditional, reads_rs} = 2'b11;
      J: jump = 1'b1;
      JAL: begin
        {jump, link} = 2'b11;
        dest = RA;
        alu_op = ALU_PASS;
      end

      ADDI, ADDIU: begin
        {reads_rs, use_immediate} = 2'b11;
        dest = rt;
        traps = ~opcode[0];
      end
      SLTI, SLTIU: begin
        {reads_rs, use_immediate} = 2'b11;
        dest = rt;
        alu_op = {COMPARE, opcode[1:0]};
      end
      ANDI, ORI, XORI: begin
        {reads_rs, use_immediate, zero_extend} = 3'b111;
        dest = rt;
        alu_op = {LOGIC, opcode[1:0]};
      end
      LUI: begin
        {use_immediate, upper_half} = 2'b11;
        dest = rt;
        alu_op = ALU_PASS;
      end

      LB, LH, LW, LBU, LHU: begin
        {load, reads_rs, use_immediate} = 3'b111;
        dest = rt;
      end
      LWL, LWR: begin
        {load, reads_rs, reads_rt, use_immediate} = 4'b1111;
        dest = rt;
      end
      SB, SH, SW, SWL, SWR: {store, reads_rs, reads_rt, use_immediate} = 4'b1111;

      COP0:
        if (rs == MF) begin
          mfc0 = 1'b1;
          dest = rt;
        end else if (rs == MT) {mtc0, reads_rt} = 2'b11;
        else if (rs == CO && funct == RFE) rfe = 1'b1;
        else reserved = 1'b1;

      default: reserved = 1'b1;
    endcase
  end
endmodule
