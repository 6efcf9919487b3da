import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { shareInterval } from '../../src/analysis/vulnerability.js';
import { NOT_DETECTED } from '../../src/engine/types.js';
import { Catalogue } from '../../src/exchange/catalogue.js';
import { transitionDesign } from '../../src/faults/transition.js';
import { populationOf, sampleUpsets, upsetDesign } from '../../src/faults/upsets.js';
import { readBench } from '../../src/netlist/bench.js';
import { Campaign } from '../../src/project/campaign.js';
import { STATUS_NAMES } from '../../src/project/status.js';
import { seeded } from '../../src/source/seeded.js';
import { lowered } from '../lower/support.js';
import { missing, runTool, scratch } from '../support/tools.js';

const vectorsOf = (text) => text.split(' ').map((bits) => Uint8Array.from(bits, (bit) => '01x'.indexOf(bit)));
const graded = (design, vectors, init = '0') => new Campaign(design, vectors, { init, jobs: 1 }).run();

/** Each fault on `site` as the cycle that detects it, or its status: slow to rise, and then slow to fall. */
function transitions(text, site, vectors, { model = 'variable', init = '0' } = {}) {
  const design = transitionDesign(lowered(text, model, { clocks: text.includes('clk') ? ['clk'] : [] }));
  const { status, detectedAt } = graded(design, vectorsOf(vectors), init);
  return design.faults.flatMap((fault, index) => {
    if (fault.site !== site) return [];
    return detectedAt[index] === NOT_DETECTED ? STATUS_NAMES[status[index]] : detectedAt[index];
  });
}

describe('a transition fault', () => {
  const WIRE = 'module m(input a, output y); assign y = a; endmodule';

  it('shows the old value for one cycle, and never in cycle 0', () => {
    expect(transitions(WIRE, 'a', '1 1 0 0 1')).toEqual([4, 2]);
    expect(transitions(WIRE, 'a', '1 1')).toEqual(['not-excited', 'not-excited']);
    expect(transitions(WIRE, 'a', '0 0')).toEqual(['not-excited', 'not-excited']);
  });

  it('needs its change and its way to an output in the same cycle', () => {
    const text = 'module m(input a, b, output y); assign y = a & b; endmodule';
    expect(transitions(text, 'a', '00 10 11 01')).toEqual(['not-observed', 3]);
  });

  it('goes by what the faulty machine had, not the sound one', () => {
    // The first rise of q is lost in its own hold loop, so the second write is a rise only in the faulty machine.
    const text = `module m(input clk, set, show, output y); reg q; wire seen = q;
      always @(posedge clk) q <= set | seen; assign y = seen & show; endmodule`;
    expect(transitions(text, 'q', '10 00 00 10 01')[0]).toBe(4);
  });

  it('follows the value of a statement that does not run', () => {
    const text = 'module m(input s, a, output reg y); always @* if (s) y = a; else y = 0; endmodule';
    expect(transitions(text, 'a', '10 01 11')).toEqual(['not-excited', 'not-excited']);
    expect(transitions(text, 'a', '11 00 11')).toEqual([2, 'not-excited']);
    expect(transitions(text, 'a', '00 01')).toEqual(['not-executed', 'not-executed']);
  });

  it('keeps the passes of a loop apart', () => {
    const text = `module m(input [1:0] a, output reg [1:0] y); integer i;
      function same(input v); same = v; endfunction
      always @* for (i = 0; i < 2; i = i + 1) y[i] = same(a[i]); endmodule`;
    expect(transitions(text, 'same.v', '10 10 10 11')).toEqual([3, 'not-excited']);
  });

  it('is untestable on a free clock and on a constant, and loses the first pulse of a gated clock', () => {
    const flop = (edge) => `module m(input clk, en, d, output reg q); wire gated = clk & en;
      always @(posedge ${edge}) q <= d; endmodule`;
    expect(transitions(flop('clk'), 'clk', '01 00 01').slice(-2)).toEqual(['untestable', 'untestable']);
    expect(transitions(flop('gated'), 'gated', '00 11 00')[0]).toBe(2);
    const tied = "module m(input a, output [1:0] y); assign y = {1'b0, a}; endmodule";
    expect(transitions(tied, 'y', '0 1 0', { model: 'statement' })).toEqual([1, 2, 'untestable']);
  });

  it('is only potentially detected after an unknown value', () => {
    expect(transitions(WIRE, 'a', 'x 1', { init: 'x' })).toEqual(['potential', 'not-excited']);
  });
});

describe('an upset', () => {
  const design = upsetDesign(
    lowered(
      `module m(input clk, rst, load, show, d, output y); reg q; reg [1:0] words [0:1];
      always @(posedge clk or posedge rst) if (rst) q <= 0; else if (load) q <= d;
      always @(posedge rst) words[d] <= {q, load};
      assign y = show & (q | &words[d]); endmodule`,
      'none',
      { clocks: ['clk'] },
    ),
  );
  const inQ = (vectors, init) => {
    const faults = sampleUpsets(
      design.faults.filter(({ site }) => site === 'q'),
      5,
      vectors.length,
      { size: 99, seed: 1 },
    );
    return [...graded({ ...design, faults }, vectors, init).status].map((status) => STATUS_NAMES[status]);
  };

  it('is masked by a write, fails on a read, and is latent otherwise', () => {
    expect(inQ(vectorsOf('0000 0100 0000 0010 0000'))).toEqual(['masked', 'masked', 'detected', 'detected', 'latent']);
  });

  it('sets off an asynchronous reset that its register drives', () => {
    const synchronised = upsetDesign(
      lowered(`module m(input clk, d, output reg q); reg rst;
      always @(posedge clk) rst <= 0;
      always @(posedge clk or posedge rst) if (rst) q <= 0; else q <= d; endmodule`),
    );
    const faults = sampleUpsets(
      synchronised.faults.filter(({ site }) => site === 'rst'),
      2,
      3,
      { size: 3, seed: 1 },
    );
    expect([...graded({ ...synchronised, faults }, vectorsOf('1 1 1')).detectedAt]).toEqual([1, 1, 2]);
  });

  it('changes nothing in an unknown bit', () => {
    expect(inQ(vectorsOf('0000 0101 0010'), 'x')).toEqual(['masked', 'masked', 'potential']);
  });

  it("is in every flip-flop of the design's, and in none of the simulator's", () => {
    expect(design.circuit.registers.length).toBeGreaterThan(5);
    expect(
      populationOf(design.faults, 9)
        .registers.map(({ name, bits }) => `${name} ${bits}`)
        .sort(),
    ).toEqual(['q 1', 'words 4']);
  });

  it('is sampled evenly, without repeats, and keeps its id whatever the length of the test', () => {
    const hits = new Array(50).fill(0);
    for (let seed = 0; seed < 500; seed++) {
      const upsets = sampleUpsets(design.faults, 5, 10, { size: 12, seed });
      expect(new Set(upsets.map(({ id }) => id)).size).toBe(12);
      for (const { id } of upsets) hits[id]++;
    }
    // Each is expected 120 times, with a deviation of 10.
    expect([Math.min(...hits) > 85, Math.max(...hits) < 155]).toEqual([true, true]);
    const all = (cycles) => sampleUpsets(design.faults, 5, cycles, { size: 999, seed: cycles });
    expect(all(20).slice(0, 50)).toEqual(all(10));
  });

  it("has Wilson's interval, which closes as the sample becomes the population", () => {
    // Newcombe, Statistics in Medicine 17 (1998), gives these two to four places.
    expect(Object.values(shareInterval(81, 263, 1e12))).toEqual([expect.closeTo(25.53, 2), expect.closeTo(36.62, 2)]);
    expect(Object.values(shareInterval(0, 20, 1e12))).toEqual([0, expect.closeTo(16.11, 2)]);
    expect(shareInterval(5, 20, 20)).toEqual({ low: 25, high: 25 });
  });
});

const OPERATORS = { AND: '&', NAND: '~&', OR: '|', NOR: '~|', XOR: '^', NOT: '~&', BUFF: '&' };
const CYCLES = 24;

/** A random netlist as .bench, and as Verilog with a saboteur on every stem and every pin, none of them collapsed. */
function sabotaged(seed) {
  const random = seeded(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const [inputs, states] = [
    ['a', 'b', 'c'],
    ['q0', 'q1', 'q2'],
  ];
  const nets = [...inputs, ...states];
  const [bench, verilog, lines] = [inputs.map((name) => `INPUT(${name})`), [], []];
  const line = (name, from, to = `w${lines.length}`) => {
    verilog.push(
      `wire ${to}; saboteur s${lines.length} (clk, faulty && tb.fault / 2 == ${lines.push(name) - 1}, ${from}, ${to});`,
    );
    return to;
  };
  inputs.forEach((name, bit) => line(name, `in[${2 - bit}]`, name));
  states.forEach((name, bit) => line(name, `r[${bit}] ^ flip[${bit}]`, name));
  for (let gate = 0; gate < 16; gate++) {
    const [name, kind] = [`n${gate}`, pick(Object.keys(OPERATORS))];
    const first = pick(nets.slice(-3));
    const from = ['NOT', 'BUFF'].includes(kind)
      ? [first]
      : [first, pick(gate % 2 ? nets.filter((net) => net !== first) : inputs)];
    bench.push(`${name} = ${kind}(${from})`);
    line(name, `${OPERATORS[kind]}{${from.map((net) => line(`${net}->${name}`, net))}}`, name);
    nets.push(name);
  }
  states.forEach((name, bit) => {
    const from = pick(nets.slice(6));
    bench.push(`${name} = DFF(${from})`);
    const pin = line(`${from}->${name}`, from);
    verilog.push(`always @(posedge clk) r[${bit}] <= ${pin};`);
  });
  const outputs = ['n4', 'n8', 'n12', 'n15'].map(
    (name) => (bench.push(`OUTPUT(${name})`), line(`${name}->${name}_PO`, name)),
  );
  verilog.push(`assign out = {${outputs}};`);
  const vectors = Array.from({ length: CYCLES }, () => inputs.map(() => pick([0, 1])).join(''));
  return { bench: bench.join('\n'), body: verilog.join('\n'), lines, vectors };
}

/** `type` is 0 for stuck-at, 1 for transition and 2 for upsets. Each fault runs in turn, beside a sound machine. */
const testbench = ({ body, vectors }, type, init, count) => `
module saboteur(input clk, on, in, output out);
  reg last;
  always @(posedge clk) last <= in;
  wire value = tb.fault[0];
  assign out = !on ? in : ${['value', 'tb.cycle == 0 ? in : value ? in | last : in & last', 'in'][type]};
endmodule
module machine(input clk, faulty, input [2:0] in, output [3:0] out);
  reg [2:0] r;
  wire [2:0] flip = faulty && ${type} == 2 && tb.fault / 3 == tb.cycle ? 1 << tb.fault % 3 : 0;
${body}
endmodule
module tb;
  reg clk = 0; reg [2:0] in; integer fault, cycle, first; wire [3:0] sound, out;
  wire [0:${3 * CYCLES - 1}] vectors = ${3 * CYCLES}'b${vectors.join('')};
  machine good (clk, 1'b0, in, sound), bad (clk, 1'b1, in, out);
  initial #1 for (fault = 0; fault < ${count}; fault = fault + 1) begin
    first = -1;
    {good.r, bad.r} = {6{1'b${init}}};
    for (cycle = 0; cycle < ${CYCLES}; cycle = cycle + 1) begin
      in = vectors[3 * cycle +: 3];
      #1 if (first < 0 && (|(out ^ sound)) === 1'b1) first = cycle;
      clk = 1;
      #1 clk = 0;
    end
    $display("%0d %0d", first, good.r !== bad.r);
  end
endmodule`;

/** By fault: the first detection, and whether the last state is wrong. */
function judge(netlist, type, init, count) {
  const cwd = scratch({ 'tb.v': testbench(netlist, type, init, count) });
  runTool('iverilog', ['-g2012', '-o', 'tb', 'tb.v'], { cwd });
  const rows = runTool('vvp', ['-n', 'tb'], { cwd })
    .trim()
    .split('\n')
    .map((row) => row.split(' ').map(Number));
  return rows.map(([first, wrong]) => ({ first, wrong: wrong === 1 }));
}

describe.skipIf(missing('iverilog')).each([
  [1, '0'],
  [2, '1'],
  [4, 'x'],
])('random netlist %i from power-up %s, in Icarus', (seed, init) => {
  const netlist = sabotaged(seed);
  const stuck = readBench(join(scratch({ 'n.bench': netlist.bench }), 'n.bench'));
  const vectors = vectorsOf(netlist.vectors.join(' '));

  it.each([
    ['stuck-at', 0],
    ['transition', 1],
  ])('detects each uncollapsed %s fault when its class is', (_, type) => {
    const design = type ? transitionDesign(stuck) : stuck;
    const [catalogue, { detectedAt }] = [new Catalogue(design), graded(design, vectors, init)];
    const ours = netlist.lines.flatMap((name) =>
      catalogue.named(name, 'hope').map(({ fault }) => detectedAt[fault.id]),
    );
    expect(ours).toEqual(judge(netlist, type, init, netlist.lines.length * 2).map(({ first }) => first));
    expect(new Set(ours).size).toBeGreaterThan(3);
    const uncollapsed = ({ faults }) => faults.reduce((sum, { classSize }) => sum + classSize, 0);
    expect(uncollapsed(design)).toBe(uncollapsed(stuck));
  });

  it('gives each upset the same outcome', () => {
    const design = upsetDesign(stuck);
    const faults = sampleUpsets(design.faults, 3, CYCLES, { size: Infinity, seed });
    const { status, detectedAt } = graded({ ...design, faults }, vectors, init);
    const theirs = judge(netlist, 2, init, 3 * CYCLES);
    expect([...detectedAt]).toEqual(theirs.map(({ first }) => first));
    theirs.forEach(({ first, wrong }, id) => {
      if (first < 0)
        expect([wrong ? 'latent' : 'masked', ...(init === 'x' ? ['potential'] : [])]).toContain(
          STATUS_NAMES[status[id]],
        );
    });
  });
});
