import { FALSE, type Literal, not, TRUE } from '../circuit/circuit.js';
import type { Assignment, Expression, Reference, Target } from '../elaborate/design.js';
import { narrowed, sameBits, staticWindow, wholeWindow, type Window } from '../elaborate/window.js';
import { claimMemory } from '../source/exhaustion.js';
import { LIMITS } from '../source/limits.js';
import { choose, resize, shift } from './arithmetic.js';
import type { Word } from './builder.js';
import type { Context } from './context.js';
import type { Evaluator } from './evaluator.js';
import { positionsOf, reachOf } from './selects.js';
import { SynthesisBuilder } from './synthesis-builder.js';
import type { Variables } from './variables.js';

const BYTES_A_WRITE = 128;

/** Carries out the assignments of a process. */
export class Assigner {
  constructor(
    private readonly context: Context,
    private readonly variables: Variables,
    private readonly evaluator: Evaluator,
  ) {}

  assign(node: Assignment): void {
    if (this.latchesItself(node)) return this.assignLatch(node);
    const word = this.evaluator.word(node.value);
    const tap = this.context.probe.tap(node, this.variables.path);
    this.write(node.target, tap ? word.map(tap) : word, node.blocking);
  }

  /** `guards` has a condition for each bit, where not all are written. */
  write(target: Target, word: Word, blocking: boolean, guards?: Word): void {
    const { net } = this.context;
    const { store } = this.variables;
    if (net instanceof SynthesisBuilder && !guards && this.isShifted(target))
      return this.writeShifted(target[0], word, blocking);
    const places = target.map((part) => this.placesOf(part));
    let low = word.length;
    target.forEach(({ signal, type }, part) => {
      const first = this.variables.slotOf(signal, blocking);
      low -= type.width;
      for (const { window, hit } of places[part]) {
        for (let bit = window.from; bit < window.to; bit++) {
          store.assignIf(guards ? net.and(hit, guards[low + bit]) : hit, first + window.offset + bit, word[low + bit]);
        }
      }
    });
  }

  /** Whether it is a select, at a variable place, of a clocked vector that is numbered down to 0. */
  private isShifted([{ signal, steps }, other]: Target): boolean {
    if (other || steps.length !== 1 || signal.type.width < 2 || signal.kind === 'local' || this.variables.combinational)
      return false;
    const [{ index, unpacked, stride, bias, direction }] = steps;
    return index !== undefined && !unpacked && stride === 1 && bias === 0 && direction === 1 && !index.signed;
  }

  /** Synthesis writes `v[i]` by shifting a mask and the data, where simulation needs only a decoder. */
  private writeShifted({ signal, steps, syntax }: Reference, word: Word, blocking: boolean): void {
    const { net } = this.context;
    const { store } = this.variables;
    const [index] = this.evaluator.indices(steps, syntax.span);
    net.at(syntax.span, 'shifter');
    const placed = (bits: Word): Word => shift(net, resize(bits, signal.type.width), index!, true, FALSE);
    const [mask, data] = [placed(word.map(() => TRUE)), placed(word)];
    const [first, before] = [this.variables.slotOf(signal, blocking), this.variables.view(signal, syntax.span)];
    mask.forEach((hit, bit) => {
      const old = blocking ? before(bit) : net.mux(store.enables[first + bit], store.values[first + bit], before(bit));
      store.set(first + bit, TRUE, net.or(net.and(old, not(hit)), data[bit]));
    });
  }

  private placesOf(reference: Reference): { window: Window; hit: Literal }[] {
    const { signal, steps, type, syntax } = reference;
    const { net } = this.context;
    const indices = this.evaluator.indices(steps, syntax.span);
    const reached = reachOf(reference, indices);
    if (reached > type.width) claimMemory(BYTES_A_WRITE * LIMITS.memoryBits.check(reached, syntax.span), syntax.span);
    let places = [{ window: wholeWindow(signal.type.width), hit: TRUE }];
    steps.forEach((step, depth) => {
      const positions = positionsOf(net, step, indices[depth]);
      places = places.flatMap((outer) =>
        positions.map(({ position, hit }) => ({
          window: narrowed(outer.window, step, position),
          hit: net.and(outer.hit, hit),
        })),
      );
    });
    return places;
  }

  /** In a combinational process, `q = q` and `q = open ? d : q` describe a latch, not a loop. */
  private latchesItself({ target, value, blocking }: Assignment): boolean {
    const { variables } = this;
    if (!variables.combinational || target.length > 1 || target[0].signal.kind === 'local') return false;
    if (!keeps(value, target[0])) return false;
    const { offset, from, to } = staticWindow(target[0]);
    const first = variables.slotOf(target[0].signal, blocking) + offset;
    return variables.store.enables.slice(first + from, first + to).every((enable) => enable === FALSE);
  }

  private assignLatch(node: Assignment): void {
    const { net, probe } = this.context;
    const change = this.changeOf(node.value, node.target[0]);
    if (!change) return;
    const [tap, idle] = [probe.tap(node, this.variables.path), probe.tap(node, FALSE)];
    // A stuck bit is written whether or not the latch is open.
    const stuck = (bit: number): Literal => (idle ? net.or(idle(FALSE, bit), not(idle(TRUE, bit))) : FALSE);
    const guards = change.word.map((_, bit) => net.or(change.when, stuck(bit)));
    this.write(node.target, tap ? change.word.map(tap) : change.word, node.blocking, guards);
  }

  /** When a value is other than the target itself, and what it is then. */
  private changeOf(node: Expression, target: Reference): { when: Literal; word: Word } | undefined {
    const { net } = this.context;
    if (!keeps(node, target)) return { when: TRUE, word: this.evaluator.word(node) };
    if (node.kind !== 'conditional') return undefined;
    const condition = this.evaluator.truth(node.condition);
    const [then, otherwise] = [this.changeOf(node.then, target), this.changeOf(node.otherwise, target)];
    net.at(node.span, 'select');
    const word = then && otherwise ? choose(net, condition, then.word, otherwise.word) : (then ?? otherwise)?.word;
    return word && { when: net.mux(condition, then?.when ?? FALSE, otherwise?.when ?? FALSE), word };
  }
}

function keeps(node: Expression, target: Reference): boolean {
  for (; node.kind === 'conditional'; node = node.otherwise) if (keeps(node.then, target)) return true;
  if (node.kind === 'resize' && node.width === node.operand.width) return keeps(node.operand, target);
  return node.kind === 'read' && node.width === target.type.width && sameBits(node.reference, target);
}
