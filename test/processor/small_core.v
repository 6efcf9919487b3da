// A few RV32I instructions on one bus, whose protocol a parameter picks. Any other instruction stops the core.
module small_core #(
    parameter PROTOCOL = 0,  // 0: asynchronous, 1: synchronous, 2: acknowledged, 3: four-phase
    parameter BIG_ENDIAN = 0,
    parameter START = 0
) (
    input wire clk,
    input wire rst_n,
    output wire req,
    output wire fetching,
    output wire we,
    output wire [3:0] sel,
    output wire [3:0] strobes,
    output wire [31:0] addr,
    output wire [31:0] wdata,
    input wire [31:0] rdata,
    input wire ack,
    output reg stopped,
    output reg [15:0] ticks
);
  reg [31:0] pc, ir, r[0:3];
  reg executing, second;

  wire [31:0] a = ir[16:15] ? r[ir[16:15]] : 0, b = ir[21:20] ? r[ir[21:20]] : 0;
  wire [31:0] imm = {{20{ir[31]}}, ir[31:20]};
  wire lui = ir[6:0] == 7'h37, jal = ir[6:0] == 7'h6f;
  wire addi = {ir[14:12], ir[6:0]} == 10'h013, lw = {ir[14:12], ir[6:0]} == 10'h103;
  wire bne = {ir[14:12], ir[6:0]} == 10'h0e3, store = ir[6:0] == 7'h23 && !ir[12];
  wire wants = !stopped && (!executing || lw || store);
  wire done = !wants || (PROTOCOL == 0 ? 1 : PROTOCOL == 1 ? second : PROTOCOL == 2 ? ack : second && !ack);

  assign req = wants && !second;
  assign fetching = !executing;
  assign we = executing && store;
  assign addr = !executing ? pc : a + (store ? {imm[31:5], ir[11:7]} : imm);
  assign sel = !we || ir[13] ? 4'hf : 4'h1 << (BIG_ENDIAN ? 2'd3 - addr[1:0] : addr[1:0]);
  assign strobes = we ? sel : 0;
  assign wdata = !we ? 0 : ir[13] ? b : {4{b[7:0]}};

  always @(posedge clk) begin
    ticks  <= ticks + 1;
    second <= !done && (PROTOCOL == 1 || PROTOCOL == 3 && ack);
    if (!rst_n) {pc, executing, second, stopped, ticks} <= {START[31:0], 19'b0};
    else if (done && !stopped) begin
      executing <= !executing;
      if (!executing) ir <= rdata;
      else begin
        stopped <= !(lui || jal || addi || lw || bne || store);
        if (lui || jal || addi || lw) r[ir[8:7]] <= lui ? {ir[31:12], 12'b0} : jal ? pc + 4 : lw ? rdata : a + imm;
        pc <= pc + (jal ? {{12{ir[31]}}, ir[19:12], ir[20], ir[30:21], 1'b0} :
                    bne && a != b ? {{20{ir[31]}}, ir[7], ir[30:25], ir[11:8], 1'b0} : 4);
      end
    end
  end
endmodule
