import type { Script } from './script.js';

/** A fragment of a generated program, as lines of its text. */
export interface Section {
  /** From its numbered comment on. */
  readonly lines: readonly number[];
  /** Those of its parts that lie elsewhere in memory. */
  readonly far: readonly number[];
}

/** The fragments of a program that `generate` wrote, by the comments that it puts above them. Any other has none. */
export function sectionsOf(script: Script): Section[] {
  const { lines } = script;
  if (!/^\S+ Self-test program for .*, written by faultsmith\.$/.test(lines[0])) return [];
  const sections: Section[] = [];
  let numbered = new Map<string, number[]>();
  let open: number[] | undefined;
  lines.forEach((text, line) => {
    const [, number, owner] = (lines[line - 1] === '' && /^\S+ (?:(\d+)\. |Far part of (\d+)$)/.exec(text)) || [];
    if (text === '') open = undefined;
    // A part that tops up another counts from 1 again.
    if (number && numbered.has(number)) numbered = new Map();
    if (number) {
      const far: number[] = [];
      sections.push({ lines: (open = [line - 1]), far });
      numbered.set(number, far);
    } else if (owner) (open = numbered.get(owner))?.push(line - 1);
    open?.push(line);
  });
  return sections;
}

/** The lines of the fragments that `generate` wrote last, without those of any test that it topped up. */
export function lastPartOf({ lines }: Script, sections: readonly Section[]): Set<number> {
  const start = lines.findLastIndex((text) => text.endsWith(' The generated part starts here.'));
  return new Set(sections.flatMap(({ lines, far }) => (lines[0] > start ? [...lines, ...far] : [])));
}
