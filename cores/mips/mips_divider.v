// A restoring divider that works in HI and LO: one cycle to take magnitudes, one a quotient bit, one to apply signs.
// The dividend is shifted out of the top of `quotient` as the quotient is shifted in at the bottom.
module mips_divider (
    input wire clk,
    input wire rst,

    input wire        start,
    input wire        is_signed,
    input wire [31:0] a,
    input wire [31:0] b,

    input  wire [31:0] remainder,
    input  wire [31:0] quotient,
    output reg  [31:0] next_remainder,
    output reg  [31:0] next_quotient,
    output wire        busy
);
  function [31:0] negated_if(input negate, input [31:0] value);
    negated_if = (value ^ {32{negate}}) + {31'b0, negate};
  endfunction

  reg        running;
  reg [ 5:0] steps;
  reg [31:0] divisor;
  reg negative_quotient, negative_remainder;

  wire a_negative = is_signed & a[31];
  wire b_negative = is_signed & b[31];
  wire finishing = steps[5];

  // After n steps the remainder has at most n bits, so shifting it never loses one.
  wire [31:0] partial = {remainder[30:0], quotient[31]};
  wire [32:0] difference = {1'b0, partial} - {1'b0, divisor};
  wire        fits = ~difference[32];

  assign busy = start | running;

  always @*
    if (start) begin
      next_remainder = 32'b0;
      next_quotient  = negated_if(a_negative, a);
    end else if (finishing) begin
      next_remainder = negated_if(negative_remainder, remainder);
      next_quotient  = negated_if(negative_quotient, quotient);
    end else begin
      next_remainder = fits ? difference[31:0] : partial;
      next_quotient  = {quotient[30:0], fits};
    end

  always @(posedge clk or posedge rst)
    if (rst) running <= 1'b0;
    else running <= start | running & ~finishing;

  always @(posedge clk)
    if (start) begin
      steps              <= 6'd0;
      divisor            <= negated_if(b_negative, b);
      negative_quotient  <= a_negative ^ b_negative;
      negative_remainder <= a_negative;
    end else steps <= steps + 6'd1;
endmodule
