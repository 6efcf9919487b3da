// Statement faults, and the assignments that a buffer would otherwise make illegal.
import type { Assignment } from '../elaborate/design.js';
import { isUnpacked, type Type, vector } from '../elaborate/types.js';
import type { AssignmentSite } from '../faults/sites.js';
import type * as Syntax from '../verilog/syntax.js';
import { inexpressible, NOWHERE, spotOf } from './addresses.js';
import { groupBy } from './collections.js';
import { tokenAt, type Tokens } from './edits.js';
import type { Injector } from './injector.js';
import { readOfTarget, type TargetReads } from './reads.js';
import { commonShape, type Part, partsOf, wordByWord } from './shapes.js';
import { boundsOf, canFloat, relay } from './tri-state.js';

export function rewriteAssignments(injector: Injector, targetReads: TargetReads): void {
  const byPlace = groupBy(injector.census.assignments, ({ target }) => target[0].syntax.span.firstToken);
  for (const copies of byPlace.values()) {
    const sites = copies.flatMap((copy) => injector.assignmentSites.get(copy) ?? []);
    const [{ syntax }] = copies;
    if ('connections' in syntax) {
      if (sites.length > 0) bufferGate(injector, syntax, sites);
      continue;
    }
    const faultyTarget = copies[0].target.some((part) => targetReads.has(part.syntax));
    if ('operator' in syntax && syntax.operator) {
      if (sites.length > 0 || faultyTarget) spellOut(injector, syntax, sites, targetReads);
    } else if ('value' in syntax && syntax.value) {
      if (sites.length > 0) bufferValue(injector, syntax.value, sites);
      allowEnumeration(injector, copies, syntax.value.span);
    }
  }
}

const keyOf = ({ addresses }: Injector, [site]: readonly AssignmentSite[]): string => addresses.keyText(site);

/** `a += b` becomes `a = a + (b)`, and `a++` becomes `a = a + 1`. */
function spellOut(
  injector: Injector,
  syntax: Syntax.Assignment | Syntax.Increment,
  sites: readonly AssignmentSite[],
  targetReads: TargetReads,
): void {
  const { edits, macros } = injector;
  const { firstToken, endToken } = syntax.target.span;
  const start = `${readOfTarget(injector, targetReads, syntax.target)} ${syntax.operator}`;
  if (syntax.kind === 'increment') {
    const value = sites.length > 0 ? macros.use(['WRITE', keyOf(injector, sites), `${start} 1`]) : `${start} 1`;
    edits.replace(tokenAt(syntax.span.firstToken < firstToken ? syntax.span.firstToken : endToken), '');
    return edits.append(endToken - 1, ` = ${value}`);
  }
  edits.respell(endToken, '=');
  edits.wrap(syntax.value.span, `${start} (`, ')');
  if (sites.length > 0) macros.wrap(syntax.value.span, ['WRITE', keyOf(injector, sites)]);
}

function isFloating(node: Syntax.Expression): boolean {
  if (node.kind === 'concatenation' || node.kind === 'replication') return node.parts.every(isFloating);
  return node.kind === 'fill' ? node.bit === 'z' : node.kind === 'number' && node.z === (1n << BigInt(node.width)) - 1n;
}

/** What a conditional can come to. All of them have its width and sign. */
function armsOf(value: Syntax.Expression): Syntax.Expression[] {
  const arms = [];
  for (; value.kind === 'conditional'; value = value.otherwise) arms.push(...armsOf(value.then));
  return [...arms, value];
}

const typeOf = ({ assignment: { target }, width }: AssignmentSite): Type =>
  target.length === 1 ? target[0].type : vector(width);

function bufferValue(injector: Injector, value: Syntax.Expression, sites: readonly AssignmentSite[]): void {
  const { edits, macros, addresses } = injector;
  const key = keyOf(injector, sites);
  const arms = armsOf(value);
  if (isUnpacked(typeOf(sites[0])) || arms.some(({ kind }) => kind === 'pattern')) {
    const type = commonShape(sites.map(typeOf), value.span);
    for (const arm of arms) edits.replace(arm.span, partByPart(injector, key, arm, type, 0));
    return;
  }
  const floats = sites.some((site) => site.floats);
  // Simulators know a tri-state driver by the `z` in the arm of a conditional, so that stays where it is.
  for (const arm of floats || arms.some(isFloating) ? arms : [value]) {
    if (isFloating(arm)) {
      const copies = sites.map((site) => ({ ...spotOf(site), text: site.floats ? NOWHERE : key }));
      const driven = addresses.varying(copies, arm.span);
      if (driven !== NOWHERE) macros.wrap(arm.span, ['DRIVE', driven]);
    } else if (floats && arm.kind !== 'binary' && arm.kind !== 'unary') {
      macros.wrap(arm.span, ['FLOAT', injector.keeper(widestOf(sites), spotOf(sites[0])), key, NOWHERE, '0']);
    } else macros.wrap(arm.span, ['WRITE', key]);
  }
}

const widestOf = (sites: readonly AssignmentSite[]): number =>
  sites.reduce((widest, { width }) => Math.max(widest, width), 0);

/** No operator takes a pattern or an array, so each of their parts gets a buffer. */
function partByPart(injector: Injector, key: string, value: Syntax.Expression, type: Type, low: number): string {
  const { edits, macros } = injector;
  const buffered = (text: string, offset: number): string => macros.use(['WRITE_PART', key, String(offset), text]);
  if (value.kind === 'pattern' || (value.kind === 'concatenation' && isUnpacked(type))) {
    const parts = partsOf(type).map((part, place) => {
      const entry = value.kind === 'pattern' ? entryFor(value, part, place) : value.parts[place];
      return partByPart(injector, key, entry, part.type, low + part.offset);
    });
    return `${value.kind === 'pattern' && value.type ? edits.copy(value.type.span) : ''}'{${parts.join(', ')}}`;
  }
  const text = edits.copy(value.span);
  if (!isUnpacked(type)) return buffered(text, low);
  if (!['name', 'index', 'member'].includes(value.kind)) {
    throw inexpressible('this array has no words that can be named', value.span, 'Use a loop over its words.');
  }
  // The read of a faulty input is a pattern by now, with a buffer on each word.
  const words = injector.wordReads.get(value);
  return wordByWord(text, type, (word, offset) => buffered(words?.get(offset - low) ?? word, offset), low);
}

function entryFor(pattern: Syntax.Pattern, part: Part, place: number): Syntax.Expression {
  const { entries } = pattern;
  if (!entries[0].key) return entries[place % entries.length].value;
  const keyOfEntry = ({ key }: (typeof entries)[number]): string | number | undefined => {
    if (key === 'default' || !key) return undefined;
    if (key.kind === 'name' && typeof part.key === 'string') return key.name;
    if (key.kind === 'number') return Number(key.value);
    throw inexpressible('the key of this entry is not a plain number', key.span, 'Give the entries in order.');
  };
  const named = entries.find((entry) => keyOfEntry(entry) === part.key);
  const fallback = entries.find(({ key }) => key === 'default')!;
  if (named || !isUnpacked(part.type) || fallback.value.kind === 'pattern') return (named ?? fallback).value;
  // A default reaches down through unpacked dimensions.
  return { kind: 'pattern', entries: [fallback], span: pattern.span };
}

/** The gate drives a net of ours, and that drives the user's through a buffer. */
function bufferGate(injector: Injector, gate: Syntax.Instance, sites: readonly AssignmentSite[]): void {
  const { edits, addresses } = injector;
  const spot = spotOf(sites[0]);
  const { span } = gate.connections.find((terminal) => spot.token < terminal.span.endToken)!;
  const net = injector.own(`fs_gate${spot.token}`);
  const ranges = gate.dimensions.map((dimension) => boundsOf(injector, dimension)!);
  const key = keyOf(injector, sites);
  const items = relay(injector, {
    ...{ from: net, to: edits.copy(span), spot, width: widestOf(sites), buffer: ['WRITE', key] },
    selector: { site: key, stem: NOWHERE, low: '0' },
    bounds: ranges.at(0),
    triState: canFloat(sites[0].assignment.value),
    floats: sites.some((site) => site.floats),
  });
  const { before, after } = injector.beside(addresses.leafAt(spot)!);
  for (const { signal } of sites[0].assignment.target) injector.declareIfImplicit(signal);
  before.add(`wire ${ranges.map((range) => `[${range.join(':')}] `).join('')}${net};`);
  after.add(items.join(' '));
  edits.replace(span, net);
}

function allowEnumeration(injector: Injector, copies: readonly Assignment[], value: Tokens): void {
  const { edits, macros } = injector;
  const [{ syntax, region }] = copies;
  const enumerated = copies.some(({ target }) => target.length === 1 && target[0].type.enumerators);
  if (!enumerated || !('kind' in syntax) || syntax.kind !== 'assignment' || !syntax.blocking) return;
  if (!edits.touches(value)) return;
  macros.wrap(syntax.target.span, ['ENUM']);
  injector.needSpare({ region, token: value.firstToken });
}
