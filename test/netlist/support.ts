import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bitCount } from '../../src/circuit/circuit.js';
import { ReferenceMachine, referenceVerdicts } from '../../src/engine/reference.js';
import { readNetlist } from '../../src/netlist/read-netlist.js';
import { formatDiagnostic, InputError } from '../../src/source/diagnostic.js';
import { parseSources } from '../../src/verilog/parse.js';
import { runTool, scratch } from '../support/tools.js';

export const OSU = '/usr/share/qflow/tech/osu018/osu018_stdcells';

/** The generator of the benchmark vectors: the top bit of xorshift32. */
export function randomVectors({ circuit }, count, seed = 1) {
  const bit = () => ((seed ^= seed << 13), (seed ^= seed >>> 17), (seed ^= seed << 5), seed >>> 31);
  return Array.from({ length: count }, () => Uint8Array.from({ length: bitCount(circuit.inputs) }, bit));
}

/** Writes `files`, and returns their paths by kind. */
export function written(files) {
  const folder = scratch(files);
  const paths = (pattern) => Object.keys(files).flatMap((name) => (pattern.test(name) ? join(folder, name) : []));
  return { folder, verilog: paths(/\.s?v$/), liberty: paths(/\.lib$/) };
}

export function netlistOf(files, { models = [], ...options } = {}) {
  const { verilog, liberty } = written(typeof files === 'string' ? { 'net.v': files } : files);
  return readNetlist(parseSources([...verilog, ...models]), { liberty, ...options });
}

export function traceOf({ circuit }, vectors, init = '0') {
  const machine = new ReferenceMachine(circuit, init);
  return vectors.map((vector) =>
    machine
      .cycle(vector)
      .map((value) => '01x'[value])
      .join(''),
  );
}

/** Everything that a user can tell about each fault. */
export function results(design, vectors, init) {
  const { detectedAt, flags } = referenceVerdicts(design.circuit, design.faults, vectors, init);
  return design.faults.map(({ site, stuck, classSize }, id) =>
    [site, stuck, classSize, detectedAt[id], flags[id]].join(' '),
  );
}

/** The trace of each of `tops`, all of which have the design's ports. */
export function icarusTraces(paths, tops, { circuit }, vectors, flags = []) {
  const connect = (ports, bus) => {
    let next = bitCount(ports);
    return ports.map(({ name, bits }) => `.\\${name} (${bus}[${next - 1}:${(next -= bits.length)}])`);
  };
  const clocks = circuit.clocks.map((name) => `.${name}(clock)`);
  const instances = tops.map((top, index) => {
    const pins = [...clocks, ...connect(circuit.inputs, 'in'), ...connect(circuit.outputs, `out${index}`)];
    return `wire [${bitCount(circuit.outputs) - 1}:0] out${index}; ${top} dut${index} (${pins});`;
  });
  const width = bitCount(circuit.inputs);
  const folder = scratch();
  writeFileSync(
    join(folder, 'bench.v'),
    `\`timescale 1ns/1ps
    module bench; reg clock = 0; reg [${width - 1}:0] in; ${instances.join('\n')}
      task cycle(input [${width - 1}:0] vector); begin
        in = vector; #10 $display("${tops.map(() => '%b').join(' ')}", ${tops.map((_, index) => `out${index}`)});
        clock = 1; #10 clock = 0; #10;
      end endtask
      initial begin #10; ${vectors.map((vector) => `cycle(${width}'b${vector.join('')});`).join('\n')} end
    endmodule`,
  );
  runTool('iverilog', [...flags, '-s', 'bench', '-o', join(folder, 'run'), join(folder, 'bench.v'), ...paths]);
  const rows = runTool('vvp', ['-n', join(folder, 'run')])
    .replaceAll('z', 'x')
    .trim()
    .split('\n');
  return tops.map((_, index) => rows.map((row) => row.split(' ')[index]));
}

/** `ours`, with an `x` wherever `theirs` has one. */
export const masked = (ours, theirs) =>
  ours.map((row, cycle) => [...row].map((bit, at) => (theirs[cycle][at] === 'x' ? 'x' : bit)).join(''));

/** The message that a user would see, from the file's name on. */
export function errorOf(action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return formatDiagnostic(error, 'error').replace(/^\S*\//, '');
  }
  return 'no error';
}
