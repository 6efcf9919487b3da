// The logic in front of clocks and asynchronous resets, signal by signal. Faults there need care at time 0.
import type { Design, Expression, Process, Signal, Statement } from '../elaborate/design.js';
import { deepUsesOf } from '../elaborate/walk.js';
import type { Site } from '../faults/sites.js';
import { censusOf } from './census.js';
import { addTo } from './collections.js';
import type { Injector } from './injector.js';

interface Cone {
  readonly sites: ReadonlySet<Site>;
  /** A flip-flop feeds it. */
  readonly registered: boolean;
}

export class Cones {
  private readonly drivers = new Map<Signal, (Statement | Expression | Signal)[]>();
  private readonly registers = new Set<Signal>();

  constructor(private readonly injector: Injector) {
    for (const { items } of injector.design.instances) for (const item of items) this.add(item);
  }

  of(edges: readonly Expression[]): Cone {
    const { readSites, assignmentSites, portSites } = this.injector;
    const sites = new Set<Site | undefined>();
    const seen = new Set<Statement | Expression | Signal>(edges);
    let registered = false;
    for (const node of seen) {
      if ('firstBit' in node) {
        const port = portSites.get(node);
        sites.add(port).add(port?.kind === 'output' ? port.stem : undefined);
        registered ||= this.registers.has(node);
        for (const driver of this.drivers.get(node) ?? []) seen.add(driver);
        continue;
      }
      const { reads, assignments } = censusOf([node]);
      for (const assignment of assignments) sites.add(assignmentSites.get(assignment));
      for (const read of reads) {
        sites.add(readSites.get(read)).add(readSites.get(read)?.stem);
        seen.add(read.signal);
      }
    }
    sites.delete(undefined);
    return { sites: sites as Set<Site>, registered };
  }

  private add(item: Design['top']['items'][number]): void {
    const { drivers } = this;
    if (item.kind === 'process') this.addProcess(item);
    else if (item.kind === 'assignment') for (const { signal } of item.target) addTo(drivers, signal, item);
    else if (item.kind === 'input') for (const port of item.ports) addTo(drivers, port, item.value);
    else if (item.kind !== 'pull') {
      for (const port of item.ports) {
        for (const { signal } of item.target) {
          addTo(drivers, signal, port);
          if (item.kind === 'inout') addTo(drivers, port, signal);
        }
      }
    }
  }

  private addProcess({ edges, body }: Process): void {
    for (const signal of new Set(deepUsesOf(body).writes.map((write) => write.signal))) {
      if (edges.length > 0) this.registers.add(signal);
      else addTo(this.drivers, signal, body);
    }
  }
}
