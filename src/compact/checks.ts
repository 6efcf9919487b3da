import { Access } from '../processor/bus.js';
import { haltAt } from '../processor/platform.js';
import type { Processor } from '../processor/processor.js';
import type { Course } from './course.js';
import type { Script } from './script.js';

/** A core has fetched at most this many statements past a jump when it takes it. */
const SHADOW = 2;

/** What a program that checks itself does only when it fails. */
export interface Failing {
  /** The lines that start such a path. A core may prefetch them, though it never runs them. */
  readonly paths: ReadonlySet<number>;
  /** The lines that lead to one, or halt for themselves, in ascending order. */
  readonly checks: readonly number[];
}

/** The lines that the core is seen to run: it jumps to them, or fetches straight on after them. */
function surelyRun({ build, transfers }: Course): Set<number> {
  const run = new Set<number>();
  let recent: number[] = [];
  let last = 0;
  for (const { access, address, width } of transfers) {
    if (access !== Access.Fetch) continue;
    const line = build.lineAt(address);
    if (address < last || address > last + width) {
      run.add(line);
      recent = [];
    }
    last = address;
    if (line !== recent.at(-1) && recent.push(line) > SHADOW + 1) run.add(recent.shift()!);
  }
  return run;
}

/** `ending` is the line of the program's own halt. */
export function findFailing(processor: Processor, script: Script, course: Course, ending: number | undefined): Failing {
  const { build } = course;
  const { listing, symbols } = build.assembly;
  const run = surelyRun(course);
  const firstAt = new Map(listing.map(({ address }, index) => [address, index]));
  const paths = new Set<number>();
  const checks = new Set<number>();
  for (const { address, line, instruction, values } of listing) {
    const origin = build.originOf(line);
    if (origin < 0 || origin === ending) continue;
    const jumps = instruction.operands.some(({ kind }) => kind === 'relative' || kind === 'page');
    if ((jumps || values.includes(address)) && haltAt(processor, address, (at) => build.memory.peek(at)))
      checks.add(origin);
    for (const word of line.text.replace(/^\s*[\w.$]+:/, '').match(/[\w.$]+/g) ?? []) {
      const index = firstAt.get(symbols.get(word) ?? -1);
      const target = index === undefined ? -1 : build.originOf(listing[index].line);
      if (target < 0 || run.has(target) || !script.labels.has(word)) continue;
      checks.add(origin);
      for (const entry of listing.slice(index, index! + SHADOW)) paths.add(build.originOf(entry.line));
    }
  }
  return { paths, checks: [...checks].sort((a, b) => a - b) };
}
