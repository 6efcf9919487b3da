// The execute stage: computes a result or an address, and either commits the instruction or takes its exception.
module mips_execute (
    input wire clk,
    input wire rst,

    input wire [31:0] restart_pc,
    input wire        in_delay_slot,
    input wire [31:0] a,
    input wire [31:0] b,
    input wire [ 3:0] alu_op,
    input wire        traps,
    input wire        load,
    input wire        store,
    input wire [ 1:0] access_size,
    input wire        uses_hilo,
    input wire [ 2:0] hilo_op,
    input wire        mfc0,
    input wire        mtc0,
    input wire        rfe,
    input wire [ 4:0] cop0_register,
    input wire        fetch_error,
    input wire        reserved,
    input wire        syscall,
    input wire        breakpoint,

    output wire [31:0] result,
    output wire        divider_busy,
    output wire        exception
);
  localparam [1:0] HALF = 2'b01, WORD = 2'b11;

  wire [31:0] alu_result, hilo_result, cop0_result;
  wire overflow;

  assign result = uses_hilo ? hilo_result : mfc0 ? cop0_result : alu_result;

  wire misaligned = access_size == HALF && alu_result[0] || access_size == WORD && alu_result[1:0] != 2'b00;

  mips_alu alu (
      .op      (alu_op),
      .a       (a),
      .b       (b),
      .result  (alu_result),
      .overflow(overflow)
  );

  mips_muldiv muldiv (
      .clk   (clk),
      .rst   (rst),
      .enable(uses_hilo),
      .op    (hilo_op),
      .a     (a),
      .b     (b),
      .result(hilo_result),
      .busy  (divider_busy)
  );

  mips_cop0 cop0 (
      .clk          (clk),
      .rst          (rst),
      .number       (cop0_register),
      .read_value   (cop0_result),
      .mtc0         (mtc0),
      .write_value  (b[5:0]),
      .rfe          (rfe),
      .fetch_error  (fetch_error),
      .load_error   (load & misaligned),
      .store_error  (store & misaligned),
      .syscall      (syscall),
      .breakpoint   (breakpoint),
      .reserved     (reserved),
      .overflow     (traps & overflow),
      .restart_pc   (restart_pc),
      .in_delay_slot(in_delay_slot),
      .data_address (alu_result),
      .exception    (exception)
  );
endmodule
