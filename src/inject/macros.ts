// The fault buffers. Each leaves the width, the sign and the `x` and `z` bits of its value alone, whatever the
// parameters: it is a conditional whose other arm is one bit wide and signed, until its context extends it.
import type { Edits, Tokens } from './edits.js';

/** Icarus works out `||` only once time 0 has begun, and a buffer would then make an edge of a clock's initial value. */
const EITHER = "(fs_site === (site) ? 1'b1 : fs_site === (stem))";
const ONE = "~(~1'sb0 << 1)";

const read = (chosen: string, bit: string): string =>
  `(${chosen} ? $signed( v & ~(1'b1 << ${bit}) | fs_value << ${bit}) : v )`;
const level = (bit: string): string => `(fs_value ? ${ONE} << ${bit} : 1'sb0)`;
const write = (bit: string): string => `(fs_site === (site) ? ( v ) & ~(${ONE} << ${bit}) | ${level(bit)} : ( v ))`;

const PART = 'fs_bit - (low)';

interface Macro {
  /** Where there is a value, it is the last, and is called `v`. */
  readonly formals: readonly string[];
  readonly body: string;
  /** A simulator's own macro, and the body that it needs. */
  readonly except?: readonly [string, string];
}

const MACROS = {
  READ: { formals: ['site', 'v'], body: read('fs_site === (site)', 'fs_bit') },
  BRANCH: { formals: ['site', 'stem', 'v'], body: read(EITHER, 'fs_bit') },
  PART: { formals: ['site', 'stem', 'low', 'v'], body: read(EITHER, PART) },
  WRITE: { formals: ['site', 'v'], body: write('fs_bit') },
  WRITE_PART: { formals: ['site', 'low', 'v'], body: write(PART) },
  /** Of a `z` that is written. */
  DRIVE: { formals: ['site', 'v'], body: `(fs_site === (site) ? ${level('fs_bit')} : v )` },
  /** Of a value whose `z` bits stay `z`. */
  FLOAT: { formals: ['keep', 'site', 'stem', 'low', 'v'], body: `(${EITHER} ? keep( v , ${PART}, fs_value) : v )` },
  IS_Z: { formals: ['v'], body: "( v === 1'bz)", except: ['VERILATOR', "1'b0"] },
  STUCK: { formals: ['site', 'stem', 'low'], body: `(${EITHER} && fs_bit === (low))` },
  UNSIGNED: { formals: ['v'], body: "$signed($unsigned( v ) + 32'd0)" },
  /** Icarus has no cast to an enumeration, but does not check the type of a concatenation. */
  ENUM: { formals: ['v'], body: 'v', except: ['__ICARUS__', '{fs_spare, v }'] },
  /** False for an edge that only comes of the buffers taking their first values. `v` is whether a reset is active. */
  AWAKE: { formals: ['v'], body: "(fs_early !== 1'b1 || ( v ))", except: ['VERILATOR', '!fs_early'] },
  SETTLE: { formals: [], body: '#0', except: ['VERILATOR', ''] },
  /** A four-state variable is left `x`, since a change at time 0 would start processes that the original leaves idle. */
  CLEARED: { formals: [], body: '', except: ['VERILATOR', '= 0'] },
} as const satisfies Record<string, Macro>;

type MacroName = keyof typeof MACROS;

/** A macro with all its arguments but the value. */
export type Buffer = readonly [MacroName, ...string[]];

/** What preprocessors do not pass through a macro's argument unharmed. */
const FRAGILE = /[\\"]|`(?:if|else|elsif|endif|include|define|undef)/;

export class Macros {
  constructor(
    private readonly prefix: string,
    private readonly edits: Edits,
  ) {}

  use([name, ...args]: Buffer): string {
    if (args.some((arg) => FRAGILE.test(arg))) return this.expanded(name, args).join('');
    return `\`${this.prefix.toUpperCase()}${name}${args.length > 0 ? `(${args.join(', ')})` : ''}`;
  }

  /** Puts a buffer round text that stays where it is. */
  wrap(span: Tokens, [name, ...args]: Buffer): void {
    const { edits } = this;
    const value = edits.copy(span);
    if (!FRAGILE.test(value + args.join() + this.sourceOf(span))) {
      return edits.wrap(span, this.use([name, ...args, '']).slice(0, -1), ')');
    }
    const pieces = this.expanded(name, args);
    const last = pieces.lastIndexOf('v');
    const filled = pieces.map((piece) => (piece === 'v' ? value : piece));
    edits.wrap(span, filled.slice(0, last).join(''), filled.slice(last + 1).join(''));
  }

  /** Defines the macros that a text uses. */
  definitions(text: string): string[] {
    const start = this.prefix.toUpperCase();
    const used = new Set(Array.from(text.matchAll(new RegExp(`\`${start}(\\w+)`, 'g')), ([, name]) => name));
    return Object.entries<Macro>(MACROS).flatMap(([name, { formals, body, except }]) => {
      if (!used.has(name)) return [];
      const head = `\`define ${start}${name}${formals.length > 0 ? `(${formals.join(', ')})` : ''}`;
      const define = (meaning: string): string => `${head} ${meaning.replaceAll('fs_', this.prefix)}`.trimEnd();
      return except ? [`\`ifdef ${except[0]}`, define(except[1]), '`else', define(body), '`endif'] : define(body);
    });
  }

  /** In pieces, so that each argument can be told from the body. */
  private expanded(name: MacroName, args: readonly string[]): string[] {
    const { formals, body, except }: Macro = MACROS[name];
    const text = except ? `\`ifdef ${except[0]} ${except[1]} \`else ${body} \`endif ` : body;
    const pieces = text.replaceAll('fs_', this.prefix).split(/(\w+)/);
    return pieces.map((piece) => args[formals.indexOf(piece)] ?? piece);
  }

  private sourceOf({ firstToken, endToken }: Tokens): string {
    const { tokens } = this.edits;
    if (tokens.before(firstToken).inclusion !== tokens.after(endToken - 1).inclusion) return '`include';
    const { file, start, end } = tokens.span(firstToken, endToken);
    return file.text.slice(start, end);
  }
}
