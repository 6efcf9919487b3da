import type { Arguments } from './arguments.js';
import type { Dialect } from './isa.js';
import { lineError, type SourceLine } from './line.js';
import type { Statement, Token } from './statement.js';

/** A statement where it stands. */
export interface Located {
  readonly statement: Statement;
  readonly line: SourceLine;
}

interface Parameter {
  readonly name: string;
  readonly fallback: string;
  readonly qualifier?: string;
}

export interface Macro {
  readonly parameters: readonly Parameter[];
  readonly body: readonly Located[];
}

const textOf = (tokens: readonly Token[], line: SourceLine): string =>
  tokens.length > 0 ? line.text.slice(tokens[0].start, tokens.at(-1)!.end) : '';

/** Commas separate arguments. For GNU as, so does a space between two words. */
export function splitArguments(tokens: readonly Token[], dialect: Dialect): Token[][] {
  const groups: Token[][] = tokens.length > 0 ? [[]] : [];
  let depth = 0;
  for (const token of tokens) {
    const before = groups.at(-1)!.at(-1);
    const isNextWord = before && before.end < token.start && before.kind !== 'mark' && token.kind !== 'mark';
    if (depth === 0 && (token.text === ',' || (isNextWord && dialect === 'gnu'))) groups.push([]);
    if (depth > 0 || token.text !== ',') groups.at(-1)!.push(token);
    depth += Number(token.text === '(') - Number(token.text === ')');
  }
  return groups;
}

/** Quotes around an argument only hold it together. */
export function argumentText(tokens: readonly Token[], line: SourceLine): string {
  return tokens.length === 1 && tokens[0].kind === 'string' ? tokens[0].text.slice(1, -1) : textOf(tokens, line);
}

export function readParameters(args: Arguments): Parameter[] {
  return splitArguments(args.rest(), 'gnu').map(([name, ...rest]) => {
    const qualifier = rest[0]?.text === ':' ? rest.splice(0, 2)[1]?.lower : undefined;
    const isSound = ['req', 'vararg', undefined].includes(qualifier) && (rest.length === 0 || rest[0].text === '=');
    if (name?.kind !== 'name' || !isSound) {
      throw lineError(args.line, name ?? args.statement, "expected a parameter such as 'n', 'n=1' or 'n:req'");
    }
    return { name: name.text, fallback: argumentText(rest.slice(1), args.line), qualifier };
  });
}

export function bindArguments(
  { parameters }: Macro,
  { statement, line }: Located,
  dialect: Dialect,
): Map<string, string> {
  const given = new Map<string, string>();
  const { head, tokens } = statement;
  for (const [index, group] of splitArguments(tokens, dialect).entries()) {
    const named = group[1]?.text === '=' && parameters.find(({ name }) => name === group[0].text);
    const parameter = named || parameters[index];
    if (!parameter) {
      throw lineError(line, group[0] ?? head, `the macro '${head.text}' takes only ${parameters.length} argument(s)`);
    }
    if (parameter.qualifier === 'vararg' && !named && group.length > 0) {
      given.set(parameter.name, textOf(tokens.slice(tokens.indexOf(group[0])), line));
      break;
    }
    given.set(parameter.name, argumentText(named ? group.slice(2) : group, line));
  }
  for (const { name, fallback, qualifier } of parameters) {
    if (given.get(name)) continue;
    if (qualifier === 'req') throw lineError(line, head, `the macro '${head.text}' needs a value for '${name}'`);
    given.set(name, fallback);
  }
  return given;
}

/** GNU writes a parameter as `\name`, ended by `\()` if need be; sdas as a bare word, joined to others by `'`. */
export function substitute(text: string, values: ReadonlyMap<string, string>, dialect: Dialect): string {
  if (dialect === 'sdas') return text.replace(/(?:(?<=\w)')?([\w$]+)/g, (all, name: string) => values.get(name) ?? all);
  return text.replace(/\\(\(\)|@|[\w.$]+)/g, (all, name: string) => (name === '()' ? '' : (values.get(name) ?? all)));
}
