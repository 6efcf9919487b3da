import type { Declaration, Subroutine } from '../syntax.js';
import { blockDeclaration, portDeclaration } from './declarations.js';
import * as $ from './dsl.js';
import { notAtPlainName, skipBlock } from './lookahead.js';
import { endLabel, identifier, unsupported } from './names.js';
import { declaredPorts } from './ports.js';
import { statement } from './statements.js';
import { dataTypeOrImplicit } from './types.js';

/** `function c::f` is the body of a method, declared outside its class. */
function atMethod(): boolean {
  let ahead = 1;
  while (![undefined, '(', ';'].includes($.peek(ahead))) ahead++;
  return ahead > 2 && $.peek(ahead - 2) === '::';
}

export const subroutine = $.choice<Declaration>('subroutine', 'a function or task', () => [
  { when: () => !atMethod(), then: functionDeclaration },
  { when: () => !atMethod(), then: taskDeclaration },
  () => {
    const from = $.here();
    const keyword = $.oneOf(1, 'a function or task', [() => $.take('function'), () => $.take('task')]);
    skipBlock(keyword === 'task' ? 'endtask' : 'endfunction');
    return unsupported('a class', from);
  },
]);

const functionDeclaration = $.rule('functionDeclaration', (): Subroutine => {
  const from = $.here();
  $.take('function');
  const automatic = lifetime();
  const returnType = $.oneOf(0, 'a type', [() => void $.take('void'), dataTypeOrImplicit]);
  const body = subroutineBody();
  $.take('endfunction', "a statement or 'endfunction'");
  endLabel(1, body.name);
  return { kind: 'function', automatic, returnType, ...body, span: $.spanFrom(from) };
});

const taskDeclaration = $.rule('taskDeclaration', (): Subroutine => {
  const from = $.here();
  $.take('task');
  const automatic = lifetime();
  const body = subroutineBody();
  $.take('endtask', "a statement or 'endtask'");
  endLabel(1, body.name);
  return { kind: 'task', automatic, ...body, span: $.spanFrom(from) };
});

function lifetime(): boolean {
  const written = $.accept(0, 'a lifetime');
  return written ? written === 'automatic' : $.context.automatic;
}

const subroutineBody = $.rule('subroutineBody', (): Pick<Subroutine, 'name' | 'declarations' | 'statements'> => {
  const name = identifier();
  const ports = $.option(0, () => $.enclosed('(', () => $.option(1, () => declaredPorts('input')), ')'));
  $.take(';');
  const declared = $.many(0, subroutineDeclaration, notAtPlainName);
  const statements = $.many(1, statement);
  return { name, declarations: $.action(() => [...(ports ?? []), ...declared.flat()]), statements };
});

const subroutineDeclaration = $.choice<Declaration[]>('subroutineDeclaration', 'a declaration', () => [
  () => [portDeclaration()],
  blockDeclaration,
]);
