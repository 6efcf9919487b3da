import { LIMITS } from '../source/limits.js';
import type { Span } from '../source/source-file.js';
import { Bdd, type Fn, ONE, ZERO } from './bdd.js';

export interface CellOutput {
  readonly name: string;
  value: Fn;
  /** Where it is false the pin floats. */
  enable: Fn;
}

/** One stored bit. */
export interface CellState {
  readonly value: Fn;
  initial?: 0 | 1;
  /** When `edge` rises the bit takes `data`. An edge that is `ONE` stands for every cycle. */
  triggers: { readonly edge: Fn; readonly data: Fn }[];
  /** While `enable` is true the bit follows `data`: an open latch, a clear or a preset. */
  enable: Fn;
  data: Fn;
}

/** What a cell does. Variable 0 is Verilog's `x`, the input pins follow, and then the stored bits. */
export class CellFunction extends Bdd {
  readonly outputs: CellOutput[] = [];
  readonly states: CellState[] = [];
  readonly unknown = this.variable(0);

  constructor(
    readonly name: string,
    readonly inputs: readonly string[],
    readonly span?: Span,
  ) {
    super();
    LIMITS.cellInputs.check(inputs.length, span, `'${name}'`);
  }

  input(index: number): Fn {
    return this.variable(1 + index);
  }

  pin(name: string): Fn {
    return this.input(this.inputs.indexOf(name));
  }

  addOutput(name: string, value: Fn, enable: Fn = ONE): this {
    this.outputs.push({ name, value, enable });
    return this;
  }

  addState(): CellState {
    const value = this.variable(1 + this.inputs.length + this.states.length);
    const state: CellState = { value, triggers: [], enable: ZERO, data: ZERO };
    this.states.push(state);
    return state;
  }

  /** Makes `state` follow `data` while `condition` holds, ahead of everything that it did before. */
  force(state: CellState, condition: Fn, data: Fn): void {
    state.data = this.mux(condition, data, state.data);
    state.enable = this.or(condition, state.enable);
  }

  /** Stores the opposite bit, which changes nothing but what a power-up value means. */
  invertState(state: CellState): void {
    const inverted = this.top(state.value);
    const rewrite = (f: Fn): Fn =>
      this.compose(this, f, (variable) => (variable === inverted ? this.not(state.value) : this.variable(variable)));
    for (const output of this.outputs) [output.value, output.enable] = [rewrite(output.value), rewrite(output.enable)];
    for (const other of this.states) {
      const stored = (f: Fn): Fn => (other === state ? this.not(rewrite(f)) : rewrite(f));
      other.triggers = other.triggers.map(({ edge, data }) => ({ edge: rewrite(edge), data: stored(data) }));
      [other.enable, other.data] = [rewrite(other.enable), stored(other.data)];
    }
    if (state.initial !== undefined) state.initial = state.initial ? 0 : 1;
  }

  protected tooLarge(): Error {
    return LIMITS.cellNodes.error(this.span, `'${this.name}'`);
  }
}
