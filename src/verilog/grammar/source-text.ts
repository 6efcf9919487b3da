import type { Declaration, Import, Module, Package, Primitive } from '../syntax.js';
import { blockDeclaration, importDeclaration, netDeclaration, type Parameter, parameterBody } from './declarations.js';
import * as $ from './dsl.js';
import { items } from './items.js';
import { notAtPlainName } from './lookahead.js';
import { endLabel, identifier } from './names.js';
import { modulePorts } from './ports.js';
import { primitive } from './primitives.js';
import { subroutine } from './subroutines.js';
import { bind, inertItem, testbenchUnit } from './verification.js';

export type Description = Module | Primitive | Package | Declaration;

/** One file. */
export const sourceText = $.rule('sourceText', (): Description[] => {
  const descriptions = $.many(0, description, notAtPlainName).flat();
  $.action(() => {
    if ($.peek()) throw $.expected("'module'");
  });
  return descriptions;
});

const description = $.choice<Description[]>('description', "'module'", () => [
  () => [moduleDeclaration()],
  () => [primitive()],
  () => [packageDeclaration()],
  packageItem,
  () => (testbenchUnit(), []),
  () => (bind(), []),
]);

/** Classes and their like are dropped here, since a design may use the rest of a package that holds them. */
const packageItem = $.rule('packageItem', (): Declaration[] => {
  const declarations = $.oneOf<Declaration[]>(0, 'a declaration', [
    blockDeclaration,
    () => [netDeclaration()],
    () => [subroutine()],
    () => (inertItem(), []),
  ]);
  return $.action(() => declarations.filter(({ kind }) => kind !== 'unsupported'));
});

/** Parses the body of a module or package under the default lifetime that its header gives. */
function withLifetime<T>(body: () => T): T {
  const automatic = $.accept(9, 'a lifetime') === 'automatic';
  $.action(() => ($.context.automatic = automatic));
  const result = body();
  $.action(() => ($.context.automatic = false));
  return result;
}

const packageDeclaration = $.rule('packageDeclaration', (): Package => {
  const from = $.here();
  $.take('package');
  return withLifetime(() => {
    const name = identifier();
    $.take(';');
    const declarations = $.many(0, packageItem, notAtPlainName).flat();
    $.take('endpackage', "a declaration or 'endpackage'");
    endLabel(0, name);
    return { kind: 'package', name, items: declarations, span: $.spanFrom(from) };
  });
});

const moduleDeclaration = $.rule('moduleDeclaration', (): Module => {
  const from = $.here();
  $.take('a module keyword');
  return withLifetime(() => {
    const name = identifier();
    const imports: Import[] = $.many(0, importDeclaration).flat();
    const parameters = $.option(0, parameterPorts);
    const ports = $.option(1, modulePorts);
    $.take(';');
    const header = $.spanFrom(from);
    const body = items(1);
    $.take('endmodule', "a module item or 'endmodule'");
    endLabel(2, name);
    return $.action((): Module => {
      const { defaultNetType, cell } = $.tokens().settings(from);
      return {
        kind: 'module',
        name,
        parameters,
        imports,
        ports: ports?.ports ?? [],
        items: [...(ports?.declarations ?? []), ...body],
        ansi: ports?.declarations !== undefined,
        header,
        defaultNetType: defaultNetType as Module['defaultNetType'],
        cell,
        span: $.spanFrom(from),
      };
    });
  });
});

/** An entry without its own keyword is local if the one before is. */
const parameterPorts = $.rule('parameterPorts', (): Parameter[] => {
  let local = false;
  const entry = (): Parameter => {
    const from = $.here();
    const keyword = $.accept(0, 'a parameter keyword');
    if (keyword) local = keyword !== 'parameter';
    return parameterBody(local, from);
  };
  $.take('#');
  $.take('(');
  const parameters = $.option(1, () => $.list(0, entry));
  $.take(')', "',' or ')'");
  return parameters ?? [];
});
