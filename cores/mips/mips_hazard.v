// Forwards results to decode from the three later stages, and stalls decode for a value that does not exist yet.
module mips_hazard (
    input wire [ 4:0] rs,
    input wire [ 4:0] rt,
    input wire        reads_rs,
    input wire        reads_rt,
    input wire        uses_hilo,
    input wire [31:0] rs_stored,
    input wire [31:0] rt_stored,

    input wire [ 4:0] ex_dest,
    input wire [31:0] ex_result,
    input wire        ex_load,
    input wire [ 4:0] mem_dest,
    input wire [31:0] mem_result,
    input wire [ 4:0] wb_dest,
    input wire [31:0] wb_result,
    input wire        divider_busy,

    output wire [31:0] rs_value,
    output wire [31:0] rt_value,
    output wire        stall
);
  wire ex_writes = ex_dest != 5'd0;
  wire mem_writes = mem_dest != 5'd0;
  wire wb_writes = wb_dest != 5'd0;

  wire rs_in_ex = ex_writes && rs == ex_dest;
  wire rs_in_mem = mem_writes && rs == mem_dest;
  wire rs_in_wb = wb_writes && rs == wb_dest;
  wire rt_in_ex = ex_writes && rt == ex_dest;
  wire rt_in_mem = mem_writes && rt == mem_dest;
  wire rt_in_wb = wb_writes && rt == wb_dest;

  // The youngest writer wins.
  assign rs_value = rs_in_ex ? ex_result : rs_in_mem ? mem_result : rs_in_wb ? wb_result : rs_stored;
  assign rt_value = rt_in_ex ? ex_result : rt_in_mem ? mem_result : rt_in_wb ? wb_result : rt_stored;

  wire awaits_load = ex_load && (reads_rs && rs_in_ex || reads_rt && rt_in_ex);

  assign stall = awaits_load || uses_hilo && divider_busy;
endmodule
