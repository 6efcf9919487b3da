// Each design holds the constructs of one topic. Every register has an initial value, so that Icarus knows all outputs.

const hierarchy = {
  'top.v': `module hierarchy #(parameter N = 3) (input clk, input rst, input [7:0] a, input [3:0] b,
    output [7:0] y, output [3:0] z, output [2:0] p, output [5:0] q, output [3:0] w, output [2:0] s);
  adder #(8) wide (clk, a, {b, b}, y), spare (clk, a, a, );
  adder #(.W(4), .LOW(2)) narrow (.clk(clk), .a(a[5:2]), .b(b), .y(z));
  genvar i, j;
  generate
    for (i = 0; i < N; i = i + 1) parity #2 each (a[i +: 2], p[i]);
    for (i = -1; i < 1; i = i + 1) begin : row
      wire [2:0] mine = a[i+3 -: 3] ^ b[2:0];
      for (j = 2; j >= 0; j = j - 1) begin : column
        if (i == 0) assign q[3 + j] = mine[j] & row[-1].mine[j];
        else if (j == 1) parity #(.W(3)) u (mine, q[j]);
        else begin
          parity u (.in({mine[j], b[j]}), .out(q[j]));
        end
      end
    end
    for (i = 1; i < 300; i = i * 16) begin : sparse
      assign s[$clog2(i) / 4] = a[i % 7] | b[0];
    end
  endgenerate
  pair lanes [1:0] (.in(a), .out(w));
endmodule

module pair (in, out);
  input [3:0] in;
  output [1:0] out;
  parity halves [1:0] (in, out);
endmodule
`,
  'parts.v': `module adder (clk, a, b, y);
  parameter W = 2, LOW = 0;
  input clk;
  input [LOW+W-1:LOW] a, b;
  output [W-1:0] y;
  reg [W-1:0] y = 0;
  always @(posedge clk) y <= a[LOW+W-1] ? a + b : y ^ a[LOW +: 2];
endmodule

module parity #(parameter W = 2) (input [W-1:0] in, output out);
  assign out = ^in & in[W-1] | ~in[0];
endmodule
`,
};

const expressions = {
  'top.v': `module expressions (input clk, input signed [3:0] a, input signed [7:0] b, input [0:7] up, input [1:0] i,
    output signed [11:0] product, output [7:0] mixed, output [3:0] picked, output reg [3:0] word = 0,
    output carry, output [3:0] sum, output [7:0] wide, output integer count, output \\out[0]+ );
  reg [3:0] memory [0:3];
  wire \\a,(b = a[0] ^ up[0];
  wire signed [1:0] small_index = i;
  wire [1:-2] around = a;
  integer k;
  initial for (k = 0; k < 4; k = k + 1) memory[k] = k;
  assign product = a * b >>> 1, mixed = a + up;
  assign picked = {up[i], b[i +: 2], around[small_index]} ^ up[i + 3 -: 4];
  assign {carry, sum} = up[0:3] + up[4:7]; // a carry needs the width of the context
  assign \\out[0]+ = \\a,(b  | a[3];
  narrow_signed extension (small_index, wide);
  always @(posedge clk) begin
    memory[i] <= a;
    word <= memory[~i] ^ // a comment, with a stray ( and a "quote
            memory[i][i];
    word[i] <= up[7];
  end
  always @(up) begin
    count = 0;
    for (k = 0; k < 8; k = k + 1) count = count + up[k];
  end
endmodule

module narrow_signed (in, out);
  input [3:0] in;
  output [7:0] out;
  wire signed [7:0] out, other;
  assign other = $signed(in);
  assign out = other >>> 1 ^ out_of(other);
  function signed [7:0] out_of; input [7:0] out; out_of = out << 4; endfunction
endmodule
`,
};

const subroutines = {
  'top.v': `module subroutines (input clk, input [3:0] a, b, input s, output [3:0] y, output reg [3:0] z, output reg [3:0] r,
    output reg [3:0] held, output reg [1:0] two);
  function [3:0] twice(input [3:0] value);
    twice = value + value;
  endfunction
  function [3:0] choose;
    input [3:0] p, q;
    input which;
    begin : body
      reg [3:0] chosen;
      if (which) chosen = twice(p);
      else if (!which) chosen = q;
      choose = chosen;
    end
  endfunction
  task step;
    r <= r + z;
  endtask
  task invert(input [3:0] from, output [3:0] to);
    to = ~from;
  endtask
  localparam SIX = twice(3);
  initial r = twice(1);
  assign y = choose(a, b, s) ^ SIX ^ twice(2);
  always @* invert(twice(b), z);
  always @(posedge clk) step;
  always @* if (s) held = a; else if (!s) held = b;
  genvar g;
  for (g = 0; g < 2; g = g + 1)
    always @(a or b) case (1'b1) a[g]: two[g] <= b[g]; !a[g]: two[g] <= b[g + 2]; endcase
endmodule
`,
};

const clocking = {
  'top.v': `module clocks (input clk, input rst_n, input en, input [1:0] d, output [1:0] q, output [1:0] slow,
    output [1:0] gated, output reg [1:0] falling = 0, output reg [1:0] own = 0);
  reg half = 0, open = 0;
  wire [1:0] relayed;
  wire rst = !rst_n;
  register plain (clk, rst, d, q);
  relay through (q, relayed);
  always @(posedge clk) half <= !half;
  counter divided (half, relayed, slow);
  always @* if (!clk) open = en;
  counter enabled (clk & open, d, gated);
  always @(negedge clk) if (rst_n) falling <= q;
  always @(posedge clk or negedge rst_n)
    if (!rst_n) own <= 2'b10;
    else own <= own + d;
endmodule

module relay (input [1:0] in, output [1:0] out);
  assign out = in;
endmodule

module register (input clk, input rst, input [1:0] d, output reg [1:0] q = 0);
  always @(posedge clk, posedge rst) if (rst) q <= 1; else q <= d;
endmodule

module counter (input clk, input [1:0] d, output reg [1:0] q = 0);
  always begin @(posedge clk) q[0] <= !q[0] ^ d[0]; q[1] <= d[1]; end
endmodule
`,
};

const gates = {
  'top.v': `module gates (input [1:0] a, b, input en, output x, output [1:0] v, output [1:0] bus, output t, output [1:0] pins);
  and (both, a[0], b[0]), named (x, both, en);
  xor lanes [1:0] (v, a, b);
  tri1 [1:0] shared;
  driver first (a, en & a[0], shared);
  driver second (a, ~en & b[1], shared);
  assign bus = shared;
  tri1 [1:0] pulled;
  pads pads (a, b, pulled);
  assign pins = pulled;
  tri0 line;
  bufif1 (line, a[1], en);
  assign t = line;
endmodule

module pads (input [1:0] value, enable, output [0:1] out);
  notif1 each [1:0] (out, value, enable);
endmodule

module driver (input [1:0] value, input enable, output [1:0] out);
  assign out = enable ? value : 2'bz;
endmodule
`,
};

/** What Verilator does not read. */
const primitives = {
  'top.v': `module primitives (input [2:0] a, output y1, y2, m, output [3:0] f);
  function automatic [3:0] fold(input [3:0] value, input integer n);
    fold = n == 0 ? value : fold({value[2:0], value[3]}, n - 1) ^ value;
  endfunction
  assign f = a[0] ? fold(a, 2) : 4'd0;
  buf (y1, y2, a[0]);
  if (1) majority (m, a[0], a[1], a[2]);
endmodule

primitive majority (out, a, b, c);
  output out; input a, b, c;
  table 1 1 ? : 1; 1 ? 1 : 1; ? 1 1 : 1; 0 0 ? : 0; 0 ? 0 : 0; ? 0 0 : 0; endtable
endprimitive
`,
};

const preprocessor = {
  'defs.vh': `\`ifndef DEFS
\`define DEFS
\`define MAX(p, q) ((p) > (q) ? (p) : (q))
\`define LOW 1:0
\`define ZERO 4'd0
\`define WIDTH 4
\`define FLOP(q, d) always @(posedge clk) q <= d;
\`define FS_READ taken
\`endif
`,
  'body.vh': `// Read by two modules.
function [3:0] mix(input [3:0] v); mix = v ^ KEY; endfunction
assign mixed = mix(a) & a;`,
  'top.v': `\`include "defs.vh"
\`default_nettype none
module preprocessor (input wire clk, input wire [3:0] a, fs_site, output wire [3:0] mixed, inner, most,
    output reg [3:0] q, output reg [1:0] low = 0);
  localparam KEY = \`WIDTH'd5;
  \`include "body.vh"
  reg [3:0] q_sound = 0;
  // synthesis translate_off
  initial q = 0;
  // synthesis translate_on
  assign most = \`MAX(a, fs_site)
  \`ifdef NEVER
    + a
  \`else
    - q_sound
  \`endif
    ;
  \`FLOP(low, a[\`LOW] + low)
  always @(posedge clk) begin
    if (a[0]) q <= \`ZERO; else q <= q + \`WIDTH'd3;
    q_sound <= q;
  end
  other other (.a(fs_site), .mixed(inner));
endmodule

module other (a, mixed);
  input wire [3:0] a;
  output wire [3:0] mixed;
  localparam KEY = 9;
  \`include "body.vh"
endmodule
\`default_nettype wire
`,
};

const systemVerilog = {
  'shared.sv': `package shared;
  typedef enum logic [1:0] {IDLE, BUSY, DONE} state_t;
  typedef struct packed { logic [1:0] tag; logic [3:0] data; } entry_t;
  function automatic logic [3:0] scramble(input logic [3:0] value);
    return {value[0], value[3:1]} ^ value;
  endfunction
endpackage
`,
  'top.sv': `module everyday import shared::*; (input logic clk, rst, input logic [3:0] a, input logic [1:0] b,
    output state_t state, output logic [3:0] y, sum, total, output entry_t entry);
  state_t now, next;
  assign state = now;
  logic [1:0][1:0] grid;
  assign grid = a;
  always_comb begin
    next = now;
    case (now)
      IDLE: if (b[0]) next = BUSY;
      BUSY: if (b[1]) next = DONE;
      default: next = IDLE;
    endcase
  end
  always_ff @(posedge clk or posedge rst) if (rst) now <= IDLE; else now <= next;
  assign entry.tag = grid[b[0]];
  assign entry.data = scramble(a);
  always @* begin
    sum = entry.data;
    for (int i = 0; i < 2; i++) if (b[i]) sum++;
    sum += a >> 1;
    --sum;
  end
  child by_name (.a, .b, .y);
  child by_star (.y(total), .*);
endmodule : everyday

module child (input logic [3:0] a, input logic [1:0] b, output logic [3:0] y);
  import shared::scramble;
  leaf leaf (.*, .in(scramble(a) + shared::scramble({b, b})));
endmodule

module leaf (input logic [3:0] in, output logic [3:0] y);
  assign y = in[0] ? '1 : in;
endmodule
`,
};

/** What Icarus does not read. */
const aggregates = {
  'aggregates.sv': `typedef struct packed { logic [1:0] tag; logic [3:0] data; } pair_t;
module aggregates (input logic clk, input logic [3:0] a, input logic [1:0] b,
    output pair_t named, filled, output logic [3:0] y, z, flipped, swapped, output logic found);
  logic [3:0] words [2], copy [2], turned [2];
  assign named = '{data: a, tag: b};
  always_comb filled = b[0] ? pair_t'{default: '1} : pair_t'{b, a};
  assign words = '{a, {b, b}};
  always_ff @(posedge clk) copy <= words;
  turn turn (.in(copy), .out(turned));
  assign y = turned[b[1]];
  assign z = 4'(a[1:0] + b);
  assign flipped = {<<{a}};
  assign found = a inside {[1:3], 4'b1?0?};
  function automatic void bump(inout logic [3:0] value, input logic [1:0] by);
    value += by;
  endfunction
  always_comb begin
    swapped = a;
    bump(swapped, b);
  end
endmodule

module turn (input logic [3:0] in [2], output logic [3:0] out [2]);
  logic [3:0] kept [2];
  assign kept = in;
  assign out[0] = kept[1];
  assign out[1] = ~in[0];
endmodule
`,
};

export const DESIGNS = { hierarchy, expressions, subroutines, clocking, gates, preprocessor, systemVerilog };
export const ICARUS_ONLY = { primitives };
export const VERILATOR_ONLY = { aggregates };
