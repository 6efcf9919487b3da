import { FALSE, type Literal, nodeOf, not, Op, TRUE } from './circuit.js';
import { fanOuts } from './fan-out.js';
import { cofactor, type Flat } from './flatten.js';
import type { Origin, Storage, Trigger } from './network.js';

/** `select ? high : low`. */
interface Choice {
  readonly select: Literal;
  readonly high: Literal;
  readonly low: Literal;
}

/** A value that a register takes while `enable` is true. Otherwise it holds. */
interface Load {
  readonly enable: Literal;
  readonly data: Literal;
}

/** Leaves an asynchronous reset to its own pin: the clock's data no longer repeats it. */
export function separateResets({ network, nodes, storage }: Flat): void {
  for (const element of storage) {
    const { level, triggers } = element;
    if (!level) continue;
    element.triggers = triggers.map((trigger) => ({
      ...trigger,
      data: cofactor(network, nodes, not(level.enable), trigger.data),
    }));
  }
}

/**
 * Turns the multiplexers that reset a flip-flop, or feed it its own value, into reset and enable pins, as synthesis
 * does. The bits of a register then share their control logic. A reset becomes a first trigger on the same edge.
 */
export function extractControlPins(flat: Flat, origins: readonly Origin[]): void {
  const finder = new PinFinder(flat, origins);
  for (const element of flat.storage) {
    const [trigger, ...others] = element.triggers;
    if (trigger?.enable === TRUE && others.length === 0) element.triggers = finder.split(element, trigger);
  }
}

class PinFinder {
  private readonly readers: Int32Array;

  constructor(
    private readonly flat: Flat,
    private readonly origins: readonly Origin[],
  ) {
    this.readers = fanOuts(flat);
  }

  split({ state, level }: Storage, trigger: Trigger): Trigger[] {
    const { network, nodes } = this.flat;
    let [reset, value, rest] = [FALSE, -1, trigger.data];
    for (let choice = this.choice(rest); choice && !level; choice = this.choice(rest)) {
      const { select, high, low } =
        choice.low <= TRUE ? { select: not(choice.select), high: choice.low, low: choice.high } : choice;
      if (high > TRUE || high === not(value)) break;
      network.origin = nodes.origin[nodeOf(rest)];
      [reset, value, rest] = [network.or(reset, select), high, low];
    }
    const load = { ...trigger, ...this.load(rest, state) };
    return reset === FALSE ? [load] : [{ ...trigger, enable: reset, data: value }, load];
  }

  /** A multiplexer of the source that nothing else reads. With a constant input it has become an And. */
  private choice(literal: Literal): Choice | undefined {
    const { op, a, b, c, origin } = this.flat.nodes;
    const [node, inverted] = [nodeOf(literal), literal & 1];
    if (this.readers[node] !== 1) return undefined;
    if (op[node] === Op.Mux) return { select: c[node], high: a[node] ^ inverted, low: b[node] ^ inverted };
    if (op[node] !== Op.And || this.origins[origin[node]]?.kind !== 'select') return undefined;
    const breadth = (operand: Literal): number => this.readers[nodeOf(operand)];
    const [select, data] = breadth(a[node]) >= breadth(b[node]) ? [a[node], b[node]] : [b[node], a[node]];
    return { select, high: data ^ inverted, low: FALSE ^ inverted };
  }

  private load(root: Literal, state: Literal): Load {
    const { network, nodes } = this.flat;
    const tree: [Literal, Choice][] = [];
    for (const pending = [root]; pending.length > 0;) {
      const literal = pending.pop()!;
      const choice = this.choice(literal);
      if (!choice) continue;
      const held = choice.low <= TRUE && nodeOf(choice.select) === nodeOf(state);
      const turned = held ? { ...choice, select: choice.high ^ choice.low, high: choice.select ^ choice.low } : choice;
      tree.push([literal, turned]);
      pending.push(turned.high, turned.low);
    }
    const loads = new Map<Literal, Load>([[state, { enable: FALSE, data: state }]]);
    const loadOf = (literal: Literal): Load => loads.get(literal) ?? { enable: TRUE, data: literal };
    for (const [literal, { select, high, low }] of tree.reverse()) {
      if (!loads.has(high) && !loads.has(low)) continue;
      const [first, second] = [loadOf(high), loadOf(low)];
      network.origin = nodes.origin[nodeOf(literal)];
      const only = first.enable === FALSE ? second : second.enable === FALSE ? first : undefined;
      loads.set(literal, {
        enable: network.mux(select, first.enable, second.enable),
        data: only?.data ?? network.mux(select, first.data, second.data),
      });
    }
    return loadOf(root);
  }
}
