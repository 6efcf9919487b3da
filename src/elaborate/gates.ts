// Gates and combinational user-defined primitives, which become continuous assignments.
import { InputError } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import type * as Syntax from '../verilog/syntax.js';
import { constant } from './bits.js';
import { bindRange } from './data-types.js';
import { type Expression, widthOf } from './design.js';
import { countNodes } from './effort.js';
import { bindSelf, withSign } from './expressions.js';
import { bindTarget, bitsOf } from './references.js';
import type { Scope } from './scope.js';
import { assigned, binaryOf, concatenationOf, conditionalOf, selfSized, unaryOf } from './sizing.js';
import { sizeOf } from './types.js';
import { unsupported } from './unsupported.js';

/** Gives a gate's output from its inputs, all one bit wide. */
type Logic = (inputs: Expression[], span: Syntax.TokenSpan) => Expression;

const inverted =
  (logic: Logic): Logic =>
  (inputs, span) =>
    unaryOf('~', logic(inputs, span), span);
const chain =
  (operator: '&' | '|' | '^'): Logic =>
  (inputs, span) =>
    inputs.reduce((a, b) => binaryOf(operator, a, b, span));
const pass: Logic = ([input]) => input;

const switched =
  (data: Logic, enable: Logic): Logic =>
  ([input, ...controls], span) =>
    conditionalOf(enable(controls, span), data([input], span), constant('z', false, span), span);

const either: Logic = ([n, p], span) => binaryOf('|', n, unaryOf('~', p, span), span);

/** `inputs` is how many of the last terminals are inputs; without it, all but the first are. */
const GATES: Partial<Record<Syntax.GateType, { logic: Logic; inputs?: number }>> = {
  and: { logic: chain('&') },
  nand: { logic: inverted(chain('&')) },
  or: { logic: chain('|') },
  nor: { logic: inverted(chain('|')) },
  xor: { logic: chain('^') },
  xnor: { logic: inverted(chain('^')) },
  buf: { logic: pass, inputs: 1 },
  not: { logic: inverted(pass), inputs: 1 },
  bufif1: { logic: switched(pass, pass), inputs: 2 },
  bufif0: { logic: switched(pass, inverted(pass)), inputs: 2 },
  notif1: { logic: switched(inverted(pass), pass), inputs: 2 },
  notif0: { logic: switched(inverted(pass), inverted(pass)), inputs: 2 },
  nmos: { logic: switched(pass, pass), inputs: 2 },
  pmos: { logic: switched(pass, inverted(pass)), inputs: 2 },
  cmos: { logic: switched(pass, either), inputs: 3 },
};

export function bindGate(gate: Syntax.GateType, syntax: Syntax.Instance, scope: Scope): void {
  if (gate === 'pullup' || gate === 'pulldown') {
    const target = terminalsOf(syntax).flatMap((terminal) => bindTarget(terminal, scope, 'continuous'));
    scope.region.instance.items.push({ kind: 'pull', target, up: gate === 'pullup' });
    return;
  }
  const kind = GATES[gate];
  if (!kind) throw unsupported(`the switch '${gate}'`, syntax.span, "Model it with 'bufif1' or an assignment.");
  addGate(kind.logic, kind.inputs ?? Math.max(1, syntax.connections.length - 1), syntax, scope);
}

export function bindPrimitive(primitive: Syntax.Primitive, syntax: Syntax.Instance, scope: Scope): void {
  const { name, inputs, rows, sequential } = primitive;
  if (sequential) {
    throw unsupported(
      `the sequential primitive '${name.text}' in RTL`,
      syntax.span,
      'Grade a netlist with --model gate.',
    );
  }
  if (syntax.connections.length !== inputs.length + 1) {
    throw new InputError(`'${name.text}' has ${inputs.length + 1} terminals`, syntax.span);
  }
  const logic: Logic = (values, span) => {
    const subject = concatenationOf(values, span);
    const gives = (output: string, otherwise: Expression): Expression => {
      const patterns = rows.filter((row) => row.output === output && !row.inputs.includes('x'));
      const labels = patterns.map((row) => constant(row.inputs.join('').replace(/[?b]/g, 'z'), false, span));
      if (labels.length === 0) return otherwise;
      const matches: Expression = { kind: 'inside', subject, labels, width: 1, signed: false, span };
      return conditionalOf(matches, constant(output, false, span), otherwise, span);
    };
    return gives('1', gives('0', constant('x', false, span)));
  };
  addGate(logic, inputs.length, syntax, scope);
}

function terminalsOf({ connections }: Syntax.Instance): Syntax.Expression[] {
  return connections.map(({ name, value, span }) => {
    if (name || !value) throw new InputError("a gate's terminals go by position, and none can be left open", span);
    return value;
  });
}

function addGate(logic: Logic, inputCount: number, syntax: Syntax.Instance, scope: Scope): void {
  const { span } = syntax;
  const terminals = terminalsOf(syntax);
  if (terminals.length <= inputCount) throw new InputError(`this gate needs ${inputCount + 1} terminals`, span);
  const size = syntax.dimensions.reduce((product, dimension) => product * sizeOf(bindRange(dimension, scope)), 1);
  LIMITS.rangeSize.check(size, span);
  const inputs = terminals.slice(-inputCount).map((terminal) => withSign(bindSelf(terminal, scope), false));
  const misfit = size > 1 && inputs.find(({ width }) => width !== 1 && width !== size);
  if (misfit) throw new InputError(`an array of ${size} gates takes 1 or ${size} bits here`, misfit.span);
  countNodes(size * inputs.length, span);
  const gates = Array.from({ length: size }, (_, place) => {
    const own = inputs.map((input) => (input.width === 1 ? input : bitsOf(input, size - 1 - place, 1, syntax)));
    return selfSized(logic(own, span));
  });
  for (const terminal of terminals.slice(0, -inputCount)) {
    const target = bindTarget(terminal, scope, 'continuous');
    if (size > 1 && widthOf(target) !== size)
      throw new InputError(`an array of ${size} gates drives ${size} bits`, terminal.span);
    const value = assigned(size === 1 ? gates[0] : concatenationOf(gates, span), widthOf(target));
    scope.region.instance.items.push({
      kind: 'assignment',
      target,
      value,
      blocking: true,
      region: scope.region,
      syntax,
    });
  }
}
