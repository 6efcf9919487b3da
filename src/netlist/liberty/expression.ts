import { InputError } from '../../source/diagnostic.js';
import { LIMITS } from '../../source/limits.js';
import { type Bdd, type Fn, ONE, ZERO } from '../bdd.js';
import type { Attribute } from './parse.js';

const TOKEN = /[\w$.]+(?:\[\d+\])?|\S/g;

/** Liberty's operators, tightest first: `'` and `!`; `^`; `&`, `*` or a space; `|` or `+`. */
export function evaluate(bdd: Bdd, { values, span }: Attribute, lookUp: (name: string) => Fn): Fn {
  const [text = ''] = values;
  const tokens: string[] = text.replace(/\\"?/g, '').match(TOKEN) ?? [];
  let at = 0;
  const malformed = (): InputError => new InputError(`cannot read the function "${text.slice(0, 80)}"`, span);
  const accept = (...marks: string[]): boolean => marks.includes(tokens[at]) && ++at > 0;

  function sum(): Fn {
    let result = product();
    while (accept('|', '+')) result = bdd.or(result, product());
    return result;
  }

  function product(): Fn {
    let result = parity();
    while (accept('&', '*') || /^[\w$(!]/.test(tokens[at] ?? '')) result = bdd.and(result, parity());
    return result;
  }

  function parity(): Fn {
    let result = inversion();
    while (accept('^')) result = bdd.xor(result, inversion());
    return result;
  }

  function inversion(): Fn {
    if (accept('!')) return bdd.not(inversion());
    let result = operand();
    while (accept("'")) result = bdd.not(result);
    return result;
  }

  function operand(): Fn {
    if (accept('0')) return ZERO;
    if (accept('1')) return ONE;
    if (/^[\w$]/.test(tokens[at] ?? '')) return lookUp(tokens[at++]);
    const inner = accept('(') ? sum() : undefined;
    if (inner === undefined || !accept(')')) throw malformed();
    return inner;
  }

  LIMITS.libertyTokens.check(tokens.length, span);
  const result = sum();
  if (at < tokens.length) throw malformed();
  return result;
}
