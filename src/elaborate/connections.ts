import { InputError } from '../source/diagnostic.js';
import type * as Syntax from '../verilog/syntax.js';
import { type Connection, type Expression, type ModuleInstance, type Port, type Signal, widthOf } from './design.js';
import { bindAssigned, bindOperand, checkSameArray, withSign } from './expressions.js';
import { bindTarget, targetType } from './references.js';
import type { Scope } from './scope.js';
import { assigned, selfSized } from './sizing.js';
import { byName } from './subroutines.js';
import { isUnpacked, LOGIC, type Type } from './types.js';
import { unsupported } from './unsupported.js';

export function bindPorts(module: Syntax.Module, scope: Scope): Port[] {
  const ports = module.ports.flatMap(({ name, value, span }) => {
    if (!value) return [];
    if (value.kind !== 'name') {
      throw unsupported('a port that is a select or a concatenation', span, 'Give the port a plain name.');
    }
    const meaning = scope.declares(value.name) ? scope.member(value.name, span) : undefined;
    if (meaning?.kind !== 'signal' || !meaning.signal.direction) {
      throw new InputError(
        `port '${value.name}' has no direction`,
        span,
        "Declare it as 'input', 'output' or 'inout'.",
      );
    }
    return { name: name?.text ?? value.name, direction: meaning.signal.direction, signal: meaning.signal };
  });
  const listed = new Set(ports.map(({ signal }) => signal.name));
  const stray = module.items
    .flatMap((item) => (item.kind === 'port' ? item.declarators : []))
    .find(({ name }) => !listed.has(name.text));
  if (stray) throw new InputError(`'${stray.name.text}' is not in the module's list of ports`, stray.name.span);
  return ports;
}

/** A name that is first met in a connection, or as the target of an `assign`, is a one-bit net. */
export function declareImplicitNets(node: Syntax.Expression | undefined, scope: Scope): void {
  if (node?.kind === 'concatenation') for (const part of node.parts) declareImplicitNets(part, scope);
  const netType = scope.region.instance.module.defaultNetType;
  if (node?.kind !== 'name' || node.package || netType === 'none' || scope.holder(node.name)) return;
  const declared = { text: node.name, span: node.span };
  const name = scope.prefix + node.name;
  const signal = scope.elaboration.addSignal({
    name,
    kind: 'net',
    netType,
    type: LOGIC,
    region: scope.region,
    declared,
  });
  scope.declare(declared, () => ({ kind: 'signal', signal }));
}

/** `children` has several instances where `syntax` is an array. */
export function bindConnections(syntax: Syntax.Instance, children: readonly ModuleInstance[], scope: Scope): void {
  const [{ module, ports }] = children;
  const names = module.ports.map(({ name }, place) => name?.text ?? ` ${place}`);
  const given = byName(syntax.connections, names, `module '${module.name.text}'`, 'port');
  ports.forEach(({ name, direction }, place) => {
    const implied = syntax.wildcard && ({ kind: 'name', name, span: syntax.wildcard } as const);
    const value = given.has(name) ? given.get(name)!.value : implied;
    const signals = children.map((child) => child.ports[place].signal);
    if (value) scope.region.instance.items.push(connect(direction, signals, value, scope));
    else if (direction === 'input') leaveOpen(name, signals, syntax, scope, children[0]);
  });
}

function leaveOpen(name: string, ports: Signal[], syntax: Syntax.Instance, scope: Scope, child: ModuleInstance): void {
  const declarators = child.module.items.flatMap((item) => (item.kind === 'port' ? item.declarators : []));
  const fallback = declarators.find((declarator) => declarator.name.text === name)?.value;
  const { span } = syntax.name ?? syntax;
  if (fallback && !syntax.connections.some((connection) => connection.name?.text === name)) {
    const value = bindAssigned(fallback, scope.elaboration.package('$unit', child, span), ports[0].type);
    scope.region.instance.items.push({ kind: 'input', ports, value, span });
  } else {
    scope.elaboration.warn('unconnected inputs', { message: `input '${name}' is not connected, so it is x`, at: span });
  }
}

function connect(direction: Syntax.Direction, ports: Signal[], node: Syntax.Expression, scope: Scope): Connection {
  const { span } = node;
  const [{ type }] = ports;
  const checkWidth = (width: number): void => {
    if (ports.length === 1 || width === type.width || width === type.width * ports.length) return;
    const message = `an array of ${ports.length} instances takes ${type.width} or ${type.width * ports.length} bits here`;
    throw new InputError(`${message}, not ${width}`, span);
  };
  if (direction === 'input') {
    const spread = ports.length > 1 ? spreadValue(node, scope, type.width) : undefined;
    if (spread) checkWidth(spread.width);
    return { kind: 'input', ports, value: spread ?? inputValue(node, scope, type), span };
  }
  const target = bindTarget(node, scope, 'continuous');
  checkWidth(widthOf(target));
  if (ports.length === 1 && (isUnpacked(type) || isUnpacked(targetType(target))))
    checkSameArray(targetType(target), type, span);
  return { kind: direction, ports, target, span };
}

/** Icarus and Yosys work a connection out at its own width and then extend it. Verilator uses the port's width. */
function inputValue(node: Syntax.Expression, scope: Scope, type: Type): Expression {
  const computed = node.kind === 'unary' || node.kind === 'binary' || node.kind === 'conditional';
  const value = computed && !isUnpacked(type) ? bindOperand(node, scope, type) : undefined;
  if (!value || value.kind === 'real') return bindAssigned(node, scope, type);
  if (value.width < type.width && canGrow(value)) {
    scope.elaboration.warn('narrow connections', {
      message: `this is worked out in ${value.width} bits, and then extended to the port's ${type.width}`,
      at: node.span,
      hint: 'Tools differ here. Assign it to a wire of the right width first.',
    });
  }
  return assigned(withSign(selfSized(value), value.signed), type.width);
}

function canGrow(value: Expression): boolean {
  if (value.kind === 'conditional') return canGrow(value.then) || canGrow(value.otherwise);
  if (value.kind === 'unary') return value.operator === '~' || value.operator === '-';
  if (value.kind !== 'binary') return false;
  return /^[&|^]$/.test(value.operator)
    ? canGrow(value.left) || canGrow(value.right)
    : /^([-+*]+|<<+|~\^)$/.test(value.operator);
}

/** The value that an array of instances shares out, or undefined where each takes the whole. */
function spreadValue(node: Syntax.Expression, scope: Scope, portWidth: number): Expression | undefined {
  if (node.kind === 'fill' || node.kind === 'pattern' || (node.kind === 'number' && !node.sized)) return undefined;
  const value = bindOperand(node, scope);
  return value.kind === 'real' || value.width === portWidth ? undefined : selfSized(value);
}
