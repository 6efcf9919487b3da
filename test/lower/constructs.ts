// Each design is a module `t`, with any packages and modules that it needs.

const CLOCKED = 'input clk, rst, input [7:0] a, b';

export const VERILOG = {
  'ports declared twice, and renamed': `
    module t (a, .result(q), clk); input signed [7:0] a; input clk; output [11:0] q; reg [11:0] q = 0;
      always @(posedge clk) q <= a; endmodule`,
  'a loop that is costly enough to be looked ahead': `
    module t (input [7:0] a, output reg [7:0] y); integer i; reg [8191:0] w;
      always @* begin y = 0; for (i = 0; i < 24; i = i + 1) begin w = i; y = {y[6:0], y[7]} ^ a + w[7:0]; end y = y + i; end endmodule`,
  'parameters without a type take that of their value': `
    module t (input [7:0] a, output [15:0] y, z, w);
      parameter S = -4'sd3, U = 4'd13; parameter signed N = 4'd13; localparam integer I = 2.5;
      assign y = $signed(a) + S, z = $signed(a) + U, w = $signed(a) * N + I; endmodule`,
  'real and string parameters': `
    module t (input [7:0] a, output [15:0] y, output [7:0] z);
      parameter real CLOCK = 50e6; parameter MODE = "fast";
      localparam DIVISOR = $rtoi(CLOCK / 9600 + 0.5); localparam integer BITS = $ceil($ln(DIVISOR) / $ln(2));
      assign y = a + DIVISOR + BITS + $clog2(DIVISOR); assign z = MODE == "fast" ? a : ~a; endmodule`,
  'constant and recursive functions': `
    module t (input [7:0] a, output [log(300):0] y, output [3:0] ones);
      function integer log(input integer n); for (log = 0; n > 1; n = n >> 1) log = log + 1; endfunction
      function automatic integer factorial(input integer n); factorial = n <= 1 ? 1 : n * factorial(n - 1); endfunction
      function automatic [3:0] count(input [7:0] v, input integer n);
        if (n == 0) count = 0; else count = v[n - 1] + count(v, n - 1); endfunction
      assign y = a + factorial(5), ones = count(a, 8); endmodule`,
  'a defparam two levels down wins': `
    module t_leaf #(parameter K = 1) (input [7:0] a, output [7:0] y); assign y = a + K; endmodule
    module t_middle (input [7:0] a, output [7:0] y); t_leaf #(2) leaf (a, y); endmodule
    module t (input [7:0] a, output [7:0] y); t_middle middle (a, y); defparam middle.leaf.K = 7; endmodule`,
  'generate case, nested loops and names across passes': `
    module t #(parameter KIND = 2) (input [7:0] a, output [7:0] y); genvar i, j;
      for (i = 0; i < 4; i = i + 1) begin : row
        wire [7:0] v;
        case (i) 0: assign v = a; KIND, 5: assign v = ~row[i - 1].v;
          default: for (j = 0; j < 8; j = j + 1) assign v[j] = row[i - 1].v[7 - j] ^ a[j]; endcase
      end
      assign y = row[3].v; endmodule`,
  'a module that instantiates itself until a parameter ends it': `
    module t #(parameter N = 8) (input [N-1:0] a, output y);
      generate if (N == 1) assign y = a; else begin wire l, r;
        t #(N/2) low (a[N/2-1:0], l); t #(N/2) high (a[N-1:N/2], r); assign y = l ^ ~r; end endgenerate endmodule`,
  'arrays of instances': `
    module t_pair (input [1:0] a, input s, output [1:0] y); assign y = s ? {a[0], a[1]} : a + 1; endmodule
    module t (input [7:0] a, input s, output [7:0] y, z); t_pair up [0:3] (a, s, y); t_pair down [3:0] (a[1:0], a[7:4], z); endmodule`,
  'gates, implicit nets and escaped names': `
    module t (input \\a+b , c, output y, z, w); nand #1 (n, \\a+b , c, c); not (y, z, n); assign m = n ^ c; (* keep *) buf g (w, m); endmodule`,
  'a loop between whole vectors is no loop': `
    module t (input [7:0] g, p, output [8:0] c); assign c = {g | (p & c[7:0]), 1'b0}; endmodule`,
  'arrays of three dimensions, and of nets': `
    module t (${CLOCKED}, output [7:0] y, z); reg [7:0] m [1:2][1:0][0:3]; wire [7:0] n [0:1];
      always @(posedge clk) m[a[0] + 1][a[1]][a[3:2]] <= b;
      assign n[0] = a, n[1] = b, z = n[a[7]], y = m[b[0] + 1][b[1]][b[3:2]]; endmodule`,
  'a one-hot case, and one whose labels overlap': `
    module t (input [7:0] a, b, output reg [2:0] y, z); always @(a or b) begin
      y = 0; (* parallel_case *) case (1'b1) a[0]: y = 1; a[1], b[0]: y = 2; a[2]: y = 3; endcase
      casez (a[3:0]) 4'b1???: z = 1; 4'b?1??: z = 2; 4'b11?1: z = 3; 4'b0000: z = 4; default: z = b[2:0]; endcase
    end endmodule`,
  'a literal x matches no signal': `
    module t (input [1:0] a, output y, output reg z); assign y = a === 2'b0x;
      always @* case (a) 2'b0x, 2'bz0: z = 1; default: z = 0; endcase endmodule`,
  'tasks that assign registers, and blocking temporaries': `
    module t (${CLOCKED}, output reg [7:0] q = 0, output reg [7:0] r = 0);
      task step(input [7:0] by, inout [7:0] v); begin q <= #1 q + by; v = v ^ q; end endtask
      always @(posedge clk) begin : named reg [7:0] v; v = b; if (a[0]) step(a, v); r <= v; if (rst) $display("reset"); end endmodule`,
  'asynchronous set and reset': `
    module t (input clk, rst_n, set, input [3:0] a, output reg [3:0] q, output reg p = 0);
      always @(posedge clk or negedge rst_n or posedge set) if (rst_n == 0) q <= 0; else if (set) q <= 15; else begin q <= q + a; p <= ~p; end endmodule`,
  'both clock edges, a clock gate and a divided clock': `
    module t (${CLOCKED}, output reg [7:0] rise, fall, gated, slow); reg open, half;
      always @(posedge clk) rise <= a;
      always @(negedge clk) fall <= rise + b;
      always @* if (!clk) open = a[0];
      wire gate = clk & open;
      always @(posedge gate) gated <= b;
      always @(posedge clk or posedge rst) if (rst) half <= 0; else half <= ~half;
      always @(posedge half) slow <= a; endmodule`,
  'latches, also where they assign themselves': `
    module t (input clk, input [7:0] a, output reg [7:0] p, q, r, s);
      always @(clk or a) if (clk) p[3:0] <= a[3:0]; else p[7:4] <= a[7:4];
      always @* if (clk) q = a; else q = q;
      always @* r = clk ? ~a : r;
      always @* begin s[0] = a[0]; if (clk) s[7:1] = a[7:1]; end endmodule`,
};

/** Yosys synthesises these differently, or not at all. */
export const SIMULATION_ONLY = {
  'a bus with three-state drivers in several modules': `
    module t_port (inout [3:0] bus, input drive, input [3:0] d, output [3:0] seen); assign bus = drive ? d : 4'bz; assign seen = bus; endmodule
    module t_out (output reg [3:0] o, input drive, input [3:0] d); always @* if (drive) o = d; else o = 'bz; endmodule
    module t (input [1:0] s, input [3:0] a, b, output [3:0] y, z); tri1 [3:0] bus;
      t_port p (bus, s == 0, a, y); t_port q (bus, s == 1, b, z); t_out r (bus, s == 2, a ^ b); endmodule`,
  'an inout port of the top': `
    module t (input clk, drive, input [3:0] a, inout [3:0] pad, output reg [3:0] q = 0);
      assign pad = drive ? a : 'bz; always @(posedge clk) q <= pad; endmodule`,
  'wired logic, pulls, supplies and a register that lets go': `
    module t (input clk, a, b, output y, z, w, v); wand p; wor q; supply1 high; reg r = 0; tri0 down;
      assign p = a, p = b, q = a, q = b, y = p, z = q & high; pullup (w); assign w = a ? 1'b0 : 1'bz; bufif0 (w, 1'b0, b);
      always @(posedge clk) r <= a ? 1'bz : b; assign down = r, v = down; endmodule`,
  'a user-defined primitive': `
    primitive t_mux (y, s, a, b); output y; input s, a, b; table 0 1 ? : 1; 0 0 ? : 0; 1 ? 1 : 1; 1 ? 0 : 0; x 1 1 : 1; endtable endprimitive
    module t (input s, a, b, output y); t_mux (y, s, a, b); endmodule`,
  'loops whose length depends on signals': `
    module t (input [7:0] a, output reg [3:0] first, length, output reg [7:0] v); integer i; reg found;
      always @* begin
        found = 0; first = 8;
        for (i = 0; i < 8 && !found; i = i + 1) if (a[i]) begin found = 1; first = i; end
        v = a; length = 0; while (v != 0) begin v = v >> 1; length = length + 1; end
      end endmodule`,
  'a memory with two write ports': `
    module t (${CLOCKED}, output [3:0] y); reg [3:0] m [0:3]; integer i; initial for (i = 0; i < 4; i = i + 1) m[i] = i;
      always @(posedge clk) if (a[7]) m[a[1:0]] <= a[5:2];
      always @(posedge clk) if (b[7] && !(a[7] && a[1:0] == b[1:0])) m[b[1:0]] <= b[5:2];
      assign y = m[a[3:2]]; endmodule`,
  'a reset that is tested by another name': `
    module t (input clk, rst_n, input [3:0] a, output reg [3:0] q); reg held = 0; always @(posedge clk) held <= rst_n;
      always @(negedge rst_n or posedge clk) q <= a & {4{held}}; endmodule`,
};

export const SYSTEM_VERILOG = {
  'packages, enumerations and a state machine': `
    package t_pkg; typedef enum logic [1:0] {IDLE, RUN = 2, DONE} state_t; localparam int LIMIT = 100;
      function automatic logic over(input logic [7:0] v, int by = LIMIT); return v > 8'(by); endfunction endpackage
    module t import t_pkg::*; (${CLOCKED}, output t_pkg::state_t state, output logic [1:0] code); state_t next; enum {S[3]} other;
      always_comb begin next = state; unique case (state) IDLE: if (over(a)) next = RUN; RUN: if (over(.by(20), .v(b))) next = DONE; default: next = state_t'(0); endcase end
      always_ff @(posedge clk, posedge rst) if (rst) state <= IDLE; else state <= next;
      assign other = S2, code = 2'(other); endmodule`,
  'packed structures, unions and arrays': `
    module t (${CLOCKED}, output logic [7:0] y, z, output logic [31:0] w, output logic [15:0] e);
      typedef struct packed { logic valid; logic signed [2:0] delta; logic [1:0][1:0] pair; } entry_t;
      union packed { entry_t entry; logic [7:0] raw; } u; entry_t [3:0] table_q;
      assign u.raw = a; assign y = 8'(u.entry.delta) + 8'(u.entry.pair[b[0]]);
      always_ff @(posedge clk) if (rst) table_q <= '0; else begin table_q[b[1:0]].pair[b[2]] <= a[1:0]; table_q[b[4:3]].valid <= b[7]; end
      assign z = table_q[a[1:0]], w = table_q, e = 16'($bits(entry_t) + $size(table_q) * $high(w)); endmodule`,
  'assignment patterns and whole arrays': `
    module t_sum (input logic [7:0] v [3], output logic [7:0] s); always_comb begin s = '0; foreach (v[i]) s += v[i] << i; end endmodule
    module t (${CLOCKED}, output logic [7:0] s, y, output logic [11:0] z, w);
      typedef struct packed { logic [3:0] p; logic [7:0] q; } pair_t; localparam logic [7:0] ROM [4] = '{3, 1, 4, 15};
      logic [7:0] v [3], keyed [0:2];
      always_ff @(posedge clk) if (rst) v <= '{default: '1}; else v <= keyed;
      assign keyed = '{1: a, default: b}; t_sum sum (.*);
      assign y = ROM[a[1:0]], z = pair_t'{q: a, p: 4'd9}; pair_t both; assign both = '{a[3:0], b}, w = both; endmodule`,
  'casts and fill literals': `
    module t (input [7:0] a, b, output logic [15:0] p, q, r, s, u); localparam W = 9; typedef logic signed [3:0] nibble_t;
      assign p = W'(a + b), q = 16'(nibble_t'(a)), r = 16'(signed'(a)) >>> 2, s = a[0] ? '1 : 16'(int'(b) - 200), u = 16'(a == '1); endmodule`,
  'inside and wildcard equality': `
    module t (input [7:0] a, b, output logic p, q, output logic [1:0] r, s);
      assign p = a inside {8'd3, [8'd100:8'd180], [b:b], 8'b0??1_????}, q = a !=? 8'b1???_??x1;
      always_comb priority case (a) inside [8'd0:8'd63]: r = 0; 8'b1?1?_????, [b:b]: r = 1; default: r = 2; endcase
      always_comb case (b[1:0]) inside 2'b1?: s = 1; 2'b00: s = 2; 2'b01: s = 3; endcase endmodule`,
  'compound assignments, break, continue and return': `
    module t (${CLOCKED}, output logic [7:0] n, y, q);
      function automatic logic [7:0] first(logic [7:0] v); for (int i = 0; i < 8; i++) if (v[i]) return 8'(i); return '1; endfunction
      function automatic void bump(inout logic [7:0] v); if (v == 3) return; v++; endfunction
      always_comb begin n = 0;
        for (int i = 0; i < 8; i += 1) begin if (!a[i]) continue; if (b[i] && b[0]) break; n++; n <<= 1; end
        n ^= b; bump(n); --n; end
      assign y = first(a & b);
      always_ff @(posedge clk) begin automatic logic [7:0] v = a; v -= b; q <= v; assert (!rst || v == a - b); end endmodule`,
  'type parameters, implicit connections and generate loops': `
    module t_stage #(parameter type T = logic, parameter T RESET = '0) (input logic clk, rst, input T d, output T q);
      always_ff @(posedge clk) q <= rst ? RESET : d; endmodule
    module t (${CLOCKED}, output logic [7:0] y); logic [7:0] chain [4]; assign chain[0] = a, y = chain[3];
      for (genvar i = 0; i < 3; i++) begin : g t_stage #(.T(logic [7:0]), .RESET(8'(i))) stage (.clk, .rst, .d(chain[i] + b), .q(chain[i + 1])); end endmodule`,
  'streaming and counting bits': `
    module t (input [7:0] a, b, output logic [15:0] p, q, output logic [3:0] n, output logic h, g);
      assign p = {<<{a, b}}, q = {<<4{a, b}}, n = 4'($countones(a)), h = $onehot(a & b), g = $onehot0(a & b); endmodule`,
  'always_latch and two-valued types': `
    module t (${CLOCKED}, output logic [7:0] l, output int total); byte last;
      always_latch if (!clk) l = a;
      always_ff @(posedge clk) begin last <= b; total <= total + int'(last); end endmodule`,
};

/** With the modules renamed, so that all can be compiled together. */
export const designsOf = (table, prefix) =>
  Object.entries(table).map(([title, text], index) => {
    const top = `${prefix}${index}`;
    return { title, top, text: text.replace(/\bt(?=\b|_[a-z])/g, top) };
  });
