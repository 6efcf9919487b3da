// Carries edits of tokens back to the user's files, through macros and includes.
import type { SourceFile } from '../source/source-file.js';
import type { CompilationUnit } from '../verilog/syntax.js';
import type { Anchor, Expansion, Inclusion } from '../verilog/token-stream.js';
import { addTo } from './collections.js';
import type { Edits, TokenEdit } from './edits.js';

interface Patch {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** A listed file, or one reading of an included one. */
type Reading = SourceFile | Inclusion;

const readingOf = ({ inclusion, file }: Anchor): Reading => inclusion ?? file;

/** Comments, strings, definitions, directives with a name, macros, members, and then a name by itself. */
const HIDDEN_TEXT =
  /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\n])*"|`define(?:\\\n|.)*|`(?:ifn?def|elsif|undef)\s+\w+|[`$']\w+|\.\s*\w+|\\?([a-zA-Z_][\w$]*)(?![\w$])|\w+/g;

/** Patches at one offset keep the order in which they were made, which is that of the tokens. */
function patched(text: string, patches: readonly Patch[]): string {
  let [result, at] = ['', 0];
  for (const { start, end, text: added } of patches.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(at, start) + added;
    at = Math.max(at, end);
  }
  return result + text.slice(at);
}

class Renderer {
  readonly patches = new Map<Reading, Patch[]>();
  private readonly expansions = new Map<Expansion, { reading: Reading; patches: Patch[] }>();

  constructor(private readonly edits: Edits) {
    for (const [token, edit] of [...edits.byToken].sort((a, b) => a[0] - b[0])) this.addEdit(token, edit);
    for (const [{ use, text, directives }, { reading, patches }] of this.expansions) {
      const repeated = directives.map((directive) => `\n${directive}\n`).join('');
      addTo(this.patches, reading, { ...use, text: ` ${patched(text, patches).trim()} ${repeated}` });
    }
    for (const { within, names } of edits.hiddenRenames) {
      for (let token = within.firstToken + 1; token < within.endToken; token++) this.renameBefore(token, names);
    }
  }

  private addEdit(token: number, { before, text, after }: TokenEdit): void {
    const { tokens } = this.edits;
    const [start, end] = [tokens.before(token), tokens.after(token)];
    if (before) this.insert(start, before, 'start');
    if (text !== undefined) this.replace(start, end, text);
    if (after) this.insert(end, text === undefined && tokens.text(token).startsWith('\\') ? ` ${after}` : after, 'end');
  }

  /** At the very start or end of a macro's text it goes beside the macro, which can then stay. */
  private insert(anchor: Anchor, text: string, side: 'start' | 'end'): void {
    const { expansion, offset } = anchor;
    const beyond = side === 'start' ? expansion?.text.slice(0, offset) : expansion?.text.slice(offset);
    if (!expansion || beyond?.trim()) return this.add(anchor, { start: offset, end: offset, text });
    addTo(this.patches, readingOf(anchor), { start: expansion.use[side], end: expansion.use[side], text });
  }

  /** A token may be joined from text and a macro, as `8'd` and a value are. */
  private replace(start: Anchor, end: Anchor, text: string): void {
    if (start.expansion === end.expansion) return this.add(start, { start: start.offset, end: end.offset, text });
    if (start.expansion) this.add(start, { start: start.offset, end: start.expansion.text.length, text: '' });
    if (end.expansion) this.add(end, { start: 0, end: end.offset, text: '' });
    const between = { start: start.expansion?.use.end ?? start.offset, end: end.expansion?.use.start ?? end.offset };
    addTo(this.patches, readingOf(start), { ...between, text });
  }

  private add(anchor: Anchor, patch: Patch): void {
    const { expansion } = anchor;
    if (!expansion) return addTo(this.patches, readingOf(anchor), patch);
    if (!this.expansions.has(expansion)) this.expansions.set(expansion, { reading: readingOf(anchor), patches: [] });
    this.expansions.get(expansion)!.patches.push(patch);
  }

  /** Renames within the text between a token and the one before, which a simulator may read though we do not. */
  private renameBefore(token: number, names: ReadonlyMap<string, string>): void {
    const { tokens } = this.edits;
    const [left, right] = [tokens.after(token - 1), tokens.before(token)];
    const [from, to] = [left.expansion?.use.end ?? left.offset, right.expansion?.use.start ?? right.offset];
    if (readingOf(left) !== readingOf(right) || to <= from) return;
    for (const { 0: word, 1: name, index } of left.file.text.slice(from, to).matchAll(HIDDEN_TEXT)) {
      const text = names.get(name);
      if (text) addTo(this.patches, readingOf(left), { start: from + index, end: from + index + word.length, text });
    }
  }
}

/**
 * The new text of each file that changes. A header with faults in it is written out in place of its `include`, because
 * each reading has faults of its own, and because a simulator may well find the original header first. Only a file
 * that holds whole modules or packages is edited where it is.
 */
export function render(edits: Edits, { modules, packages, tokens }: CompilationUnit): Map<SourceFile, string> {
  const { patches } = new Renderer(edits);
  const whole = new Set([...modules, ...packages].map(({ span }) => readingOf(tokens.before(span.firstToken))));
  const texts = new Map<SourceFile, string>();
  for (const inclusion of tokens.inclusions.toReversed()) {
    if (!patches.has(inclusion)) continue;
    const { included, directive, parent, name } = inclusion;
    const text = patched(included.text, patches.get(inclusion)!);
    patches.delete(inclusion);
    if (whole.has(inclusion)) texts.set(included, text);
    else addTo(patches, parent ?? directive.file, { ...directive, text: `// Included: ${name}\n${text}\n` });
  }
  for (const [file, own] of patches as Map<SourceFile, Patch[]>) texts.set(file, patched(file.text, own));
  return texts;
}
