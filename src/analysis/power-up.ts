import { type Circuit, type Literal, type Logic, nodeOf, Op, type PowerUp, UNKNOWN, X } from '../circuit/circuit.js';
import { Machine } from '../engine/machine.js';
import { ReferenceMachine } from '../engine/reference.js';
import type { Diagnostic } from '../source/diagnostic.js';
import type { Stimulus } from '../stimulus/stimulus.js';

/** An unknown is traced back through this many cycles. What holds it then is taken as its cause. */
const CYCLES_TRACED = 64;
/** Most dependences show right after reset, and this many plain cycles cost less than building the fast machine. */
const FIRST_CYCLES = 16;
const NAMES_SHOWN = 6;

/** The first output that is unknown, or that in a two-valued run may depend on the power-up value. */
export interface UnknownOutput {
  readonly cycle: number;
  readonly output: string;
  /** By Verilog name, with the number of bits to blame. An array is one name. */
  readonly registers: readonly { readonly name: string; readonly bits: number }[];
  /** Inputs that the stimulus left unknown. */
  readonly inputs: readonly string[];
  /** Whether an `x` in the source or an undriven net has a part in it. */
  readonly literal: boolean;
}

/** A cycle of the fault-free run, kept so that it can be looked into. */
interface Moment {
  readonly inputs: Uint8Array;
  readonly state: () => readonly Logic[];
}

/** Outputs before cycle `from` are not looked at: none is expected to be known until a reset has acted. */
export function findUnknownOutput(
  design: Circuit,
  stimulus: Stimulus,
  init: PowerUp,
  from = 0,
): UnknownOutput | undefined {
  const twoValued = init !== 'x';
  if (twoValued && design.registers.every(({ initial }) => initial !== undefined)) return undefined;
  const circuit = twoValued ? withoutUnknown(design) : design;
  const vectors = function* (): Generator<Uint8Array> {
    for (const vector of stimulus) yield twoValued ? vector.map((bit) => bit & 1) : vector.slice();
  };
  const found = search(plainRun(circuit, vectors()), from) ?? search(fastRun(circuit, vectors(), twoValued), from);
  if (!found) return undefined;
  const bits = circuit.outputs.flatMap(({ name, bits }) => bits.map((literal) => ({ name, literal })));
  const { name, literal } = bits[found.bit];
  return { cycle: found.cycle, output: name, ...traceBack(circuit, found.history, literal) };
}

export function describeUnknownOutput(
  { cycle, output, registers, inputs, literal }: UnknownOutput,
  init: PowerUp,
): Diagnostic {
  const names = registers.slice(0, NAMES_SHOWN).map(({ name }) => name);
  const more = registers.length > names.length ? ` and ${registers.length - names.length} more` : '';
  const causes = [
    ...(names.length > 0 ? [`the power-up value of ${names.join(', ')}${more}`] : []),
    ...(inputs.length > 0 ? [`an unknown value on ${inputs.join(', ')}`] : []),
    ...(literal ? ['an x in the source or an undriven net'] : []),
  ].join(', and ');
  if (init === 'x') {
    return {
      message: `output '${output}' is unknown in cycle ${cycle}, because of ${causes}`,
      hint: 'An unknown output detects no fault. Reset or write such registers before they are read.',
    };
  }
  return {
    message: `output '${output}' in cycle ${cycle} may depend on ${causes}`,
    hint: `The run assumes ${init}. Reset or write such registers before they are read, or grade with --init x.`,
  };
}

/** A two-valued run reads `x` as 0. */
function withoutUnknown(circuit: Circuit): Circuit {
  const known = (literal: Literal): Literal => (nodeOf(literal) === nodeOf(UNKNOWN) ? literal & 1 : literal);
  const { op } = circuit;
  return {
    ...circuit,
    a: circuit.a.map((operand, node) => (op[node] > Op.State ? known(operand) : operand)),
    b: circuit.b.map(known),
    c: circuit.c.map((operand, node) => (op[node] === Op.Mux ? known(operand) : operand)),
    outputs: circuit.outputs.map(({ name, bits }) => ({ name, bits: bits.map(known) })),
    registers: circuit.registers.map((register) => ({ ...register, next: known(register.next) })),
  };
}

/** Each cycle, with the index of its first unknown output bit or -1. */
type Run = Iterable<[Moment, number]>;

function* plainRun(circuit: Circuit, vectors: Iterable<Uint8Array>): Run {
  const machine = new ReferenceMachine(circuit, 'x');
  let cycles = 0;
  for (const inputs of vectors) {
    const unknown = machine.cycle(inputs).indexOf(X);
    const state = circuit.registers.map((register) => machine.value(register.state));
    yield [{ inputs, state: () => state }, unknown];
    if (++cycles === FIRST_CYCLES) return;
  }
}

function* fastRun(circuit: Circuit, vectors: Iterable<Uint8Array>, onlyFromState: boolean): Run {
  const machine = new Machine(circuit, 'x');
  const read = (): Logic[] => circuit.registers.map((_, index) => machine.register(index));
  let cycles = 0;
  for (const inputs of vectors) {
    if (onlyFromState && ++cycles % CYCLES_TRACED === 0 && !read().includes(X)) return;
    const saved = machine.save();
    machine.inputs.set(inputs);
    machine.settle();
    yield [{ inputs, state: () => (machine.restore(saved), read()) }, machine.outputs.indexOf(X)];
    machine.tick();
  }
}

/** `history` has the latest cycle first. */
function search(run: Run, from: number): { cycle: number; bit: number; history: Moment[] } | undefined {
  const history: Moment[] = [];
  let cycle = 0;
  for (const [moment, bit] of run) {
    if (history.unshift(moment) > CYCLES_TRACED) history.pop();
    if (bit >= 0 && cycle >= from) return { cycle, bit, history };
    cycle++;
  }
  return undefined;
}

function traceBack(
  circuit: Circuit,
  history: readonly Moment[],
  output: Literal,
): Omit<UnknownOutput, 'cycle' | 'output'> {
  const { op, a, registers } = circuit;
  const sources = new Set<number>();
  let [wanted, holders] = [[output], [] as number[]];
  for (const moment of history) {
    if (wanted.length === 0) break;
    const leaves = unknownLeaves(circuit, replay(circuit, moment), wanted);
    for (const node of leaves) if (op[node] !== Op.State) sources.add(node);
    holders = leaves.filter((node) => op[node] === Op.State).map((node) => a[node]);
    wanted = holders.map((index) => registers[index].next);
  }
  const counts = new Map<string, number>();
  for (const index of holders) {
    const name = registers[index].name.replace(/(\[-?\d+\])*( \(\w+\))?$/, '');
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return {
    registers: [...counts.keys()].sort().map((name) => ({ name, bits: counts.get(name)! })),
    inputs: circuit.inputs.filter(({ bits }) => bits.some((bit) => sources.has(nodeOf(bit)))).map(({ name }) => name),
    literal: sources.has(nodeOf(UNKNOWN)),
  };
}

function replay(circuit: Circuit, moment: Moment): ReferenceMachine {
  const state = moment.state().map((value) => (value === X ? undefined : value));
  const registers = circuit.registers.map((register, index) => ({ ...register, initial: state[index] }));
  const machine = new ReferenceMachine({ ...circuit, registers }, 'x');
  machine.cycle(moment.inputs);
  return machine;
}

/** The registers, inputs and constants whose unknown values reach `roots` in one cycle. */
function unknownLeaves({ op, a, b, c }: Circuit, machine: ReferenceMachine, roots: readonly Literal[]): number[] {
  const operands = (node: number): Literal[] => {
    if (op[node] === Op.Site) return [a[node]];
    if (op[node] !== Op.Mux) return [a[node], b[node]];
    return [[b[node]], [a[node]], [a[node], b[node], c[node]]][machine.value(c[node])];
  };
  const reached = new Set(roots.map(nodeOf));
  for (const node of reached) {
    if (op[node] <= Op.State) continue;
    for (const operand of operands(node)) if (machine.value(operand) === X) reached.add(nodeOf(operand));
  }
  return [...reached].filter((node) => op[node] <= Op.State);
}
