// A barrel shifter. It shifts right; a left shift reverses the bits on the way in and out.
module mips_shifter (
    input wire        right,
    input wire        arithmetic,
    input wire [ 4:0] amount,
    input wire [31:0] value,

    output wire [31:0] result
);
  function [31:0] reversed(input [31:0] word);
    integer i;
    for (i = 0; i < 32; i = i + 1) reversed[i] = word[31-i];
  endfunction

  wire        fill = arithmetic & value[31];
  wire [31:0] start = right ? value : reversed(value);
  wire [31:0] by16 = amount[4] ? {{16{fill}}, start[31:16]} : start;
  wire [31:0] by8 = amount[3] ? {{8{fill}}, by16[31:8]} : by16;
  wire [31:0] by4 = amount[2] ? {{4{fill}}, by8[31:4]} : by8;
  wire [31:0] by2 = amount[1] ? {{2{fill}}, by4[31:2]} : by4;
  wire [31:0] by1 = amount[0] ? {fill, by2[31:1]} : by2;

  assign result = right ? by1 : reversed(by1);
endmodule
