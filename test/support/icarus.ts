import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ReferenceMachine } from '../../src/engine/reference.js';
import { seeded } from '../../src/source/seeded.js';
import { runTool, scratch } from './tools.js';

/** A simulator that loops without time passing ignores gentler signals. */
const LIMIT = { timeout: Number(process.env.SIMULATOR_SECONDS ?? 150) * 1000, killSignal: 'SIGKILL' };

const widthOf = (ports) => ports.reduce((sum, { bits }) => sum + bits.length, 0);

/** Random input vectors as strings. `fixed(name, cycle)` may give 0 or 1 for all the bits of a port. */
export function randomVectors(circuit, cycles, seed, fixed = () => undefined) {
  const random = seeded(seed);
  const portBits = ({ name, bits }, cycle) => {
    // Values near all zeros and all ones find the corners of arithmetic.
    const bias = [0.5, 0.5, 0.5, 0.08, 0.92][Math.floor(random() * 5)];
    return bits.map(() => fixed(name, cycle) ?? Number(random() < bias)).join('');
  };
  return Array.from({ length: cycles }, (_, cycle) => circuit.inputs.map((port) => portBits(port, cycle)).join(''));
}

/** Our outputs in each cycle, as strings. */
export function traceOf(circuit, vectors, { init = '0', fault = undefined } = {}) {
  const machine = new ReferenceMachine(circuit, init, fault);
  return vectors.map((vector) =>
    machine
      .cycle(Uint8Array.from(vector, Number))
      .map((value) => '01x'[value])
      .join(''),
  );
}

/** A module that plays `vectors` into `top`, and prints its outputs after `index`. */
function testbench({ top, circuit, vectors }, index, vectorFile) {
  const [inputs, outputs] = [widthOf(circuit.inputs), widthOf(circuit.outputs)];
  const slices = (ports, bus, low) =>
    new Map(ports.map(({ name, bits }) => [name, `${bus}[${low - 1}:${(low -= bits.length)}]`]));
  const [driven, sampled] = [slices(circuit.inputs, 'in', inputs), slices(circuit.outputs, 'out', outputs)];
  const connections = [...new Map([...circuit.clocks.map((name) => [name, 'clock']), ...driven, ...sampled])];
  const inouts = [...driven].filter(([name]) => sampled.has(name));
  return `module bench${index};
  reg clock = 0;
  reg [${inputs}:0] in, vectors [0:${vectors.length - 1}];
  wire [${outputs - 1}:0] out;
  integer cycle;
  ${inouts.map(([name, bits]) => `assign (weak0, weak1) ${sampled.get(name)} = ${bits};`).join('\n')}
  ${top} dut (${connections.map(([name, net]) => `.\\${name} (${net})`).join(', ')});
  initial begin
    $readmemb("${vectorFile}", vectors);
    for (cycle = 0; cycle < ${vectors.length}; cycle = cycle + 1) begin
      #10 in = vectors[cycle];
      #10 $display("@${index} %b", out);
      clock = 1;
      #10 clock = 0;
    end
  end
endmodule
`;
}

function writeBenches(benches) {
  const folder = scratch();
  const modules = benches.map((bench, index) => {
    writeFileSync(join(folder, `${index}.vec`), bench.vectors.map((vector) => `0${vector}\n`).join(''));
    return testbench(bench, index, join(folder, `${index}.vec`));
  });
  const all = `module benches;\n${benches.map((_, index) => `  bench${index} b${index} ();\n`).join('')}endmodule\n`;
  writeFileSync(join(folder, 'benches.v'), modules.join('') + all);
  return folder;
}

function tracesIn(output, benches) {
  const traces = benches.map(() => []);
  for (const [, index, bits] of output.matchAll(/^@(\d+) (\w+)$/gm)) traces[index].push(bits);
  return traces;
}

/**
 * Compiles many designs at once; each of `benches` is `{ top, circuit, vectors }`. The function that it returns takes
 * plusargs, and gives a trace for each bench.
 */
export function compileInIcarus(files, benches, flags = []) {
  const folder = writeBenches(benches);
  const program = join(folder, 'benches.vvp');
  runTool('iverilog', ['-o', program, '-s', 'benches', ...flags, ...files, join(folder, 'benches.v')]);
  return (plusargs = []) => tracesIn(runTool('vvp', ['-n', program, ...plusargs], LIMIT), benches);
}

/** The same in Verilator, which reads more SystemVerilog but takes many seconds. */
export function compileInVerilator(files, benches, flags = []) {
  const folder = writeBenches(benches);
  const quick = ['-MAKEFLAGS', 'OPT_FAST=-O0 OPT_SLOW=-O0 OPT_GLOBAL=-O0', '-Wno-fatal', '-Wno-lint', '-Wno-style'];
  const sources = [...files, join(folder, 'benches.v')];
  runTool('verilator', ['--binary', '--top-module', 'benches', '--Mdir', folder, ...quick, ...flags, ...sources]);
  return (plusargs = []) => tracesIn(runTool(join(folder, 'Vbenches'), plusargs), benches);
}

/** The first output bit to which the judge gives 0 or 1, and we give something else. */
export function firstDifference(circuit, ours, theirs) {
  if (ours.length !== theirs.length) return `the judge ran ${theirs.length} cycles, not ${ours.length}`;
  const names = circuit.outputs.flatMap(({ name, bits }) =>
    bits.map((_, place) => `${name} bit ${bits.length - 1 - place}`),
  );
  for (const [cycle, line] of theirs.entries()) {
    const place = [...line].findIndex((bit, index) => '01'.includes(bit) && bit !== ours[cycle][index]);
    if (place >= 0)
      return `cycle ${cycle}: ${names[place]} is ${ours[cycle][place]}, and the judge gives ${line[place]}`;
  }
  return undefined;
}

/** The share of a trace's bits that are 0 or 1. */
export const knownShare = (trace) => trace.join('').replace(/[^01]/g, '').length / trace.join('').length;
