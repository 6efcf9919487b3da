// The fault sites of the two RTL models. docs/fault-models.md says what each kind means.
import type { Assignment, Process, Reference, Region, Signal } from '../elaborate/design.js';
import { describeBit, type Type, wordOf } from '../elaborate/types.js';
import { narrowed, wholeWindow, type Window } from '../elaborate/window.js';
import type { TokenSpan } from '../verilog/syntax.js';
import type { Fault } from './fault.js';

export type RtlModel = 'variable' | 'statement';

export type Site = ReadSite | StemSite | OutputSite | AssignmentSite | InputSite;

/** Bits of `Site.stuck`. */
export const STUCK_AT_0 = 1;
export const STUCK_AT_1 = 2;

/** A value whose bits can be stuck. Bit 0 is its least significant, whatever the user calls it. */
interface Value {
  /** The instance, and the pass of each generate loop. */
  readonly region: Region;
  readonly span: TokenSpan;
  readonly width: number;
  readonly signed: boolean;
  /** Which faults each bit has. */
  readonly stuck: Uint8Array;
  /** That of bit 0; bit `n` has `label + n`. */
  label: number;
  /** It can be `z` on its way to a net that resolves several drivers. A fault leaves a floating bit floating. */
  floats?: boolean;
}

/** A branch: the value of `references[0]` after its first `depth` selects. Any others select from the faulty value. */
export interface ReadSite extends Value {
  readonly kind: 'read';
  /** Several only for an edge in an event list, which comes first, and the tests of it in the process. */
  readonly references: Reference[];
  readonly depth: number;
  readonly type: Type;
  /** Bit `n` of the site is bit `offset + n` of the signal, or of the word that a variable index picks. */
  readonly offset: number;
  /** Its faults show in this read too. Where both have the bit, they are never active together. */
  stem?: StemSite;
}

/** Acts on every read site and on the output site of a signal at once. */
export interface StemSite extends Value {
  readonly kind: 'stem';
  readonly signal: Signal;
}

/** What an output port shows to the outside. Reads within the module do not see it. */
export interface OutputSite extends Value {
  readonly kind: 'output';
  readonly signal: Signal;
  stem?: StemSite;
}

/** The value written, once it has the width of the target. */
export interface AssignmentSite extends Value {
  readonly kind: 'assignment';
  readonly assignment: Assignment;
}

/** What an input port shows to every read in its module. */
export interface InputSite extends Value {
  readonly kind: 'input';
  readonly signal: Signal;
}

/** Bits that a combinational process always assigns, unless a fault leads it astray. Then they are 0, not latched. */
export interface Preset {
  readonly process: Process;
  readonly signal: Signal;
  readonly bits: readonly number[];
  /** How the process assigns the signal. */
  readonly blocking: boolean;
}

export interface SiteTable {
  readonly model: RtlModel;
  /** By instance, then by position in the text. */
  readonly sites: readonly Site[];
  readonly presets: readonly Preset[];
}

/** A read's site lies after the indices that pick a word, and after the constant selects that follow at once. */
export function siteDepth({ steps }: Reference): number {
  let depth = 0;
  while (steps[depth]?.unpacked) depth++;
  while (depth < steps.length && !steps[depth].index) depth++;
  return depth;
}

/** Where the first `depth` selects land, with every variable index taken as position 0. */
export function windowAt({ signal, steps }: Reference, depth: number): Window {
  const inner = (window: Window, step: Reference['steps'][number]): Window =>
    narrowed(window, step, step.index ? 0 : step.bias);
  return steps.slice(0, depth).reduce(inner, wholeWindow(signal.type.width));
}

type BitName = Pick<Fault, 'site' | 'bit'>;

function nameInSignal({ name, type }: Signal, offset: number, anyWord = false): BitName {
  const shown = anyWord ? wordOf(type) : type;
  const { suffix, bit = 0 } = describeBit(shown, offset % shown.width);
  return { site: name + suffix, bit };
}

const picksWord = ({ steps }: Reference): boolean => steps.some(({ index, unpacked }) => index && unpacked);

function nameInTarget({ target, value }: Assignment, bit: number): BitName {
  let low = value.width;
  const part = target.find(({ type }) => (low -= type.width) <= bit)!;
  const { offset, from, to } = windowAt(part, part.steps.length);
  const fixed = siteDepth(part) === part.steps.length && bit - low >= from && bit - low < to;
  return fixed
    ? nameInSignal(part.signal, offset + bit - low, picksWord(part))
    : { site: part.signal.name, bit: bit - low };
}

function nameOf(site: Site, bit: number): BitName {
  if (site.kind === 'assignment') return nameInTarget(site.assignment, bit);
  if (site.kind !== 'read') return nameInSignal(site.signal, bit);
  return nameInSignal(site.references[0].signal, site.offset + bit, picksWord(site.references[0]));
}

/** Site by site, bit by bit, stuck at 0 before stuck at 1. A fault's id is its place in this list. */
export function listFaults(sites: readonly Site[]): Fault[] {
  const faults: Fault[] = [];
  for (const site of sites) {
    const { span, region } = site;
    site.stuck.forEach((present, offset) => {
      if (!present) return;
      const { site: name, bit } = nameOf(site, offset);
      for (const stuck of [0, 1] as const) {
        if (!(present & (STUCK_AT_0 << stuck))) continue;
        const [id, instance, label] = [faults.length, region.instance.index, site.label + offset];
        faults.push({ id, instance, site: name, bit, stuck, label, span });
      }
    });
  }
  return faults;
}
