import type { Size } from '../generate/budget.js';
import type { Entry } from '../generate/draft.js';
import { type Fragment, uniformly } from '../generate/fragment.js';
import type { Code, Vocabulary } from '../generate/macros/expand.js';
import { RandomSource } from '../generate/random-source.js';
import { InputError } from '../source/diagnostic.js';
import { conventionCode } from './caller.js';
import { type Checker, isViolation, type Measured } from './check.js';
import type { Field } from './limits.js';
import { type Module, moduleOf, routineName } from './module.js';
import { homeOf } from './placement.js';
import type { Violation } from './rules.js';
import { type LibraryCode, libraryText, type RoutineCode } from './source.js';

type Block = Pick<Entry, 'fragments' | 'size'>;

interface Packed {
  readonly code: RoutineCode;
  readonly measured: Measured;
  readonly size: Size;
}

/** Blocks after the next that may fill the end of a routine. Order is otherwise kept, since blocks feed each other. */
const LOOKAHEAD = 12;

const sum = (sizes: readonly Size[], key: keyof Size): number => sizes.reduce((total, size) => total + size[key], 0);

/** Puts the blocks that a search has found into routines, and keeps a routine only once it has run within all limits. */
export class Packer {
  readonly routines: Packed[] = [];
  readonly handler: Code | undefined;
  /** A routine without fragments, with its call. */
  readonly overhead: Size;
  /** How often a fragment of each macro was kept, and how often it broke a limit. */
  private readonly records = new Map<string, { kept: number; refused: number }>();
  private readonly home: number;
  private readonly handlerBytes: number = 0;

  constructor(
    private readonly field: Field,
    private readonly checker: Checker,
    private readonly vocabulary: Vocabulary,
    private readonly seed: number | string,
  ) {
    this.home = homeOf(field).from;
    this.handler = field.traps ? conventionCode(field, vocabulary, 'handler', () => 0) : undefined;
    const empty = this.attempt([]);
    if (isViolation(empty)) {
      const hint = `That is the code that ${field.convention.title} needs around every test. Relax '${empty.limit}'.`;
      throw new InputError(`even a routine that tests nothing ${empty.problem}`, field.locate([empty.limit]), hint);
    }
    this.overhead = empty.size;
    this.handlerBytes = empty.measured.offset;
  }

  get code(): LibraryCode {
    return { handler: this.handler, routines: this.routines.map(({ code }) => code) };
  }

  get size(): Size {
    const sizes = this.routines.map(({ size }) => size);
    const [cycles, bytes, instructions] = (['cycles', 'bytes', 'instructions'] as const).map((key) => sum(sizes, key));
    return { cycles, bytes: bytes + this.handlerBytes, instructions };
  }

  module(): Module {
    const { code, field, home } = this;
    const names = code.routines.map(({ name }) => name);
    return moduleOf(field, libraryText(field, code, home), names, home);
  }

  /** A macro that keeps breaking limits is not worth searching with. */
  distrusts(macro: string): boolean {
    const { kept = 0, refused = 0 } = this.records.get(macro) ?? {};
    return refused >= 2 && refused > kept;
  }

  /** Adds routines until the blocks are used up, or the library has reached `limit`. */
  add(blocks: readonly Block[], limit: Size): void {
    let waiting = [...blocks];
    while (waiting.length > 0) {
      const chosen = this.choose(waiting, limit);
      if (chosen.length === 0) {
        waiting.shift();
        continue;
      }
      const { packed, used } = this.settle(chosen, limit);
      if (packed) this.routines.push(packed);
      waiting = waiting.filter((block) => !used.includes(block));
    }
  }

  /** So that a search that found nothing still gives a library. */
  addEmpty(): void {
    this.routines.push(this.attempt([]) as Packed);
  }

  private roomWithin(limit: Size): Size {
    const { size } = this;
    return {
      cycles: Math.min(this.field.routineCycles, limit.cycles - size.cycles),
      bytes: limit.bytes - size.bytes,
      instructions: limit.instructions - size.instructions,
    };
  }

  private choose(waiting: readonly Block[], limit: Size): Block[] {
    const room = this.roomWithin(limit);
    const chosen: Block[] = [];
    let passed = 0;
    for (const block of waiting) {
      if (fits([this.overhead, block.size, ...chosen.map(({ size }) => size)], room)) chosen.push(block);
      else if (++passed > LOOKAHEAD) break;
    }
    return chosen;
  }

  /** Takes blocks out until the routine passes. One that only made it too large waits for the next routine. */
  private settle(blocks: readonly Block[], limit: Size): { packed?: Packed; used: Block[] } {
    const room = this.roomWithin(limit);
    const [chosen, refused]: Block[][] = [[...blocks], []];
    while (chosen.length > 0) {
      const packed = this.attempt(chosen);
      if (!isViolation(packed) && fits([packed.size], room)) {
        for (const block of chosen) this.note(block, 'kept');
        return { packed, used: [...chosen, ...refused] };
      }
      const tooLarge = !isViolation(packed) || (packed.limit === 'routineCycles' && !packed.hangs);
      if (tooLarge && chosen.length > 1) chosen.pop();
      else {
        const [culprit] = chosen.splice(this.firstToFail(chosen), 1);
        if (!tooLarge) this.note(culprit, 'refused');
        refused.push(culprit);
      }
    }
    return { used: refused };
  }

  private firstToFail(blocks: readonly Block[]): number {
    let [good, bad] = [0, blocks.length];
    while (bad - good > 1) {
      const middle = (good + bad) >> 1;
      if (isViolation(this.attempt(blocks.slice(0, middle)))) bad = middle;
      else good = middle;
    }
    return bad - 1;
  }

  private note({ fragments }: Block, what: 'kept' | 'refused'): void {
    for (const { macro } of fragments) {
      if (!this.records.has(macro.name)) this.records.set(macro.name, { kept: 0, refused: 0 });
      this.records.get(macro.name)![what]++;
    }
  }

  /** Runs the blocks as the next routine, at the address that it would have. */
  private attempt(blocks: readonly Block[]): Packed | Violation {
    const { field, handler } = this;
    const name = routineName(field, this.routines.length);
    const choose = uniformly(new RandomSource(`${this.seed} ${name}`));
    const part = (snippet: string): Code => conventionCode(field, this.vocabulary, snippet, choose);
    const sections = blocks.flatMap(({ fragments }) => fragments.map(sectionOf));
    const code = { name, enter: part('enter'), sections, leave: part('leave') };
    const origin = this.home + this.size.bytes - this.handlerBytes;
    let module: Module;
    try {
      module = moduleOf(field, libraryText(field, { handler, routines: [code] }, origin), [name], origin);
    } catch (error) {
      // A jump within a page may not suit this address.
      if (!(error instanceof InputError) || blocks.length === 0) throw error;
      return { limit: 'code', problem: error.message };
    }
    const measured = this.checker.routine(module, module.routines[0]);
    if (isViolation(measured)) return measured;
    const { cycles, bytes } = measured;
    return { code, measured, size: { cycles, bytes, instructions: module.assembly.instructions } };
  }
}

const sectionOf = (code: Fragment): RoutineCode['sections'][number] => ({
  code,
  comment: `${code.macro.name}: ${code.purpose}`,
});

const fits = (sizes: readonly Size[], room: Size): boolean =>
  (['cycles', 'bytes', 'instructions'] as const).every((key) => sum(sizes, key) <= room[key]);
