import { FALSE, type Literal, not, TRUE } from '../circuit/circuit.js';
import type { Origin } from '../circuit/network.js';
import type { Binary, BinaryOperator, Call, Case, Conditional, Expression, Label } from '../elaborate/design.js';
import type { Reference, Signal, Step, Unary } from '../elaborate/design.js';
import type { Tap } from '../faults/probe.js';
import { siteDepth, windowAt } from '../faults/sites.js';
import { claimMemory } from '../source/exhaustion.js';
import { LIMITS } from '../source/limits.js';
import type { Span } from '../source/source-file.js';
import { add, choose, divide, equal, less, multiply, negateIf, power, resize, shift, subtract } from './arithmetic.js';
import { type Builder, type Word, wordOf } from './builder.js';
import { literalBits, matchTerms, type Operand } from './matching.js';
import { reachOf, selectFrom, type View } from './selects.js';
import { SynthesisBuilder } from './synthesis-builder.js';

/** What expressions need of the process around them. */
export interface Environment {
  view(signal: Signal, at: Span): View;
  tap(reference: Reference): Tap | undefined;
  call(call: Call): Word;
  /** Evaluates something whose calls take effect only under a condition. */
  given<T>(condition: Literal, evaluate: () => T): T;
}

const KINDS: Partial<Record<BinaryOperator, Origin['kind']>> = Object.fromEntries(
  Object.entries({
    arithmetic: '+ -',
    multiplier: '* / % **',
    shifter: '<< >> <<< >>>',
    comparator: '< <= > >= == != === !==',
  }).flatMap(([kind, operators]) => operators.split(' ').map((operator) => [operator, kind])),
);

/** In bits. A narrow value takes as long as a wider one. */
const LEAST_COST = 16;

const BYTES_A_BIT = 32;

/** Each is a pass over the whole word. */
const shiftStages = (word: Word, amount: Word): number =>
  1 + amount.slice(0, Math.log2(word.length) + 1).filter((bit) => bit !== FALSE).length;

export class Evaluator {
  /** Bits computed so far. */
  work = 0;

  constructor(
    private readonly net: Builder,
    private readonly environment: Environment,
  ) {}

  word(node: Expression): Word {
    this.spend(node.width, node.span);
    claimMemory(BYTES_A_BIT * node.width, node.span);
    switch (node.kind) {
      case 'constant':
        return this.net.constant(node.bits);
      case 'read':
        return this.read(node.reference);
      case 'select': {
        const operand = this.word(node.operand);
        const indices = this.indices(node.steps, node.span);
        return wordOf(
          node.width,
          this.selected((bit) => operand[bit], node.steps, indices),
        );
      }
      case 'resize':
        return resize(this.word(node.operand), node.width, node.signExtends);
      case 'unary':
        return this.unary(node, this.word(node.operand));
      case 'binary':
        return this.binaryChain(node);
      case 'conditional':
        return this.conditionalChain(node);
      case 'concatenation': {
        const once = node.parts
          .map((part) => this.word(part))
          .reverse()
          .flat();
        return node.count === 1 ? once : wordOf(node.width, (bit) => once[bit % once.length]);
      }
      case 'inside': {
        const subject = this.operand(node.subject);
        const matches = node.labels.map((label) => this.net.all(this.terms('inside', subject, label, node.span)));
        return [this.net.any(matches)];
      }
      case 'call':
        return this.environment.call(node);
    }
  }

  /** Counts work, in bits, before it is done. */
  spend(bits: number, at: Span): void {
    const cost = Math.max(bits, LEAST_COST);
    LIMITS.work.check((this.work += cost), at);
    this.net.spend(cost, at);
  }

  truth(node: Expression): Literal {
    const word = this.word(node);
    if (word.length > 1) this.net.at(node.span, 'logic');
    return this.net.any(word);
  }

  operand(node: Expression): Operand {
    return { word: this.word(node), literal: literalBits(node) };
  }

  /** All of these must be true for `label` to match. */
  terms(match: Case['match'], subject: Operand, label: Label, span: Span): Literal[] {
    const { net } = this;
    if (label.kind !== 'range') {
      const operand = this.operand(label);
      net.at(span, 'comparator');
      return matchTerms(net, match, subject, operand);
    }
    const [low, high] = [label.low, label.high].map((bound) => bound && this.word(bound));
    const signed = (label.low ?? label.high)?.signed ?? false;
    net.at(span, 'comparator');
    return [
      low ? not(less(net, subject.word, low, signed)) : TRUE,
      high ? not(less(net, high, subject.word, signed)) : TRUE,
    ];
  }

  /** Evaluates the indices of `steps`. What is built next belongs to the select. */
  indices(steps: readonly Step[], span: Span): (Word | undefined)[] {
    const indices = steps.map(({ index }) => index && this.word(index));
    if (indices.some(Boolean)) this.net.at(span, steps[0].unpacked ? 'array' : 'select');
    steps.forEach(({ size, stride, count }, place) => {
      if (indices[place]?.some((bit) => bit > TRUE)) this.spend(size * stride * count, span);
    });
    return indices;
  }

  private selected(view: View, steps: readonly Step[], indices: readonly (Word | undefined)[]): View {
    return steps.reduce((inner, step, place) => selectFrom(this.net, inner, step, indices[place]), view);
  }

  private read(reference: Reference): Word {
    const { signal, steps, type, syntax } = reference;
    const indices = this.indices(steps, syntax.span);
    // Each bit of a net that may be read takes a wire and a multiplexer.
    if (signal.kind === 'net' && steps.length > 0) LIMITS.gates.check(2 * reachOf(reference, indices), syntax.span);
    const whole = this.environment.view(signal, syntax.span);
    const { net } = this;
    if (net instanceof SynthesisBuilder) {
      const view = steps.reduce((inner, step, place) => net.select(signal, inner, step, indices[place]), whole);
      return wordOf(type.width, view);
    }
    const tap = this.environment.tap(reference);
    if (!tap) return wordOf(type.width, this.selected(whole, steps, indices));
    const depth = siteDepth(reference);
    const { from, to } = windowAt(reference, depth);
    const sound = this.selected(whole, steps.slice(0, depth), indices);
    const tapped: View = (bit) => (bit >= from && bit < to ? tap(sound(bit), bit) : sound(bit));
    return wordOf(type.width, this.selected(tapped, steps.slice(depth), indices.slice(depth)));
  }

  private unary({ operator, span }: Unary, word: Word): Word {
    const { net } = this;
    net.at(span, operator === '-' ? 'arithmetic' : 'logic');
    if (operator === '+') return word;
    if (operator === '-') return negateIf(net, TRUE, word);
    if (operator === '~') return word.map(not);
    const reduced = operator.endsWith('&') ? net.all(word) : operator.endsWith('^') ? net.parity(word) : net.any(word);
    return [operator === '!' || operator[0] === '~' ? not(reduced) : reduced];
  }

  /** A loop, because generated code chains thousands of operators. */
  private binaryChain(last: Binary): Word {
    const chain = [last];
    for (let node = last.left; node.kind === 'binary'; node = node.left) chain.push(node);
    return chain.reduceRight((left, node) => this.binary(node, left), this.word(chain[chain.length - 1].left));
  }

  private binary(node: Binary, a: Word): Word {
    const { net } = this;
    const { operator, left, right, span } = node;
    if (operator === '&&' || operator === '||') return [this.logical(node, a)];
    const b = this.word(right);
    net.at(span, KINDS[operator] ?? 'logic');
    if (KINDS[operator] === 'multiplier') this.spend(a.length * b.length * (operator === '**' ? a.length : 1), span);
    if (KINDS[operator] === 'shifter') this.spend(a.length * shiftStages(a, b), span);
    switch (operator) {
      case '&':
        return a.map((bit, index) => net.and(bit, b[index]));
      case '|':
        return a.map((bit, index) => net.or(bit, b[index]));
      case '^':
      case '~^':
        return a.map((bit, index) => net.xor(bit, b[index]) ^ Number(operator === '~^'));
      case '+':
        return add(net, a, b);
      case '-':
        return subtract(net, a, b);
      case '*':
        return multiply(net, a, b);
      case '/':
      case '%':
        return divide(net, a, b, node.signed, operator === '/' ? 'quotient' : 'remainder');
      case '**':
        return power(net, a, node.signed, b, right.signed);
      case '<<':
      case '<<<':
      case '>>':
      case '>>>':
        return shift(net, a, b, operator[0] === '<', operator === '>>>' && node.signed ? a[a.length - 1] : FALSE);
      case '==':
      case '!=':
        return [equal(net, a, b) ^ Number(operator === '!=')];
      case '===':
      case '!==': {
        const terms = matchTerms(
          net,
          'case',
          { word: a, literal: literalBits(left) },
          { word: b, literal: literalBits(right) },
        );
        return [net.all(terms) ^ Number(operator === '!==')];
      }
      default: {
        if (net instanceof SynthesisBuilder && (operator === '>' || operator === '<=')) {
          return [net.or(less(net, a, b, left.signed), equal(net, a, b)) ^ Number(operator === '>')];
        }
        const [p, q] = operator === '<' || operator === '>=' ? [a, b] : [b, a];
        return [less(net, p, q, left.signed) ^ Number(operator.length === 2)];
      }
    }
  }

  private logical({ operator, right, span }: Binary, left: Word): Literal {
    const { net } = this;
    const inversion = Number(operator === '||');
    net.at(span, 'logic');
    const undecided = net.any(left) ^ inversion;
    if (undecided === FALSE) return inversion;
    const second = this.environment.given(undecided, () => this.truth(right));
    net.at(span, 'logic');
    return net.and(undecided, second ^ inversion) ^ inversion;
  }

  private conditionalChain(first: Conditional): Word {
    const { net, environment } = this;
    const arms: { condition: Literal; word: Word; span: Span }[] = [];
    let [node, reached]: [Expression, Literal] = [first, TRUE];
    while (node.kind === 'conditional') {
      const { then, otherwise, span }: Conditional = node;
      const test: Expression = node.condition;
      const condition: Literal = environment.given(reached, () => this.truth(test));
      node = condition === TRUE ? then : otherwise;
      if (condition <= TRUE) continue;
      arms.push({ condition, span, word: environment.given(net.and(reached, condition), () => this.word(then)) });
      reached = net.and(reached, not(condition));
    }
    const last = node;
    const otherwise = environment.given(reached, () => this.word(last));
    return arms.reduceRight(
      (rest, { condition, word, span }) => (net.at(span, 'select'), choose(net, condition, word, rest)),
      otherwise,
    );
  }
}
