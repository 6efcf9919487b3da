import { Access } from '../processor/bus.js';
import type { Processor } from '../processor/processor.js';
import { selfCheckOf } from '../processor/self-check.js';
import { type Build, EMPTY } from './build.js';
import { firstFetches, linesOf, type Transfer } from './course.js';

/** An instruction traps at most this many fetches before the vector's. */
const TRAP_DEPTH = 5;
/** A core may fetch this many words past a jump. */
const PREFETCH = 4;

/** A program's verdict, if it stores one, is among its last stores. */
const LAST_STORES = 3;

/** Follows a run's fetches. */
class Trail {
  /** Fetches in a row that have found nothing. */
  empty = 0;
  private lines: number[] = [];
  private address = -1;

  constructor(
    private readonly build: Build,
    private readonly trapVector: number | undefined,
  ) {}

  /** The last lines, each with its distance from the last fetch. One of them is the cause of what happens now. */
  get suspects(): string[] {
    return this.lines.map((line, distance) => `${line} ${distance}`);
  }

  /** For a fetch that enters the trap vector, it gives the suspects. */
  follow({ address, width, defined }: Transfer): string[] | undefined {
    if (address === this.address) return undefined;
    const enters = address === this.trapVector && address !== this.address + width && this.lines.length > 0;
    const suspects = enters ? this.suspects : undefined;
    this.address = address;
    this.empty = defined ? 0 : this.empty + 1;
    this.lines = [this.build.lineAt(address), ...this.lines.slice(0, TRAP_DEPTH - 1)];
    return suspects;
  }
}

/**
 * What a shortened program may do: nothing that the original does not. It runs no other line, such as the path of a
 * failed check, traps nowhere else, writes nowhere else, and reads no memory that nothing has set.
 */
export class Conduct {
  private readonly fetched: ReadonlyMap<number, number>;
  private readonly traps = new Set<string>();
  private readonly written: Set<number>[];
  private readonly writtenLines = new Set<number>();
  private readonly readsUnset: boolean[];
  private readonly trapVector: number | undefined;
  private readonly size: number;
  private readonly lastLines: ReadonlySet<string>;
  private readonly verdicts: readonly Transfer[];
  private mostEmpty = PREFETCH;

  constructor(
    private readonly processor: Processor,
    private readonly original: Build,
    transfers: readonly Transfer[],
    /** The original ends by the halt signal or address. */
    private readonly stops: boolean,
  ) {
    const { board, settings, isa } = processor;
    this.size = board.spaces[board.codeSpace].size;
    this.trapVector = settings.trapVector === undefined ? undefined : settings.trapVector % this.size;
    this.fetched = firstFetches(original, transfers, isa.unitBytes);
    this.written = board.spaces.map(() => new Set());
    this.readsUnset = board.spaces.map(() => false);
    const trail = new Trail(original, this.trapVector);
    for (const transfer of transfers) {
      const { access, space, address, defined } = transfer;
      if (access === Access.Fetch) for (const suspect of trail.follow(transfer) ?? []) this.traps.add(suspect);
      this.mostEmpty = Math.max(this.mostEmpty, trail.empty);
      if (access === Access.Read && !defined) this.readsUnset[space] = true;
      if (access !== Access.Write) continue;
      this.written[space].add(address);
      if (space === board.codeSpace) for (const line of linesOf(original, transfer, 1)) this.writtenLines.add(line);
    }
    this.lastLines = new Set(trail.suspects);
    const stores = selfCheckOf(processor, original.assembly) ? [] : lastStores(transfers, LAST_STORES);
    const constants = constantsOf(original, processor);
    this.verdicts = stores.filter(
      (store, index) => (stops && board.haltWrite && index === 0) || constants.has(valueOf(store, processor)),
    );
  }

  /** Whether a whole run ends as the original does, and leaves the same verdict. */
  endsWell(build: Build, transfers: readonly Transfer[], stops: boolean): boolean {
    if (stops !== this.stops) return false;
    if (stops && !this.trailOf(build, transfers).suspects.some((suspect) => this.lastLines.has(suspect))) return false;
    const stores = lastStores(transfers, LAST_STORES);
    return this.verdicts.every(({ address, cells }) =>
      stores.some(
        (store) =>
          String(store.cells) === String(cells) && [store.address, this.formerAddress(build, store)].includes(address),
      ),
    );
  }

  /** A judge of one run of a build, which goes on after `earlier`. The lines in `blanked` do nothing, and may run. */
  judge(build: Build, earlier: readonly Transfer[], blanked?: ReadonlySet<number>): (transfer: Transfer) => boolean {
    const trail = this.trailOf(build, earlier);
    return (transfer) => {
      const { access, space, address, defined } = transfer;
      if (access === Access.Blind) return true;
      if (access === Access.Unknown || address < 0) return false;
      if (access === Access.Read) return defined || this.readsUnset[space];
      if (access === Access.Write) return this.mayWrite(build, transfer);
      const suspects = trail.follow(transfer);
      const line = build.lineAt(address);
      if (line >= 0 && !this.fetched.has(line) && !blanked?.has(line)) return false;
      return trail.empty <= this.mostEmpty && (suspects?.some((suspect) => this.traps.has(suspect)) ?? true);
    };
  }

  private trailOf(build: Build, transfers: readonly Transfer[]): Trail {
    const trail = new Trail(build, this.trapVector);
    for (const transfer of transfers.slice(-64 * TRAP_DEPTH))
      if (transfer.access === Access.Fetch) trail.follow(transfer);
    return trail;
  }

  private mayWrite(build: Build, transfer: Transfer): boolean {
    const { space, address } = transfer;
    const written = this.written[space];
    if (space !== this.processor.board.codeSpace) return written.has(address);
    if (linesOf(build, transfer, 1).some((line) => line !== EMPTY && !this.writtenLines.has(line))) return false;
    return written.has(address) || written.has(this.formerAddress(build, transfer));
  }

  /** Data that follows the code has moved with it, as far as the label below it has. */
  private formerAddress(build: Build, { address, width }: Transfer): number {
    let [nearest, moved] = [-1, 0];
    for (const [name, value] of build.assembly.symbols) {
      const before = this.original.assembly.symbols.get(name) ?? value;
      const now = value % this.size;
      if (before !== value && now > nearest && now < address + width) [nearest, moved] = [now, before - value];
    }
    return address + moved - ((address + moved) % width);
  }
}

/** The last comes first. */
const lastStores = (transfers: readonly Transfer[], count: number): Transfer[] =>
  transfers
    .filter(({ access }) => access === Access.Write)
    .slice(-count)
    .reverse();

function valueOf({ cells }: Transfer, { layout }: Processor): number {
  const bytes = cells!.filter((cell) => cell !== undefined);
  return (layout.byteOrder === 'big' ? bytes : bytes.reverse()).reduce((value, byte) => value * 256 + byte, 0);
}

/** The numbers that a program spells out. A verdict is one of them, which a result seldom is. */
function constantsOf({ text, assembly }: Build, { isa }: Processor): Set<number> {
  const spelt = text.match(/-?\b\d\w*/g) ?? [];
  const numbers = spelt.map(
    (word) => (word[0] === '-' ? -1 : 1) * Number(word.replace(/^-/, '').replace(/(.*)h$/i, '0x$1')),
  );
  const range = 2 ** (8 * isa.wordBytes);
  return new Set([
    0,
    ...[...numbers, ...assembly.symbols.values()].map((value) => (value < 0 ? value + range : value)),
  ]);
}
