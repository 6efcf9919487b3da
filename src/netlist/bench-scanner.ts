const [NEW_LINE, SPACE, HASH] = Buffer.from('\n #');
const ENDS_WORD = new Uint8Array(128).fill(1, 0, SPACE + 1);
for (const code of Buffer.from('#(),=')) ENDS_WORD[code] = 1;

/** The token of a punctuation mark. That of a word is its number, which is never negative. */
export const mark = (text: string): number => -text.charCodeAt(0);
export const END = mark('\n');

export interface BenchTokens {
  /** They end with `END`. */
  readonly tokens: Int32Array;
  /** By token: its offset in the text. */
  readonly starts: Int32Array;
  /** Each distinct word, by number. */
  readonly words: readonly string[];
}

/**
 * Reading is a large part of a short run. One small loop that allocates only the distinct words is compiled early,
 * which makes it faster than regular expressions and a `Map`.
 */
export function scanBench(text: string): BenchTokens {
  const { length } = text;
  const tokens = new Int32Array(length + 1);
  const starts = new Int32Array(length + 1);
  const words: string[] = [];
  // Open addressing over word numbers plus one. No text has enough distinct words to fill it.
  const table = new Int32Array(2 ** Math.ceil(Math.log2(length / 3 + (1 << 16))));
  const mask = table.length - 1;
  let count = 0;
  for (let at = 0; at < length;) {
    const start = at;
    let code = text.charCodeAt(at++);
    if (code <= SPACE) continue;
    if (code === HASH) {
      while (at < length && text.charCodeAt(at) !== NEW_LINE) at++;
      continue;
    }
    starts[count] = start;
    if (code < 128 && ENDS_WORD[code] === 1) {
      tokens[count++] = -code;
      continue;
    }
    let slot = code & mask;
    for (; at < length && ((code = text.charCodeAt(at)) >= 128 || ENDS_WORD[code] === 0); at++) {
      slot = (slot * 37 + code) & mask;
    }
    const word = text.slice(start, at);
    while (table[slot] !== 0 && words[table[slot] - 1] !== word) slot = (slot + 1) & mask;
    tokens[count++] = (table[slot] ||= words.push(word)) - 1;
  }
  tokens[count] = END;
  starts[count] = length;
  return { tokens, starts, words };
}
