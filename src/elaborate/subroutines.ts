import { InputError } from '../source/diagnostic.js';
import { didYouMean } from '../source/suggest.js';
import type * as Syntax from '../verilog/syntax.js';
import { bindType } from './data-types.js';
import { declareAll, signalsOf } from './declarations.js';
import type { Call, Expression, Subroutine } from './design.js';
import { bindAssigned } from './expressions.js';
import { bindTarget, resolve } from './references.js';
import { Scope } from './scope.js';
import { folded } from './sizing.js';
import { bindBody, NOTHING } from './statements.js';
import { unsupported } from './unsupported.js';
import { usesOf } from './walk.js';

/** The scope of each subroutine, and whether its body is bound. That waits for a call, since many serve tests only. */
const bindings = new WeakMap<Subroutine, { readonly scope: Scope; state: 'declared' | 'binding' | 'bound' }>();

export function declareSubroutine(syntax: Syntax.Subroutine, outer: Scope): void {
  outer.declare(syntax.name, () => {
    const name = outer.prefix + syntax.name.text;
    const subroutine: Subroutine = {
      name,
      syntax,
      formals: [],
      locals: [],
      body: NOTHING,
      readsOutside: false,
      writesOutside: false,
    };
    const scope = new Scope(outer.elaboration, outer.region, `${name}.`, outer, subroutine);
    bindings.set(subroutine, { scope, state: 'declared' });
    return { kind: 'subroutine', subroutine };
  });
}

const portsOf = ({ declarations }: Syntax.Subroutine): Syntax.PortDeclaration[] =>
  declarations.filter((declaration) => declaration.kind === 'port');

function bindSubroutine(subroutine: Subroutine, scope: Scope): void {
  const { syntax, name, formals, locals } = subroutine;
  declareAll(syntax.declarations, scope);
  if (syntax.returnType) {
    const type = bindType(syntax.returnType, scope);
    const signal = scope.elaboration.addSignal({
      name,
      kind: 'local',
      type,
      region: scope.region,
      declared: syntax.name,
    });
    locals.push((subroutine.result = signal));
    if (!scope.declares(syntax.name.text)) scope.declare(syntax.name, () => ({ kind: 'signal', signal }));
  }
  for (const port of portsOf(syntax)) {
    bindType(port.type, scope);
    formals.push(...signalsOf(port, scope).map(({ signal }) => signal));
  }
  subroutine.body = bindBody(syntax, scope);
  const { reads, writes, calls } = usesOf(subroutine.body);
  subroutine.readsOutside =
    reads.some(({ signal }) => signal.kind !== 'local') || calls.some((each) => each.readsOutside);
  subroutine.writesOutside =
    writes.some(({ signal }) => signal.kind !== 'local') || calls.some((each) => each.writesOutside);
}

export function findSubroutine(callee: Syntax.Name | Syntax.Member, scope: Scope): Subroutine {
  if (callee.kind === 'member' && resolve(callee.base, scope).kind !== 'block') {
    throw unsupported(`the method or remote call '${callee.member.text}'`, callee.span);
  }
  const meaning = resolve(callee, scope);
  if (meaning.kind === 'subroutine') return meaning.subroutine;
  // Within a function its own name is also its result.
  if (meaning.kind === 'signal' && meaning.signal === scope.subroutine?.result) return scope.subroutine;
  throw new InputError('this is not a function or a task', callee.span);
}

export function callOf(
  subroutine: Subroutine,
  connections: readonly Syntax.Connection[],
  syntax: Syntax.Expression,
  scope: Scope,
): Call {
  const binding = bindings.get(subroutine)!;
  if (binding.state === 'declared') {
    binding.state = 'binding';
    bindSubroutine(subroutine, binding.scope);
    binding.state = 'bound';
  }
  const declarators = portsOf(subroutine.syntax).flatMap((port) => port.declarators);
  const names = declarators.map(({ name }) => name.text);
  const actuals = byName(connections, names, `'${subroutine.name}'`, 'argument');
  const args = subroutine.formals.map(({ direction, type }, place) => {
    const actual = actuals.get(names[place])?.value;
    const fallback = declarators[place].value;
    if (!actual && fallback && direction === 'input')
      return { value: bindAssigned(fallback, binding.scope.parent!, type) };
    if (!actual) throw new InputError(`this call gives no value for '${names[place]}'`, syntax.span);
    return {
      value: direction === 'output' ? undefined : bindAssigned(actual, scope, type),
      target: direction === 'input' ? undefined : bindTarget(actual, scope, 'procedural'),
    };
  });
  const type = subroutine.result?.type;
  const { width, signed } = type ?? { width: 0, signed: false };
  return { kind: 'call', subroutine, args, width, signed, type, span: syntax.span, syntax, region: scope.region };
}

/** A call whose value is used. It is folded where it depends on constants only. */
export function bindCall(
  subroutine: Subroutine,
  connections: readonly Syntax.Connection[],
  syntax: Syntax.Expression,
  scope: Scope,
): Expression {
  const call = callOf(subroutine, connections, syntax, scope);
  if (!subroutine.result) throw new InputError(`'${subroutine.name}' returns no value`, syntax.span);
  const pure = !subroutine.readsOutside && !subroutine.writesOutside && call.args.every(({ target }) => !target);
  return pure && bindings.get(subroutine)!.state === 'bound' ? folded(call) : call;
}

export const bindFunctionCall = (node: Syntax.Call, scope: Scope): Expression =>
  bindCall(findSubroutine(node.callee, scope), node.args, node, scope);

/** Pairs arguments, port connections or parameter values with the names that they are for. */
export function byName(
  connections: readonly Syntax.Connection[],
  names: readonly string[],
  owner: string,
  noun: string,
): Map<string, Syntax.Connection> {
  const paired = new Map<string, Syntax.Connection>();
  const known = new Set(names);
  connections.forEach((connection, place) => {
    const name = connection.name?.text ?? names[place];
    const at = connection.name?.span ?? connection.span;
    if (name === undefined)
      throw new InputError(`${owner} has only ${names.length} ${noun}${names.length === 1 ? '' : 's'}`, at);
    if (!known.has(name)) throw new InputError(`${owner} has no ${noun} '${name}'`, at, didYouMean(name, names));
    if (paired.has(name)) throw new InputError(`${noun} '${name}' is given twice`, at);
    paired.set(name, connection);
  });
  return paired;
}
