import { InputError } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import type { Span } from '../source/source-file.js';
import { binary, matches, resize, shared, toNumber, truth, unary, unknown } from './bits.js';
import type { Bits, Call, Case, Exit, Expression, Label, LoadMemory, Signal, Statement, Step } from './design.js';
import { type Loop, type Repeat, type Target, widthOf } from './design.js';
import { countBits } from './effort.js';
import { unsupported } from './unsupported.js';
import { narrowed, wholeWindow, type Window } from './window.js';

/** In bits. A narrow value takes as long as an integer does. */
const LEAST_COST = 32;
const [ZERO, UNKNOWN] = Buffer.from('0x');

/** Runs constant expressions, constant functions and `initial` blocks, with all four values. */
export class Interpreter {
  /** The characters of `Bits`, in buffers so that a word of a large array is cheap to write. */
  readonly values = new Map<Signal, Buffer>();
  private steps = 0;
  private work = 0;
  private depth = 0;
  private deferred: (() => void)[] = [];

  /** Only an `initial` block loads files, and only it sees the variables of its module. */
  constructor(private readonly load?: (statement: LoadMemory, interpreter: Interpreter) => void) {}

  runInitial(body: Statement): void {
    this.steps = this.work = 0;
    this.run(body);
    for (const write of this.deferred.splice(0)) write();
  }

  evaluate(node: Expression): Bits {
    this.spend(
      node.kind === 'binary' && node.operator === '**' ? node.width * node.right.width : node.width,
      node.span,
    );
    switch (node.kind) {
      case 'constant':
        return node.bits;
      case 'read': {
        const stored = this.stored(node.reference.signal, node.span);
        return this.select(stored.length, node.reference.steps, (start, end) => stored.toString('latin1', start, end));
      }
      case 'select': {
        const bits = this.evaluate(node.operand);
        return this.select(bits.length, node.steps, (start, end) => bits.slice(start, end));
      }
      case 'resize':
        return resize(this.evaluate(node.operand), node.width, node.signExtends);
      case 'unary':
        return unary(node.operator, this.evaluate(node.operand));
      case 'binary': {
        const left = this.evaluate(node.left);
        if (node.operator === '&&' && truth(left) === '0') return '0';
        if (node.operator === '||' && truth(left) === '1') return '1';
        return binary(node.operator, left, this.evaluate(node.right), node.left.signed, node.right.signed);
      }
      case 'conditional': {
        const condition = truth(this.evaluate(node.condition));
        if (condition === 'x') return shared(this.evaluate(node.then), this.evaluate(node.otherwise));
        return this.evaluate(condition === '1' ? node.then : node.otherwise);
      }
      case 'concatenation':
        return node.parts.reduce((bits, part) => bits + this.evaluate(part), '').repeat(node.count);
      case 'inside':
        return this.matchAny('inside', this.evaluate(node.subject), node.labels);
      case 'call':
        return this.call(node);
    }
  }

  /** Works out the target's indices now, and returns what does the writing. */
  writer(target: Target): (bits: Bits) => void {
    const windows = target.map(({ signal, steps }) => this.locate(signal.type.width, steps));
    return (bits) => {
      let end = 0;
      target.forEach(({ signal, syntax }, part) => {
        const { offset, width, from, to } = windows[part];
        end += width;
        if (from < to) this.store(signal, syntax.span, offset + from, bits.slice(end - to, end - from));
      });
    };
  }

  private store(signal: Signal, at: Span, offset: number, bits: Bits): void {
    const stored = this.stored(signal, at);
    const kept = signal.type.twoState ? bits.replace(/[xz]/g, '0') : bits;
    const start = stored.length - offset - bits.length;
    // A call into Node costs more than a short loop.
    if (kept.length > 64) stored.write(kept, start, 'latin1');
    else for (let index = 0; index < kept.length; index++) stored[start + index] = kept.charCodeAt(index);
  }

  private stored(signal: Signal, at: Span): Buffer {
    let stored = this.values.get(signal);
    if (stored) return stored;
    if (signal.kind === 'net' || (signal.kind === 'variable' && !this.load)) {
      const hint = 'Only parameters, genvars and literals have a value before the design runs.';
      throw new InputError(`'${signal.name}' is not a constant`, at, hint);
    }
    this.spend(signal.type.width, at);
    this.values.set(
      signal,
      (stored = Buffer.allocUnsafe(signal.type.width).fill(signal.type.twoState ? ZERO : UNKNOWN)),
    );
    return stored;
  }

  private locate(width: number, steps: readonly Step[]): Window {
    // An unknown index is NaN, which leaves `from < to` false.
    return steps.reduce((window, step) => {
      const index = step.index ? toNumber(this.evaluate(step.index), step.index.signed) : 0;
      return narrowed(window, step, step.bias + step.direction * index);
    }, wholeWindow(width));
  }

  private select(length: number, steps: readonly Step[], slice: (start: number, end: number) => Bits): Bits {
    const { offset, width, from, to } = this.locate(length, steps);
    if (!(from < to)) return unknown(width);
    return unknown(width - to) + slice(length - offset - to, length - offset - from) + unknown(from);
  }

  private matchAny(match: Case['match'], subject: Bits, labels: readonly Label[]): Bits {
    const within = (operator: '<=' | '>=', bound?: Expression): Bits =>
      bound ? binary(operator, subject, this.evaluate(bound), bound.signed, bound.signed) : '1';
    const results = labels.map((label) =>
      label.kind === 'range'
        ? unary('&', within('>=', label.low) + within('<=', label.high))
        : matches(match, subject, this.evaluate(label)),
    );
    return truth(results.join(''));
  }

  private call({ subroutine: { formals, locals, result, body }, args, span }: Call): Bits {
    this.count(span);
    LIMITS.callDepth.check(++this.depth, span);
    const inputs = args.map(({ value }) => value && this.evaluate(value));
    const outer = locals.map((local) => this.values.get(local));
    for (const local of locals) this.values.delete(local);
    inputs.forEach((bits, index) => bits && this.store(formals[index], span, 0, bits));
    this.run(body);
    const contents = (signal: Signal): Bits => this.stored(signal, span).toString('latin1');
    const outputs = args.map(({ target }, index) => target && contents(formals[index]));
    const value = result ? contents(result) : '';
    outer.forEach((stored, index) =>
      stored ? this.values.set(locals[index], stored) : this.values.delete(locals[index]),
    );
    args.forEach(({ target }, index) => {
      if (target) this.writer(target)(resize(outputs[index]!, widthOf(target), formals[index].type.signed));
    });
    this.depth--;
    return value;
  }

  /** Returns what a jump is leaving, if one is. */
  private run(node: Statement): Exit | undefined {
    switch (node.kind) {
      case 'block':
        for (const statement of node.statements) {
          const exit = this.run(statement);
          if (exit) return exit === node.exit ? undefined : exit;
        }
        break;
      case 'assignment': {
        const [bits, write] = [this.evaluate(node.value), this.writer(node.target)];
        if (node.blocking) write(bits);
        else this.deferred.push(() => write(bits));
        break;
      }
      case 'if':
        return this.run(node.branches.find(({ condition }) => this.holds(condition))?.body ?? node.otherwise);
      case 'case': {
        const subject = this.evaluate(node.subject);
        const item = node.items.find(({ labels }) => this.matchAny(node.match, subject, labels) === '1');
        return this.run(item?.body ?? node.otherwise);
      }
      case 'loop':
      case 'repeat':
        return this.loop(node);
      case 'jump':
        return node.exit;
      case 'invoke':
        this.call(node.call);
        break;
      case 'clear':
        this.values.delete(node.signal);
        break;
      case 'loadMemory':
        if (!this.load) throw unsupported('loading a memory outside an initial block', node.span);
        this.load(node, this);
    }
    return undefined;
  }

  private loop(node: Loop | Repeat): Exit | undefined {
    const count = node.kind === 'repeat' ? toNumber(this.evaluate(node.count), node.count.signed) : 0;
    const goesOn = (pass: number): boolean =>
      node.kind === 'repeat' ? pass < count : (pass === 0 && !node.testsFirst) || this.holds(node.condition);
    for (let pass = 0; goesOn(pass); pass++) {
      this.count(node.span);
      const exit = this.run(node.body);
      if (exit) return exit;
      if (node.kind === 'loop') this.run(node.step);
    }
    return undefined;
  }

  private holds(condition: Expression): boolean {
    return this.evaluate(condition).includes('1');
  }

  private count(at: Span): void {
    LIMITS.constantSteps.check(++this.steps, at);
  }

  private spend(bits: number, at: Span): void {
    const cost = Math.max(bits, LEAST_COST);
    LIMITS.constantWork.check((this.work += cost), at);
    countBits(cost, at);
  }
}
