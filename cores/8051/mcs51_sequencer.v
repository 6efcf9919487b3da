// Holds the instruction's bytes and walks through its steps, skipping those that it does not need.
module mcs51_sequencer (
    input wire clk,
    input wire rst,

    input wire [7:0] code_rdata,
    input wire [1:0] length,
    input wire       needs_pointer,
    input wire       needs_operand,
    input wire       call,
    input wire       busy,

    output reg  [7:0] opcode,
    output reg  [7:0] first,      // the byte after the opcode
    output reg  [7:0] last,       // the final byte: the same as `first` in a two-byte instruction
    output wire       next_byte,

    output wire decoding,
    output wire pointing,
    output wire reading,
    output wire saving,
    output wire executing
);
  localparam [2:0]
      FETCH = 3'd0,    // read the opcode
      DECODE = 3'd1,   // read the second byte, if there is one
      THIRD = 3'd2,    // read the third byte
      POINT = 3'd3,    // read R0 or R1, to use as an address
      READ = 3'd4,     // read the operand
      SAVE = 3'd5,     // push the low byte of a return address
      EXECUTE = 3'd6;  // compute, write and branch

  reg [2:0] step;

  wire fetching = step == FETCH;
  wire third = step == THIRD;

  assign decoding  = step == DECODE;
  assign pointing  = step == POINT;
  assign reading   = step == READ;
  assign saving    = step == SAVE;
  assign executing = step == EXECUTE;
  assign next_byte = fetching || decoding && length != 2'd1 || third;

  wire [2:0] after_pointer = needs_operand ? READ : call ? SAVE : EXECUTE;
  wire [2:0] after_bytes = needs_pointer ? POINT : after_pointer;

  always @(posedge clk or posedge rst)
    if (rst) step <= FETCH;
    else
      case (step)
        FETCH:      step <= DECODE;
        DECODE:     step <= length == 2'd3 ? THIRD : after_bytes;
        THIRD:      step <= after_bytes;
        POINT:      step <= after_pointer;
        READ, SAVE: step <= EXECUTE;
        default:    step <= busy ? EXECUTE : FETCH;
      endcase

  always @(posedge clk) begin
    if (fetching) opcode <= code_rdata;
    if (decoding) first <= code_rdata;
    if (decoding || third) last <= code_rdata;
  end
endmodule
