import { X } from '../../circuit/circuit.js';
import type { Diagnostic } from '../../source/diagnostic.js';
import { bitsToText, type Field, fieldsOf, sameBits } from '../bits.js';
import type { Model, Pins } from '../stimulus.js';
import type { Dump, Pulse, Sample } from './dump.js';

/** The first recorded 0 or 1 that the fault-free design contradicts. */
export interface Difference extends Diagnostic {
  readonly cycle: number;
  readonly port: string;
  /** Most significant bit first. */
  readonly recorded: string;
  readonly simulated: string;
}

/** What a dump leaves open, and only its recorded outputs can settle. */
export interface Reading {
  /** The inputs whose changes at the very time of an edge were seen by that edge. */
  readonly early: readonly Field[];
  /** A reset pulse between two edges becomes a cycle of its own. */
  readonly pulses: boolean;
}

export const PLAIN: Reading = { early: [], pulses: false };

export interface Run {
  readonly reading: Reading;
  cycles: number;
  difference?: Difference;
  /** The time of the difference. */
  agreesUntil: number;
  /** For each input that changed at an edge before the difference, when it last did. */
  readonly races: Map<string, number>;
  /** The first before the difference; one after the first edge is preferred. */
  pulse?: Pulse & { readonly cycle: number };
  unknownInput?: { readonly bit: number; readonly cycle: number };
}

/** Writes into `vector` the inputs that a sample's edge saw. */
export function inputsSeen({ inputs, inputsAtEdge }: Sample, { early }: Reading, vector: Uint8Array): Uint8Array {
  vector.set(inputs);
  for (const { offset, width } of early) vector.set(inputsAtEdge.subarray(offset, offset + width), offset);
  return vector;
}

/** Runs the fault-free design beside the dump. Only the plain reading is followed past a difference, to count its cycles. */
export function check(dump: Dump, pins: Pins, model: Model, reading: Reading): Run {
  const run: Run = { reading, cycles: 0, agreesUntil: Infinity, races: new Map() };
  const fields = fieldsOf(pins.inputs);
  for (const sample of dump.samples()) {
    const cycle = run.cycles++;
    if (!run.unknownInput && sample.inputs.includes(X)) run.unknownInput = { bit: sample.inputs.indexOf(X), cycle };
    if (run.difference) continue;
    if (sample.pulse && !run.pulse?.cycle) run.pulse = { ...sample.pulse, cycle };
    if (sample.pulse && reading.pulses) {
      model.inputs.set(sample.pulse.inputs);
      model.tick();
      run.cycles++;
    }
    model.inputs.set(sample.inputs);
    model.settle();
    const bit = firstContradiction(sample.outputs, model.outputs);
    if (bit >= 0) {
      [run.difference, run.agreesUntil] = [describe(dump, pins, sample, model, bit, run), sample.time];
      if (reading !== PLAIN) break;
    } else if (!sameBits(sample.inputs, sample.inputsAtEdge)) {
      for (const field of fields) if (changesAtEdge(sample, field)) run.races.set(field.name, sample.time);
      inputsSeen(sample, reading, model.inputs);
    }
    model.tick();
  }
  return run;
}

function changesAtEdge({ inputs, inputsAtEdge }: Sample, { offset, width }: Field): boolean {
  for (let bit = offset; bit < offset + width; bit++) if (inputs[bit] !== inputsAtEdge[bit]) return true;
  return false;
}

function firstContradiction(recorded: Uint8Array, simulated: Uint8Array): number {
  for (let bit = 0; bit < recorded.length; bit++) if ((recorded[bit] ^ simulated[bit]) === 1) return bit;
  return -1;
}

function describe(dump: Dump, pins: Pins, sample: Sample, model: Model, bit: number, run: Run): Difference {
  const { name: port, offset, width } = fieldsOf(pins.outputs).findLast((field) => field.offset <= bit)!;
  const [recorded, simulated] = [sample.outputs, model.outputs].map((bits) =>
    bitsToText(bits.subarray(offset, offset + width)),
  );
  const cycle = run.cycles - 1;
  const when = `in cycle ${cycle} (${dump.formatTime(sample.time)})`;
  const hint = run.pulse?.cycle
    ? `'${run.pulse.name}' pulses between two clock edges at ${dump.formatTime(run.pulse.time)}. Hold it across an edge.`
    : 'Check that the sources, --param, -D and --init are those of the recorded run, and that no input is unknown or acts between clock edges.';
  const message = `the output '${port}' differs from the recording ${when}: recorded ${recorded}, simulated ${simulated}`;
  return { message, at: dump.place(sample.line), hint, cycle, port, recorded, simulated };
}
