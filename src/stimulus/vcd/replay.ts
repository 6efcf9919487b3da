import { type Diagnostic, InputError, type Warn } from '../../source/diagnostic.js';
import { describeFields, type Field, fieldsOf } from '../bits.js';
import type { CountedStimulus, Model, Pins } from '../stimulus.js';
import { TextStream } from '../text-stream.js';
import { check, type Difference, inputsSeen, PLAIN, type Reading, type Run } from './check.js';
import { Dump, type DumpOptions } from './dump.js';

export type { Difference };

/** Each costs a pass over the dump, up to its first difference. */
const MAX_READINGS = 40;
const MAX_SUSPECTS = 12;

export interface ReplayOptions extends Pick<DumpOptions, 'scope' | 'reset'> {
  /** Makes the fault-free design at power-up, to check it against the recorded outputs. */
  readonly newModel: () => Model;
  readonly warn?: Warn;
}

export interface Replay extends CountedStimulus {
  readonly scope: string;
  readonly difference: Difference | undefined;
}

export function readVcd(path: string, pins: Pins, options: ReplayOptions): Replay {
  return replay(new Dump(new TextStream(path), pins, options), pins, options);
}

/** Inputs are taken as they were just before each edge, unless only another reading gives the recorded outputs. */
export function replay(dump: Dump, pins: Pins, { newModel, warn = () => {} }: ReplayOptions): Replay {
  const follow = (reading: Reading): Run => check(dump, pins, newModel(), reading);
  const plain = follow(PLAIN);
  if (plain.cycles === 0) throw noCycles(dump);
  const run = agreeingRun(plain, fieldsOf(pins.inputs), follow) ?? plain;
  warnings(dump, pins, run).forEach((warning) => warn({ ...warning, at: dump.place() }));
  return {
    cycles: run.cycles,
    scope: dump.signals.scope,
    difference: run.difference,
    *[Symbol.iterator]() {
      const vector = new Uint8Array(dump.signals.inputBits);
      for (const sample of dump.samples()) {
        if (run.reading.pulses && sample.pulse) yield sample.pulse.inputs;
        yield inputsSeen(sample, run.reading, vector);
      }
    },
  };
}

/** Moves to whichever nearby reading agrees with the recording for longest, until one agrees to the end. */
function agreeingRun(plain: Run, inputs: readonly Field[], follow: (reading: Reading) => Run): Run | undefined {
  let best = plain;
  for (let budget = MAX_READINGS; best.difference;) {
    const start = best;
    for (const reading of nearbyReadings(start, inputs)) {
      if (budget-- === 0) return undefined;
      const run = follow(reading);
      if (!run.difference) return run;
      if (run.agreesUntil > best.agreesUntil) best = run;
    }
    if (best === start) return undefined;
  }
  return best;
}

function nearbyReadings({ reading: { early, pulses }, races, pulse }: Run, inputs: readonly Field[]): Reading[] {
  const latestFirst = inputs
    .filter(({ name }) => races.has(name))
    .sort((a, b) => races.get(b.name)! - races.get(a.name)!);
  const toggled = (input: Field): Field[] =>
    early.includes(input) ? early.filter((other) => other !== input) : [...early, input];
  return [
    ...(pulse && !pulses ? [{ early, pulses: true }] : []),
    ...(races.size > 0 && early.length === 0 ? [{ early: inputs, pulses }] : []),
    ...latestFirst.slice(0, MAX_SUSPECTS).map((input) => ({ early: toggled(input), pulses })),
    ...(pulse && !pulses && races.size > 0 ? [{ early: inputs, pulses: true }] : []),
  ];
}

function warnings(dump: Dump, pins: Pins, { reading, races, pulse, unknownInput }: Run): Diagnostic[] {
  const found: Diagnostic[] = [];
  const { unrecorded } = dump.signals;
  if (unrecorded.length > 0)
    found.push({ message: `these outputs are not recorded, so not checked: ${describeFields(unrecorded)}` });
  const early = reading.early.filter(({ name }) => races.has(name));
  if (early.length > 0) {
    found.push({
      message: `these inputs change at the very time of a clock edge: ${describeFields(early)}`,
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
