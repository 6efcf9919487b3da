import type { Dialect, Language } from './isa.js';
import type { Range } from './line.js';
import type { Candidate } from './match.js';

export interface Token extends Range {
  readonly kind: 'name' | 'number' | 'string' | 'character' | 'mark';
  readonly text: string;
  readonly lower: string;
}

/** A label, or a word and its operands. Nothing here depends on where the line stands, so it can be cached. */
export interface Statement extends Range {
  readonly isLabel: boolean;
  readonly head: Token;
  readonly tokens: readonly Token[];
  candidates: readonly Candidate[] | undefined;
}

const COMMON = String.raw`[\w.$]+|"(?:[^"\\]|\\.)*"|<<|>>|[<>=!]=|<>|&&|\|\|`;
const CHARACTER = String.raw`'(?:\\[0-7]{1,3}|\\.|.)'?`;
const TOKEN: Record<Dialect, RegExp> = {
  gnu: new RegExp(`${COMMON}|${CHARACTER}|[^]`, 'y'),
  sdas: new RegExp(String.raw`${COMMON}|'(?:[^']|''){2,}'(?!\w)|''''|${CHARACTER}|[^]`, 'y'),
};

const isBlank = (code: number): boolean => code <= 32 || code === 0xa0 || code === 0xfeff;

function kindOf(text: string): Token['kind'] {
  const first = text[0];
  if (first >= '0' && first <= '9') return 'number';
  if ((first >= 'a' && first <= 'z') || first === '_' || first === '.' || first === '$') return 'name';
  if (text.length === 1) return 'mark';
  return first === '"' ? 'string' : first === "'" ? 'character' : 'mark';
}

/** Never fails, because a macro's body need not make sense until its arguments are filled in. */
export function tokenize(text: string, { dialect, comments }: Pick<Language, 'dialect' | 'comments'>): Token[] {
  const pattern = TOKEN[dialect];
  const tokens: Token[] = [];
  for (let start = 0; start < text.length;) {
    if (isBlank(text.charCodeAt(start))) {
      start++;
      continue;
    }
    for (const comment of comments) if (text.startsWith(comment, start)) return tokens;
    pattern.lastIndex = start;
    pattern.test(text);
    const end = pattern.lastIndex;
    const word = text.slice(start, end);
    const lower = word.toLowerCase();
    tokens.push({ kind: kindOf(lower), text: word, lower, start, end });
    start = end;
  }
  return tokens;
}

export function splitStatements(tokens: readonly Token[]): Statement[] {
  const statements: Statement[] = [];
  for (let at = 0; at < tokens.length;) {
    const head = tokens[at++];
    if (head.text === ';') continue;
    const isLabel = tokens[at]?.text === ':' && (head.kind === 'name' || head.kind === 'number');
    const first = at;
    if (isLabel) at += tokens[at + 1]?.text === ':' ? 2 : 1;
    else while (at < tokens.length && tokens[at].text !== ';') at++;
    const operands = isLabel ? [] : tokens.slice(first, at);
    statements.push({
      isLabel,
      head,
      tokens: operands,
      candidates: undefined,
      start: head.start,
      end: tokens[at - 1].end,
    });
  }
  return statements;
}

const CACHED_LINES = 4096;
const caches = new WeakMap<Language, Map<string, readonly Statement[]>>();
const recentHashes = new Int32Array(2048);

function isRepeat(text: string): boolean {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e3779b1);
  const slot = hash >>> 21;
  const seen = recentHashes[slot] === hash;
  recentHashes[slot] = hash;
  return seen;
}

/**
 * The candidate fragments of a search share many lines, which are kept from their second sighting on. Keeping every
 * line would cost more in garbage collection than parsing does.
 */
export function parseLine(text: string, language: Language): readonly Statement[] {
  let cache = caches.get(language);
  if (!cache || cache.size >= CACHED_LINES) caches.set(language, (cache = new Map()));
  const cached = cache.get(text);
  if (cached) return cached;
  const statements = splitStatements(tokenize(text, language));
  if (isRepeat(text)) cache.set(text, statements);
  return statements;
}
