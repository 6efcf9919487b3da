import { hex } from '../isa/image.js';
import { Access } from './bus.js';
import type { BusSettings } from './schema.js';
import type { System } from './system.js';

const SHOWN = 4;

/** What the buses did, in enough detail to tell a wrong reset from a wrong handshake or vector. */
export class BusLog {
  /** Fetches from another address than the one before. */
  fetches = 0;
  private readonly buses: { reads: number; writes: number; last: number; first: number[] }[];

  constructor(
    private readonly system: System,
    private readonly settings: readonly BusSettings[],
  ) {
    this.buses = settings.map(() => ({ reads: 0, writes: 0, last: NaN, first: [] }));
  }

  record(): void {
    this.system.buses.forEach(({ access, address }, index) => {
      if (access === Access.None) return;
      const log = this.buses[index];
      if (access === Access.Write) log.writes++;
      else log.reads++;
      if (address === log.last) return;
      log.last = address;
      if (access === Access.Fetch) this.fetches++;
      if (log.first.length <= SHOWN) log.first.push(address);
    });
  }

  describe(): string {
    const lines = this.buses.map(({ reads, writes, first }, index) => {
      const { address, request = [], read, write } = this.settings[index];
      const subject = `In ${this.system.cycle} cycles the bus of '${address}'`;
      if (reads + writes === 0) {
        const strobes = [request, read ?? [], write ?? []].flat();
        return `${subject} made no transfer: ${strobes.map((name) => `'${name}'`).join(', ')} never asked for one.`;
      }
      const places = first.slice(0, SHOWN).map((place) => (place < 0 ? 'an unknown address' : hex(place)));
      const where = `${first.length === 1 ? 'all at ' : 'at '}${places.join(', ')}${first.length > SHOWN ? ' and on' : ''}`;
      return `${subject} made ${reads} reads and ${writes} writes, ${where}.`;
    });
    return lines.join('\n  ');
  }
}
