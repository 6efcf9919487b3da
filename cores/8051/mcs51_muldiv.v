// MUL AB and DIV AB, one bit a cycle. A is shifted in place; `partial` gathers the high byte of the product or the
// remainder, and moves to B in the last cycle.
module mcs51_muldiv (
    input wire clk,
    input wire run,
    input wire divide,

    input wire [7:0] acc,
    input wire [7:0] b,

    output wire       busy,
    output wire       acc_write,
    output wire [7:0] next_acc,
    output wire       b_write,
    output wire [7:0] next_b,
    output wire       overflow
);
  reg [2:0] count;
  reg [7:0] partial;

  wire [8:0] sum = {1'b0, partial} + {1'b0, acc[0] ? b : 8'b0};

  // After n cycles the remainder has at most n bits, so shifting it never loses one.
  wire [7:0] shifted = {partial[6:0], acc[7]};
  wire [8:0] difference = {1'b0, shifted} - {1'b0, b};
  wire fits = ~difference[8];

  wire finishing = count == 3'd7;
  wire by_zero = divide && b == 8'b0;

  assign {next_b, next_acc} = divide ? {fits ? difference[7:0] : shifted, acc[6:0], fits} : {sum, acc[7:1]};
  assign busy = run & ~finishing;
  assign acc_write = run & ~by_zero;
  assign b_write = acc_write & finishing;
  assign overflow = divide ? by_zero : sum[8:1] != 8'b0;

  always @(posedge clk) begin
    count   <= run ? count + 3'd1 : 3'd0;
    partial <= run ? next_b : 8'b0;
  end
endmodule
