import { DIRECTIVES } from '../isa/directives.js';
import { Access } from '../processor/bus.js';
import type { Processor } from '../processor/processor.js';
import { type Range, selfCheckOf } from '../processor/self-check.js';
import { findFailing } from './checks.js';
import { type Course, firstFetches, linesOf } from './course.js';
import type { Script } from './script.js';
import type { Section } from './sections.js';

/** Lines that are deleted only when, and as soon as, all of some others are. */
interface Dependants {
  readonly lines: readonly number[];
  readonly on: readonly number[];
}

const DATA = /^\.?(byte|db|half|short|hword|word|dw|long|int|[24]byte)$/;
const KEEP = /faultsmith:\s*keep\b(?:\s+(begin|end)\b)?/i;
/** The statements before its halt with which a program that checks itself may report that it has passed. */
const REPORT = 8;
/** A macro with a check and more instructions than this is a whole test. */
const CHECK_INSTRUCTIONS = 4;

export interface Scope {
  readonly sections: readonly Section[];
  /** Only these lines may go. By default any. */
  readonly only?: ReadonlySet<number>;
  /** The line of the jump to itself at which the program ends. */
  readonly ending: number | undefined;
}

/** Which lines of a program may be deleted, and which go with them. */
export class Terms {
  readonly candidates = new Set<number>();
  /** A number for the block of each candidate: its fragment, its paragraph, or its test that ends in a check. */
  readonly blocks = new Map<number, number>();
  /** The comparisons of a generated program, whose expected values follow each deletion. */
  readonly seals = new Set<number>();
  private readonly dependants = new Map<number, Dependants[]>();
  /** The lines that fill memory and could go, in ascending order. */
  private readonly removable: number[];
  /** The lines after which the core has gone on elsewhere. */
  private readonly leftAfter = new Set<number>();
  private readonly kept = new Set<number>();

  constructor(
    private readonly processor: Processor,
    private readonly script: Script,
    private readonly course: Course,
    { sections, only, ending }: Scope,
  ) {
    const { build, transfers } = course;
    const fetched = firstFetches(build, transfers, processor.isa.unitBytes);
    const filling = [...script.lines.keys()].filter((line) => build.placesOf(line).length > 0);
    const fetches = transfers.filter(({ access }) => access === Access.Fetch);
    fetches.forEach(({ address, width }, index) => {
      const step = (fetches[index + 1]?.address ?? address) - address;
      if (step < 0 || step > width) this.leftAfter.add(build.lineAt(address));
    });
    this.keepMarked();
    if (ending !== undefined) for (const line of this.withSlot(ending)) this.kept.add(line);
    const layout = selfCheckOf(processor, build.assembly);
    const within = ({ from, to }: Range): number[] =>
      build.places.filter(({ address }) => address >= from && address <= to).map(({ line }) => line);
    for (const line of layout?.frame.flatMap(within) ?? []) this.kept.add(line);
    const checks = layout?.checks.map(within) ?? this.ownChecks(filling, fetched, { sections, ending });
    if (layout) for (const line of checks.flat()) this.seals.add(line);

    const free = filling.filter((line) => !this.kept.has(line) && (only?.has(line) ?? true));
    this.removable = free.filter((line) => this.isPlain(line));
    const data = transfers.filter(
      ({ access, space }) => access !== Access.Fetch && access !== Access.Blind && space === processor.board.codeSpace,
    );
    const excluded = new Set([...data.flatMap((transfer) => linesOf(build, transfer, 1)), ...checks.flat()]);
    for (const line of this.removable) if (fetched.has(line) && !excluded.has(line)) this.candidates.add(line);

    this.tieChecks(checks);
    this.tieSkipped(this.removable.filter((line) => !fetched.has(line) && !excluded.has(line)));
    const isFree = new Set(free);
    for (const { lines, far } of sections) {
      const rest = [...lines, ...far].filter((line) => isFree.has(line) && !this.seals.has(line));
      this.tie(rest, lines);
    }
    this.findBlocks(checks, sections);
  }

  /** These lines, and what must go with them now that `gone` has. */
  complete(lines: readonly number[], gone: ReadonlySet<number>): number[] {
    const all = new Set(lines);
    for (const line of all) {
      for (const { lines, on } of this.dependants.get(line) ?? []) {
        if (!on.every((other) => all.has(other) || gone.has(other))) continue;
        for (const other of lines) if (!gone.has(other)) all.add(other);
      }
    }
    return [...all];
  }

  /**
   * Whether every jump that stays still has a fit instruction in its delay slot without these lines. Only where it is
   * never taken does it save a cycle to let the next one slide in.
   */
  keepsSlots(lines: readonly number[], gone: ReadonlySet<number>): boolean {
    const stays = (line: number): boolean => !gone.has(line) && !lines.includes(line);
    return lines.every((line) => {
      const jump = this.above(line);
      if (this.withSlot(jump)[1] !== line || !stays(jump)) return true;
      const next = this.removable.find((other) => other > line && stays(other)) ?? -1;
      return (
        !this.leftAfter.has(line) && this.withSlot(next).length === 1 && this.course.build.placesOf(next).length === 1
      );
    });
  }

  private tie(lines: readonly number[], others: readonly number[]): void {
    const on = others.filter((line) => this.candidates.has(line));
    for (const line of on) this.dependants.set(line, [...(this.dependants.get(line) ?? []), { lines, on }]);
  }

  /** A check goes with all that it checks. The last one stays, or the program could no longer fail. */
  private tieChecks(checks: readonly (readonly number[])[]): void {
    const { removable } = this;
    const isRemovable = new Set(removable);
    let next = 0;
    for (const check of checks.slice(0, -1)) {
      const from = next;
      while (removable[next] <= check.at(-1)!) next++;
      if (check.every((line) => isRemovable.has(line))) this.tie(check, removable.slice(from, next));
    }
  }

  /** Code that a jump skips, and nothing else leads to, goes with the jump. */
  private tieSkipped(skipped: readonly number[]): void {
    const { script } = this;
    const runs = new Map<number, number[]>();
    for (const line of skipped) {
      const above = this.above(line);
      if (script.labelled.slice(above + 1, line + 1).includes(true) || !this.hasInstructions(line)) continue;
      const run = runs.get(above) ?? [];
      runs.set(line, run);
      if (run.push(line) > 1) continue;
      const jump = this.withSlot(this.above(above)).includes(above) ? this.above(above) : above;
      this.tie(run, [jump]);
    }
  }

  /** Finds the checks of a program that someone wrote, each with the lines that belong to it, and keeps its verdicts. */
  private ownChecks(
    filling: readonly number[],
    fetched: ReadonlyMap<number, number>,
    { sections, ending }: Scope,
  ): number[][] {
    const failing = findFailing(this.processor, this.script, this.course, ending);
    const generated = new Set(sections.flatMap(({ lines, far }) => [...lines, ...far]));
    const checks = failing.checks.filter((line) => !generated.has(line));
    for (const line of failing.paths) if (!generated.has(line)) this.kept.add(line);
    if (checks.length === 0) return [];
    const ran = [...fetched.keys()];
    for (const line of ran
      .slice(0, ending === undefined ? undefined : ran.indexOf(ending))
      .slice(-REPORT)
      .reverse()) {
      if (checks.includes(line)) break;
      this.kept.add(line);
    }
    return checks
      .filter(
        (line, index) => index === checks.length - 1 || this.course.build.placesOf(line).length <= CHECK_INSTRUCTIONS,
      )
      .map((line) => {
        // A check that is jumped over belongs to that jump.
        let first = filling.indexOf(line);
        while (first > 0 && !fetched.has(filling[first])) first--;
        if (this.withSlot(filling[first - 1] ?? line).length > 1 && !fetched.has(line)) first--;
        return [...filling.slice(first, filling.indexOf(line)), ...this.withSlot(line)];
      });
  }

  private keepMarked(): void {
    let inside = false;
    this.script.lines.forEach((text, line) => {
      const mark = KEEP.exec(text);
      if (mark || inside) this.kept.add(line);
      if (mark?.[1]) inside = mark[1].toLowerCase() === 'begin';
    });
  }

  private findBlocks(checks: readonly (readonly number[])[], sections: readonly Section[]): void {
    const ends = new Set(checks.map((check) => check.at(-1)));
    let block = 0;
    for (const line of this.script.lines.keys()) {
      if (this.candidates.has(line)) this.blocks.set(line, block);
      if (this.script.isBlank(line) || ends.has(line)) block = line;
    }
    for (const { lines, far } of sections) {
      for (const line of [...lines, ...far]) if (this.candidates.has(line)) this.blocks.set(line, lines[0]);
    }
  }

  /** Instructions, calls of macros and data, but nothing that places or aligns what follows. */
  private isPlain(line: number): boolean {
    const directives = DIRECTIVES[this.processor.isa.dialect];
    const statements = this.script.statements[line];
    const isPlain = (word: string): boolean => DATA.test(word) || !(word.startsWith('.') || directives.has(word));
    return statements.length > 0 && statements.every(({ head }) => isPlain(head.lower));
  }

  private hasInstructions(line: number): boolean {
    return !DATA.test(this.script.statements[line][0].head.lower);
  }

  /** The nearest line above with a statement, or -1. */
  private above(line: number): number {
    let above = line - 1;
    while (above >= 0 && this.script.statements[above].length === 0) above--;
    return above;
  }

  /** A line, and the one in its delay slot if it ends in a jump that has one. */
  withSlot(line: number): number[] {
    const { build } = this.course;
    const last = build.placesOf(line).at(-1);
    const slot = last && build.instructionAt(last.address)?.delaySlot ? build.lineAt(last.address + last.size) : -1;
    return slot < 0 ? [line] : [line, slot];
  }
}
