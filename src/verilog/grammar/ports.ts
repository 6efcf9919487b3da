import { InputError } from '../../source/diagnostic.js';
import type { Declarator, Direction, HeaderPort, PortDeclaration, Unsupported } from '../syntax.js';
import { declarator } from './declarations.js';
import * as $ from './dsl.js';
import { expression, operand } from './expressions.js';
import { atAnotherName, atNamedType } from './lookahead.js';
import { identifier, nameOf, unsupported } from './names.js';
import { dataTypeOrImplicit } from './types.js';
import { atInterfaceName } from './verification.js';

type Declared = PortDeclaration | Unsupported;

export interface Ports {
  readonly ports: readonly HeaderPort[];
  /** Undefined in the old style, where the declarations follow the header. */
  readonly declarations?: readonly Declared[];
}

const atInterfacePort = (): boolean =>
  $.peek() === 'interface' || ($.peek(1) === '.' && $.peek(3) === 'a name') || (atInterfaceName() && atNamedType());

const atOldStyle = (): boolean =>
  $.peek() === 'a name' ? !atNamedType() && !atInterfacePort() : ['.', '{', ','].includes($.peek()!);

export const modulePorts = $.rule('modulePorts', (): Ports => {
  $.take('(');
  const ports = $.oneOf<Ports>(0, 'a port', [
    { when: () => !atOldStyle(), then: declaredModulePorts },
    () => {
      const ports = $.list(0, oldStylePort);
      return { ports: ports.length === 1 && !ports[0].name && !ports[0].value ? [] : ports };
    },
  ]);
  $.take(')', "',' or ')'");
  return ports;
});

const declaredModulePorts = $.rule('declaredModulePorts', (): Ports => {
  const declarations = declaredPorts('inout');
  return $.action(() => {
    const declarators = declarations.flatMap((one): readonly Declarator[] =>
      one.kind === 'port' ? one.declarators : [],
    );
    return { declarations, ports: declarators.map(({ name }) => ({ name, value: nameOf(name), span: name.span })) };
  });
});

const oldStylePort = $.rule('oldStylePort', (): HeaderPort => {
  const from = $.here();
  const port = $.option(0, () =>
    $.oneOf<Omit<HeaderPort, 'span'>>(0, 'a port', [
      () => ({ name: ($.take('.'), identifier()), value: $.enclosed('(', () => $.option(1, expression), ')') }),
      () => {
        const value = operand();
        return { name: value.kind === 'name' ? { text: value.name, span: value.span } : undefined, value };
      },
    ]),
  );
  $.action(() => {
    if (!$.at('a direction')) return;
    const hint = 'Declare either all ports in the header, or none.';
    throw new InputError(
      'this port has a direction, but the first has none',
      $.tokens().span($.here(), $.here() + 1),
      hint,
    );
  });
  return { ...port, span: $.spanFrom(from) };
});

/** Of a module or a subroutine. A port without a direction has that of the one before. */
export const declaredPorts = $.rule('declaredPorts', (initial: Direction): Declared[] => {
  let direction = initial;
  return $.list(0, () => {
    const port = $.oneOf<Declared>(0, 'a port', [
      { when: atInterfacePort, then: interfacePort },
      referencePort,
      () => declaredPort(direction),
    ]);
    if (port.kind === 'port') direction = port.direction;
    return port;
  });
});

const declaredPort = $.rule('declaredPort', (inherited: Direction): PortDeclaration => {
  const from = $.here();
  const direction = $.accept(0, 'a direction') ?? inherited;
  const netType = $.accept(1, 'a net type');
  const variable = $.accept(2, 'var') !== undefined;
  const type = dataTypeOrImplicit();
  const declarators = $.list(0, declarator, atAnotherName);
  return { kind: 'port', direction, netType, variable, type, declarators, span: $.spanFrom(from) };
});

const referencePort = $.rule('referencePort', (): Unsupported => {
  const from = $.here();
  $.accept(0, 'const');
  $.take('ref');
  declaredPort('inout');
  return unsupported("a 'ref' port", from);
});

const interfacePort = $.rule('interfacePort', (): Unsupported => {
  const from = $.here();
  $.oneOf<unknown>(0, 'an interface', [() => $.take('interface'), identifier]);
  $.after(0, '.', identifier);
  $.list(0, declarator, atAnotherName);
  return unsupported('an interface', from);
});
