import { FALSE, type Literal, TRUE } from '../circuit/circuit.js';
import type { Assignment, Loop, Process, Reference, Signal } from '../elaborate/design.js';
import { isUnpacked } from '../elaborate/types.js';
import { usesOf } from '../elaborate/walk.js';
import { sameBits } from '../elaborate/window.js';
import type { Probe, Tap } from './probe.js';
import { type OutputSite, type ReadSite, type RtlModel, type Site, siteDepth, type StemSite } from './sites.js';
import { STUCK_AT_0, STUCK_AT_1, windowAt } from './sites.js';

const BOTH = STUCK_AT_0 | STUCK_AT_1;

/** What one place in the text has done so far. */
interface Sighting<T extends Site> {
  readonly site: T;
  varies: boolean;
}

/**
 * Watches a lowering without sites, and so learns which reads and assignments exist with these parameters, which bits
 * they touch, and which are constants once loops are unrolled.
 */
export class Survey implements Probe {
  private readonly sightings = new Map<Reference | Assignment | Signal, Sighting<Site>>();
  private readonly entered = new Set<Process | Loop>();
  /** Reads and writes of loop counters. */
  private readonly counting = new Set<Reference>();

  constructor(
    private readonly model: RtlModel,
    private readonly isConstant: (value: Literal) => boolean,
  ) {}

  enter(construct: Process | Loop): void {
    if (this.entered.has(construct)) return;
    this.entered.add(construct);
    if (construct.kind === 'process') return this.joinResets(construct);
    const { reads, writes } = usesOf(construct);
    for (const use of [...reads, ...writes]) if (construct.counters.includes(use.signal)) this.counting.add(use);
  }

  tap(place: Reference | Assignment): Tap {
    return 'signal' in place
      ? this.watchRead(place)
      : this.watchWrite(this.sighting(place, () => assignmentSite(place)));
  }

  tapPort(signal: Signal): Tap {
    const sighting = this.sighting(signal, () => ({
      ...wholeSite(signal),
      kind: signal.direction as 'input' | 'output',
    }));
    if (signal.direction === 'input') return this.watchWrite(sighting);
    sighting.site.stuck.fill(BOTH);
    sighting.varies = true;
    return (value) => value;
  }

  /** Labelled, in their final order. */
  sites(): Site[] {
    const all = [...new Set(this.sightings.values())];
    const sites = this.model === 'variable' ? this.variableSites(all) : this.statementSites(all);
    sites.sort((a, b) => a.region.instance.index - b.region.instance.index || a.span.firstToken - b.span.firstToken);
    let label = 0;
    for (const site of sites) [site.label, label] = [label, label + site.width];
    return sites;
  }

  private variableSites(all: readonly Sighting<Site>[]): Site[] {
    const branches = all
      .flatMap(({ site, varies }) => (varies && (site.kind === 'read' || site.kind === 'output') ? site : []))
      .filter((site) => site.kind === 'output' || !this.counting.has(site.references[0]));
    return [...stemsOf(branches), ...branches];
  }

  private statementSites(all: readonly Sighting<Site>[]): Site[] {
    const varying = new Map<Signal, boolean>();
    for (const { site, varies } of all) {
      if (site.kind === 'read' || site.kind === 'output')
        varying.set(signalOf(site), varies || !!varying.get(signalOf(site)));
    }
    // A constant that goes to a loop's bound, or that is only ever read as a constant, is part of elaboration.
    const elaborates = ({ signal }: Reference): boolean => signal.steersLoop || varying.get(signal) === false;
    return all.flatMap(({ site, varies }) => {
      if (site.kind === 'read' || site.kind === 'output' || !site.stuck.some(Boolean)) return [];
      const target = site.kind === 'assignment' ? site.assignment.target : [];
      return target.some((part) => this.counting.has(part) || (!varies && elaborates(part))) ? [] : site;
    });
  }

  private sighting<T extends Site>(place: Reference | Assignment | Signal, create: () => T): Sighting<T> {
    if (!this.sightings.has(place)) this.sightings.set(place, { site: create(), varies: false });
    return this.sightings.get(place) as Sighting<T>;
  }

  private watchRead(reference: Reference): Tap {
    const sighting = this.sighting(reference, () => readSite(reference));
    // The words of a ROM are constants to the lowering, yet a ROM is hardware.
    const rom = isUnpacked(reference.signal.type) && reference.signal.kind === 'variable' && !reference.signal.assigned;
    return (value, bit) => {
      sighting.site.stuck[bit] = BOTH;
      sighting.varies ||= rom || !this.isConstant(value);
      return value;
    };
  }

  /** A constant bit has no fault at its own value, and an `x` or `z` has none at all. */
  private watchWrite(sighting: Sighting<Site>): Tap {
    return (value, bit) => {
      const varies = !this.isConstant(value);
      sighting.site.stuck[bit] |= varies ? BOTH : value === FALSE ? STUCK_AT_1 : value === TRUE ? STUCK_AT_0 : 0;
      sighting.varies ||= varies;
      return value;
    };
  }

  /** A flip-flop has one reset pin, so the edge and the tests of it are one site. */
  private joinResets({ edges, body }: Process): void {
    const resets = edges.flatMap(({ signal, asynchronous }) =>
      asynchronous && signal.kind === 'read' ? signal.reference : [],
    );
    for (const read of resets.length > 0 ? usesOf(body).reads : []) {
      const reset = resets.find((each) => sameBits(each, read));
      if (!reset) continue;
      const sighting = this.sighting(reset, () => readSite(reset));
      sighting.site.references.push(read);
      this.sightings.set(read, sighting);
    }
  }
}

const signalOf = (site: ReadSite | OutputSite): Signal =>
  site.kind === 'read' ? site.references[0].signal : site.signal;

const blank = ({
  width,
  signed,
}: {
  width: number;
  signed: boolean;
}): Pick<Site, 'width' | 'signed' | 'stuck' | 'label'> => ({
  width,
  signed,
  stuck: new Uint8Array(width),
  label: 0,
});

function wholeSite(signal: Signal): Omit<StemSite, 'kind'> {
  return { ...blank(signal.type), signal, region: signal.region, span: signal.declared.span };
}

function assignmentSite(assignment: Assignment): Site {
  const { value, region, syntax } = assignment;
  return { ...blank(value), kind: 'assignment', assignment, region, span: syntax.span };
}

function readSite(reference: Reference): ReadSite {
  const { steps, region, syntax } = reference;
  const depth = siteDepth(reference);
  const type = steps[depth]?.from ?? reference.type;
  const { offset } = windowAt(reference, depth);
  return { ...blank(type), kind: 'read', references: [reference], depth, type, offset, region, span: syntax.span };
}

/** A bit that two branches share has a stem. An array has none: it is seen only at its edges. */
function stemsOf(branches: readonly (ReadSite | OutputSite)[]): StemSite[] {
  const bySignal = new Map<Signal, (ReadSite | OutputSite)[]>();
  for (const branch of branches) {
    const signal = signalOf(branch);
    if (!isUnpacked(signal.type)) (bySignal.get(signal) ?? bySignal.set(signal, []).get(signal)!).push(branch);
  }
  return [...bySignal].flatMap(([signal, own]) => {
    const stem: StemSite = { ...wholeSite(signal), kind: 'stem' };
    const read = new Uint8Array(stem.width);
    for (const branch of own) {
      const offset = branch.kind === 'read' ? branch.offset : 0;
      branch.stuck.forEach((present, bit) => {
        if (present) [stem.stuck[offset + bit], read[offset + bit]] = [read[offset + bit], BOTH];
      });
    }
    if (!stem.stuck.some(Boolean)) return [];
    for (const branch of own) branch.stem = stem;
    return stem;
  });
}
