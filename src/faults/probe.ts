import { type Literal, nodeOf, Op, TRUE } from '../circuit/circuit.js';
import type { Assignment, Loop, Process, Reference, Signal } from '../elaborate/design.js';
import type { Site, StemSite } from './sites.js';

/** Takes one bit of a value, and gives what the design goes on with. */
export type Tap = (value: Literal, bit: number) => Literal;

/** What the lowering shows of every value that could be a site. Without a tap, the value passes unchanged. */
export interface Probe {
  /** `executed` is true in the cycles in which the statement runs. */
  tap(place: Reference | Assignment, executed: Literal): Tap | undefined;
  tapPort(signal: Signal): Tap | undefined;
  enter?(construct: Process | Loop): void;
}

export const NO_PROBE: Probe = { tap: () => undefined, tapPort: () => undefined };

interface SiteBuilder {
  site(label: number, value: Literal, executed: Literal): Literal;
  opOf(node: number): Op;
}

/** Puts the nodes of `sites` into a circuit. */
export function siteProbe(sites: readonly Site[], builder: SiteBuilder): Probe {
  const byPlace = new Map<Reference | Assignment | Signal, Site>();
  for (const site of sites) {
    if (site.kind === 'read') for (const reference of site.references) byPlace.set(reference, site);
    else if (site.kind !== 'stem') byPlace.set(site.kind === 'assignment' ? site.assignment : site.signal, site);
  }
  const through = (site: Site | StemSite, bit: number, value: Literal, executed: Literal): Literal =>
    site.stuck[bit] ? builder.site(site.label + bit, value, executed) : value;

  const tap = (place: Reference | Assignment | Signal, path: Literal): Tap | undefined => {
    const site = byPlace.get(place);
    if (!site) return undefined;
    const executed = site.kind === 'read' && site.references.length > 1 ? TRUE : path;
    const stem = 'stem' in site ? site.stem : undefined;
    if (!stem) return (value, bit) => through(site, bit, value, executed);
    const offset = site.kind === 'read' ? site.offset : 0;
    return (value, bit) => {
      // A signal's settled value is always there, and all its reads then share one stem node.
      const present = builder.opOf(nodeOf(value)) === Op.Wire ? TRUE : executed;
      return through(site, bit, through(stem, offset + bit, value, present), executed);
    };
  };
  return { tap, tapPort: (signal) => tap(signal, TRUE) };
}
