// The memory stage: drives the data bus, lines bytes up with their lanes, and holds the result for write-back.
//
//   access   000   001   010        011   100   101   110
//            byte  half  word left  word  byte  half  word right     (100 and 101 extend with zeros)
module mips_memory (
    input wire clk,
    input wire rst,
    input wire flush,

    input wire [ 4:0] ex_dest,
    input wire [31:0] ex_result,
    input wire [31:0] ex_rt_value,
    input wire        ex_load,
    input wire        ex_store,
    input wire [ 2:0] ex_access,

    output wire [31:2] dmem_addr,
    output wire        dmem_read,
    output wire [ 3:0] dmem_write,
    output wire [31:0] dmem_wdata,
    input  wire [31:0] dmem_rdata,

    output reg  [ 4:0] dest,
    output wire [31:0] result,
    output reg  [ 4:0] wb_dest,
    output reg  [31:0] wb_result
);
  function [31:0] rotated_right(input [31:0] word, input [1:0] bytes);
    reg [31:0] halves;
    begin
      halves = bytes[1] ? {word[15:0], word[31:16]} : word;
      rotated_right = bytes[0] ? {halves[7:0], halves[31:8]} : halves;
    end
  endfunction

  reg load, store;
  reg [ 2:0] access;
  reg [31:0] computed;  // the address of a load or store; otherwise the instruction's result
  reg [31:0] rt_value;

  always @(posedge clk or posedge rst)
    if (rst) begin
      load    <= 1'b0;
      store   <= 1'b0;
      dest    <= 5'd0;
      wb_dest <= 5'd0;
    end else begin
      load    <= ex_load & ~flush;
      store   <= ex_store & ~flush;
      dest    <= flush ? 5'd0 : ex_dest;
      wb_dest <= dest;
    end

  always @(posedge clk) begin
    access    <= ex_access;
    computed  <= ex_result;
    rt_value  <= ex_rt_value;
    wb_result <= result;
  end

  wire [1:0] offset = computed[1:0];
  wire       left = access == 3'b010;

  // The bus lane that holds a register's lowest byte. A left access puts its highest byte at the address instead.
  wire [1:0] low_lane = offset + {1'b0, left};

  // The bytes that move, as bus lanes and as bytes of the register.
  reg [3:0] lanes, bytes;
  always @*
    case (access[1:0])
      2'b00: {lanes, bytes} = {4'b0001 << offset, 4'b0001};
      2'b01: {lanes, bytes} = {offset[1] ? 4'b1100 : 4'b0011, 4'b0011};
      2'b11: {lanes, bytes} = {4'b1111, 4'b1111};
      2'b10:
        if (access[2]) {lanes, bytes} = {4'b1111 << offset, 4'b1111 >> offset};
        else {lanes, bytes} = {4'b1111 >> ~offset, 4'b1111 << ~offset};
    endcase

  // The bus rests at zero, so that it does not switch with every result.
  assign dmem_addr  = load | store ? computed[31:2] : 30'b0;
  assign dmem_read  = load;
  assign dmem_write = store ? lanes : 4'b0;
  assign dmem_wdata = store ? rotated_right(rt_value, -low_lane) : 32'b0;

  wire [31:0] aligned = rotated_right(dmem_rdata, low_lane);
  wire        sign = ~access[2] & (access[0] ? aligned[15] : aligned[7]);
  wire [31:0] background = access[1] ? rt_value : {{24{sign}}, rt_value[7:0]};
  wire [31:0] loaded = {
    bytes[3] ? aligned[31:24] : background[31:24],
    bytes[2] ? aligned[23:16] : background[23:16],
    bytes[1] ? aligned[15:8] : background[15:8],
    bytes[0] ? aligned[7:0] : background[7:0]
  };

  assign result = load ? loaded : computed;
endmodule
