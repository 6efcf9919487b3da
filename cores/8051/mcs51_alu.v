// The arithmetic and logic unit. Operations on one byte work on `left`; MOV passes `right`.
module mcs51_alu (
    input wire [4:0] op,
    input wire [7:0] left,
    input wire [7:0] right,
    input wire [7:0] with_new_bit,
    input wire       carry,
    input wire       half_carry,

    output reg  [7:0] result,
    output wire [7:0] acc_result,       // differs from `result` only in an exchange
    output wire       sets_carry,
    output reg        next_carry,
    output wire       sets_flags,       // AC and OV
    output wire       next_half_carry,
    output wire       next_overflow
);
  localparam [4:0]
      INC = 5'h00, DEC = 5'h01, ADD = 5'h02, ADDC = 5'h03, SUBB = 5'h04,
      CMP = 5'h05,  // the subtraction of CJNE
      DA = 5'h06, MOV = 5'h07, ORL = 5'h08, ANL = 5'h09, XRL = 5'h0a, CPL = 5'h0b,
      RR = 5'h0c, RRC = 5'h0d, RL = 5'h0e, RLC = 5'h0f, SWAP = 5'h11, XCH = 5'h12, XCHD = 5'h13,
      BITWISE = 5'h14;  // the byte from the bit unit; the remaining code is CLR

  // A decimal digit needs 6 added when it is above 9 or has carried. The low digit's carry can push a high 9 over.
  wire low_above_nine = left[3:0] > 4'd9;
  wire adjust_low = low_above_nine | half_carry;
  wire adjust_high = left[7:4] > 4'd9 || left[7:4] == 4'd9 && low_above_nine || carry;

  // One adder serves all arithmetic. It subtracts by adding the complement, so its carries are then inverted borrows.
  reg [7:0] addend;
  reg carry_in;
  always @*
    case (op)
      INC:     {addend, carry_in} = {8'h00, 1'b1};
      DEC:     {addend, carry_in} = {8'hff, 1'b0};
      ADD:     {addend, carry_in} = {right, 1'b0};
      ADDC:    {addend, carry_in} = {right, carry};
      SUBB:    {addend, carry_in} = {~right, ~carry};
      CMP:     {addend, carry_in} = {~right, 1'b1};
      default: {addend, carry_in} = {adjust_high ? 4'd6 : 4'd0, adjust_low ? 4'd6 : 4'd0, 1'b0};
    endcase

  wire [7:0] sum;
  wire low_carry, high_carry;

  assign {low_carry, sum[3:0]}  = {1'b0, left[3:0]} + {1'b0, addend[3:0]} + {4'b0, carry_in};
  assign {high_carry, sum[7:4]} = {1'b0, left[7:4]} + {1'b0, addend[7:4]} + {4'b0, low_carry};

  always @*
    case (op)
      INC, DEC, ADD, ADDC, SUBB, CMP, DA: result = sum;
      MOV:     result = right;
      ORL:     result = left | right;
      ANL:     result = left & right;
      XRL:     result = left ^ right;
      CPL:     result = ~left;
      RR:      result = {left[0], left[7:1]};
      RRC:     result = {carry, left[7:1]};
      RL:      result = {left[6:0], left[7]};
      RLC:     result = {left[6:0], carry};
      SWAP:    result = {left[3:0], left[7:4]};
      XCH:     result = left;
      XCHD:    result = {right[7:4], left[3:0]};
      BITWISE: result = with_new_bit;
      default: result = 8'b0;
    endcase

  always @*
    case (op)
      SUBB, CMP: next_carry = ~high_carry;
      DA:        next_carry = adjust_high;
      RRC:       next_carry = left[0];
      RLC:       next_carry = left[7];
      default:   next_carry = high_carry;
    endcase

  assign acc_result      = op == XCH ? right : op == XCHD ? {left[7:4], right[3:0]} : result;
  assign sets_flags      = op == ADD || op == ADDC || op == SUBB;
  assign sets_carry      = sets_flags || op == CMP || op == DA || op == RRC || op == RLC;
  assign next_half_carry = low_carry ^ (op == SUBB);
  assign next_overflow   = left[7] == addend[7] && sum[7] != left[7];
endmodule
