import { InputError } from '../../source/diagnostic.js';
import type { TokenStream } from '../token-stream.js';
import { systemVerilogKeywords, type TokenKind } from '../tokens.js';

const SYSTEM_VERILOG_WORDS = new Set<string>(systemVerilogKeywords);
const LONGEST_QUOTE = 40;
/** How many tokens before an error may hold its cause. */
const REACH = 12;

/** The likely cause, where the file ending picked other keywords than the text expects. */
function keywordHint(tokens: TokenStream, token: number, what: string): string | undefined {
  if (tokens.settings(token).systemVerilog) {
    const word = tokens.text(token);
    if (what !== 'a name' || !SYSTEM_VERILOG_WORDS.has(word)) return undefined;
    return `'${word}' is a keyword in SystemVerilog. Choose another name, or end the file's name in .v.`;
  }
  for (let before = token; before >= Math.max(0, token - REACH) && tokens.kind(before) !== ';'; before--) {
    const word = tokens.text(before);
    if (SYSTEM_VERILOG_WORDS.has(word)) return `'${word}' is SystemVerilog, which is read from files that end in .sv.`;
  }
  return undefined;
}

function macroHint(tokens: TokenStream, token: number): string | undefined {
  const text = tokens.before(token).expansion?.text.replace(/\s+/g, ' ');
  return text && `The macro expands to: ${shortened(text, 3 * LONGEST_QUOTE)}`;
}

const shortened = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length)}...` : text;

export function syntaxError(tokens: TokenStream, token: number, what: string): InputError {
  if (token >= tokens.length) {
    const last = tokens.span(tokens.length - 1, tokens.length);
    return new InputError(`expected ${what}, but the file ends here`, last, 'The file may have been cut short.');
  }
  const found = tokens.span(token, token + 1);
  const message = `expected ${what}, found '${shortened(tokens.text(token), LONGEST_QUOTE)}'`;
  const hint = keywordHint(tokens, token, what) ?? macroHint(tokens, token);
  if (what === "';'" && !hint) {
    // A missing semicolon belongs at the end of the line before.
    const { file, end } = tokens.span(token - 1, token);
    if (file === found.file && file.text.slice(end, found.start).includes('\n')) {
      return new InputError(message, file.span(end), "Add ';' here.");
    }
  }
  return new InputError(message, found, hint ?? 'Correct the syntax at or just before this place.');
}

export function neverClosed(tokens: TokenStream, token: number, closer: TokenKind): InputError {
  const message = `this '${tokens.text(token)}' is never closed`;
  return new InputError(message, tokens.span(token, token + 1), `End it with '${closer}'.`);
}
