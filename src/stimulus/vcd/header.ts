import { InputError } from '../../source/diagnostic.js';
import { lacksMemory, memoryError } from '../../source/exhaustion.js';
import { LIMITS } from '../../source/limits.js';
import { type Code, truncated, type Words } from './words.js';

export interface Variable {
  readonly code: Code;
  readonly width: number;
  /** It is assigned in its scope, so it is no input port there. */
  readonly isRegister: boolean;
  /** Its place in a vector that was dumped bit by bit. */
  readonly index: number | undefined;
  readonly line: number;
}

export interface Scope {
  /** Dotted. */
  readonly path: string;
  readonly variables: Map<string, Variable[]>;
}

export interface Header {
  /** Only those that hold a wanted name. */
  readonly scopes: readonly Scope[];
  readonly codes: ReadonlySet<Code>;
  /** Such as `10ps`. */
  readonly timescale: string;
  /** It names the program that wrote it. */
  readonly versioned: boolean;
}

/** No command that is read has more words; the rest of a damaged one is dropped. */
const MAX_WORDS = 16;

const BYTES_A_VARIABLE = 256;

function readArguments(words: Words): string[] {
  const found: string[] = [];
  words.untilEnd((word) => found.length < MAX_WORDS && found.push(word));
  return found;
}

const unescaped = (name: string): string => name.replace(/^\\/, '');

class HeaderReader {
  readonly scopes = new Map<string, Scope>();
  readonly codes = new Set<Code>();
  private readonly paths: string[] = [];

  constructor(
    private readonly words: Words,
    private readonly wanted: ReadonlySet<string>,
  ) {}

  read(): Header {
    const { words, paths } = this;
    let timescale = '';
    let versioned = false;
    while (words.next()) {
      const command = words.text();
      if (!command.startsWith('$')) throw this.notADump();
      if (command === '$var') {
        this.variable();
        continue;
      }
      const [first, second] = readArguments(words);
      if (command === '$enddefinitions')
        return { scopes: [...this.scopes.values()], codes: this.codes, timescale, versioned };
      if (command === '$scope') this.enter(unescaped(second ?? ''));
      else if (command === '$upscope') paths.pop();
      else if (command === '$timescale') timescale = (first ?? '') + (second ?? '');
      else if (command === '$version') versioned = true;
    }
    throw truncated('it ends before $enddefinitions', words.place());
  }

  private enter(name: string): void {
    const { paths } = this;
    if (paths.length >= LIMITS.dumpDepth.most) throw LIMITS.dumpDepth.error(this.words.place());
    paths.push(paths.length > 0 ? `${paths.at(-1)}.${name}` : name);
  }

  /** `$var type width code name [select] $end` */
  private variable(): void {
    const { words } = this;
    const { line } = words;
    const parts: string[] = [];
    let code: Code = 0;
    words.untilEnd((word) => parts.length < MAX_WORDS && parts.push(word) === 3 && (code = words.code()));
    const [type, size, , written, select = ''] = parts;
    if (written === undefined || !/^\d+$/.test(size)) throw truncated('this $var is incomplete', words.place());
    if (lacksMemory(BYTES_A_VARIABLE)) throw memoryError(words.place());
    this.codes.add(code);

    const whole = unescaped(written);
    const name = this.wanted.has(whole) ? whole : whole.replace(/\[[-\d:]+\]$/, '');
    // A netlist may have a port named `a[3]`, which a dump shows as a bit of `a`.
    const asPort = this.wanted.has(whole + select) ? whole + select : name;
    if (!this.wanted.has(asPort)) return;
    const index = /^\[(-?\d+)\]$/.exec((whole + select).slice(asPort.length))?.[1];
    const path = this.paths.at(-1) ?? '';
    const scope = this.scopes.get(path) ?? { path, variables: new Map<string, Variable[]>() };
    this.scopes.set(path, scope);
    const variable = {
      code,
      width: Number(size),
      isRegister: type === 'reg',
      index: index ? Number(index) : undefined,
      line,
    };
    const known = scope.variables.get(asPort) ?? [];
    scope.variables.set(asPort, known);
    // Each `$dumpvars` may list the same signal again.
    if (!known.some((other) => other.index === variable.index)) known.push(variable);
  }

  private notADump(): InputError {
    if (this.codes.size > 0) return truncated('$enddefinitions is missing', this.words.place());
    const hint = 'Give a VCD file. Unpack a compressed one first, and convert FST with fst2vcd.';
    return new InputError('this is not a value change dump', this.words.place(), hint);
  }
}

/** Reads up to the first value. Only variables with `wanted` names are kept. */
export const readHeader = (words: Words, wanted: ReadonlySet<string>): Header => new HeaderReader(words, wanted).read();

/** A time of the dump, with its unit. */
export function formatTime(time: number, timescale: string): string {
  const [, factor = '1', unit = ''] = /^(\d+)(\w*)$/.exec(timescale) ?? [];
  return `${time * Number(factor)} ${unit}`.trim();
}
