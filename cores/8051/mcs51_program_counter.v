// The program counter, with jump conditions and targets. It drives the code bus.
module mcs51_program_counter (
    input wire clk,
    input wire rst,

    input wire next_byte,
    input wire table_read,
    input wire executing,

    input wire [1:0] test,
    input wire       invert_test,
    input wire       selected_bit,
    input wire       carry,
    input wire       zero,

    input wire [ 2:0] target,
    input wire        use_dptr,
    input wire [ 2:0] page,
    input wire [ 7:0] first,
    input wire [ 7:0] last,
    input wire [ 7:0] acc,
    input wire [15:0] dptr,
    input wire [15:0] popped,

    output reg  [15:0] pc,
    output wire [15:0] code_addr
);
  localparam [1:0] NEVER = 2'd0, IF_BIT = 2'd1, IF_CARRY = 2'd2, IF_ZERO = 2'd3;
  localparam [2:0]
      RELATIVE = 3'd0,  // PC plus the signed last byte
      INDEXED = 3'd1,   // PC or DPTR, plus A; also the address that MOVC reads
      PAGE = 3'd2,      // within the present 2 kB
      LONG = 3'd3;      // anywhere; the remaining code is a return

  reg holds;
  always @*
    case (test)
      NEVER:    holds = 1'b0;
      IF_BIT:   holds = selected_bit;
      IF_CARRY: holds = carry;
      IF_ZERO:  holds = zero;
    endcase

  wire [15:0] offset = target == INDEXED ? {8'b0, acc} : {{8{last[7]}}, last};
  wire [15:0] sum = (use_dptr ? dptr : pc) + offset;

  reg  [15:0] destination;
  always @*
    case (target)
      RELATIVE, INDEXED: destination = sum;
      PAGE:              destination = {pc[15:11], page, last};
      LONG:              destination = {first, last};
      default:           destination = popped;
    endcase

  assign code_addr = table_read ? sum : pc;

  always @(posedge clk or posedge rst)
    if (rst) pc <= 16'h0000;
    else if (next_byte) pc <= pc + 16'd1;
    else if (executing && holds != invert_test) pc <= destination;
endmodule
