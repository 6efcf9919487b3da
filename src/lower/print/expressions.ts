import type { Binary, Bits, Call, Expression, Label, Reference, Step, Target } from '../../elaborate/design.js';
import { indexAt, sizeOf } from '../../elaborate/types.js';
import { unsupported } from '../../elaborate/unsupported.js';
import type { Names } from './names.js';

export const literal = (bits: Bits): string => `${bits.length}'b${bits}`;

const SIGN_MATTERS = new Set(['*', '/', '%', '**', '>>>', '<', '<=', '>', '>=']);

/** Prints each expression as unsigned and at just its width, so that no context can change it. */
export class ExpressionPrinter {
  /** The widths to which something is cut. Verilog-2005 can do that only by a function. */
  readonly cuts = new Set<number>();

  constructor(readonly names: Names) {}

  print(node: Expression): string {
    switch (node.kind) {
      case 'constant':
        return literal(node.bits);
      case 'read':
        return node.reference.signal.type.signed || node.reference.steps.length > 0
          ? `{${this.reference(node.reference)}}`
          : this.reference(node.reference);
      case 'select':
        return this.slice(node.operand, this.offset(node.steps, node.operand.width), node.width);
      case 'resize': {
        const { operand, width } = node;
        if (width < operand.width) return this.slice(operand, '0', width);
        if (width === operand.width) return this.print(operand);
        if (node.signExtends) return `{${this.signed(operand)} | ${width}'sd0}`;
        return `{${width - operand.width}'b0, ${this.print(operand)}}`;
      }
      case 'unary':
        return `(${node.operator}${this.print(node.operand)})`;
      case 'binary':
        return this.binary(node);
      case 'conditional':
        return `(${this.print(node.condition)} ? ${this.print(node.then)} : ${this.print(node.otherwise)})`;
      case 'concatenation': {
        const parts = `{${node.parts.map((part) => this.print(part)).join(', ')}}`;
        return node.count === 1 ? parts : `{${node.count}${parts}}`;
      }
      case 'inside':
        return this.matches(node.subject, node.labels);
      case 'call':
        if (node.args.some(({ target }) => target)) {
          throw unsupported(
            'synthesising a function that has outputs and a value',
            node.span,
            'Give gates with --netlist.',
          );
        }
        return `{${this.call(node)}}`;
    }
  }

  /** For the right of an assignment, which cuts by itself. */
  assigned(node: Expression): string {
    return this.print(node.kind === 'resize' && node.width < node.operand.width ? node.operand : node);
  }

  slice(operand: Expression, offset: string, width: number): string {
    this.cuts.add(width);
    return `cut$${width}(${this.print(operand)} >> (${offset}))`;
  }

  call({ subroutine, args }: Call): string {
    const actuals = args.flatMap(({ value, target }) =>
      [value && this.print(value), target && this.target(target)].filter(Boolean),
    );
    return `${this.names.of(subroutine.result ?? subroutine, subroutine.name)}(${actuals.join(', ') || "1'b0"})`;
  }

  matches(subject: Expression, labels: readonly Label[]): string {
    const tests = labels.map((label) => {
      if (label.kind === 'range') {
        const bounds = [
          label.low && this.compare(label.low, '<=', subject),
          label.high && this.compare(subject, '<=', label.high),
        ];
        return `(${bounds.filter(Boolean).join(' && ') || "1'b1"})`;
      }
      if (label.kind !== 'constant') return this.compare(subject, '==', label);
      const care = literal(label.bits.replace(/[01]/g, '1').replace(/[xz]/g, '0'));
      return `((${this.print(subject)} & ${care}) == ${literal(label.bits.replace(/[xz]/g, '0'))})`;
    });
    return `(${tests.join(' || ')})`;
  }

  target(target: Target): string {
    const parts = target.map((part) => this.reference(part));
    return parts.length === 1 ? parts[0] : `{${parts.join(', ')}}`;
  }

  /** With `bit`, just that bit of it. */
  reference({ signal, steps, type }: Reference, bit?: number): string {
    const { names } = this;
    const dimensions = names.dimensionsOf(signal);
    const indices = dimensions.map((range, depth) => {
      const { index, bias } = steps[depth];
      return `[${index ? this.index(index) : indexAt(range, bias)}]`;
    });
    const word = names.of(signal, signal.name) + indices.join('');
    const rest = steps.slice(dimensions.length);
    if (rest.length === 0 && bit === undefined) return word;
    const range = names.rangeOf(signal);
    const fromZero = range.right === 0 && range.left >= 0;
    const offset = this.offset(rest, sizeOf(range), bit, !fromZero);
    const width = bit === undefined ? type.width : 1;
    if (range.left < range.right) return `${word}[${range.right} - (${offset}) -: ${width}]`;
    return `${word}[${fromZero ? offset : `${range.right} + (${offset})`} +: ${width}]`;
  }

  private index(index: Expression): string {
    return index.signed ? this.signed(index) : this.print(index);
  }

  /**
   * Of the lowest bit that `steps` take from `width` bits. An inner index that is out of range leads beyond them all.
   * It is `signed` for a sum with a bound, which an unsigned index would keep from going below 0.
   */
  private offset(steps: readonly Step[], width: number, extra = 0, signed = false): string {
    const fixed = steps.reduce((sum, { bias, stride }) => sum + bias * stride, extra);
    const variable = steps.filter(({ index }) => index);
    const [only] = variable;
    const inner = variable.filter(({ size, stride }) => size * stride < width);
    if (!signed && variable.length === 1 && inner.length === 0 && fixed === 0 && only.stride * only.direction === 1)
      return this.index(only.index!);
    const term = ({ index, direction }: Step, scale: number): string =>
      `${index!.signed ? this.signed(index!) : `$signed({1'b0, ${this.print(index!)}})`} * (${direction * scale})`;
    const sum = [fixed, ...variable.map((step) => term(step, step.stride))].join(' + ');
    const within = inner.map(
      (step) => `${term(step, 1)} > ${-step.count - step.bias} && ${term(step, 1)} < ${step.size - step.bias}`,
    );
    return within.length > 0 ? `(${within.join(' && ')} ? ${sum} : ${width})` : sum;
  }

  private signed(node: Expression): string {
    return `$signed(${this.print(node)})`;
  }

  private binary({ operator, left, right }: Binary): string {
    if (operator === '==' || operator === '!=') return this.compare(left, operator, right);
    const operand = (node: Expression): string =>
      node.signed && SIGN_MATTERS.has(operator) ? this.signed(node) : this.print(node);
    return `{${operand(left)} ${operator} ${operand(right)}}`;
  }

  private compare(left: Expression, operator: string, right: Expression): string {
    // Yosys finds an asynchronous reset only in a test of the bare signal.
    const bare = (node: Expression): Expression =>
      node.kind === 'resize' && node.operand.kind === 'read' && node.width > node.operand.width && !node.signed
        ? node.operand
        : node;
    const [a, b] = right.kind === 'constant' ? [bare(left), right] : [left, right];
    return `(${[a, b].map((node) => (node.signed ? this.signed(node) : this.print(node))).join(` ${operator} `)})`;
  }
}
