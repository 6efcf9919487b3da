// Valid code that uses most of the grammar. It is parsed, and mutated to look for crashes.
`timescale 1ns / 1ps
`define FLOP(q, d, init = '0) always_ff @(posedge clk or negedge rst_n) if (!rst_n) q <= init; else q <= d;

typedef logic [7:0] byte_t;

package automatic bus;
  parameter int unsigned WIDTH = 8, DEPTH = 1 << 2;
  typedef enum logic [1:0] {IDLE, BUSY[2], DONE = 2'd3} state_t;
  typedef struct packed signed {
    state_t state;
    union packed { byte_t whole; logic [1:0][3:0] halves; } data;
  } word_t;
  function int count(input byte_t value, int from = 0);
    int total = 0;
    for (int i = from, j = 0; i < 8; i++, j += 2) begin
      if (!value[i]) continue;
      total++;
    end
    return total;
  endfunction : count
  class packet #(int N = 1);
    rand bit [N:0] data;
    constraint small_data { data < 4; }
  endclass
endpackage : bus

interface link (input clk);
  logic valid;
  modport source(output valid);
endinterface

module unit import bus::*; #(parameter N = 4, type T = byte_t, localparam T ZERO = T'(0)) (
  input wire clk, rst_n,
  input bus::word_t [N-1:0] words,
  output var T sum, other [2],
  inout tri [1:0] pad
);
  (* keep = "true" *) state_t state, next;
  wire signed [7:0] #(1:2:3, 4) twice = sum <<< 1;
  `FLOP(state, next, IDLE)
  always_comb begin : decide
    automatic word_t first = '{state: IDLE, default: '0};
    unique case (state) inside
      IDLE, [BUSY0:BUSY1]: next = state_t'(state + 1'b1);
      default next = first.state;
    endcase
    sum = '0;
    foreach (words[i]) sum += words[i].data.whole[0+:4];
    do sum--; while (sum inside {1, [4:5]});
    priority if (pad[0]) void'(count(.value(sum))); else if (pad[1]) sum = {<<{sum}};
  end : decide
  for (genvar g = 0; g < 2; g++) begin : lanes
    if (g == 0) assign other[g] = ZERO;
    else case (N)
      1, 2: leaf #(.T(logic [3:0])) u (.clk, .*);
      default: begin : wide leaf #(N) u[1:0] (clk, , {2{twice[0]}}); end
    endcase
  end
  bufif1 (strong0, strong1) #2 (pad[0], sum[0], rst_n), named (pad[1], sum[1], rst_n);
  default clocking @(posedge clk); endclocking
  default disable iff (!rst_n);
  property settles; state == BUSY0 |-> ##[1:3] state == DONE; endproperty
  check: assert property (settles) else $error("stuck in %0d", state);
endmodule

primitive latch (q, gate, d);
  output q; reg q;
  input gate, d;
  initial q = 1'b0;
  table
    1 0 : ? : 0;
    11  : ? : 1;
    (?0) ? : ? : -;
  endtable
endprimitive

module bench;
  link l (clk);
  event done;
  real period = 2.5;
  int queue[$], lookup[string], dynamic[];
  bus::packet #(3) p;
  specify (clk *> q) = (1, 2); $setuphold(posedge clk &&& en, d, 1, 1); endspecify
  task automatic pulse(ref logic line, input time length);
    line = 1; #length line = 0;
  endtask
  always #(period / 2) clk = ~clk;
  initial begin
    p = new();
    dynamic = new[4];
    fork : threads
      wait (bench.l.valid) -> done;
      begin force dut.state = 0; #10ns release dut.state; end
      @done q <= repeat (2) @(posedge clk iff en) d;
    join_any
    disable fork;
    assert (p.randomize() with { data > 1; }) else $fatal(1, "no solution");
    queue.push_back(queue[$]);
    repeat (3) @(negedge clk, done);
    forever @* $display("%t",, $realtime);
  end
endmodule
