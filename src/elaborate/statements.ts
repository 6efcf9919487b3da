import { InputError } from '../source/diagnostic.js';
import type * as Syntax from '../verilog/syntax.js';
import { constant, truth } from './bits.js';
import { declareAll, signalsOf, wholeSignal } from './declarations.js';
import type { Assignment, Exit, If, Statement } from './design.js';
import { countNodes } from './effort.js';
import { bind, bindAssigned, bindBinary, bindCondition, bindLabels, bindSelf } from './expressions.js';
import { bindLoop } from './loops.js';
import { rounded } from './real.js';
import { bindTarget, readOf, targetType } from './references.js';
import type { Scope } from './scope.js';
import { assigned, binaryOf, sizedTogether } from './sizing.js';
import { callOf, findSubroutine } from './subroutines.js';
import { isUnpacked } from './types.js';
import { unsupported } from './unsupported.js';

export const NOTHING: Statement = { kind: 'block', statements: [] };

/** What surrounds a statement. */
export interface Context {
  readonly scope: Scope;
  readonly initial?: boolean;
  /** The named blocks and the subroutine around it. */
  readonly blocks: readonly { readonly name: string; readonly exit: Exit }[];
  readonly break?: Exit;
  readonly continue?: Exit;
  readonly return?: Exit;
}

const MEMORY_TASKS: Record<string, 2 | 16> = { $readmemb: 2, $readmemh: 16 };
const REPORTING_TASK =
  /^\$(f?(display|write|strobe|monitor)[bho]?|monitor(on|off)|info|warning|error|fatal|finish|stop|exit|dump\w+|fclose|fflush|timeformat|printtimescale|writemem[bh]|assert\w+)$/;

/** False where a statement only prints or stops. Such code is never looked at, whatever it refers to. */
export function hasEffect(node: Syntax.Statement | undefined): boolean {
  switch (node?.kind) {
    case undefined:
    case 'empty':
      return false;
    case 'block':
      return node.statements.some(hasEffect);
    case 'if':
      return node.branches.some(({ body }) => hasEffect(body)) || hasEffect(node.otherwise);
    case 'case':
      return node.items.some(({ body }) => hasEffect(body)) || hasEffect(node.otherwise);
    case 'eventControl':
    case 'delay':
    case 'forever':
    case 'repeat':
    case 'while':
    case 'foreach':
      return hasEffect(node.body);
    case 'callStatement':
      return node.call.kind === 'call' || !REPORTING_TASK.test(node.call.name);
    default:
      return true;
  }
}

export function bindStatement(node: Syntax.Statement | undefined, context: Context): Statement {
  if (!node || node.kind === 'empty' || !hasEffect(node)) return NOTHING;
  const { scope } = context;
  countNodes(1, node.span);
  switch (node.kind) {
    case 'block':
      return bindBlock(node, context);
    case 'assignment':
    case 'increment':
      return bindAssignment(node, scope);
    case 'if':
      return bindIf(node, context);
    case 'case':
      return bindCase(node, context);
    case 'break':
    case 'continue':
      return jumpOut(context[node.kind], node, `'${node.kind}' must be inside a loop`);
    case 'return':
      return bindReturn(node, context);
    case 'disable': {
      const name = node.target.kind === 'name' ? node.target.name : undefined;
      const exit = context.blocks.findLast((block) => block.name === name)?.exit;
      return jumpOut(exit, node, "'disable' is supported only for a block or task that it is inside");
    }
    case 'callStatement':
      if (node.call.kind === 'systemCall') return bindSystemTask(node.call, context);
      return {
        kind: 'invoke',
        call: callOf(findSubroutine(node.call.callee, scope), node.call.args, node.call, scope),
      };
    case 'delay':
      if (context.initial) {
        const message = 'this delay is ignored, so what follows it sets power-up values';
        scope.elaboration.warn('delays in initial blocks', { message, at: node.span });
      }
      return bindStatement(node.body, context);
    case 'eventControl':
      throw unsupported("an event control that is not at the head of an 'always' block", node.span);
    case 'unsupported':
      throw unsupported(node.what, node.span);
    default:
      return bindLoop(node, context);
  }
}

export function bindBody(node: Syntax.Subroutine, scope: Scope): Statement {
  const exit = { used: false };
  const context = { scope, blocks: [{ name: node.name.text, exit }], return: exit };
  const statements = node.statements.map((statement) => bindStatement(statement, context));
  return { kind: 'block', statements: [...startVariables(node.declarations, scope), ...statements], exit };
}

function bindBlock({ name, declarations, statements }: Syntax.Block, outer: Context): Statement {
  const exit = { used: false };
  const scope = name || declarations.length > 0 ? outer.scope.block(name?.text) : outer.scope;
  declareAll(declarations, scope);
  const context = { ...outer, scope, blocks: name ? [...outer.blocks, { name: name.text, exit }] : outer.blocks };
  const start = startVariables(declarations, scope);
  return { kind: 'block', statements: [...start, ...statements.map((each) => bindStatement(each, context))], exit };
}

/** An automatic variable starts anew each time its block is entered, and a static one once, at power-up. */
export function startVariables(declarations: readonly Syntax.Declaration[], scope: Scope): Statement[] {
  const variables = declarations.filter((declaration) => declaration.kind === 'variable');
  return variables.flatMap((declaration) =>
    signalsOf(declaration, scope).flatMap(({ signal, assignment }): Statement[] => {
      if (signal.kind === 'local')
        return assignment ? [assignment] : signal.direction ? [] : [{ kind: 'clear', signal }];
      if (assignment) scope.elaboration.addInitialiser(assignment);
      return [];
    }),
  );
}

function bindAssignment(syntax: Syntax.Assignment | Syntax.Increment, scope: Scope): Assignment {
  const target = bindTarget(syntax.target, scope, 'procedural');
  const type = targetType(target);
  const blocking = syntax.kind === 'increment' || syntax.blocking;
  const local = target.find(({ signal }) => signal.kind === 'local');
  if (local && !blocking) {
    throw unsupported(`a nonblocking assignment to '${local.signal.name}', which is local,`, syntax.span, "Use '='.");
  }
  const assignment = { kind: 'assignment', target, blocking, region: scope.region, syntax } as const;
  if (syntax.kind === 'assignment' && !syntax.operator)
    return { value: bindAssigned(syntax.value, scope, type), ...assignment };
  // The target is read too. The copy shares its indices, which stand once in the text.
  const old = target.length === 1 ? readOf({ ...target[0] }) : bind(syntax.target, scope);
  const value =
    syntax.kind === 'increment'
      ? binaryOf(syntax.operator, old, constant('01', true, syntax.span), syntax.span)
      : bindBinary(syntax.operator!, old, syntax.value, scope, syntax.span);
  return { value: assigned(value.kind === 'real' ? rounded(value) : value, type.width), ...assignment };
}

/** A branch that parameters rule out is not bound, so it may hold what would be an error with these parameters. */
function bindIf(node: Syntax.If, context: Context): Statement {
  const branches: If['branches'][number][] = [];
  let otherwise = node.otherwise;
  for (const branch of node.branches) {
    const condition = bindCondition(branch.condition, context.scope);
    if (condition.kind !== 'constant') branches.push({ condition, body: bindStatement(branch.body, context) });
    else if (truth(condition.bits) === '1') {
      otherwise = branch.body;
      break;
    }
  }
  const rest = bindStatement(otherwise, context);
  return branches.length === 0 ? rest : { kind: 'if', branches, otherwise: rest, span: node.span };
}

function bindCase(node: Syntax.Case, context: Context): Statement {
  const labels = node.items.map((item) => bindLabels(item.labels, context.scope));
  const { subject, groups } = sizedTogether(bind(node.subject, context.scope), labels);
  const items = node.items.map(({ body }, place) => ({ labels: groups[place], body: bindStatement(body, context) }));
  const otherwise = bindStatement(node.otherwise, context);
  return { kind: 'case', match: node.match, subject, items, otherwise, span: node.span };
}

function jumpOut(exit: Exit | undefined, { span }: Syntax.Node, complaint: string): Statement {
  if (!exit) throw new InputError(complaint, span);
  exit.used = true;
  return { kind: 'jump', exit };
}

function bindReturn(syntax: Syntax.Return, context: Context): Statement {
  const { scope } = context;
  const jump = jumpOut(context.return, syntax, "'return' must be inside a function or a task");
  if (!syntax.value) return jump;
  const result = scope.subroutine?.result;
  if (!result) throw new InputError('only a function with a type can return a value', syntax.span);
  const target = [wholeSignal(result, scope, { text: result.declared.text, span: syntax.span })];
  const value = bindAssigned(syntax.value, scope, result.type);
  const assignment: Assignment = { kind: 'assignment', target, value, blocking: true, region: scope.region, syntax };
  return { kind: 'block', statements: [assignment, jump] };
}

function bindSystemTask({ name, args, span }: Syntax.SystemCall, { scope, initial }: Context): Statement {
  const radix = MEMORY_TASKS[name];
  if (!radix) throw unsupported(`'${name}' in hardware`, span);
  if (!initial && !scope.subroutine) throw unsupported(`'${name}' outside an initial block`, span);
  if (args.length < 2 || args.length > 4) throw new InputError(`'${name}' takes a file name and an array`, span);
  const [memory] = bindTarget(args[1], scope, 'procedural');
  if (!isUnpacked(memory.type)) throw new InputError(`'${name}' loads an array, and this is none`, args[1].span);
  const [file, ...bounds] = [args[0], ...args.slice(2)].map((arg) => bindSelf(arg, scope));
  return { kind: 'loadMemory', radix, file, memory, bounds, span };
}
