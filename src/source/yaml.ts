import { isAlias, isMap, isNode, isScalar, isSeq, parseDocument, visit } from 'yaml';
import type { Document, Node, ScalarTag, YAMLError } from 'yaml';
import type { ZodType } from 'zod';
import { InputError, type Place } from './diagnostic.js';
import { readSource } from './read.js';
import type { SourceFile, Span } from './source-file.js';
import { firstProblem, markIssue } from './yaml-issues.js';

/** Keys and list indices from the top of the document, such as `['macros', 3, 'body']`. */
export type YamlPath = readonly PropertyKey[];

/** The newest `format` of any file that this version reads. */
const FORMAT = 1;
const MAX_ALIAS_EXPANSION = 10_000;

/** Addresses and masks as hardware people write them: `0xBFC0_0000`, `0b1010`, `10_000`, `-0x80`. */
const HARDWARE_INTEGER: ScalarTag = {
  tag: 'tag:yaml.org,2002:int',
  default: true,
  test: /^[-+]?(0[xX][\da-fA-F]+(_[\da-fA-F]+)*|0b[01]+(_[01]+)*|\d+(_\d+)+)$/,
  resolve: (text) => (text.startsWith('-') ? -1 : 1) * Number(text.replace(/[-+_]/g, '')),
};

const SYNTAX_HINTS: Partial<Record<YAMLError['code'], string>> = {
  DUPLICATE_KEY: 'Remove one of the two, or join them.',
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_INDENT: 'Keys at the same level must start in the same column.',
  BLOCK_AS_IMPLICIT_KEY: "Check the indentation, and put text that holds ': ' in quotes.",
  BAD_SCALAR_START: 'Put the text in quotes.',
};

/** A checked YAML file, which can say where each of its values was written. */
export class YamlFile<T> {
  constructor(
    readonly value: T,
    readonly file: SourceFile,
    private readonly document: Document,
  ) {}

  /** The value at `path`, or the nearest enclosing one that the file has. */
  span(path: YamlPath): Span {
    const { key, node } = this.find(path);
    const span = spanOf(this.file, node);
    return span.start === span.end && key ? spanOf(this.file, key) : span;
  }

  /** The key that leads to `path`; for an item of a list, the item. */
  keySpan(path: YamlPath): Span {
    const { key, node } = this.find(path);
    return spanOf(this.file, key ?? node);
  }

  /**
   * Part of the text at `path`, in any style of scalar. `line` and `column` count from 1 within the text, as in a
   * `Place`. Without a column it is the whole line.
   */
  textSpan(path: YamlPath, line: number, column?: number, length = 1): Span {
    const { node } = this.find(path);
    const whole = this.span(path);
    if (!isScalar(node) || typeof node.value !== 'string') return whole;
    const lines = node.value.split('\n');
    const isBlock = node.type === 'BLOCK_LITERAL' || node.type === 'BLOCK_FOLDED';
    let from = isBlock ? this.file.text.indexOf('\n', whole.start) : whole.start;
    for (const [index, text] of lines.slice(0, line).entries()) {
      const content = text.trim();
      const start = this.file.text.indexOf(content, from);
      // Folding and escapes make a text that the file does not hold letter for letter.
      if (start < 0 || start > whole.end) return whole;
      from = start + content.length;
      if (index < line - 1) continue;
      if (column === undefined) return this.file.span(start, from);
      const at = start - text.indexOf(content) + column - 1;
      return this.file.span(at, at + length);
    }
    return whole;
  }

  private find(path: YamlPath): { key?: Node; node?: Node } {
    let found: { key?: Node; node?: Node } = { node: this.document.contents ?? undefined };
    for (const step of path) {
      const parent = isAlias(found.node) ? found.node.resolve(this.document) : found.node;
      const pair = isMap(parent) && parent.items.find(({ key }) => isScalar(key) && String(key.value) === String(step));
      const item = isSeq(parent) && typeof step === 'number' && parent.items[step];
      if (pair) found = { key: pair.key as Node, node: (pair.value ?? pair.key) as Node };
      else if (isNode(item)) found = { node: item };
      else break;
    }
    return found;
  }
}

function spanOf(file: SourceFile, node: Node | undefined): Span {
  const [start, end] = node?.range ?? [0, 0];
  return file.span(start, end);
}

function syntaxError(file: SourceFile, { code, message, pos: [start, end] }: YAMLError): InputError {
  const at = file.span(start, end);
  if (code === 'MULTIPLE_DOCS') return new InputError('the file holds several YAML documents', at, "Remove the '---'.");
  const key = /^[^:\n]*/.exec(file.text.slice(start, start + 80))?.[0];
  const cause = code === 'DUPLICATE_KEY' ? `the key '${key}' is given twice` : `bad YAML: ${message}`;
  return new InputError(cause, at, SYNTAX_HINTS[code]);
}

/** Returns the last alias, which is where an expansion that is too large gets reported. */
function checkNodes(file: SourceFile, document: Document): Node | undefined {
  const anchors = new Map<string, Node>();
  let last: Node | undefined;
  visit(document, {
    Pair(_, { key }) {
      if (isMap(key) || isSeq(key)) {
        throw new InputError('a key must be plain text', spanOf(file, key), 'Put it in quotes.');
      }
    },
    Node(_, node, ancestors) {
      if (node.anchor) anchors.set(node.anchor, node);
      if (!isAlias(node)) return;
      const target = anchors.get(node.source);
      const at = spanOf(file, (last = node));
      if (!target) throw new InputError(`no anchor is named '${node.source}'`, at, "Quote text that starts with '*'.");
      if (ancestors.includes(target)) throw new InputError(`the alias '*${node.source}' contains itself`, at);
    },
  });
  return last;
}

function toPlain(file: SourceFile, document: Document): unknown {
  let lastAlias: Node | undefined;
  try {
    lastAlias = checkNodes(file, document);
    return document.toJS({ maxAliasCount: MAX_ALIAS_EXPANSION });
  } catch (error) {
    if (error instanceof InputError) throw error;
    const at = spanOf(file, lastAlias);
    if (error instanceof ReferenceError) throw new InputError('aliases expand to too much data', at, 'Nest fewer.');
    throw new InputError(`bad YAML: ${(error as Error).message}`, at);
  }
}

/** Checks a YAML text against `schema`. Use `z.strictObject`, so that a misspelt key is an error. */
export function parseYaml<T>(file: SourceFile, schema: ZodType<T>): YamlFile<T> {
  const document = parseDocument(file.text, { prettyErrors: false, merge: true, customTags: [HARDWARE_INTEGER] });
  const error = document.errors[0] ?? document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  if (error) throw syntaxError(file, error);
  const plain = toPlain(file, document);
  const unchecked = new YamlFile(plain, file, document);
  const format = (plain as { format?: unknown } | null)?.format;
  if (typeof format === 'number' && format > FORMAT) {
    const message = `this file has format ${format}, but this version of faultsmith reads only format ${FORMAT}`;
    throw new InputError(message, unchecked.span(['format']), 'Install a newer faultsmith.');
  }
  const result = schema.safeParse(plain, { error: markIssue, reportInput: true });
  if (result.success) return new YamlFile(result.data, file, document);
  const { path, message, hint, atKey } = firstProblem(result.error.issues);
  throw new InputError(message, atKey ? unchecked.keySpan(path) : unchecked.span(path), hint);
}

export function readYaml<T>(path: string, schema: ZodType<T>, namedAt?: Span | Place): YamlFile<T> {
  return parseYaml(readSource(path, namedAt), schema);
}
