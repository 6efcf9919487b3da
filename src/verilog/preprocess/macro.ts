import { BLANKS, type Cursor, NAME, SPACE } from './cursor.js';

interface Formal {
  readonly name: string;
  readonly fallback: string | undefined;
}

export interface Macro {
  /** Undefined where the macro takes no argument list. */
  readonly formals?: readonly Formal[];
  readonly body: string;
}

const CONTINUATION = /\\[ \t]*\n/y;
const LINE_COMMENT = /\/\/[^\n]*/y;
const BLOCK_COMMENT = /\/\*[^]*?\*\//y;
const FORMAL_SPACE = /(?:\s+|\\[ \t]*\n|\/\*[^]*?\*\/)*/y;
const PLAIN_TEXT = /`\\`"|`"|\\\S+|[^\n"`\\/()[\]{},]+|[^]/y;

/** An escaped name needs the space that ends it. */
function trimmed(text: string): string {
  const bare = text.trim();
  const escape = bare.lastIndexOf('\\');
  return escape >= 0 && !/[\s"]/.test(bare.slice(escape)) ? `${bare} ` : bare;
}

/** The next stretch of a macro's body or argument: a whole string, one bracket or comma, or a space for a comment. */
function readPiece(cursor: Cursor): string {
  if (cursor.match(CONTINUATION)) return '\n';
  if (cursor.match(BLOCK_COMMENT)) return ' ';
  if (cursor.skip('/*')) throw cursor.error('this comment is never closed', "End it with '*/'.");
  const comment = cursor.match(LINE_COMMENT);
  if (comment) return comment.trimEnd().endsWith('\\') && cursor.skip('\n') ? '\n' : ' ';
  const start = cursor.at;
  if (cursor.text[start] === '"') cursor.skipString();
  else cursor.match(PLAIN_TEXT);
  return cursor.text.slice(start, cursor.at);
}

/** Reads up to the comma or closing parenthesis that ends an argument. */
function readArgument(cursor: Cursor, macro: string): string {
  const start = cursor.at;
  let text = '';
  for (let depth = 0; depth > 0 || !',)'.includes(cursor.text[cursor.at]);) {
    if (cursor.at >= cursor.text.length) {
      cursor.at = start;
      throw cursor.error(`the arguments of macro '${macro}' are never closed`, "End them with ')'.");
    }
    const piece = readPiece(cursor);
    if ('([{'.includes(piece)) depth++;
    else if (')]}'.includes(piece)) depth--;
    text += piece;
  }
  return trimmed(text);
}

function readFormals(cursor: Cursor, macro: string): Formal[] {
  const formals: Formal[] = [];
  cursor.match(FORMAL_SPACE);
  if (cursor.skip(')')) return formals;
  do {
    cursor.match(FORMAL_SPACE);
    const name = cursor.match(NAME);
    if (!name) throw cursor.error(`expected the name of an argument of macro '${macro}'`);
    cursor.match(FORMAL_SPACE);
    formals.push({ name, fallback: cursor.skip('=') ? readArgument(cursor, macro) : undefined });
  } while (cursor.skip(','));
  if (!cursor.skip(')')) throw cursor.error(`expected ',' or ')' among the arguments of macro '${macro}'`);
  return formals;
}

/** Reads what follows the macro's name in a `define`. */
export function readDefinition(cursor: Cursor, name: string): Macro {
  const formals = cursor.skip('(') ? readFormals(cursor, name) : undefined;
  cursor.match(BLANKS);
  let body = '';
  while (cursor.at < cursor.text.length && cursor.text[cursor.at] !== '\n') body += readPiece(cursor);
  return { formals, body: trimmed(body) };
}

function readActuals(use: Cursor, name: string): string[] {
  // A macro's text may end in the name of another, whose arguments then follow the outer use.
  let cursor = use;
  const end = cursor.at;
  for (cursor.match(SPACE); cursor.at === cursor.text.length && cursor.user; cursor.match(SPACE)) cursor = cursor.user;
  if (!cursor.skip('(')) {
    use.at = end;
    throw use.error(`macro '${name}' needs arguments`, 'Give them in parentheses.');
  }
  const actuals: string[] = [];
  do actuals.push(readArgument(cursor, name));
  while (cursor.skip(','));
  cursor.skip(')');
  return actuals;
}

function readBindings(cursor: Cursor, name: string, formals: readonly Formal[]): Map<string, string> {
  const actuals = readActuals(cursor, name);
  const given = formals.length === 0 && actuals.join() === '' ? 0 : actuals.length;
  if (given > formals.length || formals.slice(given).some((formal) => formal.fallback === undefined)) {
    const expected = formals.map((formal) => formal.name).join(', ');
    throw cursor.error(`macro '${name}' takes (${expected}), but is given ${given} argument${given === 1 ? '' : 's'}`);
  }
  return new Map(formals.map((formal, index) => [formal.name, actuals[index] || (formal.fallback ?? '')]));
}

const WORD_OR_STRING = /`\\`"|`"|"(?:[^"\\\n]|\\.)*"|[\w$]+/g;
const PASTE = /`([\w$]+)``(?=([\w$]*))|``/g;

/** Reads the arguments of a use, if the macro takes any, and returns its body with them filled in. */
export function substitute(
  cursor: Cursor,
  name: string,
  macros: ReadonlyMap<string, Macro>,
  charge: (characters: number) => void,
): string {
  const { formals, body } = macros.get(name)!;
  charge(body.length);
  let text = body;
  if (formals) {
    const bindings = readBindings(cursor, name, formals);
    text = body.replace(WORD_OR_STRING, (word) => {
      const actual = bindings.get(word);
      if (actual !== undefined) charge(actual.length);
      return actual ?? word;
    });
  }
  if (!text.includes('``')) return text;
  // After a macro's name the paste must wait until that macro is expanded, unless it spells another macro's name.
  return text.replace(PASTE, (paste, inner: string | undefined, rest: string) => {
    if (inner === undefined) return '';
    return macros.has(inner) && !macros.has(inner + rest) ? paste : `\`${inner}`;
  });
}
