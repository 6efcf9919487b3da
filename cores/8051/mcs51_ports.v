// The latches of P0 to P3, at addresses 80, 90, A0 and B0. P0 is the lowest byte of `pins` and `latches`.
module mcs51_ports (
    input wire clk,
    input wire rst,

    input  wire [6:0] address,
    input  wire       write,
    input  wire [7:0] write_data,
    input  wire       read_latch,
    output wire [7:0] read_data,

    input  wire [31:0] pins,
    output reg  [31:0] latches
);
  wire       selected = !address[6] && address[3:0] == 4'h0;
  wire [1:0] port = address[5:4];

  function [7:0] byte_of(input [31:0] all, input [1:0] number);
    byte_of = number[1] ? (number[0] ? all[31:24] : all[23:16]) : (number[0] ? all[15:8] : all[7:0]);
  endfunction

  assign read_data = selected ? byte_of(read_latch ? latches : pins, port) : 8'b0;

  always @(posedge clk or posedge rst)
    if (rst) latches <= 32'hffff_ffff;
    else if (write && selected)
      case (port)
        2'd0: latches[7:0] <= write_data;
        2'd1: latches[15:8] <= write_data;
        2'd2: latches[23:16] <= write_data;
        2'd3: latches[31:24] <= write_data;
      endcase
endmodule
