import { FALSE, type Literal, nodeOf, not, Op, TRUE } from './circuit.js';
import { fanOuts } from './fan-out.js';
import { cofactor, type Flat } from './flatten.js';
import type { Origin, Storage, Trigger } from './network.js';

/** The kinds of logic in which an And is a multiplexer with a constant input. */
const CHOOSING: readonly Origin['kind'][] = ['select', 'register', 'array'];

/** `select ? high : low`; or, without a select, the Or of two terms of a `case`, inverted where `sense` is 1. */
interface Choice {
  readonly select?: Literal;
  readonly high: Literal;
  readonly low: Literal;
  readonly sense: number;
}

/** A register keeps its value while `holds` is true. Otherwise it takes `data`, which is undefined if it never does. */
interface Load {
  readonly holds: Literal;
  readonly data?: Literal;
}

/** Leaves an asynchronous reset to its own pin: the clock's data no longer repeats it. */
export function separateResets({ network, storage }: Flat): void {
  for (const element of storage) {
    const { level, triggers } = element;
    if (!level) continue;
    element.triggers = triggers.map((trigger) => ({
      ...trigger,
      data: cofactor(network, not(level.enable), trigger.data),
    }));
  }
}

/**
 * Turns the multiplexers that feed a flip-flop its own value into an enable pin, as synthesis does. The bits of a
 * register then share their control logic.
 */
export function extractEnables(flat: Flat, origins: readonly Origin[]): void {
  const { network } = flat;
  const muxes = new Multiplexers(flat, origins);
  forEachFlipFlop(flat, (element, trigger) => {
    const { holds, data = element.state } = muxes.load(trigger.data, element.state);
    element.triggers = [{ ...trigger, enable: network.and(trigger.enable!, not(holds)), data }];
  });
}

/** Turns the multiplexers that load a constant into a reset pin, which is a first trigger on the same edge. */
export function extractResets(flat: Flat, origins: readonly Origin[]): void {
  const { network, nodes } = flat;
  const muxes = new Multiplexers(flat, origins);
  forEachFlipFlop(flat, (element, trigger) => {
    let { data, enable = TRUE } = trigger;
    let [reset, value, overrides] = [FALSE, -1, false];
    for (let choice = muxes.choice(data); choice?.select !== undefined && !element.level; choice = muxes.choice(data)) {
      if (choice.low > TRUE || choice.low === not(value)) break;
      const selected = not(choice.select);
      const always = cofactor(network, selected, enable) === TRUE;
      // A cell's reset either overrides its enable or obeys it, and an array's write data is no reset.
      if (!always && (overrides || origins[nodes.origin[nodeOf(element.state)]]?.kind === 'array')) break;
      network.origin = nodes.origin[nodeOf(data)];
      reset = network.or(reset, always ? selected : network.and(selected, enable));
      if (always) enable = cofactor(network, choice.select, enable);
      [value, data, overrides] = [choice.low, choice.high, always];
    }
    if (reset === FALSE) return;
    element.triggers = [
      { ...trigger, enable: reset, data: value },
      { ...trigger, enable, data },
    ];
  });
}

function forEachFlipFlop({ storage }: Flat, visit: (element: Storage, trigger: Trigger) => void): void {
  for (const element of storage) if (element.triggers.length === 1) visit(element, element.triggers[0]);
}

/** The multiplexers of the source that only one gate or pin reads. */
class Multiplexers {
  private readonly readers: Int32Array;

  constructor(
    private readonly flat: Flat,
    private readonly origins: readonly Origin[],
  ) {
    this.readers = fanOuts(flat);
    // Flip-flops that load the same data each had a multiplexer of their own in the source.
    const loaded = flat.storage.flatMap(({ triggers }) => triggers.map(({ data }) => nodeOf(data)));
    for (const node of loaded) this.readers[node]--;
    for (const node of new Set(loaded)) this.readers[node]++;
  }

  /** With a constant input a multiplexer has become an And. Its select is the marked or most read operand. */
  choice(literal: Literal, state = FALSE): Choice | undefined {
    const { op, a, b, c, origin } = this.flat.nodes;
    const [node, sense] = [nodeOf(literal), literal & 1];
    if (this.readers[node] !== 1) return undefined;
    if (op[node] === Op.Mux) return { select: c[node], high: a[node] ^ sense, low: b[node] ^ sense, sense };
    const { kind, exclusive }: Partial<Origin> = this.origins[origin[node]] ?? {};
    if (op[node] !== Op.And || !CHOOSING.includes(kind)) return undefined;
    if (exclusive) return { high: a[node] ^ sense, low: b[node] ^ sense, sense };
    const breadth = (operand: Literal): number => {
      if (op[nodeOf(operand)] === Op.Site) return Infinity;
      return operand === (state ^ sense) ? 0 : this.readers[nodeOf(operand)];
    };
    const [select, data] = breadth(a[node]) >= breadth(b[node]) ? [a[node], b[node]] : [b[node], a[node]];
    return { select, high: data ^ sense, low: FALSE ^ sense, sense };
  }

  load(root: Literal, state: Literal): Load {
    const tree: [Literal, Choice][] = [];
    for (const pending = [root]; pending.length > 0;) {
      const literal = pending.pop()!;
      const choice = this.choice(literal, state);
      if (!choice) continue;
      tree.push([literal, choice]);
      pending.push(choice.high, choice.low);
    }
    const loads = new Map<Literal, Load>([[state, { holds: TRUE }]]);
    const loadOf = (literal: Literal): Load => loads.get(literal) ?? { holds: FALSE, data: literal };
    for (const [literal, choice] of tree.reverse()) {
      if (!loads.has(choice.high) && !loads.has(choice.low)) continue;
      this.flat.network.origin = this.flat.nodes.origin[nodeOf(literal)];
      loads.set(literal, this.joined(choice, loadOf(choice.high), loadOf(choice.low)));
    }
    return loadOf(root);
  }

  private joined({ select, sense }: Choice, high: Load, low: Load): Load {
    const { network } = this.flat;
    const holds = select === undefined ? network.or(high.holds, low.holds) : network.mux(select, high.holds, low.holds);
    if (high.data === undefined || low.data === undefined) return { holds, data: high.data ?? low.data };
    if (select === undefined) return { holds, data: network.and(high.data ^ sense, low.data ^ sense) ^ sense };
    return { holds, data: network.mux(select, high.data, low.data) };
  }
}
