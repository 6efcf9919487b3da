import { marked } from '../generate/listing.js';
import type { Value } from '../generate/macros/domain.js';
import { type Choose, type Code, Expansion, Unsuitable, type Vocabulary } from '../generate/macros/expand.js';
import { loadLibrary } from '../generate/macros/library.js';
import { vocabularyOf } from '../generate/vocabulary.js';
import { assemble, type Assembly } from '../isa/assemble.js';
import { hex } from '../isa/image.js';
import { InputError } from '../source/diagnostic.js';
import type { Location } from './convention.js';
import type { Field } from './limits.js';
import { type CallerPlace, placeCaller } from './placement.js';
import type { Area } from '../generate/rig.js';

/** Expands a snippet that a calling convention must have. */
export function conventionCode(
  field: Field,
  vocabulary: Vocabulary,
  name: string,
  choose: Choose,
  values: Value[] = [],
): Code {
  const snippet = vocabulary.library.snippets.get(name);
  if (snippet?.takes.length !== values.length) {
    const message = `a calling convention needs a snippet '${name}' that takes ${values.length} values`;
    throw new InputError(message, snippet?.at ?? { path: field.convention.macros }, 'See docs/library.md.');
  }
  try {
    return new Expansion(vocabulary, choose, snippet, values);
  } catch (error) {
    if (!(error instanceof Unsuitable)) throw error;
    const message = `${field.convention.title} needs code that the core or the library's limits rule out: ${error.reason}`;
    throw new InputError(message, snippet.at, "Take it out of 'forbidden' or 'reserved'.");
  }
}

/** Writes the lines of a caller. `top` is its stack pointer. */
export type Script = (code: CallerCode, place: CallerPlace, top: number) => string[];

export type CallerCode = (snippet: string, ...values: (number | Value)[]) => string[];

/** A program that stands for the firmware. */
export interface Caller extends CallerPlace {
  readonly top: number;
  /** Its parts, each of which starts with its address. */
  readonly parts: readonly { address: number; lines: string[] }[];
  readonly assembly: Assembly;
}

/** Room for a caller is found in steps of this size. */
const STEP = 256;

/** Builds callers from the convention's snippets, wherever the library leaves room. */
export class CallerMaker {
  private readonly vocabulary: Vocabulary;
  private marks = 0;

  constructor(private readonly field: Field) {
    const { processor, convention } = field;
    const library = loadLibrary([{ name: convention.macros, at: processor.locate([]) }], processor.folder);
    this.vocabulary = vocabularyOf(processor, library, { data: [], code: [], image: [], trap: [] });
  }

  readonly code: CallerCode = (snippet, ...values) => {
    const given = values.map((value) => (typeof value === 'number' ? BigInt(value) : value));
    const code = conventionCode(this.field, this.vocabulary, snippet, () => 0, given);
    return marked(code, `c${this.marks++}`).map(({ text }) => text);
  };

  has({ value }: Location): boolean {
    return typeof value !== 'object' || !this.vocabulary.lacksRegister(value);
  }

  /** The jumps that lead from reset to `start`, and from the trap vector to a handler. */
  vectors(start: number, handler: number | undefined): Caller['parts'] {
    const { resetVector, settings } = this.field.processor;
    const reset = { address: resetVector, lines: this.code('callerCall', start) };
    if (handler === undefined) return [reset];
    return [reset, { address: settings.trapVector!, lines: this.code('callerVector', handler) }];
  }

  assemble(parts: Caller['parts']): Assembly {
    const { isa, layout } = this.field.processor;
    const lines = parts.flatMap(({ address, lines }) => [`.org ${hex(address)}`, ...lines]);
    try {
      return assemble(isa, [...isa.header, ...lines].join('\n'), layout);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const message = `the code that calls the library does not assemble: ${error.message}`;
      throw new InputError(message, { path: this.field.convention.macros }, error.at?.lineText);
    }
  }

  make(library: Area, handler: number | undefined, report: number, variant: number, script: Script): Caller {
    const { internal } = this.field.convention;
    for (let code = STEP; ;) {
      const place = placeCaller(this.field, library, { code, report }, variant);
      const top = internal ? internal.stacks[variant % 2] : place.stack.to + 1;
      this.marks = 0;
      const own = { address: place.code, lines: script(this.code, place, top) };
      const { bytes } = this.assemble([own]);
      if (bytes <= code) {
        const parts = [...this.vectors(place.code, handler), own];
        return { ...place, top, parts, assembly: this.assemble(parts) };
      }
      code = Math.ceil(bytes / STEP) * STEP;
    }
  }
}
