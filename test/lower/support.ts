import { join } from 'node:path';
import { elaborate } from '../../src/elaborate/elaborate.js';
import { lowerDesign } from '../../src/lower/lower.js';
import { SourceFile } from '../../src/source/source-file.js';
import { parseSources } from '../../src/verilog/parse.js';
import { compileInIcarus, firstDifference, knownShare, randomVectors, traceOf } from '../support/icarus.js';
import { scratch } from '../support/tools.js';

export const elaborated = (text, { name = 'design.sv', ...options } = {}) =>
  elaborate(parseSources([new SourceFile(name, text)]), options);

export const lowered = (text, model = 'none', options = {}) =>
  lowerDesign(elaborated(text, options), { model, warn: options.warn, clocks: options.clocks });

/** Reset in the first cycle, and now and then. */
export const resets = (name, cycle) =>
  name === 'rst' ? Number(cycle % 11 === 0) : name === 'rst_n' ? Number(cycle % 11 > 0) : undefined;

/**
 * Runs each of `designs` (`{ top, text }`) under every model and in an outside simulator. Gives the differences, and the
 * share of output bits that the simulator knew, which are those that were compared.
 */
export function judged(designs, { name = 'designs.v', cycles = 16, compile = compileInIcarus, flags = [] } = {}) {
  const benches = designs.map(({ top, text }) => {
    const design = elaborated(text, { name, top });
    const clocks = design.top.ports.filter((port) => port.name === 'clk').map((port) => port.name);
    const circuits = ['none', 'variable', 'statement'].map((model) => lowerDesign(design, { model, clocks }).circuit);
    return { top, design, circuits, circuit: circuits[0], vectors: randomVectors(circuits[0], cycles, top, resets) };
  });
  const folder = scratch({ [name]: designs.map(({ text }) => text).join('\n') });
  const traces = compile([join(folder, name)], benches, flags)();
  return benches.map(({ top, circuits, vectors }, index) => ({
    top,
    known: knownShare(traces[index]),
    difference: circuits
      .map((circuit) => firstDifference(circuit, traceOf(circuit, vectors), traces[index]))
      .find(Boolean),
  }));
}
