// Times the loading of a large generated netlist in each format, each in a process of its own.
// Usage: tsx bench/netlist-load.ts [GATES]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import seedrandom from 'seedrandom';
import { findUntestable } from '../src/faults/untestable.js';
import { readBench } from '../src/netlist/bench.js';
import { isNetlist } from '../src/netlist/is-netlist.js';
import { readNetlist } from '../src/netlist/read-netlist.js';
import { parseSources } from '../src/verilog/parse.js';

const MAX_SECONDS = 15;
const MAX_MEGABYTES = 2000;
const INPUTS = 256;

/** Each with its function of the pins A and B, which Verilog and Liberty write alike. */
const KINDS = { NAND: '!(A & B)', NOR: '!(A | B)', AND: 'A & B', OR: 'A | B', XOR: 'A ^ B', NOT: '!A', DFF: 'A' };

interface Gate {
  readonly kind: keyof typeof KINDS;
  readonly output: string;
  readonly inputs: readonly string[];
}

/** Gates read mostly their neighbours, as in a real design. What nothing reads is an output, so no logic is dead. */
function generate(count: number): { inputs: string[]; gates: Gate[]; outputs: string[] } {
  const random = seedrandom('netlist');
  const kinds = Object.keys(KINDS) as Gate['kind'][];
  const name = (net: number): string => `_${net}_`;
  const gates = Array.from({ length: count }, (_, index) => {
    const net = INPUTS + index;
    const kind = kinds[Math.floor(random() * kinds.length)];
    const near = (): number => net - 1 - Math.floor(random() ** 4 * Math.min(net, 20_000));
    const reads = [net - INPUTS, near()].slice(0, KINDS[kind].includes('B') ? 2 : 1);
    return { kind, output: name(net), inputs: reads.map(name) };
  });
  const inputs = Array.from({ length: INPUTS }, (_, net) => name(net));
  return { inputs, gates, outputs: gates.slice(-INPUTS).map(({ output }) => output) };
}

function filesFor(count: number): Record<string, string> {
  const { inputs, gates, outputs } = generate(count);
  const lines = (text: (gate: Gate, index: number) => string): string => gates.map(text).join('\n');
  const module = (declare: (gate: Gate) => string, body: string): string =>
    `module top(clk, ${[...inputs, ...outputs]});\n  input clk, ${inputs};\n  output ${outputs};\n` +
    `${lines((gate) => `  ${declare(gate)} ${gate.output};`)}\n${body}\nendmodule\n`;
  const cell = ({ kind, output, inputs: [a, b] }: Gate, index: number): string =>
    `  ${kind}X1 g${index} (\n    .A(${a}),\n${b ? `    .B(${b}),\n` : kind === 'DFF' ? '    .CK(clk),\n' : ''}    .Y(${output})\n  );`;
  const expression = ({ kind, output, inputs: [a, b] }: Gate): string =>
    kind === 'DFF'
      ? `  always @(posedge clk)\n    ${output} <= ${a};`
      : `  assign ${output} = ${KINDS[kind].replace('!', '~').replace('A', a).replace('B', b)};`;
  const entry = ([kind, logic]: [string, string]): string =>
    kind === 'DFF'
      ? 'cell (DFFX1) { ff (IQ, IQN) { next_state : "A"; clocked_on : "CK"; } pin (A, CK) { direction : input; } ' +
        'pin (Y) { direction : output; function : "IQ"; } }'
      : `cell (${kind}X1) { pin (${logic.match(/[AB]/g)}) { direction : input; } ` +
        `pin (Y) { direction : output; function : "${logic}"; } }`;
  const ports = [...inputs.map((net) => `INPUT(${net})\n`), ...outputs.map((net) => `OUTPUT(${net})\n`)].join('');
  return {
    'gates.bench': ports + lines((gate) => `${gate.output} = ${gate.kind}(${gate.inputs.join(', ')})`),
    'cells.v': module(() => 'wire', lines(cell)),
    'expressions.v': module(({ kind }) => (kind === 'DFF' ? 'reg' : 'wire'), lines(expression)),
    'cells.lib': `library (cells) {\n${Object.entries(KINDS).map(entry).join('\n')}\n}\n`,
  };
}

function load(path: string): void {
  const unit = path.endsWith('.v') ? parseSources([path]) : undefined;
  if (unit && !isNetlist(unit)) throw new Error(`${path} was taken for RTL`);
  const { circuit, faults } = unit
    ? readNetlist(unit, { liberty: [join(dirname(path), 'cells.lib')] })
    : readBench(path);
  findUntestable(circuit, faults, '0');
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  const [seconds, megabytes] = [process.uptime(), maxRSS / 1024];
  console.log(
    `| ${basename(path)} | ${(statSync(path).size / 1e6).toFixed(0)} MB | ${faults.length} | ${seconds.toFixed(1)} s | ` +
      `${((userCPUTime + systemCPUTime) / 1e6).toFixed(1)} s | ${megabytes.toFixed(0)} MB |`,
  );
  if (seconds > MAX_SECONDS || megabytes > MAX_MEGABYTES) process.exitCode = 1;
}

function measure(count: number): void {
  const folder = mkdtempSync(join(tmpdir(), 'faultsmith-'));
  try {
    const files = Object.entries(filesFor(count));
    for (const [name, text] of files) writeFileSync(join(folder, name), text);
    console.log('| Netlist | Size | Faults | Time | CPU time | Peak memory |\n| --- | --- | --- | --- | --- | --- |');
    for (const [name] of files.filter(([file]) => !file.endsWith('.lib'))) {
      const args = [...process.execArgv, process.argv[1], '--load', join(folder, name)];
      if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (process.argv[2] === '--load') load(process.argv[3]);
else measure(Number(process.argv[2] ?? 300_000));
