import { dirname, join } from 'node:path';
import { compareVerdicts, compile, firstDifference, traceOf, writeFiles } from '../../bench/outside.js';
import { elaborate } from '../../src/elaborate/elaborate.js';
import { referenceVerdicts } from '../../src/engine/reference.js';
import { inject } from '../../src/inject/inject.js';
import { lowerDesign, siteTable } from '../../src/lower/lower.js';
import { parseSources } from '../../src/verilog/parse.js';
import { randomVectors } from '../support/icarus.js';
import { scratch } from '../support/tools.js';
import { seeded } from '../../src/source/seeded.js';

export const MODELS = ['variable', 'statement'];

const resets = (name, cycle) => ({ rst: Number(cycle % 13 === 0), rst_n: Number(cycle % 13 > 0) })[name];

/** Writes `files`, of which all but the headers are sources, and injects them. */
export function injected(files, model, options = {}) {
  const folder = scratch(files);
  const sources = Object.keys(files)
    .filter((name) => /\.s?v$/.test(name))
    .map((name) => join(folder, name));
  const design = elaborate(parseSources(sources), options);
  const written = inject(design, siteTable(design, model), options.parameters);
  const out = join(folder, 'out');
  writeFiles(out, written);
  const paths = sources.map((path) => join(out, written.find(({ source }) => source === path).name));
  return { design, folder, sources, out, paths, written };
}

/** One fault of each site before a second of any, so that a small sample still tries every buffer. */
function spread(faults, count, seed) {
  const random = seeded(seed);
  const seen = new Map();
  const shuffled = faults.map((fault) => ({ fault, order: random() })).sort((a, b) => a.order - b.order);
  for (const each of shuffled) {
    const site = `${each.fault.instance} ${each.fault.span.firstToken} ${each.fault.site}`;
    seen.set(site, (each.round = (seen.get(site) ?? 0) + 1));
  }
  return shuffled
    .sort((a, b) => a.round - b.round)
    .slice(0, count)
    .map(({ fault }) => fault);
}

export const withFolders = (paths) => [...new Set(paths.map((path) => `-I${dirname(path)}`)), ...paths];

/** Runs the injected design in an outside simulator, sound and with a sample of its faults. */
export function crossCheck(
  files,
  model,
  { simulator = 'icarus', sample = 14, cycles = 24, flags = [], ...options } = {},
) {
  const { design, folder, sources, paths } = injected(files, model, options);
  const clocks = design.top.ports.map(({ name }) => name).filter((name) => name === 'clk');
  const { circuit, faults: all } = lowerDesign(design, { model, clocks });
  const top = design.top.path;
  const vectors = randomVectors(circuit, cycles, top, resets).map((vector) => Uint8Array.from(vector, Number));
  const reset = circuit.inputs.find(({ name }) => resets(name, 0) !== undefined)?.name;
  const bench = { top, circuit, vectors, reset, parameters: options.parameters };
  const run = compile(simulator, bench, [...flags, ...withFolders(paths)], join(folder, 'injected'));
  const original = () => compile(simulator, bench, [...flags, ...withFolders(sources)], join(folder, 'original'));
  const faults = spread(all, Number(process.env.INJECT_SAMPLE ?? sample), top);
  return {
    // A second Verilator build is too dear, and its sound run is checked against the engine.
    asOriginal: simulator === 'verilator' || traceOf(run).join() === traceOf(original()).join(),
    soundDifference: firstDifference(run).cycle,
    ...compareVerdicts(run, faults, referenceVerdicts(circuit, faults, vectors, '0').detectedAt),
  };
}

/** Several designs side by side under one top, each in a folder of its own, so that one build serves them all. */
export function together(designs) {
  const files = {};
  let [inputs, outputs] = [0, 0];
  const instances = Object.entries(designs).map(([name, own]) => {
    for (const [file, text] of Object.entries(own)) files[`${name}/${file}`] = text;
    const { top } = injected(own, 'variable').design;
    const nets = top.ports.map(({ name: port, direction, signal: { type } }) => {
      if (port in { clk: 0, rst: 0, rst_n: 0 }) return port === 'rst_n' ? '!rst' : port;
      const low = direction === 'input' ? (inputs += type.width) : (outputs += type.width);
      return `${direction === 'input' ? 'in' : 'out'}[${low - type.width} +: ${type.width}]`;
    });
    return `  ${top.path} ${name}_design (${nets.join(', ')});\n`;
  });
  const header = `module all (input clk, input rst, input [${inputs - 1}:0] in, output [${outputs - 1}:0] out);\n`;
  return { ...files, 'all.v': `${header}${instances.join('')}endmodule\n` };
}
