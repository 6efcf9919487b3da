import type { Arguments } from './arguments.js';
import {
  align,
  alignBytes,
  alignPower,
  alignTo,
  common,
  data,
  fill,
  includeBytes,
  reserve,
  space,
  text,
} from './data-directives.js';
import type { Dialect } from './isa.js';
import { lineError } from './line.js';
import type { Modes } from './pass.js';
import type { SectionKind } from './sections.js';
import type { Token } from './statement.js';

export type Directive = (args: Arguments) => void;

function origin(args: Arguments): void {
  const { pass, line, statement } = args;
  const { section, isa } = pass;
  const address = args.number('an address', 0, 2 ** isa.addressBits - 1);
  const fromHere = statement.tokens.some(({ text }) => text === '.' || pass.symbols.isLabel(text));
  if (
    isa.dialect === 'gnu' &&
    !section.absolute &&
    section.base !== 0 &&
    section.address !== section.base &&
    !fromHere
  ) {
    const message = '.org gives an address here, but GNU as counts it from the start of the section';
    pass.warn(line, statement, message, 'Start the section with an .org of its own address to make them agree.');
  }
  if (args.accept(',')) {
    const byte = args.number('a fill byte', -128, 255) & 0xff;
    if (address > section.address) pass.emit(address - section.address, line, statement, byte);
  }
  section.address = address;
  section.absolute ||= !fromHere;
  pass.symbols.pinLabels();
}

/** Gives the symbol `name` the value that follows. */
export function assign(args: Arguments, name: Token, variable: boolean): void {
  const { pass, line } = args;
  if (name.text === '.') return origin(args);
  if (name.kind !== 'name' || pass.isa.reserved.has(name.lower)) {
    throw lineError(line, name, `'${name.text}' cannot be the name of a symbol`);
  }
  pass.symbols.define(name.text, name, line, args.value(), variable);
}

function equate(args: Arguments, variable = true): void {
  const name = args.name();
  args.expect(',');
  assign(args, name, variable);
}

const MODES = new Map<string, Partial<Modes>>([
  ['reorder', { reorder: true }],
  ['noreorder', { reorder: false }],
  ['at', { temporary: true }],
  ['noat', { temporary: false }],
]);

function option(args: Arguments): void {
  const { pass } = args;
  const { lower } = args.name('an option');
  if (lower === 'push') pass.savedModes.push(pass.modes);
  else if (lower === 'pop') {
    if (pass.savedModes.length === 0) throw args.error("'pop' has no 'push' before it");
    pass.modes = pass.savedModes.pop()!;
  } else if (MODES.has(lower)) pass.modes = { ...pass.modes, ...MODES.get(lower) };
  else if (!pass.isa.ignoredOptions.includes(lower)) {
    const hint = `The options are: ${[...MODES.keys(), 'push', 'pop', ...pass.isa.ignoredOptions].join(', ')}.`;
    throw args.error(`the option '${lower}' is not supported`, hint);
  }
}

function enter({ pass }: Arguments, name: string, kind: SectionKind): void {
  pass.enter(name, kind);
  pass.alignData = pass.isa.alignData;
}

function section(args: Arguments): void {
  if (!args.peek()) throw args.expected('the name of a section');
  const [quoted, flags = '', type = ''] = args
    .rest()
    .map((token) => token.text)
    .join('')
    .split(',');
  const name = quoted.replaceAll('"', '');
  const isCode = flags.includes('x') || /^\.(text|init)\b/.test(name);
  const isReserved = type.includes('nobits') || /^\.s?bss\b/.test(name);
  enter(args, name, isCode ? 'code' : isReserved ? 'reserved' : 'data');
}

function area(args: Arguments): void {
  const name = args.name('the name of an area').text;
  const flags = args.rest().map(({ lower }) => lower);
  const other = flags.find((flag) => ['data', 'xdata', 'bit'].includes(flag));
  enter(args, name, other ? `space ${other}` : 'code');
}

/** Intel's `CSEG AT 100h` and its like. */
const segment =
  (name: string, kind: SectionKind): Directive =>
  (args) => {
    enter(args, name, kind);
    if (args.accept('at')) origin(args);
  };

const ignore: Directive = (args) => void args.rest();

function stop(args: Arguments): void {
  args.rest();
  args.pass.ended = true;
}

function raise(args: Arguments): void {
  const message = args.peek()?.kind === 'string' ? Buffer.from(args.text()).toString() : 'the program reached .error';
  throw args.error(message);
}

const SHARED: Record<string, Directive> = {
  '.org org': origin,
  '.byte .db db': (args) => data(args, 1),
  '.half .short .hword': (args) => data(args, 2),
  '.word .dw dw': (args) => data(args, args.pass.isa.wordBytes),
  '.long .int': (args) => data(args, 4),
  '.dword .quad': (args) => data(args, 8),
  '.2byte': (args) => data(args, 2, false),
  '.4byte': (args) => data(args, 4, false),
  '.8byte': (args) => data(args, 8, false),
  '.ascii .str': (args) => text(args, []),
  '.asciz .asciiz .string .strz': (args) => text(args, [0]),
  '.space .skip .zero': space,
  '.fill': fill,
  '.incbin': includeBytes,
  '.comm': (args) => common(args, (size) => Math.min(16, 2 ** Math.ceil(Math.log2(size)))),
  '.lcomm': (args) => common(args, (size) => Math.min(8, 2 ** Math.floor(Math.log2(size)))),
  '.align': align,
  '.p2align': (args) => void alignPower(args),
  '.balign .bndry': alignBytes,
  '.equ': equate,
  '.equiv': (args) => equate(args, false),
  '.set': (args) => (args.peek(1)?.text === ',' ? equate(args) : option(args)),
  '.option': option,
  '.text': (args) => enter(args, '.text', 'code'),
  '.data': (args) => enter(args, '.data', 'data'),
  '.rdata .rodata': (args) => enter(args, '.rodata', 'data'),
  '.bss': (args) => enter(args, '.bss', 'reserved'),
  '.section': section,
  '.error': raise,
  '.end end': stop,
  '.globl .global .local .weak .extern .type .size .file .ident .module .title .sbttl .list .nlist .nolist': ignore,
};

const SDAS: Record<string, Directive> = {
  '.ds .blkb .rmb ds dbit': reserve,
  '.blkw': (args) => reserve(args, 2),
  '.even': (args) => alignTo(args, 2),
  '.area': area,
  cseg: segment('.text', 'code'),
  'dseg iseg': segment('DSEG', 'space data'),
  xseg: segment('XSEG', 'space xdata'),
  bseg: segment('BSEG', 'space bit'),
  '.optsdcc': ignore,
};

const byName = (table: Record<string, Directive>): Map<string, Directive> =>
  new Map(Object.entries(table).flatMap(([names, run]) => names.split(' ').map((name) => [name, run] as const)));

export const DIRECTIVES: Record<Dialect, ReadonlyMap<string, Directive>> = {
  gnu: byName(SHARED),
  sdas: byName({ ...SHARED, ...SDAS }),
};

/** Words that stand between a symbol and its value, and whether the symbol may be given another. */
export const ASSIGNMENTS: ReadonlyMap<string, boolean> = new Map([
  ...['=', '==', '.equ', 'set'].map((word) => [word, true] as const),
  ...['equ', 'data', 'idata', 'xdata', 'code', 'bit'].map((word) => [word, false] as const),
]);
