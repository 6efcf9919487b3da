// The internal RAM, which holds the register banks, the bit-addressable bytes and the stack.
module mcs51_ram (
    input wire clk,

    input  wire [6:0] address,
    input  wire       write,
    input  wire [7:0] write_data,
    output wire [7:0] read_data
);
  reg [7:0] bytes[0:127];

  assign read_data = bytes[address];

  always @(posedge clk) if (write) bytes[address] <= write_data;
endmodule
