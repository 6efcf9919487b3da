import { InputError } from '../source/diagnostic.js';
import type * as Syntax from '../verilog/syntax.js';
import { bindType, declareEnumerators, typeNamedBy } from './data-types.js';
import type { Assignment, Constant, Reference, Signal } from './design.js';
import { bindAssigned, bindOperand, constantOf, withSign } from './expressions.js';
import { type Real, real, realValue } from './real.js';
import type { Meaning, Scope } from './scope.js';
import { selfSized } from './sizing.js';
import { declareSubroutine } from './subroutines.js';
import type { Type } from './types.js';
import { unsupported } from './unsupported.js';

/** A parameter's value from outside, with the scope in which it was written. */
export interface Override {
  readonly value: Syntax.Expression;
  readonly scope: Scope;
}

interface Options {
  readonly overrides?: ReadonlyMap<string, Override>;
  /** In a package, where there can be no signals. */
  readonly shared?: boolean;
}

type SignalDeclaration = Syntax.PortDeclaration | Syntax.NetDeclaration | Syntax.VariableDeclaration;

/** An old-style port may be declared twice: once with its direction, and once with its type. */
type Mentions = { readonly declaration: SignalDeclaration; readonly declarator: Syntax.Declarator }[];

/** Enters the names that `items` declare. Nothing is evaluated until a name is used. */
export function declareAll(items: readonly Syntax.Item[], scope: Scope, options: Options = {}): void {
  const signals = new Map<string, Mentions>();
  const types = new Set<Syntax.DataType>();
  for (const item of items) {
    if ('type' in item && !types.has(item.type)) declareEnumerators(item.type, scope);
    if ('type' in item) types.add(item.type);
    if (item.kind !== 'port' && item.kind !== 'net' && item.kind !== 'variable') declareOther(item, scope, options);
    else for (const declarator of item.declarators) mention(item, declarator, signals, scope, options);
  }
}

function mention(
  declaration: SignalDeclaration,
  declarator: Syntax.Declarator,
  signals: Map<string, Mentions>,
  scope: Scope,
  { shared }: Options,
): void {
  const { name } = declarator;
  const earlier = signals.get(name.text);
  if (earlier?.length === 1 && (earlier[0].declaration.kind === 'port') !== (declaration.kind === 'port')) {
    earlier.push({ declaration, declarator });
    return;
  }
  const mentions = [{ declaration, declarator }];
  signals.set(name.text, mentions);
  scope.declare(name, () => {
    if (isConstant(declaration, scope))
      return { kind: 'value', value: parameterValue(declaration.type, declarator, scope) };
    if (shared) throw unsupported('a variable outside a module', name.span, 'Declare it in a module.');
    return { kind: 'signal', signal: createSignal(mentions, scope) };
  });
}

const isConstant = (declaration: SignalDeclaration, scope: Scope): boolean =>
  declaration.kind === 'variable' && declaration.constant && !scope.subroutine;

function createSignal(mentions: Mentions, scope: Scope): Signal {
  const port = mentions.map(({ declaration }) => declaration).find((each) => each.kind === 'port');
  const { declaration, declarator } = mentions.find((each) => each.declaration !== port) ?? mentions[0];
  const types = mentions.map((each) => bindType(each.declaration.type, scope, each.declarator.unpacked));
  // `output [7:0] q; reg q;` is common, and means eight bits.
  const shaped = types.filter(({ kind }) => kind !== 'bit');
  if (shaped.some(({ width }) => width !== shaped[0].width)) {
    throw new InputError(
      `'${declarator.name.text}' has another width here than in its port declaration`,
      declarator.span,
    );
  }
  const type = { ...(shaped[0] ?? types.at(-1)!), signed: types.some(({ signed }) => signed) };
  const signal = scope.elaboration.addSignal({
    name: scope.prefix + declarator.name.text,
    kind: kindOf(declaration, scope),
    netType: declaration.kind === 'variable' ? undefined : declaration.netType,
    direction: port?.direction,
    type,
    region: scope.region,
    declared: mentions[0].declarator.name,
  });
  scope.subroutine?.locals.push(signal);
  return signal;
}

function kindOf(declaration: SignalDeclaration, scope: Scope): Signal['kind'] {
  if (scope.subroutine) return 'local';
  if (declaration.kind === 'variable') return declaration.lifetime === 'automatic' ? 'local' : 'variable';
  if (declaration.kind === 'net' || declaration.netType || declaration.direction !== 'output') return 'net';
  return declaration.variable || declaration.type.kind !== 'implicit' ? 'variable' : 'net';
}

function declareOther(item: Syntax.Item, scope: Scope, { overrides, shared }: Options): void {
  switch (item.kind) {
    case 'parameter':
      for (const declarator of item.declarators) {
        const override = overrides?.get(declarator.name.text);
        scope.declare(declarator.name, () => ({
          kind: 'value',
          value: parameterValue(item.type, declarator, scope, override),
        }));
      }
      break;
    case 'typeParameter':
      for (const { name, type } of item.declarators) {
        scope.declare(name, () => ({
          kind: 'type',
          type: typeParameter(name, type, scope, overrides?.get(name.text)),
        }));
      }
      break;
    case 'typedef':
      scope.declare(item.name, () => ({ kind: 'type', type: bindType(item.type, scope, item.unpacked) }));
      break;
    case 'import':
      declareImport(item, scope);
      break;
    case 'function':
    case 'task':
      declareSubroutine(item, scope);
      break;
    case 'genvar':
      for (const name of item.names) scope.declare(name, () => ({ kind: 'genvar' }));
      break;
    case 'unsupported':
      // A class in a package, say, harms nobody until it is named, and then its name is unknown.
      if (!shared) throw unsupported(item.what, item.span);
  }
}

function declareImport({ package: from, name }: Syntax.Import, scope: Scope): void {
  if (!name) return scope.importAll(from);
  if (!scope.declares(name.text)) scope.declare(name, (): Meaning => scope.lookup(name.text, name.span, from.text));
}

const noValue = ({ text, span }: Syntax.Identifier): InputError =>
  new InputError(`parameter '${text}' has no value`, span, `Set it in the instance, or with --param ${text}=VALUE.`);

function typeParameter(
  name: Syntax.Identifier,
  fallback: Syntax.DataType | undefined,
  scope: Scope,
  override?: Override,
): Type {
  if (!override && !fallback) throw noValue(name);
  if (!override) return bindType(fallback!, scope);
  const type = typeNamedBy(override.value, override.scope);
  if (!type) throw new InputError(`parameter '${name.text}' needs a type`, override.value.span);
  return type;
}

function parameterValue(
  declared: Syntax.DataType,
  { name, unpacked, value: fallback }: Syntax.Declarator,
  scope: Scope,
  override?: Override,
): Constant | Real {
  const source = override ?? (fallback && { value: fallback, scope });
  if (!source) throw noValue(name);
  if (declared.kind === 'realType') return real(realValue(bindOperand(source.value, source.scope)), name.span);
  const untyped = declared.kind === 'implicit' && declared.packed.length + unpacked.length === 0;
  if (untyped || declared.kind === 'stringType') {
    const value = bindOperand(source.value, source.scope);
    if (value.kind === 'real') return value;
    return constantOf(
      withSign(selfSized(value), untyped && declared.signing ? declared.signing === 'signed' : value.signed),
    );
  }
  const type = bindType(declared, scope, unpacked);
  const { bits } = constantOf(bindAssigned(source.value, source.scope, type));
  const kept = type.twoState ? bits.replace(/[xz]/g, '0') : bits;
  return { kind: 'constant', bits: kept, width: type.width, signed: type.signed, span: name.span, type };
}

export function wholeSignal(signal: Signal, scope: Scope, { text, span } = signal.declared): Reference {
  return { signal, steps: [], type: signal.type, region: scope.region, syntax: { kind: 'name', name: text, span } };
}

/** Creates the signals that a declaration names, each with the assignment that its declarator holds. */
export function signalsOf(item: SignalDeclaration, scope: Scope): { signal: Signal; assignment?: Assignment }[] {
  // Reals and strings often serve display tasks only, so they are an error where they are used.
  if (item.type.kind === 'realType' || item.type.kind === 'stringType') return [];
  return item.declarators.flatMap((syntax) => {
    const meaning = scope.member(syntax.name.text, syntax.name.span);
    if (meaning.kind !== 'signal') return [];
    const { signal } = meaning;
    if (!syntax.value || (item.kind === 'port' && item.direction === 'input')) return { signal };
    const [target, value] = [[wholeSignal(signal, scope, syntax.name)], bindAssigned(syntax.value, scope, signal.type)];
    return { signal, assignment: { kind: 'assignment', target, value, blocking: true, region: scope.region, syntax } };
  });
}
