import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import type { Assembly } from '../isa/assemble.js';
import type { Isa } from '../isa/isa.js';
import { readSource } from '../source/read.js';
import type { SourceFile } from '../source/source-file.js';
import { outermost } from './build.js';
import { statementsOf } from './script.js';

export interface Gathered {
  readonly text: string;
  /** The files that it includes, or has taken in. */
  readonly included: readonly string[];
}

/**
 * A program's text as it must be to lie at `destination`. A file with instructions of its own is taken in, so that they
 * can be deleted too. Any other, such as one of macros, stays included, by a path that is right from there.
 */
export function gather(file: SourceFile, { listing }: Assembly, destination: string, isa: Isa): Gathered {
  const withCode = new Set(listing.map(({ line }) => resolve(outermost(line).path)));
  const included = new Set<string>();

  const visit = ({ path, text }: SourceFile, above: readonly string[]): { text: string; hasCode: boolean } => {
    let hasCode = withCode.has(resolve(path));
    const lines = text.split('\n');
    statementsOf(text, isa).forEach((statements, index) => {
      for (const { head, tokens, start, end } of statements.toReversed()) {
        if (head.lower !== '.include' || tokens[0]?.kind !== 'string') continue;
        const name = tokens[0].text.slice(1, -1);
        const target = resolve(isAbsolute(name) ? name : join(dirname(path), name));
        const source = above.includes(target) ? undefined : readIfThere(target);
        const inner = source && visit(source, [...above, target]);
        if (source) included.add(target);
        hasCode ||= !!inner?.hasCode;
        const [before, after] = [lines[index].slice(0, start), lines[index].slice(end)];
        const [mark] = isa.comments;
        const moved = isAbsolute(name) ? name : relative(dirname(destination), target);
        lines[index] = inner?.hasCode
          ? `${before}${mark} from ${name}\n${inner.text.trimEnd()}\n${mark} end of ${name}\n${after}`.trimEnd()
          : `${before}${head.text} "${moved.replace(/["\\]/g, '\\$&')}"${after}`;
      }
    });
    return { text: lines.join('\n'), hasCode };
  };
  return { text: visit(file, [resolve(file.path)]).text, included: [...included] };
}

/** The program has assembled, so a file that cannot be read is named only where a condition skips it. */
function readIfThere(path: string): SourceFile | undefined {
  try {
    return readSource(path);
  } catch {
    return undefined;
  }
}
