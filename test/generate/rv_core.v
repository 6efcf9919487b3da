// RV32I with eight registers, word accesses only and no shifts by a register: the least that can fold a signature.
module rv_core (
    input wire clk,
    input wire rst_n,
    output wire fetching,
    output wire req,
    output wire we,
    output wire [15:0] addr,
    output wire [31:0] wdata,
    input wire [31:0] rdata
);
  reg [15:0] pc;
  reg [31:0] ir, r[0:7];
  reg executing;

  wire [31:0] a = ir[17:15] ? r[ir[17:15]] : 0, b = ir[22:20] ? r[ir[22:20]] : 0;
  wire [31:0] imm = {{20{ir[31]}}, ir[31:20]};
  wire lui = ir[6:2] == 5'h0d, jal = ir[6:2] == 5'h1b, branch = ir[6:2] == 5'h18;
  wire load = ir[6:2] == 5'h00, store = ir[6:2] == 5'h08, alu = {ir[6], ir[4:2]} == 4'b0100;
  wire [31:0] y = ir[5] ? b : imm;
  wire [31:0] result = ir[13:12] == 2'b01 ? (ir[14] ? a >> y[1:0] : a << y[1:0]) : ir[14] ? a ^ y : a + y;

  assign fetching = !executing;
  assign req = !executing || load || store;
  assign we = executing && store;
  assign addr = !executing ? pc : a[15:0] + (store ? {imm[15:5], ir[11:7]} : imm[15:0]);
  assign wdata = we ? b : 0;

  always @(posedge clk) begin
    executing <= rst_n && !executing;
    if (!rst_n) pc <= 0;
    else if (!executing) ir <= rdata;
    else begin
      if (lui || jal || load || alu) r[ir[9:7]] <= lui ? {ir[31:12], 12'b0} : jal ? pc + 4 : load ? rdata : result;
      pc <= pc + (jal ? {ir[15:12], ir[20], ir[30:21], 1'b0} :
                  branch && (a == b) != ir[12] ? {{4{ir[31]}}, ir[7], ir[30:25], ir[11:8], 1'b0} : 16'd4);
    end
  end
endmodule
