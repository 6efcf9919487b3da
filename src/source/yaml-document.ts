// From text to plain data, within the limits. No schema is applied here.
import { Composer, isAlias, isCollection, isMap, isNode, isPair, isScalar, Lexer, Parser } from 'yaml';
import type { Alias, CST, Document, Node, ScalarTag, YAMLError, YAMLMap } from 'yaml';
import { InputError } from './diagnostic.js';
import { LIMITS } from './limits.js';
import type { SourceFile, Span } from './source-file.js';

/** Addresses and masks as hardware people write them: `0xBFC0_0000`, `0b1010`, `10_000`, `-0x80`. */
export const HARDWARE_INTEGER: ScalarTag = {
  tag: 'tag:yaml.org,2002:int',
  default: true,
  test: /^[-+]?(0[xX][\da-fA-F]+(_[\da-fA-F]+)*|0b[01]+(_[01]+)*|\d+(_\d+)+)$/,
  resolve: (text) => (text.startsWith('-') ? -1 : 1) * Number(text.replace(/[-+_]/g, '')),
};

const SYNTAX_HINTS: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_INDENT: 'Keys at the same level must start in the same column.',
  BLOCK_AS_IMPLICIT_KEY: "Check the indentation, and put text that holds ': ' in quotes.",
  BAD_SCALAR_START: 'Put the text in quotes.',
};

/** A value comes with at most about so many blanks, marks and comments. */
const LEXEMES_A_VALUE = 8;

export function spanOf(file: SourceFile, node: Node | undefined): Span {
  const [start, end] = node?.range ?? [0, 0];
  return file.span(start, end);
}

/** The library's parser, stopped before it builds what is too deep or too large for the next step. */
function* tokensOf(file: SourceFile): Generator<CST.Token> {
  const parser = new Parser();
  let count = 0;
  for (const lexeme of new Lexer().lex(file.text)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === 'error') return;
    }
    if (parser.stack.length > LIMITS.yamlDepth.most) throw LIMITS.yamlDepth.error(file.span(parser.offset - 1));
    if (++count > LEXEMES_A_VALUE * LIMITS.yamlValues.most) throw LIMITS.yamlValues.error(file.span(parser.offset));
  }
  yield* parser.end();
}

function compose(file: SourceFile): Document {
  LIMITS.yamlCharacters.check(file.text.length, { path: file.path }, 'this file');
  // The library compares every key with every other, so `Census` looks for duplicates instead.
  const composer = new Composer({ merge: true, uniqueKeys: false, customTags: [HARDWARE_INTEGER] });
  const [document, second] = composer.compose(tokensOf(file), true, file.text.length);
  const error = document.errors[0] ?? document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  if (error) throw new InputError(`bad YAML: ${error.message}`, file.span(...error.pos), SYNTAX_HINTS[error.code]);
  if (!second) return document;
  const at = file.span(second.range[0], second.range[1]);
  throw new InputError('the file holds several YAML documents', at, "Remove the '---'.");
}

interface Size {
  values: number;
  characters: number;
  depth: number;
}

/** Checks keys and aliases, and measures the data as it is with the aliases expanded, without expanding them. */
class Census {
  /** Undefined while the anchored value is still open. */
  private readonly anchors = new Map<string, Size | undefined>();
  private aliases = 0;

  constructor(private readonly file: SourceFile) {}

  measure(node: Node): Size {
    if (isAlias(node)) return this.target(node);
    if (node.anchor) this.anchors.set(node.anchor, undefined);
    const size = { values: 1, characters: isScalar(node) ? String(node.source).length : 0, depth: 0 };
    if (isMap(node)) this.checkKeys(node);
    const items: unknown[] = isCollection(node) ? node.items : [];
    const parts = items.flatMap((item) => (isPair(item) ? [item.key, item.value] : [item]));
    for (const part of parts.filter(isNode)) {
      const { values, characters, depth } = this.measure(part);
      const at = spanOf(this.file, part);
      LIMITS.yamlValues.check((size.values += values), at);
      LIMITS.yamlCharacters.check((size.characters += characters), at);
      size.depth = LIMITS.yamlDepth.check(Math.max(size.depth, depth + 1), at);
    }
    if (node.anchor) this.anchors.set(node.anchor, size);
    return size;
  }

  private target(alias: Alias): Size {
    const { source } = alias;
    const at = spanOf(this.file, alias);
    LIMITS.yamlAliases.check(++this.aliases, at);
    const size = this.anchors.get(source);
    if (size) return size;
    if (this.anchors.has(source)) throw new InputError(`the alias '*${source}' contains itself`, at);
    throw new InputError(`no anchor is named '${source}'`, at, "Quote text that starts with '*'.");
  }

  private checkKeys({ items }: YAMLMap): void {
    const seen = new Set<unknown>();
    for (const { key } of items) {
      if (isCollection(key))
        throw new InputError('a key must be plain text', spanOf(this.file, key), 'Put it in quotes.');
      if (!isScalar(key)) continue;
      if (seen.has(key.value)) {
        const hint = 'Remove one of the two, or join them.';
        throw new InputError(`the key '${key.source}' is given twice`, spanOf(this.file, key), hint);
      }
      seen.add(key.value);
    }
  }
}

export function readDocument(file: SourceFile): { document: Document; plain: unknown } {
  const document = compose(file);
  if (document.contents) new Census(file).measure(document.contents);
  try {
    return { document, plain: document.toJS({ maxAliasCount: -1 }) };
  } catch (error) {
    throw new InputError(`bad YAML: ${(error as Error).message}`, file.span(0));
  }
}
