import { bitCount, type Circuit, FALSE, type Literal, nodeOf, not, Op, type Register } from '../../circuit/circuit.js';
import { Copier } from '../../circuit/copier.js';
import { GateBuilder } from '../../circuit/gate-builder.js';
import { LoopFound } from '../../circuit/loop.js';
import type { Board } from '../board.js';
import type { BusPlan } from '../bus.js';
import type { Sink } from '../pins.js';
import type { SystemState } from '../system.js';
import { type Answer, answerOf, anyOf, type BitsOf, type Request, requestOf, waitedBits } from './bus-gates.js';

/** Where a bus meets its memory. Each number is the first of some output bits, least significant first. */
export interface MemoryPort {
  readonly plan: BusPlan;
  readonly addressBits: number;
  readonly address: number;
  readonly looksUp: number;
  readonly fetched: number;
  readonly wrote: number;
  readonly strobes: number;
  readonly data: number;
  /** Input bits: what memory holds at the address. */
  readonly word: number;
}

/** A core, its adapter and its bus protocols as one circuit, which lacks only the contents of memory. Plain data. */
export interface BoardCircuit {
  readonly circuit: Circuit;
  /** The first outputs, which decide what memory gives. */
  readonly earlyBits: number;
  /** Those may depend on what it gives, and so take several rounds to settle. */
  readonly iterates: boolean;
  /** An input bit. */
  readonly inReset: number;
  /** An output bit. */
  readonly halts: number;
  readonly ports: readonly MemoryPort[];
  /** Connections that would close a ring of gates, and so go out and come in again. */
  readonly cuts: readonly { readonly output: number; readonly input: number }[];
}

/** The board circuit's registers in a state of its `System`. The core's come first. */
export function registersOf({ buses }: Board, state: SystemState): Uint8Array {
  const bitsOf = (value: number, length: number): number[] => Array.from({ length }, (_, bit) => (value >> bit) & 1);
  const protocols = state.buses.flatMap(({ acknowledged, waited, held }, index) => [
    Number(acknowledged),
    ...bitsOf(waited, waitedBits(buses[index])),
    ...held.flatMap((cell) => bitsOf(cell, 8)),
  ]);
  return Uint8Array.from([...state.registers.flatMap((registers) => [...registers]), ...protocols]);
}

export function boardCircuit(board: Board): BoardCircuit {
  const wiring = new Wiring(board);
  for (;;) {
    try {
      return wiring.close();
    } catch (error) {
      if (!(error instanceof LoopFound)) throw error;
      wiring.cut(error.nodes);
    }
  }
}

/** Builds the board in any order, with a wire for each input of the core and the adapter. */
class Wiring {
  private readonly gates = new GateBuilder();
  private inputCount = 0;
  private readonly next: Literal[] = [];
  private readonly inReset = this.input();
  private readonly sides: { inputs: Literal[]; outputs: Literal[] }[];
  private readonly buses: { plan: BusPlan; request: Request; answer: Answer; word: number }[];
  private readonly halts: Literal;
  private readonly cuts: { value: Literal; input: number }[] = [];

  constructor(board: Board) {
    const { core, adapter, reset, haltSignal } = board;
    this.sides = (adapter ? [core, adapter] : [core]).map((circuit) => this.place(circuit, circuit === core));
    this.buses = board.buses.map((plan) => this.serve(plan));
    for (const { to, bits } of board.constants) this.drive(to, bits);
    for (const { from, to } of board.links) this.drive(to, this.bitsOf(from));
    if (reset) this.drive(reset.to, [this.inReset ^ reset.level ^ 1]);
    this.halts = this.gates.and(anyOf(this.gates, haltSignal ? this.bitsOf(haltSignal) : []), not(this.inReset));
  }

  /** Throws `LoopFound` while a ring is left. */
  close(): BoardCircuit {
    const source = this.gates.nodes();
    const gates = new GateBuilder(source.op.length);
    const inputs = Array.from({ length: this.inputCount }, (_, bit) => gates.node(Op.Input, bit));
    const states = this.next.map((_, index) => gates.node(Op.State, index));
    let iterates = this.cuts.length > 0;
    let early = true;
    const copier = new Copier(source, gates, (node) => {
      if (source.op[node] === Op.State) return states[source.a[node]];
      iterates ||= early && node !== nodeOf(this.inReset);
      return inputs[source.a[node]];
    });
    const outputs: Literal[] = [];
    const show = (...bits: readonly Literal[]): number =>
      outputs.push(...bits.map((bit) => copier.copy(bit))) - bits.length;

    const cuts = this.cuts.map(({ value, input }) => ({ output: show(value), input }));
    const lookUps = this.buses.map(({ request, answer }) => ({
      address: show(...request.address),
      looksUp: show(answer.looksUp),
    }));
    const earlyBits = outputs.length;
    early = false;
    const ports = this.buses.map(({ plan, request, answer, word }, index) => ({
      ...{ plan, addressBits: request.address.length, word, ...lookUps[index] },
      ...{ fetched: show(answer.fetched), wrote: show(answer.wrote) },
      ...{ strobes: show(...request.strobes), data: show(...request.data) },
    }));
    const halts = show(this.halts);
    const registers = this.next.map((next, index): Register => ({
      name: '',
      state: states[index],
      next: copier.copy(next),
      initial: 0,
    }));
    const circuit = {
      ...gates.nodes(),
      inputs: [{ name: 'inputs', bits: inputs }],
      outputs: [{ name: 'outputs', bits: outputs }],
      registers,
      clocks: [],
    };
    return { circuit, earlyBits, iterates, inReset: 0, halts, ports, cuts };
  }

  cut(ring: readonly number[]): void {
    const { op, a } = this.gates.nodes();
    const wire = ring.find((node) => op[node] === Op.Wire)!;
    this.cuts.push({ value: a[wire], input: this.inputCount });
    this.gates.replace(wire, this.input());
  }

  private input(): Literal {
    return this.gates.node(Op.Input, this.inputCount++);
  }

  private store(count: number): Literal[] {
    return Array.from({ length: count }, () => this.gates.node(Op.State, this.next.push(FALSE) - 1));
  }

  private place(circuit: Circuit, faulted: boolean): { inputs: Literal[]; outputs: Literal[] } {
    const { gates, next } = this;
    const inputs = Array.from({ length: bitCount(circuit.inputs) }, () => gates.node(Op.Wire, FALSE));
    const first = next.length;
    const states = this.store(circuit.registers.length);
    // Whether a site executes is of no use here, and only the core's sites may answer to a fault's label.
    const op = faulted ? circuit.op : circuit.op.map((kind) => (kind === Op.Site ? Op.Wire : kind));
    const b = circuit.b.map((operand, node) => (circuit.op[node] === Op.Site ? not(FALSE) : operand));
    // A snapshot names a site by its node in the core.
    const origin = circuit.origin.map((_, node) => node);
    const leaf = (node: number): Literal => (op[node] === Op.Input ? inputs : states)[circuit.a[node]];
    const copier = new Copier({ ...circuit, op, b, origin }, gates, leaf);
    circuit.registers.forEach((register, index) => (next[first + index] = copier.copy(register.next)));
    return { inputs, outputs: circuit.outputs.flatMap(({ bits }) => bits.map((bit) => copier.copy(bit))) };
  }

  private serve(plan: BusPlan): { plan: BusPlan; request: Request; answer: Answer; word: number } {
    const first = this.next.length;
    const [[acknowledged], waited, held] = [1, waitedBits(plan), plan.width * 8].map((count) => this.store(count));
    const word = this.inputCount;
    const request = requestOf(this.gates, plan, this.bitsOf);
    const contents = held.map(() => this.input());
    const answer = answerOf(this.gates, plan, request, { acknowledged, waited, held }, contents, this.inReset);
    const { next } = answer;
    [next.acknowledged, ...next.waited, ...next.held].forEach((value, index) => (this.next[first + index] = value));
    if (plan.acknowledge) this.drive(plan.acknowledge, [answer.acknowledge]);
    if (plan.readData) this.drive(plan.readData, answer.readData);
    return { plan, request, answer, word };
  }

  private readonly bitsOf: BitsOf = ({ pins, inverted }) =>
    pins.map((pin) => this.sides[pin & 1].outputs[pin >> 1] ^ Number(inverted));

  private drive({ pins, inverted }: Sink, bits: readonly Literal[]): void {
    pins.forEach((takers, index) => {
      for (const pin of takers) {
        this.gates.replace(nodeOf(this.sides[pin & 1].inputs[pin >> 1]), bits[index] ^ Number(inverted));
      }
    });
  }
}
