import { X } from '../../circuit/circuit.js';
import { InputError, type Place } from '../../source/diagnostic.js';
import { type Field, fieldsOf, sameBits } from '../bits.js';
import type { Pins } from '../stimulus.js';
import type { TextStream } from '../text-stream.js';
import { Changes } from './changes.js';
import { formatTime, type Header, readHeader } from './header.js';
import { findSignals, type Signals, wantedNames } from './signals.js';
import { Words } from './words.js';

/** A reset that was asserted and released between two clock edges. */
export interface Pulse {
  readonly name: string;
  readonly time: number;
  /** The inputs as they were last during it. */
  readonly inputs: Uint8Array;
}

/** One cycle of a dump. Its arrays are reused for the next. */
export interface Sample {
  /** Just before the rising edge. */
  readonly inputs: Uint8Array;
  readonly outputs: Uint8Array;
  /** The inputs with the changes made at the very time of the edge. */
  readonly inputsAtEdge: Uint8Array;
  readonly pulse: Pulse | undefined;
  readonly time: number;
  readonly line: number;
}

export interface DumpOptions {
  readonly scope?: string;
  /** The name of the reset input, where the user gave it. */
  readonly reset?: string;
  /** The dump is a temporary file, so its lines mean nothing to the user. */
  readonly temporary?: boolean;
}

const RESET_NAME = /rst|reset|clr|clear|preset|(?:^|_)(?:set|por)(?:n|b|_|$)/i;

/** The ports of a design in a value change dump, cut into cycles. */
export class Dump {
  readonly signals: Signals;
  private readonly header: Header;
  private readonly resets: readonly Field[];

  constructor(
    private readonly file: TextStream,
    pins: Pins,
    private readonly options: DumpOptions,
  ) {
    this.header = readHeader(new Words(file), wantedNames(pins));
    this.signals = findSignals(this.header, pins, file.name, options.scope);
    const isReset = ({ name, width }: Field): boolean =>
      width === 1 && (name === options.reset || RESET_NAME.test(name));
    this.resets = fieldsOf(pins.inputs).filter(isReset);
  }

  place(line?: number): Place {
    return { path: this.file.name, line: this.options.temporary ? undefined : line };
  }

  formatTime(time: number): string {
    return formatTime(time, this.header.timescale);
  }

  samples(): Generator<Sample> {
    const words = new Words(this.file);
    readHeader(words, new Set());
    const changes = new Changes(words, this.header, this.signals);
    return this.signals.clocks.length > 0 ? this.atEdges(changes) : this.atInputChanges(changes);
  }

  private *atEdges(changes: Changes): Generator<Sample> {
    const { inputBits, outputBits } = this.signals;
    const now = changes.values;
    const before = now.slice();
    const inputs = before.subarray(0, inputBits);
    const outputs = before.subarray(inputBits, inputBits + outputBits);
    const inputsAtEdge = now.subarray(0, inputBits);
    const pulses = new Pulses(this.resets);
    let sampled = false;
    // The first values are where the dump begins, not changes.
    for (let begun = false; changes.next(); begun = true, before.set(now)) {
      const { time, line, resumedAt } = changes;
      if (resumedAt !== undefined && sampled) throw this.paused(resumedAt);
      if (!begun || resumedAt !== undefined) continue;
      if (this.clocksRise(before, changes)) {
        yield { inputs, outputs, inputsAtEdge, pulse: pulses.take(inputs), time, line };
        sampled = true;
      } else pulses.watch(inputs, inputsAtEdge, time);
    }
  }

  /** Without a clock, a cycle lasts until an input changes. */
  private *atInputChanges(changes: Changes): Generator<Sample> {
    const { inputBits } = this.signals;
    const before = changes.values.slice();
    const inputs = before.subarray(0, inputBits);
    const sample = {
      inputs,
      outputs: before.subarray(inputBits),
      inputsAtEdge: inputs,
      pulse: undefined,
      time: 0,
      line: 0,
    };
    const driven = (): boolean => inputs.some((bit) => bit !== X);
    for (; changes.next(); before.set(changes.values)) {
      if (changes.resumedAt !== undefined && driven()) throw this.paused(changes.resumedAt);
      if (sameBits(inputs, changes.values.subarray(0, inputBits))) continue;
      if (driven()) yield sample;
      [sample.time, sample.line] = [changes.time, changes.line];
    }
    if (driven()) yield sample;
  }

  private clocksRise(before: Uint8Array, { values, time, line }: Changes): boolean {
    const { clocks } = this.signals;
    const first = values.length - clocks.length;
    let rising = -1;
    let still = -1;
    for (let clock = 0; clock < clocks.length; clock++) {
      if (values[first + clock] === 1 && before[first + clock] !== 1) rising = clock;
      else still = clock;
    }
    if (rising < 0 || still < 0) return rising >= 0;
    throw new InputError(
      `the clock '${clocks[rising]}' rises without '${clocks[still]}' at ${this.formatTime(time)}, but clocks are simulated ticking together`,
      this.place(line),
      'Name only the fastest with --clock. The others are then replayed like any input.',
    );
  }

  private paused(line: number): InputError {
    return new InputError('the dump was paused, so cycles are missing', this.place(line), 'Write it without $dumpoff.');
  }
}

/** Notices resets that come and go within a cycle, which sampling at the edges would miss. */
class Pulses {
  /** The inputs at the last edge. */
  private sampled: Uint8Array | undefined;
  private ended: (Pulse & { offset: number })[] = [];

  constructor(private readonly resets: readonly Field[]) {}

  watch(before: Uint8Array, now: Uint8Array, time: number): void {
    for (const { name, offset } of this.resets) {
      const level = before[offset];
      if (level === now[offset] || level === X || level === this.sampled?.[offset]) continue;
      this.ended = this.ended.filter((pulse) => pulse.offset !== offset);
      this.ended.push({ name, offset, time, inputs: before.slice() });
    }
  }

  take(inputs: Uint8Array): Pulse | undefined {
    const pulse = this.ended.find(({ offset, inputs: during }) => during[offset] !== inputs[offset]);
    this.ended = [];
    (this.sampled ??= inputs.slice()).set(inputs);
    return pulse;
  }
}
