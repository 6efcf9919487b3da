import type { Section } from '../generate/frame.js';
import { aligned, INDENT, marked } from '../generate/listing.js';
import type { Code } from '../generate/macros/expand.js';
import { hex } from '../isa/image.js';
import type { Field } from './limits.js';
import { handlerName, symbolOf } from './module.js';

/** A routine before it is assembled. */
export interface RoutineCode {
  readonly name: string;
  readonly enter: Code;
  readonly sections: readonly Section[];
  readonly leave: Code;
}

export interface LibraryCode {
  readonly handler: Code | undefined;
  readonly routines: readonly RoutineCode[];
}

export const commentOf = ({ processor }: Field, text: string): string =>
  `${processor.isa.comments[0]} ${text.replace(/\p{Cc}/gu, ' ')}`.trimEnd();

function directives(field: Field, templates: readonly string[], values: Record<string, string>): string[] {
  const all: Record<string, string> = { name: field.name, ...values };
  return templates.map((line) => INDENT + line.replace(/\{(\w+)\}/g, (whole, key: string) => all[key] ?? whole));
}

/** The handler and the routines, without what chooses their section. */
export function bodyLines(field: Field, { handler, routines }: LibraryCode): string[] {
  const { beforeRoutine, afterRoutine } = field.convention.assembly;
  const text = (code: Code, mark: string): string[] => marked(code, mark).flatMap((line) => aligned(line.text));
  const global = (name: string, body: string[]): string[] => {
    const symbol = symbolOf(field, name);
    const [before, after] = [beforeRoutine, afterRoutine].map((lines) => directives(field, lines, { symbol }));
    return ['', ...before, `${symbol}:`, ...body, ...after];
  };
  return [
    ...(handler ? global(handlerName(field), text(handler, 'h')) : []),
    ...routines.flatMap(({ name, enter, sections, leave }, index) =>
      global(name, [
        ...text(enter, `${index + 1}e`),
        ...sections.flatMap(({ code, comment }, part) => [
          commentOf(field, comment),
          ...text(code, `${index + 1}f${part + 1}`),
        ]),
        commentOf(field, 'Return the signature.'),
        ...text(leave, `${index + 1}l`),
      ]),
    ),
  ];
}

/** The library as its platform's own assembler takes it. `address` matters only to one that is not relocatable. */
export function libraryText(field: Field, code: LibraryCode, address: number, title: readonly string[] = []): string {
  const { relocatable, fixed } = field.convention.assembly;
  const start = directives(field, field.relocatable ? relocatable : fixed, { address: hex(address) });
  return [...title.map((line) => commentOf(field, line)), '', ...start, ...bodyLines(field, code), ''].join('\n');
}
