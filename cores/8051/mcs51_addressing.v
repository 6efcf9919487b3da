// The addressing modes: fetches the operand and stores the result, over the internal and external data buses.
module mcs51_addressing (
    input wire clk,

    input wire decoding,
    input wire pointing,
    input wire reading,
    input wire saving,
    input wire executing,

    input wire [2:0] source,
    input wire [2:0] destination,
    input wire       use_dptr,
    input wire       call,
    input wire [2:0] number,       // of Rn; its lowest bit is that of @Ri
    input wire [7:0] first,
    input wire [7:0] last,

    input wire [ 1:0] bank,
    input wire [ 6:0] stack_address,
    input wire [15:0] dptr,
    input wire [ 7:0] p2,
    input wire [15:0] pc,
    input wire [ 7:0] acc,
    input wire [ 7:0] result,

    output wire       needs_pointer,
    output wire       needs_operand,
    output wire       table_read,
    output wire       pushing,
    output wire       popping,
    output reg  [7:0] operand,

    output wire [6:0] address,
    output wire       ram_write,
    output wire       sfr_write,
    output wire [7:0] write_data,
    input  wire [7:0] ram_data,
    input  wire [7:0] sfr_data,
    input  wire [7:0] code_rdata,

    output wire [15:0] xdata_addr,
    output wire        xdata_read,
    output wire        xdata_write,
    output wire [ 7:0] xdata_wdata,
    input  wire [ 7:0] xdata_rdata
);
  localparam [2:0]
      NOWHERE = 3'd0,
      REGISTER = 3'd1,  // Rn
      INDIRECT = 3'd2,  // @Ri
      DIRECT = 3'd3,    // the address in the first byte
      BIT = 3'd4,       // the byte that holds the bit which the first byte names
      STACK = 3'd5,
      EXTERNAL = 3'd6,  // MOVX
      TABLE = 3'd7;     // MOVC; as a destination, this code is the address in the last byte

  reg [7:0] pointer;

  wire external = source == EXTERNAL || destination == EXTERNAL;
  wire returning = source == STACK && destination == NOWHERE;

  assign needs_pointer = source == INDIRECT || destination == INDIRECT || external && !use_dptr;
  assign needs_operand = source != NOWHERE;
  assign table_read    = reading && source == TABLE;

  // SP moves up in the step before a byte is pushed, and down as one is popped. A return pops its second byte as it
  // executes.
  assign pushing       = decoding && destination == STACK || saving;
  assign popping       = reading && source == STACK || executing && returning;

  wire [2:0] place = reading || returning ? source : destination;

  // Bit 7 selects the special function registers, which only direct and bit addresses reach.
  reg  [7:0] location;
  always @*
    if (pointing) location = {3'b000, bank, 2'b00, number[0]};
    else
      case (place)
        REGISTER: location = {3'b000, bank, number};
        INDIRECT: location = {1'b0, pointer[6:0]};
        BIT:      location = first[7] ? {first[7:3], 3'b000} : {4'h2, first[6:3]};
        STACK:    location = {1'b0, stack_address};
        DIRECT:   location = first;
        default:  location = last;
      endcase

  wire write = saving || executing && destination != NOWHERE && destination != EXTERNAL;

  assign address    = location[6:0];
  assign ram_write  = write & ~location[7];
  assign sfr_write  = write & location[7];
  assign write_data = saving ? pc[7:0] : call ? pc[15:8] : result;

  always @(posedge clk) begin
    if (pointing) pointer <= ram_data;
    if (reading)
      case (source)
        TABLE:    operand <= code_rdata;
        EXTERNAL: operand <= xdata_rdata;
        default:  operand <= location[7] ? sfr_data : ram_data;
      endcase
  end

  // The external bus rests at zero, so that it switches only for MOVX.
  assign xdata_read  = reading && source == EXTERNAL;
  assign xdata_write = executing && destination == EXTERNAL;
  assign xdata_addr  = xdata_read || xdata_write ? (use_dptr ? dptr : {p2, pointer}) : 16'b0;
  assign xdata_wdata = xdata_write ? acc : 8'b0;
endmodule
