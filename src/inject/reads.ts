// Branches, stems and inputs, all of which act where a signal is read.
import type { Design, Reference, Step } from '../elaborate/design.js';
import { isUnpacked } from '../elaborate/types.js';
import { type InputSite, type ReadSite, siteDepth, type StemSite } from '../faults/sites.js';
import type * as Syntax from '../verilog/syntax.js';
import { inexpressible, NOWHERE, type Spot } from './addresses.js';
import { groupBy } from './collections.js';
import type { Injector } from './injector.js';
import type { Buffer } from './macros.js';
import { spelled } from './names.js';
import { commonShape, wordByWord } from './shapes.js';

/** The arguments that every buffer of a read is made of. */
export interface Selector {
  readonly site: string;
  readonly stem: string;
  /** Which bit of the site is the least significant of the value. */
  readonly low: string;
}

/** The faulty reads whose text can have no buffer round it, as that of `a` in `a += b`. */
export type TargetReads = ReadonlyMap<Syntax.Expression, readonly Reference[]>;

const spotOf = ({ region, syntax }: Reference): Spot => ({ region, token: syntax.span.firstToken });

/** A branch counts its bits as its stem does, except in an array, which has none. */
export const firstBitOf = ({ references, offset }: ReadSite): number =>
  isUnpacked(references[0].signal.type) ? 0 : offset;

/** An input's fault is seen by every read, as a stem's is. */
function stemOf({ readSites, portSites }: Injector, reference: Reference): StemSite | InputSite | undefined {
  const port = portSites.get(reference.signal);
  return port?.kind === 'input' ? port : readSites.get(reference)?.stem;
}

export const hasFault = (injector: Injector, read: Reference): boolean =>
  injector.readSites.has(read) || stemOf(injector, read) !== undefined;

/** The copies of each read that has a fault, with indices before what they select from. */
export function faultyReads(injector: Injector): Reference[][] {
  const placeOf = ({ syntax: { span }, signal }: Reference): string =>
    `${span.firstToken} ${span.endToken} ${signal.declared.text}`;
  const length = ([{ syntax }]: Reference[]): number => syntax.span.endToken - syntax.span.firstToken;
  return [...groupBy(injector.census.reads, placeOf).values()]
    .filter((copies) => copies.some((read) => hasFault(injector, read)))
    .sort((a, b) => length(a) - length(b));
}

export function selectorOf(injector: Injector, copies: readonly Reference[]): Selector {
  const { addresses, readSites } = injector;
  const varying = (reads: readonly Reference[], textOf: (read: Reference) => string): string =>
    addresses.varying(
      reads.map((read) => ({ ...spotOf(read), text: textOf(read) })),
      copies[0].syntax.span,
    );
  const faulty = copies.filter((read) => hasFault(injector, read));
  // A copy without a site of its own is safe, since no fault has its key.
  const branches = faulty.filter((read) => readSites.has(read));
  const fixed = new Set(faulty.map((read) => lowOf(injector, read, false))).size === 1;
  return {
    site:
      branches.length > 0 ? varying(branches, (read) => addresses.keyText(readSites.get(read), spotOf(read))) : NOWHERE,
    stem: varying(copies, (read) => addresses.keyText(stemOf(injector, read), spotOf(read))),
    low: varying(faulty, (read) => lowOf(injector, read, !fixed)),
  };
}

/** With `symbolic`, a constant index is written as the user wrote it, so that one text serves every pass. */
function lowOf(injector: Injector, reference: Reference, symbolic: boolean): string {
  const { signal, steps } = reference;
  const wordwise = isUnpacked(signal.type) && injector.readSites.has(reference);
  let [text, constant] = ['', 0];
  for (const step of steps.slice(wordwise ? siteDepth(reference) : 0)) {
    const { syntax, stride, direction, index } = step;
    const named = syntax.kind !== 'member' && (index || symbolic);
    const bias = named && !index ? biasAtZero(step) : step.bias;
    constant += stride * bias;
    if (!named) continue;
    const value = injector.edits.copy(indexOf(syntax).span);
    const signed = index ? index.signed : (step.bias - bias) * direction < 0;
    const term = signed ? `$signed(${value})` : injector.macros.use(['UNSIGNED', value]);
    text += `${direction < 0 ? ' - ' : ' + '}${stride > 1 ? `${stride} * ` : ''}${term}`;
  }
  return constant === 0 && text.startsWith(' + ') ? text.slice(3) : constant + text;
}

const indexOf = (syntax: Syntax.Index | Syntax.Slice): Syntax.Expression =>
  syntax.kind === 'index' ? syntax.index : syntax.mode === ':' ? syntax.right : syntax.left;

/** The position that a select would start at, were its index 0. */
function biasAtZero({ from, direction, count, syntax }: Step): number {
  const mode = syntax.kind === 'slice' ? syntax.mode : ':';
  const below = mode === ':' || (mode === '+:') === direction > 0 ? 0 : count - 1;
  return -direction * (from.kind === 'array' ? from.right : 0) - below;
}

export function bufferOf({ site, stem, low }: Selector): Buffer {
  if (low !== '0') return ['PART', site, stem, low];
  if (site === NOWHERE || stem === NOWHERE) return ['READ', site === NOWHERE ? stem : site];
  return ['BRANCH', site, stem];
}

function bufferFor(injector: Injector, copies: readonly Reference[]): Buffer {
  const selector = selectorOf(injector, copies);
  if (!copies.some((read) => (injector.readSites.get(read) ?? stemOf(injector, read))?.floats))
    return bufferOf(selector);
  const widths = new Set(copies.map(({ type }) => type.width));
  if (widths.size > 1 && inBraces(injector, copies[0].syntax.span.firstToken)) {
    const reason = 'this part of a concatenation can be z, and its width varies';
    throw inexpressible(reason, copies[0].syntax.span, 'Assign it by itself.');
  }
  return ['FLOAT', injector.keeper(Math.max(...widths), spotOf(copies[0])), selector.site, selector.stem, selector.low];
}

function inBraces({ edits: { tokens } }: Injector, token: number): boolean {
  let depth = 0;
  for (; depth >= 0 && token >= 0 && tokens.kind(token) !== ';'; token--) {
    depth += Number(tokens.kind(token) === '}') - Number(tokens.kind(token) === '{');
  }
  return depth < 0;
}

/** A copy of a read, with its buffer. */
function bufferedRead(injector: Injector, copies: readonly Reference[], text: string): string {
  const { macros, edits } = injector;
  const [{ syntax, type }] = copies;
  if (!isUnpacked(type)) return macros.use([...bufferFor(injector, copies), text]);
  const [before, after] = [syntax.span.firstToken - 1, syntax.span.endToken].map((token) => edits.tokens.kind(token)!);
  if (syntax.kind === 'slice' || /^[=!]==?$/.test(before) || /^[=!]==?$/.test(after) || before === '{') {
    throw inexpressible(
      'an array is compared, streamed or sliced as a whole',
      syntax.span,
      'Use a loop over its words.',
    );
  }
  const selector = selectorOf(injector, copies);
  const shape = commonShape(
    copies.map((read) => read.type),
    syntax.span,
  );
  const words = new Map<number, string>();
  injector.wordReads.set(syntax, words);
  return wordByWord(text, shape, (word, offset) => {
    const low = selector.low === '0' ? String(offset) : `${selector.low} + ${offset}`;
    return words.set(offset, macros.use([...bufferOf({ ...selector, low }), word])).get(offset)!;
  });
}

/** A copy of a target, as it is read. */
export function readOfTarget(injector: Injector, reads: TargetReads, target: Syntax.Expression): string {
  if (target.kind === 'concatenation')
    return `{${target.parts.map((part) => readOfTarget(injector, reads, part)).join(', ')}}`;
  const [copies, text] = [reads.get(target), injector.edits.copy(target.span)];
  return copies ? bufferedRead(injector, copies, text) : text;
}

/** The signed signals that are connected to a wider port, with its width. */
export function extendedConnections({ instances }: Design): Map<Reference, number> {
  const widths = new Map<Reference, number>();
  for (const item of instances.flatMap(({ items }) => items)) {
    if (item.kind !== 'input') continue;
    let { value } = item;
    while (value.kind === 'resize' && value.signed) value = value.operand;
    if (value.kind !== 'read' || !value.signed || value.reference.steps.length > 0 || value.width >= item.value.width)
      continue;
    widths.set(value.reference, item.value.width);
  }
  return widths;
}

/** At a port, simulators extend a conditional with zeros. Verilator heeds a cast; Icarus has to be given all the bits. */
function signKeeper(
  { addresses }: Injector,
  copies: readonly Reference[],
  extended: ReadonlyMap<Reference, number>,
): [string, string] {
  const connected = addresses.leafAt(spotOf(copies[0]))?.item.kind === 'instantiation';
  if (!connected || !copies.every(({ type }) => type.signed)) return ['', ''];
  const width = copies.reduce((widest, read) => Math.max(widest, extended.get(read) ?? 0), 0);
  return width > 0 ? ["$signed(1'b1 ? ", ` : ${width}'sd0)`] : ['$signed(', ')'];
}

export function bufferRead(
  injector: Injector,
  copies: readonly Reference[],
  extended: ReadonlyMap<Reference, number>,
): void {
  const { edits, macros } = injector;
  const [{ syntax, signal, type }] = copies;
  const { firstToken } = syntax.span;
  const [open, close] = signKeeper(injector, copies, extended);
  injector.declareIfImplicit(signal);
  if (syntax.kind === 'name' && [firstToken - 1, firstToken].some((token) => edits.tokens.kind(token) === '.')) {
    const buffered = (text = spelled(syntax.name)): string => open + bufferedRead(injector, copies, text) + close;
    return injector.imply(firstToken, syntax.name, buffered);
  }
  if (isUnpacked(type)) return edits.replace(syntax.span, bufferedRead(injector, copies, edits.copy(syntax.span)));
  macros.wrap(syntax.span, bufferFor(injector, copies));
  edits.wrap(syntax.span, open, close);
}
