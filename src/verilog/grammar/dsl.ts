// The words that the grammar is written in: a thin layer over one chevrotain parser, so that each topic can be a file
// of plain functions. The grammar is LL(1), with gates where a name may start a type.
//
// Chevrotain learns the grammar by running every rule once on placeholders, so work on a rule's results belongs in
// `action`. Within one rule, each `option`, `many`, `list` and `oneOf` needs a number of its own.
import { createToken, EmbeddedActionsParser, type IOrAlt, type IToken, type TokenType } from 'chevrotain';
import { InputError, type Warn } from '../../source/diagnostic.js';
import type { TokenSpan, TokenStream } from '../token-stream.js';
import { categories, type Category, type TokenKind, tokenKinds } from '../tokens.js';
import { syntaxError } from './syntax-error.js';

type Terminal = TokenKind | Category;
type KindOf<T extends Terminal> = T extends Category ? (typeof categories)[T][number] : T;
type Production<T> = () => T;
type Gate = () => boolean;

/** In rules. The stack holds this many with room to spare, and a nested statement takes two or three. */
const MAX_DEPTH = 800;

const tokenTypes = new Map<string, TokenType>();
for (const name of Object.keys(categories)) tokenTypes.set(name, createToken({ name }));
for (const name of tokenKinds) {
  const among = Object.entries<readonly TokenKind[]>(categories).filter(([, kinds]) => kinds.includes(name));
  tokenTypes.set(name, createToken({ name, categories: among.map(([category]) => tokenTypes.get(category)!) }));
}

/** Text and position stay in the `TokenStream`, so chevrotain needs only one token object of each kind. */
const sharedTokens = tokenKinds.map((kind): IToken => {
  const tokenType = tokenTypes.get(kind)!;
  return { image: kind, startOffset: 0, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx! };
});

const bodies = new Map<string, (...args: never[]) => unknown>();

class Parser extends EmbeddedActionsParser {
  declare currIdx: number;
  declare public consume: EmbeddedActionsParser['consume'];
  declare public subrule: EmbeddedActionsParser['subrule'];
  declare public option: EmbeddedActionsParser['option'];
  declare public many: EmbeddedActionsParser['many'];
  declare public or: EmbeddedActionsParser['or'];
  declare public SKIP_TOKEN: EmbeddedActionsParser['SKIP_TOKEN'];
  readonly rules: ReturnType<EmbeddedActionsParser['RULE']>[] = [];

  constructor(validate: boolean) {
    super([...tokenTypes.values()], { maxLookahead: 1, skipValidations: !validate });
    for (const [name, body] of bodies) this.rules.push(this.RULE(name, body as () => unknown));
  }

  /** Chevrotain calls this when no alternative fits. Its own error would not say where. */
  raiseNoAltException(_occurrence: number, what: string): never {
    throw expected(what);
  }

  analyse(): void {
    this.performSelfAnalysis();
  }
}

/** What the rules share while they parse one compilation unit. */
export interface Context {
  readonly warn: Warn;
  /** The names of the interfaces and programs so far. */
  readonly interfaces: Set<string>;
  /** The lifetime that the enclosing module or package gives its subroutines. */
  automatic: boolean;
}

export let context: Context;
let parser: Parser;
let stream: TokenStream;
/** The number in the stream of the first token that the parser was given. */
let base = 0;
let depth = 0;
let occurrences = 0;

/** Chevrotain wants the uses of one token or rule told apart, but only while it learns the grammar. */
const occurrence = (): number => (parser.RECORDING_PHASE ? occurrences++ % 256 : 0);

/** Validation finds ambiguities and reused numbers, and is too slow for anything but a test. */
export function buildParser(validate: boolean): void {
  parser = new Parser(validate);
  parser.analyse();
}

export type Rule<T, Args extends unknown[] = []> = ((...args: Args) => T) & { readonly index: number };

export function rule<T, Args extends unknown[] = []>(name: string, body: (...args: Args) => T): Rule<T, Args> {
  const index = bodies.size;
  bodies.set(`${name}Rule`, body);
  const call = (...args: Args): T => {
    if (++depth > MAX_DEPTH) throw tooDeep();
    const result = parser.subrule(occurrence(), parser.rules[index], { ARGS: args });
    depth--;
    return result as T;
  };
  return Object.assign(call, { index });
}

/** Parses the stream from token `first` on. The first syntax error is thrown. */
export function parseTokens<T>(start: Rule<T>, tokens: TokenStream, first: number, shared: Context): T {
  if (!parser) buildParser(false);
  const input = new Array<IToken>(tokens.length - first);
  for (let index = 0; index < input.length; index++) input[index] = sharedTokens[tokens.kindNumber(first + index)];
  [stream, base, context, depth] = [tokens, first, shared, 0];
  parser.input = input;
  try {
    return parser.rules[start.index].call(parser) as T;
  } finally {
    parser.input = [];
  }
}

// Looking at tokens

export const tokens = (): TokenStream => stream;
/** The number of the next token. */
export const here = (): number => base + parser.currIdx + 1;
export const peek = (ahead = 0): TokenKind | undefined => stream.kind(here() + ahead);
export const spanFrom = (first: number): TokenSpan => action(() => stream.span(first, here()));
export const expected = (what: string): InputError => syntaxError(stream, here(), what);

export const tooDeep = (): InputError =>
  new InputError('this is nested too deeply', stream.span(here() - 1, here()), 'Split it into smaller parts.');

/** Runs while parsing, but not while the grammar is learnt. */
export function action<T>(work: () => T): T {
  return (parser.RECORDING_PHASE ? undefined : work()) as T;
}

export function at(terminal: Terminal, ahead = 0): boolean {
  const token = here() + ahead;
  if (token >= stream.length) return false;
  const { tokenTypeIdx } = sharedTokens[stream.kindNumber(token)];
  const type = tokenTypes.get(terminal)!;
  return tokenTypeIdx === type.tokenTypeIdx || type.categoryMatchesMap![tokenTypeIdx] === true;
}

/** Moves to a later token without parsing those between. */
export function skipTo(token: number): void {
  while (here() < token) parser.SKIP_TOKEN();
}

// Productions

/** Consumes a token and returns its kind. `what` names all that could stand here, where that is more. */
export function take<T extends Terminal>(terminal: T, what?: string): KindOf<T> {
  if (!parser.RECORDING_PHASE && !at(terminal))
    throw expected(what ?? (/^an? /.test(terminal) ? terminal : `'${terminal}'`));
  return parser.consume(occurrence(), tokenTypes.get(terminal)!).image as KindOf<T>;
}

export function takeText(terminal: Terminal): string {
  take(terminal);
  return parser.RECORDING_PHASE ? '' : stream.text(here() - 1);
}

/** `[ production ]` */
export function option<T>(number: number, production: Production<T>, gate?: Gate): T | undefined {
  return parser.option(number, gate ? { GATE: gate, DEF: production } : production);
}

/** `[ terminal ]` */
export function accept<T extends Terminal>(number: number, terminal: T): KindOf<T> | undefined {
  return option(number, () => take(terminal));
}

/** `[ terminal production ]` */
export function after<T>(number: number, terminal: Terminal, production: Production<T>): T | undefined {
  return option(number, () => (take(terminal), production()));
}

/** `{ production }` */
export function many<T>(number: number, production: Production<T>, gate?: Gate): T[] {
  const results: T[] = [];
  const collect = (): number => results.push(production());
  parser.many(number, gate ? { GATE: gate, DEF: collect } : collect);
  return results;
}

/** `production { , production }`. The gate is asked at each comma. */
export function list<T>(number: number, production: Production<T>, gate?: Gate): T[] {
  const results = [production()];
  const another = (): void => {
    take(',');
    // The comma alone decides, and learning the production again would reuse its numbers.
    if (!parser.RECORDING_PHASE) results.push(production());
  };
  parser.many(number, gate ? { GATE: gate, DEF: another } : another);
  return results;
}

export function enclosed<T>(open: TokenKind, production: Production<T>, close: TokenKind): T {
  take(open);
  const result = production();
  take(close);
  return result;
}

export type Alternative<T> = Production<T> | { readonly when: Gate; readonly then: Production<T> };

function toAlternatives<T>(alternatives: readonly Alternative<T>[]): IOrAlt<T>[] {
  return alternatives.map((one) => ('when' in one ? { GATE: one.when, ALT: one.then } : { ALT: one }));
}

/** `a | b | c`, which a message calls `what`. The first alternative that fits is taken. */
export function oneOf<T>(number: number, what: string, alternatives: readonly Alternative<T>[]): T {
  return parser.or(number, { DEF: toAlternatives(alternatives), ERR_MSG: what });
}

/** A rule that is nothing but alternatives, which need then be listed only once. */
export function choice<T>(name: string, what: string, alternatives: () => readonly Alternative<T>[]): Rule<T> {
  let options: { DEF: IOrAlt<T>[]; ERR_MSG: string } | undefined;
  return rule(name, () => parser.or(0, (options ??= { DEF: toAlternatives(alternatives()), ERR_MSG: what })));
}
