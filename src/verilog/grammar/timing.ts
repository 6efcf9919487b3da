import type { Event, EventControl, Unsupported } from '../syntax.js';
import * as $ from './dsl.js';
import { expression } from './expressions.js';
import { identifier, scopedName, unsupported } from './names.js';

/** `#5`, `#name` or `#(rise, fall)`, each of which may be `minimum : typical : maximum`. */
export const delay = $.rule('delay', (): void => {
  const value = (): void => (expression(), $.repeat(0, () => ($.take(':'), expression())));
  $.take('#');
  $.oneOf<unknown>(0, 'a delay', [
    () => $.take('a delay value'),
    () => (scopedName(), $.repeat(1, () => ($.take('.'), identifier()))),
    () => $.enclosed('(', () => $.list(2, value), ')'),
  ]);
});

/** Strengths that can lose to another driver are not modelled, and make their declaration unsupported. */
export const driveStrength = $.rule('driveStrength', (): Unsupported | undefined => {
  const from = $.here();
  const strengths = $.enclosed('(', () => $.list(0, () => $.take('a strength')), ')');
  const weak = $.action(() => strengths.find((strength) => /^(?:pull|weak|highz)/.test(strength)));
  return weak && unsupported(`the drive strength '${weak}'`, from);
});

export const eventControl = $.rule('eventControl', (): EventControl['events'] => {
  $.take('@');
  return $.oneOf<EventControl['events']>(0, "'(' or '*'", [
    () => $.take('*'),
    () => [namedEvent()],
    () => {
      $.take('(');
      const events = $.oneOf<EventControl['events']>(1, 'an event', [() => $.take('*'), eventList]);
      $.take(')', "'or' or ')'");
      return events;
    },
  ]);
});

const namedEvent = $.rule('namedEvent', (): Event => {
  const from = $.here();
  let signal: Event['signal'] = scopedName();
  $.repeat(0, () => {
    $.take('.');
    signal = { kind: 'member', base: signal, member: identifier(), span: $.spanFrom(from) };
  });
  return { signal, span: $.spanFrom(from) };
});

const eventList = $.rule('eventList', (): Event[] => {
  const first = events();
  const rest = $.many(0, () => ($.take('an event separator'), events()));
  return $.action(() => [first, ...rest].flat());
});

const events = $.choice<Event[]>('events', 'an event', () => [
  { when: () => $.at('an edge', 1), then: () => $.enclosed('(', eventList, ')') },
  () => {
    const from = $.here();
    const edge = $.accept(0, 'an edge');
    return [{ edge, signal: expression(), guard: $.after(1, 'iff', expression), span: $.spanFrom(from) }];
  },
]);
