import { LIMITS } from '../source/limits.js';

/** A Boolean function: a node of a `Bdd`. Equal functions are equal numbers. */
export type Fn = number;

export const ZERO: Fn = 0;
export const ONE: Fn = 1;

const MAX_NODES = LIMITS.cellNodes.most;
const AFTER_ALL_VARIABLES = 1 << 30;

/** Binary decision diagrams, which give a cell one form however its function was written down. */
export abstract class Bdd {
  private readonly variables = [AFTER_ALL_VARIABLES, AFTER_ALL_VARIABLES];
  private readonly highs = [ZERO, ONE];
  private readonly lows = [ZERO, ONE];
  private readonly unique = new Map<string, Fn>();
  private readonly computed = new Map<string, Fn>();

  protected abstract tooLarge(): Error;

  variable(index: number): Fn {
    return this.node(index, ONE, ZERO);
  }

  /** The first variable that `f` depends on. */
  top(f: Fn): number {
    return this.variables[f];
  }

  mux(select: Fn, high: Fn, low: Fn): Fn {
    if (select === ONE || high === low) return high;
    if (select === ZERO) return low;
    if (high === ONE && low === ZERO) return select;
    const key = `${select} ${high} ${low}`;
    let result = this.computed.get(key);
    if (result === undefined) {
      const top = Math.min(this.top(select), this.top(high), this.top(low));
      const branch = (value: number): Fn =>
        this.mux(this.cofactor(select, top, value), this.cofactor(high, top, value), this.cofactor(low, top, value));
      result = this.node(top, branch(1), branch(0));
      if (this.computed.set(key, result).size > MAX_NODES) throw this.tooLarge();
    }
    return result;
  }

  not(f: Fn): Fn {
    return this.mux(f, ZERO, ONE);
  }

  and(...terms: Fn[]): Fn {
    return terms.reduceRight((rest, term) => this.mux(term, rest, ZERO), ONE);
  }

  or(...terms: Fn[]): Fn {
    return terms.reduceRight((rest, term) => this.mux(term, ONE, rest), ZERO);
  }

  xor(...terms: Fn[]): Fn {
    return terms.reduceRight((rest, term) => this.mux(term, this.not(rest), rest), ZERO);
  }

  /** `f` with one variable held at 0 or 1. */
  cofactor(f: Fn, variable: number, value: number, done?: Map<Fn, Fn>): Fn {
    const top = this.top(f);
    if (top > variable) return f;
    if (top === variable) return value ? this.highs[f] : this.lows[f];
    done ??= new Map();
    let result = done.get(f);
    if (result === undefined) {
      const high = this.cofactor(this.highs[f], variable, value, done);
      done.set(f, (result = this.node(top, high, this.cofactor(this.lows[f], variable, value, done))));
    }
    return result;
  }

  /** True where some values of `variables` make `f` true. */
  exists(f: Fn, variables: readonly number[]): Fn {
    return variables.reduce((g, variable) => this.or(this.cofactor(g, variable, 0), this.cofactor(g, variable, 1)), f);
  }

  /** The variables that `f` depends on, ascending. */
  support(f: Fn): number[] {
    const nodes = new Set([f]);
    for (const node of nodes) nodes.add(this.highs[node]).add(this.lows[node]);
    const variables = [...nodes].filter((node) => node > ONE).map((node) => this.top(node));
    return [...new Set(variables)].sort((a, b) => a - b);
  }

  /** The function `f` of the diagram `from`, with each of its variables replaced by a function of this one. */
  compose(from: Bdd, f: Fn, replacement: (variable: number) => Fn): Fn {
    const done = new Map<Fn, Fn>();
    const visit = (node: Fn): Fn => {
      if (node <= ONE) return node;
      if (!done.has(node)) {
        done.set(node, this.mux(replacement(from.top(node)), visit(from.highs[node]), visit(from.lows[node])));
      }
      return done.get(node)!;
    };
    return visit(f);
  }

  /** A function that equals `f` wherever `care` is true, and depends on few variables. */
  simplify(f: Fn, care: Fn): Fn {
    let ones = this.and(f, care);
    let zeros = this.and(this.not(f), care);
    for (const variable of new Set([...this.support(care), ...this.support(ones)])) {
      const wider = [this.exists(ones, [variable]), this.exists(zeros, [variable])];
      if (this.and(...wider) === ZERO) [ones, zeros] = wider;
    }
    return ones;
  }

  private node(variable: number, high: Fn, low: Fn): Fn {
    if (high === low) return high;
    const key = `${variable} ${high} ${low}`;
    let node = this.unique.get(key);
    if (node === undefined) {
      node = this.variables.push(variable) - 1;
      if (node > MAX_NODES) throw this.tooLarge();
      this.highs.push(high);
      this.lows.push(low);
      this.unique.set(key, node);
    }
    return node;
  }
}
