import { X } from '../../circuit/circuit.js';
import { type Diagnostic, InputError, type Warn } from '../../source/diagnostic.js';
import { bitsToText, describeFields, fieldsOf, sameBits } from '../bits.js';
import type { CountedStimulus, Model, Pins } from '../stimulus.js';
import { TextStream } from '../text-stream.js';
import { Dump, type DumpOptions, type Pulse, type Sample } from './dump.js';

export interface ReplayOptions extends Pick<DumpOptions, 'scope' | 'reset'> {
  /** Makes the fault-free design at power-up, to check it against the recorded outputs. */
  readonly newModel: () => Model;
  readonly warn?: Warn;
}

/** The first recorded 0 or 1 that the fault-free design contradicts. */
export interface Difference extends Diagnostic {
  readonly cycle: number;
  readonly port: string;
  /** Most significant bit first. */
  readonly recorded: string;
  readonly simulated: string;
}

export interface Replay extends CountedStimulus {
  readonly scope: string;
  readonly difference: Difference | undefined;
}

/** What a dump leaves open, and only its recorded outputs can settle. */
interface Reading {
  /** The flip-flops saw the inputs that changed at the very time of the edge. */
  readonly inputsWin: boolean;
  /** A reset pulse between two edges becomes a cycle of its own. */
  readonly pulses: boolean;
}

const PLAIN: Reading = { inputsWin: false, pulses: false };

interface Run {
  cycles: number;
  difference?: Difference;
  /** The first of each that happened, before any difference. */
  changeAtEdge?: number;
  pulse?: Pulse & { readonly cycle: number };
  unknownInput?: { readonly bit: number; readonly cycle: number };
}

export function readVcd(path: string, pins: Pins, options: ReplayOptions): Replay {
  return replay(new Dump(new TextStream(path), pins, options), pins, options);
}

/** Inputs are taken as they were just before each edge, unless only another reading gives the recorded outputs. */
export function replay(dump: Dump, pins: Pins, { newModel, warn = () => {} }: ReplayOptions): Replay {
  const plain = check(dump, pins, newModel(), PLAIN);
  if (plain.cycles === 0) throw noCycles(dump);
  let [reading, run] = [PLAIN, plain];
  for (const other of otherReadings(plain)) {
    const attempt = check(dump, pins, newModel(), other);
    if (attempt.difference) continue;
    [reading, run] = [other, attempt];
    break;
  }
  warnings(dump, pins, reading, run).forEach((message) => warn({ ...message, at: dump.place() }));
  return {
    cycles: run.cycles,
    scope: dump.signals.scope,
    difference: run.difference,
    *[Symbol.iterator]() {
      for (const sample of dump.samples()) {
        if (reading.pulses && sample.pulse) yield sample.pulse.inputs;
        yield reading.inputsWin ? sample.inputsAtEdge : sample.inputs;
      }
    },
  };
}

function otherReadings({ difference, changeAtEdge, pulse }: Run): Reading[] {
  if (!difference || (changeAtEdge === undefined && !pulse)) return [];
  return [
    ...(changeAtEdge === undefined ? [] : [{ inputsWin: true, pulses: false }]),
    ...(pulse ? [{ inputsWin: false, pulses: true }] : []),
    { inputsWin: true, pulses: true },
  ];
}

function check(dump: Dump, pins: Pins, model: Model, reading: Reading): Run {
  const run: Run = { cycles: 0 };
  const apply = (inputs: Uint8Array): void => (model.inputs.set(inputs), model.settle());
  for (const sample of dump.samples()) {
    const cycle = run.cycles++;
    if (!run.unknownInput && sample.inputs.includes(X)) run.unknownInput = { bit: sample.inputs.indexOf(X), cycle };
    if (run.difference) continue;
    if (sample.pulse) run.pulse = run.pulse?.cycle ? run.pulse : { ...sample.pulse, cycle };
    if (sample.pulse && reading.pulses) {
      apply(sample.pulse.inputs);
      model.tick();
      run.cycles++;
    }
    apply(sample.inputs);
    const bit = firstContradiction(sample.outputs, model.outputs);
    if (bit >= 0) run.difference = describe(dump, pins, sample, model, bit, run);
    if (bit >= 0 && reading !== PLAIN) break;
    if (!sameBits(sample.inputs, sample.inputsAtEdge)) {
      run.changeAtEdge ??= sample.time;
      if (reading.inputsWin) apply(sample.inputsAtEdge);
    }
    model.tick();
  }
  return run;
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
  const hint = run.pulse
    ? `'${run.pulse.name}' pulses between two clock edges at ${dump.formatTime(run.pulse.time)}. Hold it across an edge.`
    : 'Check that the sources, --param, -D and --init are those of the recorded run, and that no input acts between clock edges.';
  const message = `the output '${port}' differs from the recording ${when}: recorded ${recorded}, simulated ${simulated}`;
  return { message, at: dump.place(sample.line), hint, cycle, port, recorded, simulated };
}

function warnings(dump: Dump, pins: Pins, reading: Reading, { changeAtEdge, pulse, unknownInput }: Run): Diagnostic[] {
  const found: Diagnostic[] = [];
  const { unrecorded } = dump.signals;
  if (unrecorded.length > 0)
    found.push({ message: `these outputs are not recorded, so not checked: ${describeFields(unrecorded)}` });
  if (reading.inputsWin && changeAtEdge !== undefined) {
    found.push({
      message: `inputs change at the very time of a clock edge, first at ${dump.formatTime(changeAtEdge)}`,
      hint: 'The recorded outputs show that the design saw the new values, so those are replayed.',
    });
  }
  // Before the first edge a reset that is still to be asserted looks like a pulse too.
  if (pulse && (reading.pulses || pulse.cycle > 0)) {
    found.push({
      message: `'${pulse.name}' pulses between two clock edges at ${dump.formatTime(pulse.time)}`,
      hint: reading.pulses
        ? 'Each such pulse is replayed as one added cycle.'
        : 'Only its values at the edges are replayed.',
    });
  }
  if (unknownInput) {
    const { name } = fieldsOf(pins.inputs).findLast(({ offset }) => offset <= unknownInput.bit)!;
    const message = `the input '${name}' is unknown or floating in cycle ${unknownInput.cycle}`;
    found.push({ message, hint: 'Such bits count as 0, except with --init x.' });
  }
  return found;
}

function noCycles(dump: Dump): InputError {
  const { clocks, scope } = dump.signals;
  const cause = clocks.length > 0 ? `the clock '${clocks[0]}' never rises` : 'no input is ever driven';
  return new InputError(
    `there is no cycle to replay: in '${scope}', ${cause}`,
    dump.place(),
    'Check --scope and --clock.',
  );
}
