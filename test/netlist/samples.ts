export const LIBRARY = `/* test */ library (cells) {
  type (pair) { base_type : array; bit_width : 2; bit_from : 1; bit_to : 0; }
  cell (SDFF) { area : 1.5e1
    pg_pin (VDD) { pg_type : primary_power; }
    ff ("IQN", "IQ") { next_state : "(SE SI + SE' D)'"; clocked_on : "CK"; preset : "!RN"; }
    pin (D, SI, SE, CK, RN) { direction : input; }
    pin (QN) { direction : output; function : "IQN"; timing () { values ("1, }", \\
      "2"); /* } */ } }
    pin (Q) { direction : output; function : "IQ"; }
    test_cell () { pin (D) { direction : output; } }
  }
  cell (GATE) {
    statetable ("CK E", "IQ") { table : "L L/H : - : L/H, \\
                                         H -   : - : N"; }
    pin (IQ) { direction : internal; internal_node : "IQ"; }
    pin (CK, E) { direction : input; }
    pin (G) { direction : output; state_function : "CK * IQ"; }
  }
  cell (REG2) {
    ff_bank (IQ, IQN, 2) { next_state : "D"; clocked_on : "CK"; }
    pin (CK) { direction : input; }
    bus (D) { bus_type : pair; direction : input; }
    bus (Q) { bus_type : pair; direction : output; function : "IQ"; pin (Q[1:0]) { max_capacitance : 1; } }
  }
  cell (ODD) { pin (A, B, C) { direction : input; } pin (Y) { direction : output; function : "A | B & C ^ A"; } }
  cell (RAM) { pin (Y) { direction : output; } }
  cell (BAD) { pin (Y) { direction : output; function : "(1 +"; } }
  cell (FILL) { area : 1; }
}`;

export const MODELS = `primitive flop(q, d, ck, rn, notifier); output q; reg q; input d, ck, rn, notifier;
    table ? ? 0 ? : ? : 0;  0 (01) ? ? : ? : 0;  1 (01) 1 ? : ? : 1;  ? (?0) ? ? : ? : -;  1 (0x) 1 ? : 1 : 1;
      * ? ? ? : ? : -;  ? ? (?1) ? : ? : -;  ? ? ? * : ? : x; endtable
  endprimitive
  primitive choose(y, s, a, b); output y; input s, a, b;
    table 1 1 ? : 1;  1 0 ? : 0;  0 ? 1 : 1;  0 ? 0 : 0;  x 0 0 : 0;  x 1 1 : 1; endtable
  endprimitive
  module SDFF(Q, QN, D, SI, SE, CK, RN, VDD); output Q, QN; input D, SI, SE, CK, RN; inout VDD; reg notifier;
    choose #1 (m, SE, SI, dD); flop (s, m, dCK, RN, notifier); buf (Q, s); not (QN, s);
    \`ifdef __ICARUS__ assign dD = D, dCK = CK; \`else
    specify (posedge CK => (Q +: D)) = (1, 1); $setuphold(posedge CK &&& (RN == 1), negedge D, 1:1:1, 1, notifier, , , dCK, dD);
    endspecify \`endif
  endmodule
  module GATE(input CK, E, output G); reg open; always @(CK or E) if (!CK) open <= E; assign G = CK && open; endmodule
  \`celldefine
  module REG2(input CK, input [1:0] D, output reg [1:0] Q); always @(posedge CK) Q <= #1 D; endmodule
  \`endcelldefine
  module ODD(output Y, input A, B, C); xor (t, C, A); and (u, B, t); or (Y, A, u); endmodule
  module FILL; endmodule`;

export const USER = `module top(input clk, input [4:0] in, output [4:0] out); supply1 power;
    SDFF s(.D(in[0]), .SI(in[1]), .SE(in[2]), .RN(in[3]), .CK(clk), .Q(out[0]), .QN(out[1]), .VDD(power));
    GATE g(.CK(clk), .E(in[4]), .G(gated));
    REG2 r(.CK(gated), .D(in[1:0]), .Q(out[3:2]));
    ODD o(.A(in[0]), .B(out[1]), .C(out[3]), .Y(out[4]));
    FILL f();
  endmodule`;

export const STRUCTURE = `
  module half(a, b, .sum({s}), c); input a, b; output s, c; xor #1 x(s, a, b); and (c, a, b); endmodule
  module pair #(parameter W = 2) (input [W-1:0] a, b, output [0:2] y);
    half \\low/h (a[0], b[0], y[2], c0), high(.a(a[1]), .b(b[1]), .sum(t), .c(c1)), last(.a(t), .b(c0), .sum(y[1]), .c(c2));
    or (y[0], c1, c2);
  endmodule
  (* top = 1 *) module top(input [5:2] p, input [0:3] q, input \\en[0] , output [11:0] y, output z);
    wire [3:0] \\n$1 ; supply0 ground;
    pair u(.a({p[2], q[3]}), .b(p[5:4]), .y(y[2:0]));
    nand each[3:0] (\\n$1 , q, \\en[0] );
    assign {y[4:3], y[6:5]} = \\n$1 , y[9:7] = {{2{ground}}, 1'b1};
    not (y[10], y[11], \\n$1 [2]);
    bufif1 (z, p[3], \\en[0] ); notif0 (z, q[0], \\en[0] );
  endmodule`;
