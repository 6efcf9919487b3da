// The general registers: two read ports and one write port. Register 0 reads as zero and has no storage.
module mips_regfile (
    input wire clk,

    input  wire [ 4:0] rs,
    input  wire [ 4:0] rt,
    output wire [31:0] rs_value,
    output wire [31:0] rt_value,

    input wire [ 4:0] dest,
    input wire [31:0] dest_value
);
  reg [31:0] registers[1:31];

  assign rs_value = rs == 5'd0 ? 32'b0 : registers[rs];
  assign rt_value = rt == 5'd0 ? 32'b0 : registers[rt];

  always @(posedge clk) if (dest != 5'd0) registers[dest] <= dest_value;
endmodule
