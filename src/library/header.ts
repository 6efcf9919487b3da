import { hex } from '../isa/image.js';
import type { Measured } from './check.js';
import { type Field, rangeText } from './limits.js';
import { handlerName, type Module } from './module.js';

const WIDTH = 110;

/** Whatever the text holds, it cannot end the comment. */
function comment(paragraphs: readonly string[]): string[] {
  const safe = (text: string): string => text.replace(/[^ -~]|\\|\?(?=\?)/g, '_').replace(/\*(?=\/)|\/(?=\*)/g, '$& ');
  const wrapped = (text: string): string[] => safe(text).match(new RegExp(`\\S.{0,${WIDTH}}(?= |$)|\\S+`, 'g')) ?? [];
  const lines = paragraphs.flatMap((text, index) => [...(index > 0 ? [''] : []), ...wrapped(text)]);
  return lines.length === 1 ? [`/* ${lines[0]} */`] : ['/*', ...lines.map((line) => ` * ${line}`.trimEnd()), ' */'];
}

/** C89 that includes nothing, so that it suits any freestanding compiler. */
export function headerText(field: Field, module: Module, routines: readonly Measured[], top: string): string {
  const { name, convention, ram } = field;
  const upper = name.toUpperCase();
  const type = `${name}_signature_t`;
  const define = (key: string, value: string | number): string => `#define ${upper}_${key} ${value}`;
  const address = (value: number): string => `${hex(value)}UL`;
  const most = (key: 'cycles' | 'stack'): number => Math.max(...routines.map((routine) => routine[key]));
  const place = field.relocatable
    ? 'The code runs at any address.'
    : `Link the code at ${upper}_ADDRESS: the signatures hold only there.`;
  const traps = `While a routine runs, every exception must go on to ${handlerName(field)}, with all registers as they were.`;
  return [
    ...comment([
      `Self-test library for ${top}, written by faultsmith. It follows ${convention.title}.`,
      'Call the routines in any order, at any time. Each returns a signature, and any other than the one below means a ' +
        'faulty processor. So does an exception that is not expected, or a call that does not return: keep a watchdog running.',
      [`Routines overwrite the RAM at ${ram.map(rangeText).join(' and ')}, so only one may run at a time.`, place]
        .concat(convention.notes, field.traps ? traps : [])
        .join(' '),
    ]),
    `#ifndef ${upper}_H`,
    `#define ${upper}_H`,
    '',
    ...['#ifdef __cplusplus', 'extern "C" {', '#endif', ''],
    `typedef ${convention.result.type} ${type};`,
    '',
    define('COUNT', routines.length),
    ...comment(['The most that one routine takes: cycles with its call, and bytes.']),
    define('MAX_CYCLES', most('cycles')),
    define('MAX_STACK', most('stack')),
    ...ram.flatMap(({ from, to }, index) => [
      define(`RAM${index > 0 ? index + 1 : ''}_START`, address(from)),
      define(`RAM${index > 0 ? index + 1 : ''}_BYTES`, `${to + 1 - from}UL`),
    ]),
    ...(field.relocatable ? [] : [define('ADDRESS', address(module.area.from))]),
    ...(field.traps ? ['', `void ${handlerName(field)}(void);`] : []),
    ...routines.flatMap((routine) => [
      '',
      `${type} ${routine.name}(void);`,
      `#define ${routine.name.toUpperCase()}_SIGNATURE ${hex(routine.signature)}U`,
      `#define ${routine.name.toUpperCase()}_CYCLES ${routine.cycles}`,
      `#define ${routine.name.toUpperCase()}_STACK ${routine.stack}`,
    ]),
    '',
    ...comment(['Expands X(routine, signature) for each routine, to build a table or a schedule.']),
    [
      define('EACH(X)', '').trimEnd(),
      ...routines.map((one) => `  X(${one.name}, ${one.name.toUpperCase()}_SIGNATURE)`),
    ].join(' \\\n'),
    '',
    ...comment([
      'Runs every routine, and is 0 if all pass. It takes no branch, which a faulty processor might get wrong.',
    ]),
    define('DIFFERENCE(routine, signature)', '| (routine() ^ (signature))'),
    define('RUN_ALL()', `((${type})(0U ${upper}_EACH(${upper}_DIFFERENCE)))`),
    '',
    ...['#ifdef __cplusplus', '}', '#endif', ''],
    '#endif',
    '',
  ].join('\n');
}
