import { InputError } from '../../source/diagnostic.js';
import type { Connection, Expression, Identifier, TokenSpan } from '../syntax.js';
import * as $ from './dsl.js';
import { expression } from './expressions.js';
import { identifier, nameOf } from './names.js';

export interface Connections {
  readonly connections: readonly Connection[];
  readonly wildcard: TokenSpan | undefined;
}

const isEmpty = ({ span }: Connection): boolean => span.firstToken === span.endToken;
const isWildcard = (place: Connection): boolean => !place.name && !place.value && !isEmpty(place);

/** The ports or parameters of an instance, or the arguments of a call. */
export const connections = $.rule('connections', (): Connections => {
  $.take('(');
  const places = $.list(0, connection);
  $.take(')', "',' or ')'");
  return $.action(() => {
    const wildcard = places.find(isWildcard)?.span;
    if (places.length === 1 && isEmpty(places[0])) return { connections: [], wildcard };
    return { connections: wildcard ? places.filter((place) => !isWildcard(place)) : places, wildcard };
  });
});

/** Unlike a call, an instance cannot mix the two styles. A spare comma among names is harmless. */
export function ofOneStyle({ connections, wildcard }: Connections): readonly Connection[] {
  if (connections.every(({ name }) => name) || (!wildcard && connections.every(({ name }) => !name)))
    return connections;
  const positional = connections.find(({ name, value }) => !name && value);
  if (!positional) return connections.filter(({ name }) => name);
  throw new InputError(
    'connections by name and by position are mixed',
    positional.span,
    'Write this one as .name(value).',
  );
}

/** `.name(value)`, `.name()`, `.name`, `.*`, `value` or nothing. */
const connection = $.rule('connection', (): Connection => {
  const from = $.here();
  const filled = $.option(0, filledConnection);
  return filled ?? { name: undefined, value: undefined, implicit: false, span: $.spanFrom(from) };
});

const filledConnection = $.choice<Connection>('filledConnection', 'a connection', () => [
  () => {
    const from = $.here();
    $.take('.');
    const name = portName();
    const given = $.option(0, () => [$.enclosed('(', () => $.option(1, typical), ')')]);
    const implicit = name !== undefined && !given;
    return { name, value: implicit ? nameOf(name) : given?.[0], implicit, span: $.spanFrom(from) };
  },
  () => {
    const from = $.here();
    return { name: undefined, value: typical(), implicit: false, span: $.spanFrom(from) };
  },
]);

const portName = $.choice<Identifier | undefined>('portName', 'a name', () => [identifier, () => void $.take('*')]);

/** Of `minimum : typical : maximum`, as in the delay of a primitive, simulators use the second. */
const typical = $.rule('typical', (): Expression => {
  const first = expression();
  return $.option(0, () => [$.enclosed(':', expression, ':'), expression()][0]) ?? first;
});
