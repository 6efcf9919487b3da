import { hex } from '../../isa/image.js';
import { InputError } from '../../source/diagnostic.js';
import { withinStack } from '../../source/exhaustion.js';
import { LIMITS } from '../../source/limits.js';
import type { Span } from '../../source/source-file.js';
import { choiceOf, type Domain, isAmong, type Register, registerNamed, type Target, type Value } from './domain.js';
import type { Formula } from './formula.js';
import type { Library, Routine } from './library.js';
import type { Body, Step, Text } from './template.js';

/** One random decision. Its key names the place in the macro, so it keeps its meaning when other genes change. */
export interface Gene {
  readonly key: string;
  readonly domain: Domain;
  readonly value: number;
}

export type Choose = (key: string, domain: Domain, earlier: readonly Gene[]) => number;

export interface Line {
  readonly text: string;
  /** Where the library has it. */
  readonly at: Span;
}

/** Assembly, in which `LABEL_MARK` stands for what makes its labels unique in a program. */
export interface Code {
  readonly lines: readonly Line[];
  /** Code and data that lie elsewhere in the image. */
  readonly islands: readonly { address: number; lines: readonly Line[] }[];
}

export const LABEL_MARK = '\0';

/** The library as one processor can use it. */
export interface Vocabulary extends Target {
  readonly library: Library;
  readonly domains: ReadonlyMap<string, Domain>;
  /** Names that all code knows. The registers among them hold the signature, and no draw gives them. */
  readonly constants: ReadonlyMap<string, Value>;
  /** Why the core cannot run this line, if it cannot. */
  readonly objection: (line: string) => string | undefined;
}

/** The processor lacks something that the code needs. It is thrown often, so it is no `Error` with a stack. */
export class Unsuitable {
  constructor(readonly reason: string) {}
}

const MAX_VALUE = 1n << BigInt(LIMITS.formulaBits.most);
const MIN_VALUE = -MAX_VALUE;

interface Scope {
  readonly names: Map<string, Value>;
  /** The calls and iterations that led here. */
  readonly path: string;
  readonly depth: number;
  /** Registers that have a name here or in a caller. A new draw avoids them. */
  readonly taken: Register[];
}

const nested = (scope: Scope, path = scope.path): Scope => ({
  ...scope,
  path,
  names: new Map(scope.names),
  taken: [...scope.taken],
});

/** One expansion of a routine into assembly. */
export class Expansion implements Code {
  lines: Line[] = [];
  readonly islands: { address: number; lines: Line[] }[] = [];
  readonly genes: Gene[] = [];

  private readonly scope: Scope;
  private readonly reserved: readonly Register[];
  private steps = 0;
  private labels = 0;
  /** The step being expanded, and how many genes it has drawn. */
  private at: Span;
  private draws = 0;

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly choose: Choose,
    routine: Routine,
    values: readonly Value[],
  ) {
    this.at = routine.at;
    this.reserved = [...vocabulary.constants.values()].filter((value) => typeof value === 'object');
    this.scope = { names: new Map(), path: '', depth: 0, taken: [...this.reserved] };
    routine.takes.forEach((name, index) => this.bind(this.scope, name, values[index]));
    withinStack(routine.at, () => this.body(routine, this.scope));
  }

  /** Fills in a text with the values that the routine ended with. */
  describe(text: Text): string {
    return this.text(text, this.scope);
  }

  private body({ labels, steps }: Body, scope: Scope): void {
    for (const label of labels)
      scope.names.set(label, `${label}_${LABEL_MARK}${this.labels++ === 0 ? '' : `_${this.labels}`}`);
    this.run(steps, scope);
  }

  private run(steps: readonly Step[], scope: Scope): void {
    for (const step of steps) {
      this.count(step.at);
      this.step(step, scope);
    }
  }

  private count(at: Span): void {
    this.at = at;
    this.draws = 0;
    LIMITS.macroSteps.check(++this.steps, at);
  }

  private step(step: Step, scope: Scope): void {
    switch (step.type) {
      case 'line': {
        const text = this.text(step.text, scope);
        const objection = this.vocabulary.objection(text);
        if (objection) throw new Unsuitable(objection);
        return void this.lines.push({ text, at: step.at });
      }
      case 'let':
        return this.bind(scope, step.name, this.value(step.value, scope));
      case 'call':
        return this.call(step, scope);
      case 'if':
        return this.run(this.number(step.test, scope) ? step.yes : step.no, nested(scope));
      case 'at':
        return this.island(Number(this.number(step.address, scope)), step.steps, scope);
      case 'for':
        return this.loop(step, scope);
      default:
        return this.branch(
          step.branches,
          step.type === 'prefer' ? 0 : this.gene(choiceOf(step.branches.length), scope),
          scope,
        );
    }
  }

  private call({ snippet, values, at }: Step & { type: 'call' }, caller: Scope): void {
    LIMITS.templateDepth.check(caller.depth + 1, at);
    const routine = this.vocabulary.library.snippets.get(snippet)!;
    const scope = {
      names: new Map(),
      path: `${caller.path}${at.start}/`,
      depth: caller.depth + 1,
      taken: [...caller.taken],
    };
    values.forEach((value, index) => this.bind(scope, routine.takes[index], this.value(value, caller)));
    this.body(routine, scope);
  }

  private loop({ name, from, to, body, at }: Step & { type: 'for' }, scope: Scope): void {
    const domain = from.type === 'name' && !to ? this.vocabulary.domains.get(from.name)! : undefined;
    const first = domain ? 0n : this.number(from, scope);
    const count = domain ? domain.count : Number(this.number(to!, scope) - first) + 1;
    for (let index = 0; index < count; index++) {
      this.count(at);
      const value = domain ? domain.value(index) : first + BigInt(index);
      if (value === undefined || isAmong(value, this.reserved)) continue;
      const inner = nested(scope, `${scope.path}${index}:`);
      this.bind(inner, name, value);
      this.body(body, inner);
    }
  }

  /** Takes the first branch, from `first` on, that suits the processor. */
  private branch(branches: readonly Step[][], first: number, scope: Scope): void {
    const { lines, islands, genes } = this;
    const lengths = [lines.length, islands.length, genes.length];
    for (let tried = 1; ; tried++) {
      try {
        return this.run(branches[(first + tried - 1) % branches.length], nested(scope));
      } catch (error) {
        if (!(error instanceof Unsuitable) || tried === branches.length) throw error;
        this.lines = lines;
        [lines.length, islands.length, genes.length] = lengths;
      }
    }
  }

  private island(address: number, steps: readonly Step[], scope: Scope): void {
    const outer = this.lines;
    this.islands.push({ address, lines: (this.lines = []) });
    this.run(steps, nested(scope));
    this.lines = outer;
  }

  private bind(scope: Scope, name: string, value: Value): void {
    scope.names.set(name, value);
    if (typeof value === 'object') scope.taken.push(value);
  }

  private text(text: Text, scope: Scope): string {
    let result = '';
    for (const part of text) {
      const value = typeof part === 'string' ? part : this.value(part, scope);
      if (typeof value === 'string') result += value;
      else if (typeof value === 'object') result += value.registers.names[value.number];
      else result += value > -10n && value < 10n ? value : hex(Number(value));
    }
    return result;
  }

  private number(formula: Formula, scope: Scope): bigint {
    const value = this.value(formula, scope);
    if (typeof value !== 'string') return typeof value === 'object' ? BigInt(value.number) : value;
    const hint =
      "Labels and texts have no value yet: do the arithmetic outside the braces, in the assembler's own syntax.";
    throw new InputError(`'${value.replace(LABEL_MARK, '')}' is no number`, this.at, hint);
  }

  private value(formula: Formula, scope: Scope): Value {
    switch (formula.type) {
      case 'number':
        return formula.value;
      case 'binary': {
        const result = formula.apply(this.number(formula.left, scope), this.number(formula.right, scope));
        if (result >= MAX_VALUE || result < MIN_VALUE) throw LIMITS.formulaBits.error(this.at);
        return result;
      }
      case 'choose':
        return this.value(this.number(formula.test, scope) ? formula.yes : formula.no, scope);
      case 'register': {
        const registers = this.vocabulary.isa.registers.get(formula.registers)!;
        const count = BigInt(registers.names.length);
        const register = { registers, number: Number(((this.number(formula.number, scope) % count) + count) % count) };
        if (isAmong(register, this.reserved)) throw new Unsuitable('the register is kept for the signature');
        return register;
      }
      case 'name':
        return scope.names.get(formula.name) ?? this.draw(formula.name, scope);
    }
  }

  private draw(name: string, scope: Scope): Value {
    const domain = this.vocabulary.domains.get(name);
    if (!domain) return this.vocabulary.constants.get(name) ?? registerNamed(this.vocabulary.isa, name)!;
    const wanted = domain.count > 0 ? this.gene(domain, scope) : 0;
    // Steps of any size would do; stepping on from the gene keeps the result a function of the genes.
    for (let step = 0; step < domain.count; step++) {
      const value = domain.value((wanted + step) % domain.count);
      if (value !== undefined && !isAmong(value, scope.taken)) return value;
    }
    const what = domain.sort === 'address' ? 'the memory map has no room' : 'the core has no value left';
    throw new Unsuitable(`${what} for '${name.split(' ')[0]}'`);
  }

  private gene(domain: Domain, scope: Scope): number {
    const key = `${scope.path}${this.at.start}.${this.draws++}`;
    const value = this.choose(key, domain, this.genes) % domain.count;
    this.genes.push({ key, domain, value });
    return value;
  }
}
