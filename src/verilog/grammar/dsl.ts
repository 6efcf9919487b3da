// The words that the grammar is written in: a thin layer over one chevrotain parser, so that each topic can be a file
// of plain functions. The grammar is LL(1), with gates where a name may start a type.
//
// Chevrotain learns the grammar by running every rule once on placeholders, so work on a rule's results belongs in
// `action`. Within one rule, each `option`, `many`, `list` and `oneOf` needs a number of its own.
import { createToken, EmbeddedActionsParser, EOF, type IOrAlt, type IToken, type TokenType } from 'chevrotain';
import { InputError, type Warn } from '../../source/diagnostic.js';
import { isStackOverflow, lacksMemory, memoryError, stackError } from '../../source/exhaustion.js';
import { LIMITS } from '../../source/limits.js';
import type { TokenSpan, TokenStream } from '../token-stream.js';
import { categories, type Category, type TokenKind, tokenKinds } from '../tokens.js';
import { lazyLookahead } from './lazy-lookahead.js';
import { syntaxError } from './syntax-error.js';

type Terminal = TokenKind | Category;
type KindOf<T extends Terminal> = T extends Category ? (typeof categories)[T][number] : T;
type Production<T> = () => T;
type Gate = () => boolean;

const MAX_DEPTH = LIMITS.syntaxDepth.most;
const BYTES_A_NODE = 192;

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

const END_OF_FILE: IToken = { image: '', startOffset: 0, tokenType: EOF, tokenTypeIdx: EOF.tokenTypeIdx! };

const bodies = new Map<string, (...args: never[]) => unknown>();

class Parser extends EmbeddedActionsParser {
  declare currIdx: number;
  declare public consume: EmbeddedActionsParser['consume'];
  declare public subrule: EmbeddedActionsParser['subrule'];
  declare public option: EmbeddedActionsParser['option'];
  declare public many: EmbeddedActionsParser['many'];
  declare public or: EmbeddedActionsParser['or'];
  readonly rules: ReturnType<EmbeddedActionsParser['RULE']>[] = [];

  constructor(validate: boolean) {
    super([...tokenTypes.values()], { maxLookahead: 1, lookaheadStrategy: lazyLookahead, skipValidations: !validate });
    for (const [name, body] of bodies) this.rules.push(this.RULE(name, body as () => unknown));
  }

  // Chevrotain reads its input through these two, so it needs no array of tokens.

  override LA(ahead: number): IToken {
    const token = this.currIdx + ahead;
    return token < stream.length ? sharedTokens[stream.kindNumber(token)] : END_OF_FILE;
  }

  override LA_FAST(ahead: number): IToken {
    return this.LA(ahead);
  }

  // Chevrotain calls these two when the input does not fit. Its own errors would not say where.

  consumeInternalError(): never {
    throw expected(/^an? |'./.test(wanted) && wanted !== "'{" ? wanted : `'${wanted}'`);
  }

  raiseNoAltException(_occurrence: number, what: string): never {
    throw expected(what);
  }

  analyse(): void {
    this.performSelfAnalysis();
    // The analysis deletes properties, which makes V8 keep them in a hash table, until the object is used as a prototype.
    const heir = Object.create(this) as Parser;
    for (let use = 0; use < 16; use++) void heir.currIdx;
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
/** What a message should call the token that is being taken. */
let wanted = '';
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
    if (++depth > MAX_DEPTH) throw LIMITS.syntaxDepth.error(lastSpan());
    const result = parser.subrule(occurrence(), parser.rules[index], { ARGS: args });
    depth--;
    return result as T;
  };
  return Object.assign(call, { index });
}

/** Parses the stream from token `first` on. The first syntax error is thrown. */
export function parseTokens<T>(start: Rule<T>, tokens: TokenStream, first: number, shared: Context): T {
  if (!parser) buildParser(false);
  [stream, context, depth] = [tokens, shared, 0];
  parser.input = [];
  skipTo(first);
  try {
    return parser.rules[start.index].call(parser) as T;
  } catch (error) {
    // The caller may have used much of the stack already.
    throw isStackOverflow(error) ? stackError(lastSpan()) : error;
  }
}

// Looking at tokens

export const tokens = (): TokenStream => stream;
/** The number of the next token. */
export const here = (): number => parser.currIdx + 1;
export const peek = (ahead = 0): TokenKind | undefined => stream.kind(here() + ahead);

/** Every node takes a span, so this is where the tree's growth is watched. */
export function spanFrom(first: number): TokenSpan {
  if (parser.RECORDING_PHASE) return undefined!;
  if (lacksMemory(BYTES_A_NODE)) throw memoryError(lastSpan());
  return stream.span(first, here());
}

export const expected = (what: string): InputError => syntaxError(stream, here(), what);

/** The token that was just taken. */
export const lastSpan = (): TokenSpan => stream.span(here() - 1, here());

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

/** Moves to a token without parsing those between. */
export function skipTo(token: number): void {
  parser.currIdx = token - 1;
}

// Productions

/** Consumes a token and returns its kind. `what` names all that could stand here, where that is more. */
export function take<T extends Terminal>(terminal: T, what?: string): KindOf<T> {
  wanted = what ?? terminal;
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

// A list that has grown holds spare room, and a large netlist has millions: so they are copied, and empty ones shared.
export const NONE = Object.freeze([]) as never[];

/** `{ production }` */
export function many<T>(number: number, production: Production<T>, gate?: Gate): T[] {
  let results: T[] | undefined;
  repeat(number, () => (results ??= []).push(production()), gate);
  return results?.slice() ?? NONE;
}

/** `{ production }`, where the results are not wanted. */
export function repeat(number: number, production: Production<unknown>, gate?: Gate): void {
  parser.many(number, gate ? { GATE: gate, DEF: production } : production);
}

/** `production { , production }`. The gate is asked at each comma. */
export function list<T>(number: number, production: Production<T>, gate?: Gate): T[] {
  const results = [production()];
  const another = (): void => {
    take(',');
    // The comma alone decides, and learning the production again would reuse its numbers.
    if (!parser.RECORDING_PHASE) results.push(production());
  };
  repeat(number, another, gate);
  return results.length > 1 ? results.slice() : results;
}

export function enclosed<T>(open: TokenKind, production: Production<T>, close: TokenKind): T {
  take(open);
  const result = production();
  take(close);
  return result;
}

/** One that can start like a later one must have a gate, or say that it is `preferred`. */
export type Alternative<T> =
  Production<T> | { readonly when: Gate; readonly then: Production<T> } | { readonly preferred: Production<T> };

function toAlternatives<T>(alternatives: readonly Alternative<T>[]): IOrAlt<T>[] {
  return alternatives.map((one) => {
    if (typeof one === 'function') return { ALT: one };
    return 'when' in one ? { GATE: one.when, ALT: one.then } : { ALT: one.preferred, IGNORE_AMBIGUITIES: true };
  });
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
