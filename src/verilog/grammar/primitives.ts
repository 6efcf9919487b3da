import { InputError } from '../../source/diagnostic.js';
import type { Declaration, Expression, HeaderPort, Identifier, Primitive, TableRow } from '../syntax.js';
import { portDeclaration, variableDeclaration } from './declarations.js';
import * as $ from './dsl.js';
import { expression } from './expressions.js';
import { endLabel, identifier } from './names.js';
import { modulePorts } from './ports.js';

export const primitive = $.rule('primitive', (): Primitive => {
  const from = $.here();
  $.take('primitive');
  const name = identifier();
  const header = modulePorts();
  $.take(';');
  const declared = $.many(0, () => $.oneOf<Declaration>(0, 'a port', [portDeclaration, variableDeclaration]));
  const initial = $.after(0, 'initial', () => (identifier(), $.enclosed('=', expression, ';')));
  $.take('table');
  const rows = $.many(1, row);
  $.take('endtable', "a row or 'endtable'");
  $.take('endprimitive');
  endLabel(1, name);
  return $.action(() => {
    const [output, ...inputs] = header.ports.map(portName);
    if (inputs.length === 0) throw new InputError('a primitive needs an output and an input', name.span);
    const register = registerOf([...(header.declarations ?? []), ...declared]);
    const sequential = register !== undefined;
    for (const one of rows) checkRow(one, inputs.length, sequential);
    return {
      kind: 'primitive',
      name,
      output,
      inputs,
      sequential,
      initial: initial ?? register?.value,
      rows,
      span: $.spanFrom(from),
    };
  });
});

function portName({ name, span }: HeaderPort): Identifier {
  if (!name) throw new InputError('a port of a primitive must be a plain name', span);
  return name;
}

function registerOf(declarations: readonly Declaration[]): { readonly value?: Expression } | undefined {
  for (const one of declarations) {
    if ((one.kind === 'variable' || one.kind === 'port') && one.type.kind === 'integer') return one.declarators[0];
  }
  return undefined;
}

const symbol = (): string => $.takeText('a table symbol').toLowerCase();

const row = $.rule('row', (): TableRow => {
  const from = $.here();
  const inputs = [column(), ...$.many(0, column)];
  $.take(':');
  const first = symbol();
  const next = $.after(0, ':', symbol);
  $.take(';');
  return { inputs, state: next && first, output: next ?? first, span: $.spanFrom(from) };
});

const column = $.choice<string>('column', 'a table symbol', () => [
  symbol,
  () => $.enclosed('(', () => symbol() + symbol(), ')'),
]);

const isLevel = (entry: string): boolean => /^[01x?b]$/.test(entry);
const isEdge = (entry: string): boolean => /^(?:[rfpn*]|[01x?b]{2})$/.test(entry);

function checkRow({ inputs, state, output, span }: TableRow, width: number, sequential: boolean): void {
  if (inputs.length !== width) throw new InputError(`this row has ${inputs.length} inputs, not ${width}`, span);
  if (sequential !== (state !== undefined)) {
    throw new InputError(`a row here has the form 'inputs : ${sequential ? 'state : next' : 'output'};'`, span);
  }
  const wrong =
    inputs.find((entry) => !isLevel(entry) && !(sequential && isEdge(entry))) ??
    (state === undefined || isLevel(state) ? undefined : state) ??
    ((sequential ? '01x-' : '01x').includes(output) ? undefined : output);
  if (wrong) throw new InputError(`'${wrong}' cannot stand there in this row`, span);
  if (inputs.filter(isEdge).length > 1) throw new InputError('a row may have only one edge', span);
}
