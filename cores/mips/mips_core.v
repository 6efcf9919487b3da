// A five-stage MIPS I integer core: fetch, decode, execute, memory, write-back. It is little-endian, and both
// buses answer within the cycle. README.md describes the ports.
//
// A signal's prefix is the stage that uses it: id_, ex_, mem_ or wb_. Branches resolve in decode, while their
// delay slot is being fetched. Every exception is known by the end of execute, so that is where an instruction commits.
module mips_core #(
    parameter [31:0] RESET_VECTOR     = 32'h0000_0000,
    parameter [31:0] EXCEPTION_VECTOR = 32'h0000_0080
) (
    input wire clk,
    input wire rst,

    output wire [31:2] imem_addr,
    input  wire [31:0] imem_rdata,

    output wire [31:2] dmem_addr,
    output wire        dmem_read,
    output wire [ 3:0] dmem_write,
    output wire [31:0] dmem_wdata,
    input  wire [31:0] dmem_rdata
);
  wire stall, flush, divider_busy;
  wire is_branch, branch_taken;
  wire [31:0] branch_target;
  wire [31:2] next_address;

  wire [31:0] id_pc, id_instruction;
  wire id_in_delay_slot, id_fetch_error;
  wire [4:0] rs, rt;
  wire reads_rs, reads_rt, uses_hilo;
  wire [31:0] rs_stored, rt_stored, rs_value, rt_value;

  wire [31:0] ex_restart_pc, ex_a, ex_b, ex_rt_value, ex_result;
  wire [4:0] ex_dest, ex_cop0_register;
  wire [3:0] ex_alu_op;
  wire [2:0] ex_access, ex_hilo_op;
  wire ex_traps, ex_load, ex_store, ex_uses_hilo, ex_mfc0, ex_mtc0, ex_rfe;
  wire ex_in_delay_slot, ex_fetch_error, ex_reserved, ex_syscall, ex_break;

  wire [4:0] mem_dest, wb_dest;
  wire [31:0] mem_result, wb_result;

  mips_fetch #(
      .RESET_VECTOR    (RESET_VECTOR),
      .EXCEPTION_VECTOR(EXCEPTION_VECTOR)
  ) fetch (
      .clk             (clk),
      .rst             (rst),
      .stall           (stall),
      .flush           (flush),
      .is_branch       (is_branch),
      .branch_taken    (branch_taken),
      .branch_target   (branch_target),
      .instruction     (imem_rdata),
      .address         (imem_addr),
      .next_address    (next_address),
      .id_pc           (id_pc),
      .id_instruction  (id_instruction),
      .id_in_delay_slot(id_in_delay_slot),
      .id_fetch_error  (id_fetch_error)
  );

  mips_decode decode (
      .clk             (clk),
      .rst             (rst),
      .stall           (stall),
      .flush           (flush),
      .pc              (id_pc),
      .instruction     (id_instruction),
      .in_delay_slot   (id_in_delay_slot),
      .fetch_error     (id_fetch_error),
      .delay_slot_pc   (imem_addr),
      .return_address  (next_address),
      .rs              (rs),
      .rt              (rt),
      .reads_rs        (reads_rs),
      .reads_rt        (reads_rt),
      .uses_hilo       (uses_hilo),
      .rs_value        (rs_value),
      .rt_value        (rt_value),
      .is_branch       (is_branch),
      .branch_taken    (branch_taken),
      .branch_target   (branch_target),
      .ex_restart_pc   (ex_restart_pc),
      .ex_in_delay_slot(ex_in_delay_slot),
      .ex_a            (ex_a),
      .ex_b            (ex_b),
      .ex_rt_value     (ex_rt_value),
      .ex_dest         (ex_dest),
      .ex_alu_op       (ex_alu_op),
      .ex_traps        (ex_traps),
      .ex_load         (ex_load),
      .ex_store        (ex_store),
      .ex_access       (ex_access),
      .ex_uses_hilo    (ex_uses_hilo),
      .ex_hilo_op      (ex_hilo_op),
      .ex_mfc0         (ex_mfc0),
      .ex_mtc0         (ex_mtc0),
      .ex_rfe          (ex_rfe),
      .ex_cop0_register(ex_cop0_register),
      .ex_fetch_error  (ex_fetch_error),
      .ex_reserved     (ex_reserved),
      .ex_syscall      (ex_syscall),
      .ex_break        (ex_break)
  );

  mips_regfile regfile (
      .clk       (clk),
      .rs        (rs),
      .rt        (rt),
      .rs_value  (rs_stored),
      .rt_value  (rt_stored),
      .dest      (wb_dest),
      .dest_value(wb_result)
  );

  mips_hazard hazard (
      .rs          (rs),
      .rt          (rt),
      .reads_rs    (reads_rs),
      .reads_rt    (reads_rt),
      .uses_hilo   (uses_hilo),
      .rs_stored   (rs_stored),
      .rt_stored   (rt_stored),
      .ex_dest     (ex_dest),
      .ex_result   (ex_result),
      .ex_load     (ex_load),
      .mem_dest    (mem_dest),
      .mem_result  (mem_result),
      .wb_dest     (wb_dest),
      .wb_result   (wb_result),
      .divider_busy(divider_busy),
      .rs_value    (rs_value),
      .rt_value    (rt_value),
      .stall       (stall)
  );

  mips_execute execute (
      .clk          (clk),
      .rst          (rst),
      .restart_pc   (ex_restart_pc),
      .in_delay_slot(ex_in_delay_slot),
      .a            (ex_a),
      .b            (ex_b),
      .alu_op       (ex_alu_op),
      .traps        (ex_traps),
      .load         (ex_load),
      .store        (ex_store),
      .access_size  (ex_access[1:0]),
      .uses_hilo    (ex_uses_hilo),
      .hilo_op      (ex_hilo_op),
      .mfc0         (ex_mfc0),
      .mtc0         (ex_mtc0),
      .rfe          (ex_rfe),
      .cop0_register(ex_cop0_register),
      .fetch_error  (ex_fetch_error),
      .reserved     (ex_reserved),
      .syscall      (ex_syscall),
      .breakpoint   (ex_break),
      .result       (ex_result),
      .divider_busy (divider_busy),
      .exception    (flush)
  );

  mips_memory memory (
      .clk        (clk),
      .rst        (rst),
      .flush      (flush),
      .ex_dest    (ex_dest),
      .ex_result  (ex_result),
      .ex_rt_value(ex_rt_value),
      .ex_load    (ex_load),
      .ex_store   (ex_store),
      .ex_access  (ex_access),
      .dmem_addr  (dmem_addr),
      .dmem_read  (dmem_read),
      .dmem_write (dmem_write),
      .dmem_wdata (dmem_wdata),
      .dmem_rdata (dmem_rdata),
      .dest       (mem_dest),
      .result     (mem_result),
      .wb_dest    (wb_dest),
      .wb_result  (wb_result)
  );
endmodule
