import type { Connection, Instance, Item } from '../syntax.js';
import { connections, ofOneStyle } from './connections.js';
import * as $ from './dsl.js';
import { bareDelay } from './expressions.js';
import { atStrength } from './lookahead.js';
import { identifier, unsupported } from './names.js';
import { endOfPlainList, PlainInstance } from './plain-instance.js';
import { delay, driveStrength } from './timing.js';
import { dimension } from './types.js';
import { atInterfaceName } from './verification.js';

export const instantiation = $.rule('instantiation', (): Item => {
  const from = $.here();
  const isInterface = $.action(atInterfaceName);
  const module = identifier();
  const weak = $.option(0, driveStrength, atStrength);
  const parameters = $.after(1, '#', parameterValues) ?? $.NONE;
  const instances = instanceList();
  if (isInterface) return unsupported('an interface or program', from);
  return weak ?? { kind: 'instantiation', module, parameters, instances, span: $.spanFrom(from) };
});

export const gateInstantiation = $.rule('gateInstantiation', (): Item => {
  const from = $.here();
  const gate = $.take('a gate');
  const weak = $.option(0, driveStrength, atStrength);
  $.option(1, delay);
  const instances = instanceList();
  if (weak && gate !== 'pullup' && gate !== 'pulldown') return weak;
  return { kind: 'gate', gate, instances, span: $.spanFrom(from) };
});

const parameterValues = $.choice<readonly Connection[]>('parameterValues', "'('", () => [
  () => {
    const given = connections();
    return $.action(() => ofOneStyle(given));
  },
  () => {
    const value = bareDelay();
    return [{ value, span: value.span }];
  },
]);

function instanceList(): Instance[] {
  const instances = $.list(0, instance);
  $.take(';');
  return instances;
}

const instance = $.rule('instance', (): Instance => {
  const from = $.here();
  const name = $.option(0, identifier);
  const dimensions = $.many(0, dimension);
  const open = $.here();
  const end = $.action(() => endOfPlainList($.tokens(), open));
  if (end !== undefined) {
    $.skipTo(end);
    return new PlainInstance(name, dimensions, $.spanFrom(from), $.tokens(), open);
  }
  const given = connections();
  return $.action(() => ({
    name,
    dimensions,
    connections: ofOneStyle(given),
    wildcard: given.wildcard,
    span: $.spanFrom(from),
  }));
});
