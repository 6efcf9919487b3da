import { type Circuit, type Literal, type Logic, Op, type PowerUp, X } from '../circuit/circuit.js';
import type { Stimulus } from '../stimulus/stimulus.js';
import { type EngineFault, Flag, NOT_DETECTED, type Verdicts } from './types.js';

const and = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a === 1 && b === 1 ? 1 : X);
const xor = (a: number, b: number): number => (a === X || b === X ? X : a ^ b);
const mux = (select: number, high: number, low: number): number =>
  select === 1 ? high : select === 0 || high === low ? low : X;
const invert = (value: number): number => xor(value, 1);
/** What a site that is slow to leave `stuck` shows, where its input was `before` a cycle ago. */
const late = (now: number, before: number, stuck: number): number =>
  stuck ? invert(and(invert(now), invert(before))) : and(now, before);

/** One machine, node by node. It shares no code with the fast engine, which it is there to judge. */
export class ReferenceMachine {
  private readonly values: Uint8Array;
  private readonly unknown: Logic;
  /** By site node of a transition fault: its input in the cycle before. */
  private readonly before = new Map<number, number>();
  private time = 0;
  state: number[];

  constructor(
    private readonly circuit: Circuit,
    init: PowerUp,
    private readonly fault?: EngineFault,
  ) {
    this.values = new Uint8Array(circuit.op.length);
    this.unknown = init === 'x' ? X : 0;
    this.state = circuit.registers.map(({ initial }) => initial ?? (init === 'x' ? X : Number(init)));
  }

  value(literal: Literal): Logic {
    const value = this.values[literal >> 1];
    return (value === X ? X : value ^ (literal & 1)) as Logic;
  }

  /** Settles the circuit on `inputs` and returns the outputs. The values stay readable until the next call. */
  cycle(inputs: Uint8Array): Logic[] {
    const { circuit, values } = this;
    const upset = this.fault?.upset;
    if (upset?.cycle === this.time) this.state[upset.register] = invert(this.state[upset.register]);
    this.time++;
    values[1] = this.unknown;
    for (let node = 2; node < values.length; node++) values[node] = this.evaluate(node, inputs);
    this.state = circuit.registers.map(({ next }) => this.value(next));
    return circuit.outputs.flatMap(({ bits }) => bits.map((bit) => this.value(bit)));
  }

  private evaluate(node: number, inputs: Uint8Array): number {
    const { op, a, b, c } = this.circuit;
    switch (op[node]) {
      case Op.Input:
        return inputs[a[node]] === X ? this.unknown : inputs[a[node]];
      case Op.State:
        return this.state[a[node]];
      case Op.And:
        return and(this.value(a[node]), this.value(b[node]));
      case Op.Xor:
        return xor(this.value(a[node]), this.value(b[node]));
      case Op.Mux:
        return mux(this.value(c[node]), this.value(a[node]), this.value(b[node]));
      case Op.Site:
        return this.fault?.label === c[node] ? this.faultySite(node, this.fault) : this.value(a[node]);
      default:
        throw new Error(`node ${node} has no place in a circuit`);
    }
  }

  private faultySite(node: number, { stuck, slow }: EngineFault): number {
    if (!slow) return stuck;
    const now = this.value(this.circuit.a[node]);
    const before = this.before.get(node) ?? now;
    this.before.set(node, now);
    return late(now, before, stuck);
  }
}

/** Simulates each fault alone, from power-up. */
export function referenceVerdicts(
  circuit: Circuit,
  faults: readonly EngineFault[],
  stimulus: Stimulus,
  init: PowerUp,
): Verdicts {
  const { responses, seen, state } = runFaultFree(circuit, stimulus, init);
  const detectedAt = new Int32Array(faults.length).fill(NOT_DETECTED);
  const flags = new Uint8Array(faults.length);
  faults.forEach((fault, index) => {
    const { label, stuck, slow, upset } = fault;
    const steps = [...(seen.get(label) ?? [])].map((step) => ({ now: step >> 2, before: step & 3 }));
    if (steps.length > 0) flags[index] |= Flag.Executed;
    if (steps.some(({ now, before }) => now !== (slow ? late(now, before, stuck) : stuck)))
      flags[index] |= Flag.Excited;

    const machine = new ReferenceMachine(circuit, init, fault);
    let cycle = 0;
    for (const inputs of stimulus) {
      const sound = responses[cycle];
      const wrong = machine.cycle(inputs).filter((value, bit) => sound[bit] !== X && value !== sound[bit]);
      if (wrong.includes(X)) flags[index] |= Flag.Potential;
      if (wrong.some((value) => value !== X)) {
        detectedAt[index] = cycle;
        break;
      }
      cycle++;
    }
    const hasPassed = upset && upset.cycle < cycle && cycle === responses.length;
    if (hasPassed && machine.state.join() === state.join()) flags[index] |= Flag.Masked;
  });
  return { cycles: responses.length, detectedAt, flags };
}

/**
 * The outputs of each cycle; the steps that each label's sites took while they executed, each four times its value
 * plus the value before; and the last state.
 */
function runFaultFree(
  circuit: Circuit,
  stimulus: Stimulus,
  init: PowerUp,
): { responses: Logic[][]; seen: Map<number, Set<number>>; state: number[] } {
  const machine = new ReferenceMachine(circuit, init);
  const sites = [...circuit.op.keys()].filter((node) => circuit.op[node] === Op.Site);
  const seen = new Map(sites.map((node) => [circuit.c[node], new Set<number>()]));
  const responses: Logic[][] = [];
  const last: Logic[] = [];
  for (const inputs of stimulus) {
    responses.push(machine.cycle(inputs));
    sites.forEach((node, site) => {
      const now = machine.value(circuit.a[node]);
      const before = last[site] ?? now;
      last[site] = now;
      if (machine.value(circuit.b[node]) !== 0) seen.get(circuit.c[node])?.add(now * 4 + before);
    });
  }
  return { responses, seen, state: machine.state };
}
