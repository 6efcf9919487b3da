import { isAlias, isMap, isNode, isScalar, isSeq } from 'yaml';
import type { Document, Node, Pair, Scalar, YAMLMap } from 'yaml';
import type { ZodType } from 'zod';
import { InputError, type Place } from './diagnostic.js';
import { readSource } from './read.js';
import type { SourceFile, Span } from './source-file.js';
import { readDocument, spanOf } from './yaml-document.js';
import { firstProblem, markIssue } from './yaml-issues.js';

/** Keys and list indices from the top of the document, such as `['macros', 3, 'body']`. */
export type YamlPath = readonly PropertyKey[];

/** The newest `format` of any file that this version reads. */
const FORMAT = 1;

interface TextLine {
  /** Without the blanks around it. */
  readonly content: Span;
  readonly indent: number;
}

/** Folding and escapes make a text that the file does not hold letter for letter. The list ends where they start. */
function linesOf(file: SourceFile, { value, type }: Scalar<string>, whole: Span): TextLine[] {
  const lines: TextLine[] = [];
  let from = type === 'BLOCK_LITERAL' || type === 'BLOCK_FOLDED' ? file.text.indexOf('\n', whole.start) : whole.start;
  for (const text of value.split('\n')) {
    const content = text.trim();
    const start = file.text.indexOf(content, from);
    if (start < 0 || start > whole.end) break;
    from = start + content.length;
    lines.push({ content: file.span(start, from), indent: text.indexOf(content) });
  }
  return lines;
}

/** A checked YAML file, which can say where each of its values was written. */
export class YamlFile<T> {
  // A caller may ask for the place of every key, or of every line of a text.
  private readonly pairs = new Map<YAMLMap, Map<string, Pair>>();
  private readonly lines = new Map<Node, readonly TextLine[]>();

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
    if (!this.lines.has(node)) this.lines.set(node, linesOf(this.file, node as Scalar<string>, whole));
    const found = this.lines.get(node)![line - 1];
    if (!found) return whole;
    if (column === undefined) return found.content;
    const at = found.content.start - found.indent + column - 1;
    return this.file.span(at, at + length);
  }

  private pairsOf(map: YAMLMap): Map<string, Pair> {
    if (!this.pairs.has(map)) {
      const named = map.items.flatMap((pair) => (isScalar(pair.key) ? [[String(pair.key.value), pair] as const] : []));
      this.pairs.set(map, new Map(named));
    }
    return this.pairs.get(map)!;
  }

  private find(path: YamlPath): { key?: Node; node?: Node } {
    let found: { key?: Node; node?: Node } = { node: this.document.contents ?? undefined };
    for (const step of path) {
      const parent = isAlias(found.node) ? found.node.resolve(this.document) : found.node;
      const pair = isMap(parent) && this.pairsOf(parent).get(String(step));
      const item = isSeq(parent) && typeof step === 'number' && parent.items[step];
      if (pair) found = { key: pair.key as Node, node: (pair.value ?? pair.key) as Node };
      else if (isNode(item)) found = { node: item };
      else break;
    }
    return found;
  }
}

/** Checks a YAML text against `schema`. Use `z.strictObject`, so that a misspelt key is an error. */
export function parseYaml<T>(file: SourceFile, schema: ZodType<T>): YamlFile<T> {
  const { document, plain } = readDocument(file);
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
