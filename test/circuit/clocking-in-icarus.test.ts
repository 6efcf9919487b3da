import { describe, expect, test } from 'vitest';
import { judged } from '../lower/support.js';
import { missing } from '../support/tools.js';

const BODIES = {
  both_edges: `
    always @(posedge clk) p <= rst ? 0 : d + q;
    always @(negedge clk) q <= p ^ d;`,
  master_and_slave: `
    always @* if (!clk) p <= e ? d : q + 1;
    always @* if (clk) q <= p;`,
  latch_gated_clock: `
    reg open = 0;
    always @* if (!clk) open <= e ^ p[0];
    wire gated = clk & open;
    always @(posedge clk) p <= d;
    always @(posedge gated) q <= q + p;`,
  divided_clock: `
    always @(posedge clk) p <= p + e;
    always @(posedge p[0]) q <= q + p + d;`,
  ripple_counter: `
    always @(posedge clk) p[0] <= p[0] ^ e;
    always @(posedge p[0]) p[1] <= !p[1];
    always @(posedge p[1]) p[2] <= !p[2];
    always @(posedge p[2]) q <= q + p;`,
  reset_synchroniser: `
    always @(posedge clk or posedge rst) if (rst) p <= 0; else p <= {p[2:0], !d[0] | e};
    always @(posedge clk or negedge p[1]) if (!p[1]) q <= 5; else q <= q + d;`,
  counter_that_resets_itself: `
    wire full = p[3] & !p[0];
    always @(posedge clk or posedge full) if (full) p <= 0; else p <= p + d[1:0];
    always @(posedge full) q <= q + 1;`,
  set_and_reset: `
    always @(posedge clk or posedge rst or posedge e) if (rst) p <= 0; else if (e) p <= 9; else p <= p + d;`,
  clock_as_data: `
    always @(posedge clk) p <= {p[2:0], clk ^ e};
    always @(negedge clk) q <= {q[2:0], clk ^ p[3]};`,
};

describe.skipIf(missing('iverilog'))('clocking', () => {
  test('gives the outputs that Icarus gives', () => {
    const designs = Object.entries(BODIES).map(([top, body]) => ({
      top,
      text: `module ${top} (input clk, rst, e, input [3:0] d, output [7:0] y);
        reg [3:0] p = 0, q = 0;
        assign y = {p, q};
        ${body}
      endmodule`,
    }));
    const results = judged(designs, { cycles: 200 });
    expect(results.filter(({ difference, known }) => difference || known < 0.9)).toEqual([]);
  });
});
