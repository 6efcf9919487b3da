import { FALSE, type Literal, not, TRUE } from '../circuit/circuit.js';
import type { Block, Call, Case, Exit, If, Loop, Process, Repeat, Signal, Statement } from '../elaborate/design.js';
import { widthOf } from '../elaborate/design.js';
import { unsupported } from '../elaborate/unsupported.js';
import { steersItself } from '../elaborate/walk.js';
import { claimMemory } from '../source/exhaustion.js';
import { LIMITS } from '../source/limits.js';
import type { Span } from '../source/source-file.js';
import { less, resize } from './arithmetic.js';
import { Assigner } from './assigner.js';
import { type Builder, type Word, wordOf } from './builder.js';
import type { Context } from './context.js';
import { Evaluator } from './evaluator.js';
import { Coverage } from './matching.js';
import type { Changes, Store } from './store.js';
import { BYTES_A_SLOT, Variables } from './variables.js';

/** Code that runs only under a condition, and has not ended yet. */
interface Guard {
  readonly condition: Literal;
  readonly outerPath: Literal;
}

/** In bits of work. */
const COSTLY_LOOP = 1 << 17;

/** Runs one process symbolically: every path at once, with loops unrolled and calls inlined. */
export class Executor {
  readonly variables: Variables;
  readonly evaluator: Evaluator;
  private readonly assigner: Assigner;
  private readonly net: Builder;
  private readonly store: Store;
  /** For each block around here that a jump can leave, the slot whose enable says that one has. */
  private exits: { exit: Exit; slot: number }[] = [];
  /** Within `?:`, `&&` and `||`, the condition under which a call is made. */
  private operandCondition = TRUE;
  private depth = 0;
  private steps = 0;

  constructor(
    private readonly context: Context,
    private readonly span: Span,
    combinational?: Process,
  ) {
    this.net = context.net;
    this.variables = new Variables(context, combinational);
    this.store = this.variables.store;
    this.evaluator = new Evaluator(this.net, {
      view: (signal, at) => this.variables.view(signal, at),
      tap: (reference) => context.probe.tap(reference, this.variables.path),
      call: (call) => this.call(call),
      given: (condition, evaluate) => this.given(condition, evaluate),
    });
    this.assigner = new Assigner(context, this.variables, this.evaluator);
  }

  run(node: Statement): void {
    switch (node.kind) {
      case 'block':
        return this.block(node);
      case 'assignment':
        return this.assigner.assign(node);
      case 'if':
        return this.if(node);
      case 'case':
        return this.case(node);
      case 'loop':
      case 'repeat':
        return this.loop(node);
      case 'jump':
        return this.store.set(this.exits.findLast(({ exit }) => exit === node.exit)!.slot, TRUE, FALSE);
      case 'invoke':
        return void this.call(node.call);
      case 'clear':
        return void this.clear([node.signal]);
      case 'loadMemory':
        throw unsupported('loading a memory outside an initial block', node.span);
    }
  }

  private block({ statements, exit }: Block): void {
    if (exit?.used) this.exits.push({ exit, slot: this.store.allocate(1) });
    const guards: Guard[] = [];
    for (const [place, statement] of statements.entries()) {
      if (place > 0 && !this.goOnUnlessJumped(guards)) break;
      this.run(statement);
    }
    this.endGuards(guards);
    if (exit?.used) this.store.set(this.exits.pop()!.slot, FALSE, FALSE);
  }

  /** What follows runs only under `condition`, until `endGuards`. Returns false where it never runs. */
  private goOnIf(condition: Literal, guards: Guard[]): boolean {
    if (condition <= TRUE) return condition === TRUE;
    const { variables } = this;
    guards.push({ condition, outerPath: variables.path });
    variables.path = this.net.and(variables.path, condition);
    this.store.open();
    return true;
  }

  private goOnUnlessJumped(guards: Guard[]): boolean {
    if (this.exits.length === 0) return true;
    if (!this.goOnIf(not(this.net.any(this.exits.map(({ slot }) => this.store.enables[slot]))), guards)) return false;
    for (const { slot } of this.exits) this.store.set(slot, FALSE, FALSE);
    return true;
  }

  private endGuards(guards: readonly Guard[]): void {
    for (let place = guards.length - 1; place >= 0; place--) {
      this.net.at(this.span, 'select');
      this.store.mergeInOrder([guards[place].condition], [this.store.close(), []]);
      this.variables.path = guards[place].outerPath;
    }
  }

  private arm(path: Literal, body: Statement): Changes {
    const outerPath = this.variables.path;
    this.variables.path = path;
    this.store.open();
    this.run(body);
    this.variables.path = outerPath;
    return this.store.close();
  }

  /** Runs the first body whose condition holds. A condition is evaluated only where none before it holds. */
  private firstOf<T extends { readonly body: Statement }>(
    choices: readonly T[],
    conditionOf: (choice: T) => Literal,
    otherwise: Statement,
    span: Span,
  ): void {
    const { net, variables } = this;
    const outerPath = variables.path;
    const [conditions, arms]: [Literal[], Changes[]] = [[], []];
    for (const choice of choices) {
      const condition = conditionOf(choice);
      if (condition === FALSE) continue;
      if (condition === TRUE) {
        otherwise = choice.body;
        break;
      }
      conditions.push(condition);
      arms.push(this.arm(net.and(variables.path, condition), choice.body));
      variables.path = net.and(variables.path, not(condition));
    }
    if (arms.length === 0) return this.run(otherwise);
    arms.push(this.arm(variables.path, otherwise));
    variables.path = outerPath;
    net.at(span, 'select');
    this.store.mergeInOrder(conditions, arms);
  }

  private if({ branches, otherwise, span }: If): void {
    this.firstOf(branches, ({ condition }) => this.evaluator.truth(condition), otherwise, span);
  }

  private case({ match, subject: node, items, otherwise, span }: Case): void {
    const { net, evaluator } = this;
    const subject = evaluator.operand(node);
    // Each label is a mask as wide as the subject, built a bit at a time.
    evaluator.spend((node.width ** 2 * (items.length + 1)) / 1024, span);
    const coverage = new Coverage(subject.word);
    const choices = items.map(({ labels, body }) => {
      const possible = labels
        .map((label) => evaluator.terms(match, subject, label, span))
        .filter((terms) => coverage.add(terms));
      return { select: net.any(possible.map((terms) => net.all(terms))), body };
    });
    const live = choices.filter(({ select }) => select !== FALSE);
    if (!coverage.exclusive || live.every(({ select }) => select === TRUE)) {
      return this.firstOf(live, ({ select }) => select, otherwise, span);
    }
    if (!coverage.complete) live.push({ select: not(net.any(live.map(({ select }) => select))), body: otherwise });
    const arms = live.map(({ select, body }) => this.arm(net.and(this.variables.path, select), body));
    net.at(span, 'select');
    this.store.mergeExclusive(
      live.map(({ select }) => select),
      arms,
    );
  }

  private loop(node: Loop | Repeat): void {
    const goesOn = node.kind === 'repeat' ? this.repeatTest(node) : this.loopTest(node);
    const guards: Guard[] = [];
    let costly = this.evaluator.work + COSTLY_LOOP;
    for (let pass = 0; this.goOnIf(goesOn(pass), guards); pass++) {
      if (this.evaluator.work > costly && guards.length === 0) {
        costly = Infinity;
        if (this.exits.length === 0 && steersItself(node)) this.lookAhead(node, goesOn, pass);
      }
      this.count(node.span, guards.length);
      this.run(node.body);
      if (!this.goOnUnlessJumped(guards)) break;
      if (node.kind === 'loop') this.run(node.step);
    }
    this.endGuards(guards);
  }

  /** Runs only the head of a loop, and takes that back. An endless one is so refused before its body fills the circuit. */
  private lookAhead(node: Loop | Repeat, goesOn: (pass: number) => Literal, pass: number): void {
    const [steps, work] = [this.steps, this.evaluator.work];
    this.store.open();
    do {
      this.count(node.span);
      if (node.kind === 'loop') this.run(node.step);
    } while (goesOn(++pass) === TRUE);
    this.store.close();
    [this.steps, this.evaluator.work] = [steps, work];
  }

  private loopTest(node: Loop): (pass: number) => Literal {
    this.context.probe.enter?.(node);
    return (pass) => (pass === 0 && !node.testsFirst ? TRUE : this.evaluator.truth(node.condition));
  }

  private repeatTest({ count, span }: Repeat): (pass: number) => Literal {
    const limit = resize(this.evaluator.word(count), count.width + 1, count.signed);
    return (pass) => {
      this.net.at(span, 'comparator');
      if (pass >= 2 ** count.width) return FALSE;
      return less(
        this.net,
        wordOf(limit.length, (bit) => (bit < 31 ? (pass >> bit) & 1 : FALSE)),
        limit,
        true,
      );
    };
  }

  private count(at: Span, undecided = 0): void {
    LIMITS.undecidedPasses.check(undecided, at);
    LIMITS.unrolledSteps.check(++this.steps, at);
  }

  private clear(locals: readonly Signal[]): () => void {
    for (const { type, declared } of locals) {
      this.evaluator.spend(type.width, declared.span);
      claimMemory(BYTES_A_SLOT * type.width, declared.span);
    }
    return this.variables.clear(locals);
  }

  private given<T>(condition: Literal, evaluate: () => T): T {
    const outer = this.operandCondition;
    this.operandCondition = this.net.and(outer, condition);
    const result = evaluate();
    this.operandCondition = outer;
    return result;
  }

  private call(call: Call): Word {
    const { subroutine, args, span } = call;
    this.count(span);
    LIMITS.callDepth.check(++this.depth, span);
    const inputs = args.map(({ value }) => value && this.evaluator.word(value));
    const { exits, operandCondition } = this;
    const guards: Guard[] = [];
    if (subroutine.writesOutside || args.some(({ target }) => target)) this.goOnIf(operandCondition, guards);
    [this.exits, this.operandCondition] = [[], TRUE];
    const result = this.inline(call, inputs);
    [this.exits, this.operandCondition] = [exits, operandCondition];
    this.endGuards(guards);
    this.depth--;
    return result;
  }

  private inline({ subroutine, args, span }: Call, inputs: readonly (Word | undefined)[]): Word {
    const { variables, store } = this;
    const { formals, locals, result, body } = subroutine;
    const restore = this.clear(locals);
    inputs.forEach((word, place) =>
      word?.forEach((value, bit) => store.set(variables.slotOf(formals[place], true) + bit, TRUE, value)),
    );
    this.run(body);
    const [value, ...outputs] = [result, ...args.map(({ target }, place) => target && formals[place])].map((signal) =>
      signal ? wordOf(signal.type.width, variables.view(signal, span)) : [],
    );
    restore();
    args.forEach(({ target }, place) => {
      if (target)
        this.assigner.write(target, resize(outputs[place], widthOf(target), formals[place].type.signed), true);
    });
    return value;
  }
}
