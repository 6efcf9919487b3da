import { FALSE, type Literal, not, TRUE } from '../../circuit/circuit.js';
import type { GateBuilder } from '../../circuit/gate-builder.js';
import type { BusPlan } from '../bus.js';
import type { Source } from '../pins.js';

/** A signal's bits, least significant first. */
export type BitsOf = (source: Source) => Literal[];

/** What a core asks of a bus: `Bus.decode` as gates. */
export interface Request {
  readonly reads: Literal;
  readonly fetches: Literal;
  readonly writes: Literal;
  /** For each byte lane, whether a write changes it. */
  readonly strobes: readonly Literal[];
  readonly data: readonly Literal[];
  /** Of the first byte. */
  readonly address: readonly Literal[];
}

export const anyOf = (gates: GateBuilder, bits: readonly Literal[]): Literal =>
  bits.reduce((sum, bit) => gates.or(sum, bit), FALSE);

export const allOf = (gates: GateBuilder, bits: readonly Literal[]): Literal => not(anyOf(gates, bits.map(not)));

export function requestOf(gates: GateBuilder, plan: BusPlan, bitsOf: BitsOf): Request {
  const level = (source: Source | undefined): Literal => (source ? bitsOf(source)[0] : TRUE);
  const asked = allOf(gates, plan.request.map(level));
  const write = plan.write ? bitsOf(plan.write) : [];
  const reads = allOf(gates, [asked, not(anyOf(gates, write)), level(plan.read)]);
  const lanes = plan.byteEnables ? bitsOf(plan.byteEnables) : write;
  const within = new Array<Literal>(plan.addressing === 'unaligned' ? 0 : Math.log2(plan.width)).fill(FALSE);
  return {
    reads,
    fetches: plan.carries === 'data' ? FALSE : gates.and(reads, level(plan.fetch)),
    writes: gates.and(asked, anyOf(gates, write)),
    strobes: plan.write ? Array.from({ length: plan.width }, (_, lane) => lanes[lane] ?? lanes[0]) : [],
    data: plan.writeData ? bitsOf(plan.writeData) : [],
    address: [...within, ...bitsOf(plan.address).slice(plan.addressing === 'byte' ? within.length : 0)],
  };
}

/** The registers of `BusState`. */
export interface BusRegisters {
  readonly acknowledged: Literal;
  readonly waited: readonly Literal[];
  readonly held: readonly Literal[];
}

export const waitedBits = ({ latency }: BusPlan): number => Math.ceil(Math.log2(Math.max(1, latency)));

export interface Answer {
  readonly acknowledge: Literal;
  readonly readData: readonly Literal[];
  /** Whether the word at the address is needed in this cycle. */
  readonly looksUp: Literal;
  /** The transfers that the clock edge makes. */
  readonly fetched: Literal;
  readonly wrote: Literal;
  readonly next: BusRegisters;
}

/** The memory's side of a bus: `Bus` as gates. `word` is what memory holds at the request's address. */
export function answerOf(
  gates: GateBuilder,
  plan: BusPlan,
  request: Request,
  { acknowledged, waited, held }: BusRegisters,
  word: readonly Literal[],
  inReset: Literal,
): Answer {
  const { protocol, latency } = plan;
  const reads = plan.acknowledge ? gates.and(request.reads, not(inReset)) : request.reads;
  const writes = gates.and(request.writes, not(inReset));
  const active = gates.or(reads, writes);
  const closes = protocol === 'four-phase' || (latency > 0 && protocol !== 'synchronous') ? acknowledged : FALSE;
  const due = allOf(
    gates,
    waited.map((bit, index) => bit ^ (~((latency - 1) >> index) & 1)),
  );
  const transfers = allOf(gates, [not(closes), active, due]);
  const waits = allOf(gates, [not(closes), active, not(due)]);
  const loads = gates.and(transfers, reads);
  const looksUp = latency === 0 ? reads : loads;
  const choose = (select: Literal): Literal[] => held.map((bit, index) => gates.mux(select, word[index], bit));
  return {
    acknowledge: latency === 0 ? active : acknowledged,
    readData: latency === 0 ? choose(reads) : held,
    looksUp,
    fetched: allOf(gates, [transfers, request.fetches, not(inReset)]),
    wrote: gates.and(transfers, writes),
    next: {
      acknowledged: gates.or(transfers, protocol === 'four-phase' ? gates.and(closes, active) : FALSE),
      waited: waited.map((bit, index) => gates.and(waits, gates.xor(bit, allOf(gates, waited.slice(0, index))))),
      held: choose(loads),
    },
  };
}
