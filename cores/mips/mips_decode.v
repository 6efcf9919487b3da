// The decode stage: picks the operands, resolves branches, and holds the pipeline register that feeds execute.
module mips_decode (
    input wire clk,
    input wire rst,
    input wire stall,
    input wire flush,

    input wire [31:0] pc,
    input wire [31:0] instruction,
    input wire        in_delay_slot,
    input wire        fetch_error,
    input wire [31:2] delay_slot_pc,
    input wire [31:2] return_address,

    output wire [ 4:0] rs,
    output wire [ 4:0] rt,
    output wire        reads_rs,
    output wire        reads_rt,
    output wire        uses_hilo,
    input  wire [31:0] rs_value,
    input  wire [31:0] rt_value,

    output wire        is_branch,
    output wire        branch_taken,
    output wire [31:0] branch_target,

    output reg [31:0] ex_restart_pc,
    output reg        ex_in_delay_slot,
    output reg [31:0] ex_a,
    output reg [31:0] ex_b,
    output reg [31:0] ex_rt_value,
    output reg [ 4:0] ex_dest,
    output reg [ 3:0] ex_alu_op,
    output reg        ex_traps,
    output reg        ex_load,
    output reg        ex_store,
    output reg [ 2:0] ex_access,
    output reg        ex_uses_hilo,
    output reg [ 2:0] ex_hilo_op,
    output reg        ex_mfc0,
    output reg        ex_mtc0,
    output reg        ex_rfe,
    output reg [ 4:0] ex_cop0_register,
    output reg        ex_fetch_error,
    output reg        ex_reserved,
    output reg        ex_syscall,
    output reg        ex_break
);
  wire [ 5:0] opcode = instruction[31:26];
  wire [ 4:0] rd = instruction[15:11];
  wire [ 4:0] shamt = instruction[10:6];
  wire [ 5:0] funct = instruction[5:0];
  wire [15:0] half = instruction[15:0];

  assign rs = instruction[25:21];
  assign rt = instruction[20:16];

  wire [4:0] dest;
  wire [3:0] alu_op;
  wire traps, use_shamt, use_immediate, zero_extend, upper_half, link;
  wire conditional, jump, jump_register;
  wire load, store, mfc0, mtc0, rfe, reserved, syscall, breakpoint;

  mips_control control (
      .opcode       (opcode),
      .rs           (rs),
      .rt           (rt),
      .rd           (rd),
      .funct        (funct),
      .reads_rs     (reads_rs),
      .reads_rt     (reads_rt),
      .dest         (dest),
      .alu_op       (alu_op),
      .traps        (traps),
      .use_shamt    (use_shamt),
      .use_immediate(use_immediate),
      .zero_extend  (zero_extend),
      .upper_half   (upper_half),
      .link         (link),
      .conditional  (conditional),
      .jump         (jump),
      .jump_register(jump_register),
      .load         (load),
      .store        (store),
      .uses_hilo    (uses_hilo),
      .mfc0         (mfc0),
      .mtc0         (mtc0),
      .rfe          (rfe),
      .reserved     (reserved),
      .syscall      (syscall),
      .breakpoint   (breakpoint)
  );

  assign is_branch = conditional | jump | jump_register;

  mips_branch branch (
      .conditional  (conditional),
      .jump         (jump),
      .jump_register(jump_register),
      .condition    (opcode[2:0]),
      .index        (instruction[25:0]),
      .delay_slot_pc(delay_slot_pc),
      .rs_value     (rs_value),
      .rt_value     (rt_value),
      .taken        (branch_taken),
      .target       (branch_target)
  );

  wire [31:0] immediate = upper_half ? {half, 16'b0} : {{16{half[15] & ~zero_extend}}, half};

  always @(posedge clk) begin
    // A delay slot restarts at its branch, whose address is already here.
    if (!in_delay_slot) ex_restart_pc <= pc;
    ex_in_delay_slot <= in_delay_slot;
    ex_a             <= {rs_value[31:5], use_shamt ? shamt : rs_value[4:0]};
    ex_b             <= link ? {return_address, 2'b00} : use_immediate ? immediate : rt_value;
    ex_rt_value      <= rt_value;
    ex_alu_op        <= alu_op;
    ex_access        <= opcode[2:0];
    ex_hilo_op       <= {funct[3], funct[1:0]};
    ex_mfc0          <= mfc0;
    ex_cop0_register <= rd;
  end

  // Whatever has an effect is cleared to make a bubble.
  wire issue = !stall && !flush;

  always @(posedge clk or posedge rst)
    if (rst) begin
      ex_dest        <= 5'd0;
      ex_traps       <= 1'b0;
      ex_load        <= 1'b0;
      ex_store       <= 1'b0;
      ex_uses_hilo   <= 1'b0;
      ex_mtc0        <= 1'b0;
      ex_rfe         <= 1'b0;
      ex_fetch_error <= 1'b0;
      ex_reserved    <= 1'b0;
      ex_syscall     <= 1'b0;
      ex_break       <= 1'b0;
    end else begin
      ex_dest        <= issue ? dest : 5'd0;
      ex_traps       <= issue & traps;
      ex_load        <= issue & load;
      ex_store       <= issue & store;
      ex_uses_hilo   <= issue & uses_hilo;
      ex_mtc0        <= issue & mtc0;
      // The rest read no register, so they never stall.
      ex_rfe         <= ~flush & rfe;
      ex_fetch_error <= ~flush & fetch_error;
      ex_reserved    <= ~flush & reserved;
      ex_syscall     <= ~flush & syscall;
      ex_break       <= ~flush & breakpoint;
    end
endmodule
