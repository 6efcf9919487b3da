import { RandomSource } from '../generate/random-source.js';
import type { Area } from '../generate/rig.js';
import { CAREFUL, EndWatch } from '../processor/ending.js';
import { UNKNOWN_CELL } from '../processor/memory.js';
import { haltFinder } from '../processor/platform.js';
import { System, type SystemState } from '../processor/system.js';
import { InputError } from '../source/diagnostic.js';
import { type Caller, CallerMaker } from './caller.js';
import type { Location } from './convention.js';
import type { Field } from './limits.js';
import type { Module, Routine } from './module.js';
import { areaAt } from './ranges.js';
import { InstructionRules, numberOf, type Violation } from './rules.js';
import { backLabel, callLabel, CallWatch } from './watch.js';

/** What the caller has in its registers and RAM: a pattern, its complement, or unknown bits. */
export type Background = 'pattern' | 'complement' | 'unknown';

export interface Setting {
  readonly address: number;
  readonly background: Background;
}

export interface Trial {
  /** Of each call; NaN where a bit is unknown. */
  readonly signatures: readonly number[];
  readonly cycles: readonly number[];
  /** What the buses showed of the stack. */
  readonly stack: number;
  /** The caller's stack pointer. */
  readonly top: number;
  /** What each of the tester's `kept` holds at the end, if that was asked for. */
  readonly state: readonly number[];
}

/** The call that it concerns, counted from 0. */
export type Failed = Violation & { readonly call: number };

const VARIANTS: Record<Background, number> = { pattern: 0, complement: 1, unknown: 2 };
/** For the caller's own code, and for a routine that has no limit. */
const PATIENCE = 100_000;
const LEAST_PATIENCE = 5000;
/** More RAM than this is filled only at each end of a range. */
const FILLED_BYTES = 1 << 15;

/** Calls routines on the fault-free processor, as firmware would. */
export class Tester {
  readonly callers: CallerMaker;
  readonly rules: InstructionRules;
  /** What a routine must leave as it found it. */
  readonly kept: readonly Location[];
  private readonly loadable: readonly Location[];
  private readonly machines = new Map<Background, { system: System; filled: SystemState }>();

  constructor(readonly field: Field) {
    const { convention, traps } = field;
    this.callers = new CallerMaker(field);
    this.rules = new InstructionRules(field);
    const among = (list: readonly Location[], { key }: Location): boolean => list.some((other) => other.key === key);
    // A reserved byte that is neither scratch nor preserved belongs to a peripheral, which a caller must not poke.
    const reserved = [...field.reserved, ...convention.reserved].filter(
      (one) =>
        (typeof one.value === 'object' || among(convention.scratch, one)) && !(traps && among(convention.handler, one)),
    );
    const present = (list: Location[]): Location[] =>
      list.filter((one, index) => this.callers.has(one) && !among(list.slice(0, index), one));
    this.kept = present([...reserved, ...convention.preserved, convention.stackPointer]);
    this.loadable = present([...this.kept.slice(0, -1), ...convention.scratch]);
  }

  run(module: Module, { address, background }: Setting, calls: readonly Routine[], dump: boolean): Trial | Failed {
    const { processor, convention, routineCycles } = this.field;
    const { board, layout } = processor;
    const caller = this.callerOf(module, { address, background }, calls, dump);
    const { system, filled } = this.machine(background);
    system.restore(filled);
    this.fill(system, caller.stack, background);
    for (const segment of [...caller.assembly.segments, { address, bytes: module.bytes }])
      system.code.load(segment.address, segment.bytes);
    const watch = new CallWatch(this.field, this.rules, system, { module, address, caller, calls });
    const halts = haltFinder(processor, system.code, board.spaces[board.codeSpace].size);
    const end = new EndWatch(system, halts, { ...CAREFUL, jumps: 1, cycles: 100 });
    const patience = Number.isFinite(routineCycles) ? Math.max(2 * routineCycles, LEAST_PATIENCE) : PATIENCE;
    while (watch.cycles.length < calls.length || end.check() === undefined) {
      system.step();
      const call = Math.min(watch.cycles.length, calls.length - 1);
      const violation = watch.check();
      if (violation) return { ...violation, call };
      if (system.cycle - watch.since <= (watch.inside ? patience : PATIENCE)) continue;
      if (watch.inside)
        return { limit: 'routineCycles', problem: `has not returned after ${patience} cycles`, hangs: true, call };
      const hint = "Check the buses and 'memory' with a program of your own, and the library's 'convention'.";
      throw new InputError('the code that calls the library does not run on this core', processor.locate([]), hint);
    }
    const memory = system.memories[this.field.dataSpace];
    const read = (offset: number, bytes: number): number => {
      const cells = Array.from({ length: bytes }, (_, byte) => memory.peek(caller.report.from + offset + byte));
      return cells.some((cell) => cell > 0xff) ? NaN : numberOf(cells, layout.byteOrder);
    };
    const [size, { bytes }] = [this.locationBytes, convention.result];
    return {
      signatures: calls.map((_, index) => read(index * bytes, bytes)),
      cycles: watch.cycles,
      stack: watch.stack,
      top: caller.top,
      state: dump ? this.kept.map((_, index) => read(calls.length * bytes + index * size, size)) : [],
    };
  }

  private get locationBytes(): number {
    return this.field.convention.internal ? 1 : this.field.processor.isa.wordBytes;
  }

  private callerOf(module: Module, { address, background }: Setting, calls: readonly Routine[], dump: boolean): Caller {
    const [size, { bytes }] = [this.locationBytes, this.field.convention.result];
    const reported = dump ? this.kept : [];
    const handler = module.handler && address + module.handler.offset;
    const report = calls.length * bytes + reported.length * size + bytes;
    const library = areaAt(address, module.bytes.length);
    return this.callers.make(library, handler, report, VARIANTS[background], (code, place, top) => {
      const draw = drawing(background, 'registers', 2 ** (8 * size));
      const stateAt = place.report.from + calls.length * bytes;
      const loads = (): string[] => [
        ...code('callerScramble', draw()),
        ...this.loadable.flatMap(({ value }) => code('callerLoad', value, draw())),
      ];
      return [
        ...(background === 'unknown' ? [] : loads()),
        ...code('callerStack', top),
        ...calls.flatMap(({ offset }, index) => [
          `${callLabel(index)}:`,
          ...code('callerCall', address + offset),
          `${backLabel(index)}:`,
          ...code('callerResult', place.report.from + index * bytes),
        ]),
        ...code('callerPoint', stateAt),
        ...reported.flatMap(({ value }, index) => code('callerReport', value, index * size)),
        ...code('callerHalt'),
      ];
    });
  }

  private machine(background: Background): { system: System; filled: SystemState } {
    let machine = this.machines.get(background);
    if (machine) return machine;
    const system = new System(
      this.field.processor.board,
      background === 'unknown' ? 'x' : background === 'pattern' ? '0' : '1',
    );
    for (const { from, to } of this.field.ram) {
      this.fill(system, { from, to: Math.min(to, from + FILLED_BYTES) }, background);
      this.fill(system, { from: Math.max(from, to - FILLED_BYTES), to }, background);
    }
    this.machines.set(background, (machine = { system, filled: system.save() }));
    return machine;
  }

  private fill({ memories }: System, { from, to }: Area, background: Background): void {
    const draw = drawing(background, 'memory', 256);
    for (let address = from; address <= to; address++)
      memories[this.field.dataSpace].write(address, background === 'unknown' ? UNKNOWN_CELL : draw());
  }
}

function drawing(background: Background, seed: string, count: number): () => number {
  const random = new RandomSource(seed);
  return () => (background === 'complement' ? count - 1 - random.below(count) : random.below(count));
}
