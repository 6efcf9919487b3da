/** Thaker's example, which has exactly 8 `variable` faults. Vectors are `a b s`. */
export const MUX = `module mux(input a, b, s, output reg c);
  always @*
    if (s) c = a;
    else c = b;
endmodule
`;

/** Two levels, an active-low reset, and one register that has no reset. */
export const ACCUMULATOR = `module adder #(parameter W = 4) (input [W-1:0] a, b, output [W-1:0] sum);
  assign sum = a + b;
endmodule

module holder #(parameter W = 4) (input clk, load, input [W-1:0] d, output reg [W-1:0] q);
  always @(posedge clk) if (load) q <= d;
endmodule

module acc #(parameter W = 4) (input clk, rst_n, keep, input [W-1:0] step, output reg [W-1:0] total, output [W-1:0] kept);
  wire [W-1:0] next;
  adder #(W) add (.a(total), .b(step), .sum(next));
  holder #(W) hold (.clk(clk), .load(keep), .d(total), .q(kept));
  always @(posedge clk or negedge rst_n)
    if (!rst_n) total <= 0;
    else total <= next;
endmodule
`;

/** Bits are `rst_n keep step`. */
export const ACCUMULATOR_VECTORS = '000000\n100011\n110101\n101111\n110001\n100000\n';

export const ACCUMULATOR_BENCH = `module tb;
  reg clk = 0, rst_n = 0, keep = 0;
  reg [3:0] step = 0;
  acc dut (.clk(clk), .rst_n(rst_n), .keep(keep), .step(step), .total(), .kept());
  task cycle(input [5:0] bits);
    begin
      {rst_n, keep, step} = bits;
      #5 clk = 1;
      #5 clk = 0;
    end
  endtask
  initial begin
${ACCUMULATOR_VECTORS.replace(/.+/g, "    cycle(6'b$&);")}    $finish;
  end
endmodule
`;

/** Two gates. Their five lines have 10 faults, and each gate makes two of them equivalent to a third. */
export const GATES = `INPUT(a)
INPUT(b)
INPUT(c)
OUTPUT(y)
both = AND(a, b)
y = OR(both, c)
`;

/** A processor that is small enough to search in a moment: five two-byte 8051 instructions, with its own macros. */
export const TINY_PROCESSOR = {
  'tiny.v': `module tiny(input clk, rst, input [7:0] code, output reg [11:0] pc, output reg [7:0] port);
  reg [7:0] opcode, a;
  reg second;
  always @(posedge clk or posedge rst)
    if (rst) {pc, port, opcode, a, second} <= 0;
    else begin
      second <= !second;
      pc <= pc + 1;
      if (!second) opcode <= code;
      else case (opcode)
        8'h74: a <= code;
        8'h24: a <= a + code;
        8'h64: a <= a ^ code;
        8'hf5: port <= a;
        8'h80: pc <= pc + 1 + {{4{code[7]}}, code};
      endcase
    end
endmodule
`,
  'tiny.yaml': `format: 1
sources: tiny.v
reset: rst
processor:
  isa: mcs51
  macros: macros.yaml
  buses: [{ protocol: asynchronous, carries: code, address: pc, readData: code }]
`,
  'macros.yaml': `format: 1
kinds: { byte: { bits: 8 } }
program: { jump: 'sjmp {target}', end: '{halt}: sjmp {halt}' }
macros:
  - name: '{op}'
    each: { op: [add, xrl] }
    tests: the accumulator
    code: |
      mov a,#{byte}
      {op} a,#{byte}
      mov P1,a
`,
};
