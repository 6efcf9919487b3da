import { type Circuit, type Literal, type Logic, Op, type PowerUp, X } from '../circuit/circuit.js';
import type { Stimulus } from '../stimulus/stimulus.js';
import { Flag, NOT_DETECTED, type StuckAt, type Verdicts } from './types.js';

const and = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a === 1 && b === 1 ? 1 : X);
const xor = (a: number, b: number): number => (a === X || b === X ? X : a ^ b);
const mux = (select: number, high: number, low: number): number =>
  select === 1 ? high : select === 0 || high === low ? low : X;

/** One machine, node by node. It shares no code with the fast engine, which it is there to judge. */
export class ReferenceMachine {
  private readonly values: Uint8Array;
  private readonly unknown: Logic;
  private state: number[];

  constructor(
    private readonly circuit: Circuit,
    init: PowerUp,
    private readonly fault?: StuckAt,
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
        return this.fault?.label === c[node] ? this.fault.stuck : this.value(a[node]);
      default:
        throw new Error(`node ${node} has no place in a circuit`);
    }
  }
}

/** Simulates each fault alone, from power-up. */
export function referenceVerdicts(
  circuit: Circuit,
  faults: readonly StuckAt[],
  stimulus: Stimulus,
  init: PowerUp,
): Verdicts {
  const { responses, seen } = runFaultFree(circuit, stimulus, init);
  const detectedAt = new Int32Array(faults.length).fill(NOT_DETECTED);
  const flags = new Uint8Array(faults.length);
  faults.forEach((fault, index) => {
    const values = [...(seen.get(fault.label) ?? [])];
    if (values.length > 0) flags[index] |= Flag.Executed;
    if (values.some((value) => value !== fault.stuck)) flags[index] |= Flag.Excited;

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
  });
  return { cycles: responses.length, detectedAt, flags };
}

/** The outputs of each cycle, and the values that each label's sites had while they executed. */
function runFaultFree(
  circuit: Circuit,
  stimulus: Stimulus,
  init: PowerUp,
): { responses: Logic[][]; seen: Map<number, Set<Logic>> } {
  const machine = new ReferenceMachine(circuit, init);
  const sites = [...circuit.op.keys()].filter((node) => circuit.op[node] === Op.Site);
  const seen = new Map(sites.map((node) => [circuit.c[node], new Set<Logic>()]));
  const responses: Logic[][] = [];
  for (const inputs of stimulus) {
    responses.push(machine.cycle(inputs));
    for (const node of sites) {
      if (machine.value(circuit.b[node]) !== 0) seen.get(circuit.c[node])?.add(machine.value(circuit.a[node]));
    }
  }
  return { responses, seen };
}
