import { X } from '../../circuit/circuit.js';
import { InputError } from '../../source/diagnostic.js';
import type { Header } from './header.js';
import type { Signals } from './signals.js';
import { truncated, type Words } from './words.js';

const INVALID = 3;
/** By character code. The letters beyond `x` and `z` are VHDL's. */
const LEVELS = new Uint8Array(256).fill(INVALID);
for (const [characters, level] of [
  ['0lL', 0],
  ['1hH', 1],
  ['xXzZuUwW-', X],
] as const) {
  for (const character of characters) LEVELS[character.charCodeAt(0)] = level;
}

const [HASH, DOLLAR, BINARY, REAL, STRING] = Buffer.from('#$brs');
const LOWER_CASE = 32;
const BLOCKS = new Set(['$dumpvars', '$dumpall', '$dumpon', '$dumpoff']);

/** Reads the body of a dump, one instant at a time. Changes within an instant have no order that can be trusted. */
export class Changes {
  /** The ports as they stand at the end of the instant. */
  readonly values: Uint8Array;
  time = 0;
  line = 0;
  /** The line of a `$dumpon` in this instant that ends a pause. */
  resumedAt: number | undefined;
  /** Values mean nothing between `$dumpoff` and `$dumpon`. */
  paused = false;
  private nextTime = 0;
  private changed = false;
  private openBlock: string | undefined;

  constructor(
    private readonly words: Words,
    private readonly header: Header,
    private readonly signals: Signals,
  ) {
    this.values = new Uint8Array(signals.inputBits + signals.outputBits + signals.clocks.length).fill(X);
  }

  /** Moves to the next instant at which a port is written, and says whether there is one. */
  next(): boolean {
    const { words } = this;
    this.changed = false;
    this.resumedAt = undefined;
    this.time = this.nextTime;
    this.line = words.line;
    while (words.next()) {
      const first = words.chunk[words.start];
      if (first === HASH) {
        if (this.timestamp()) return true;
      } else if (first === DOLLAR) this.command();
      else this.change(first);
    }
    if (this.openBlock) throw truncated(`${this.openBlock} has no $end`, words.place());
    return this.changed;
  }

  /** Says whether it ends an instant with changes. */
  private timestamp(): boolean {
    const { words } = this;
    const { chunk, start, end } = words;
    let time = end > start + 1 ? 0 : NaN;
    for (let at = start + 1; at < end; at++)
      time = chunk[at] >= 48 && chunk[at] <= 57 ? time * 10 + chunk[at] - 48 : NaN;
    this.checkLineEnd();
    if (!(time >= this.time))
      throw truncated(`'${words.text().slice(0, 40)}' is no time after #${this.time}`, words.place());
    this.nextTime = time;
    if (time === this.time) return false;
    if (!this.changed) [this.time, this.line] = [time, words.line];
    return this.changed;
  }

  private command(): void {
    const { words } = this;
    const command = words.text();
    if (command === '$end') this.openBlock = undefined;
    else if (BLOCKS.has(command)) this.openBlock = command;
    else words.untilEnd();
    if (command === '$dumpoff') this.paused = true;
    if (command === '$dumpon' && this.paused) [this.paused, this.resumedAt] = [false, words.line];
  }

  private change(first: number): void {
    const { words } = this;
    const { start, end } = words;
    const letter = first | LOWER_CASE;
    const scalar = LEVELS[first] !== INVALID;
    if (!scalar && letter !== BINARY && letter !== REAL && letter !== STRING) {
      throw truncated(`'${words.text().slice(0, 40)}' is no value change`, words.place());
    }
    if (scalar ? end === start + 1 && !words.nextOnLine() : !words.nextOnLine()) {
      throw truncated('this value names no signal', words.place());
    }
    this.checkLineEnd();
    const code = words.code(words.start === start ? start + 1 : words.start);
    const targets = this.signals.targets.get(code);
    if (!targets) {
      if (!this.header.codes.has(code)) throw truncated('this value names no declared signal', words.place());
    } else if (!scalar && letter !== BINARY) {
      throw new InputError(`'${targets[0].name}' has a value that is not made of bits`, words.place());
    } else if (!this.paused) {
      for (const { offset, width } of targets)
        this.write(scalar ? start : start + 1, scalar ? start + 1 : end, offset, width);
      this.changed = true;
    }
  }

  /** A short value is extended to the left with zeros, or with its first digit if that is unknown. */
  private write(start: number, end: number, offset: number, width: number): void {
    const { values, words } = this;
    const { chunk } = words;
    const padding = width - (end - start);
    if (padding < 0 || start === end) throw truncated(`this value does not have ${width} bits`, words.place());
    const fill = LEVELS[chunk[start]] === X ? X : 0;
    for (let bit = 0; bit < padding; bit++) values[offset + bit] = fill;
    for (let at = start, bit = offset + padding; at < end; at++, bit++) {
      if ((values[bit] = LEVELS[chunk[at]]) === INVALID)
        throw truncated('this value is not made of bits', words.place());
    }
  }

  /** Simulators end every line, so a last line without its end was cut, even where what is left makes sense. */
  private checkLineEnd(): void {
    if (this.words.endsFile && this.header.versioned) throw truncated('it ends within a line', this.words.place());
  }
}
