import { type Circuit, type PowerUp, X } from '../circuit/circuit.js';
import { Machine } from '../engine/machine.js';
import type { Diagnostic } from '../source/diagnostic.js';
import { settledCycles } from '../stimulus/trace.js';
import type { Test } from './test.js';

/** The first output at which the fault-free gates contradict their RTL, if there is one. */
export function findMismatch(rtl: Circuit, gates: Circuit, test: Test, init: PowerUp): Diagnostic | undefined {
  const ports = rtl.outputs.flatMap(({ name, bits }) => bits.map(() => name));
  const other = new Machine(gates, init);
  let cycle = 0;
  for (const { inputs, outputs } of settledCycles(new Machine(rtl, init), test.stimulus)) {
    other.inputs.set(inputs);
    other.settle();
    const bit = outputs.findIndex((value, at) => value !== other.outputs[at] && value !== X && other.outputs[at] !== X);
    if (bit >= 0 && cycle >= test.resetCycles) {
      return {
        message: `the gates and the RTL differ without any fault, first at '${ports[bit]}' in cycle ${cycle} of ${test.name}`,
        hint: 'Usual causes: an x in the source, state that is read before it is set, or a netlist of other sources.',
      };
    }
    other.tick();
    cycle++;
  }
  return undefined;
}
