import { InputError } from '../../source/diagnostic.js';
import type { Identifier, Name, Unsupported } from '../syntax.js';
import { action, after, here, many, repeat, rule, spanFrom, take, takeText } from './dsl.js';
import { skipBrackets } from './lookahead.js';

export const unescaped = (text: string): string => (text.startsWith('\\') ? text.slice(1) : text);

export const unsupported = (what: string, from: number): Unsupported => ({
  kind: 'unsupported',
  what,
  span: spanFrom(from),
});

export function identifier(): Identifier {
  const from = here();
  return { text: unescaped(takeText('a name')), span: spanFrom(from) };
}

export const nameOf = ({ text, span }: Identifier): Name => ({ kind: 'name', name: text, span });

/** `name`, `package::name` or `$unit::name`. */
export const scopedName = rule('scopedName', (): Name | Unsupported => {
  const from = here();
  const first = unescaped(takeText('a name'));
  const rest = many(0, () => (take('::'), identifier().text));
  if (rest.length > 1) return unsupported('a class scope', from);
  return { kind: 'name', name: rest[0] ?? first, package: rest.length > 0 ? first : undefined, span: spanFrom(from) };
});

/** The `#(...)` and `::name` that follow the name of a class. */
export const classParameters = rule('classParameters', (): void => {
  take('#');
  skipBrackets();
  repeat(0, () => (take('::'), identifier()));
});

/** `[ : name ]` after the keyword that ends something called `name`. */
export function endLabel(number: number, name: Identifier | undefined): void {
  const label = after(number, ':', identifier);
  action(() => {
    if (label && name && label.text !== name.text) {
      throw new InputError(`the end label '${label.text}' does not match '${name.text}'`, label.span);
    }
  });
}
