import type { PowerUp } from '../circuit/circuit.js';
import type { FaultedDesign } from '../faults/fault.js';
import { assemble } from '../isa/assemble.js';
import { NEAR } from '../processor/platform.js';
import type { Processor } from '../processor/processor.js';
import { type Program, runProgram } from '../processor/run.js';
import type { VerdictPlace } from '../processor/self-check.js';
import { InputError, type Warn } from '../source/diagnostic.js';
import { freeAreas, mainArea } from './areas.js';
import { type Budget, withDefaults } from './budget.js';
import { type Draft, Drafter } from './draft.js';
import { uniformly } from './fragment.js';
import { expandPart, Frame, type Opening } from './frame.js';
import { type Code, Expansion, Unsuitable, type Vocabulary } from './macros/expand.js';
import type { Macro } from './macros/library.js';
import { RandomSource } from './random-source.js';
import { type Area, type Ground, GUARD } from './rig.js';
import { reportBroken, screen, type Screening } from './screen.js';
import { placeVerdict, requireParts, Signature, type SignatureStyle } from './signature.js';
import { openingOf } from './top-up.js';
import { libraryOf, vocabularyOf } from './vocabulary.js';

export interface WorkbenchOptions {
  readonly init: PowerUp;
  readonly jobs: number;
  readonly warn: Warn;
  readonly budget: Budget;
  /** A test to top up. */
  readonly start?: Program;
  /** In place of `start`: code that leads to where the program is to lie, and handles any trap vector below that. */
  readonly opening?: Opening;
  /** Nonzero for each of the design's faults that is proven untestable, and so not searched for. */
  readonly untestable?: Uint8Array;
  /** What counts as detection: any output in any cycle, or only what the program reports in memory. */
  readonly observe?: 'bus' | 'memory';
  /** By default a program checks its signature under memory observation, and otherwise has none. */
  readonly signature?: SignatureStyle;
}

/** Everything that is settled before a search starts. */
export interface Workbench {
  readonly vocabulary: Vocabulary;
  readonly frame: Frame;
  readonly drafter: Drafter;
  /** The program without fragments. */
  readonly root: Draft;
  /** The macros that work on this core, with the cycles that each took once. */
  readonly cyclesOf: ReadonlyMap<Macro, number>;
  /** All the design's faults, and those that are searched for. */
  readonly total: number;
  readonly searched: number;
}

/** Room for a trap handler that lies apart from the program. */
const HANDLER_BYTES = 512;
const JUMP_BYTES = 8;
/** The rest of the program's memory lets a search try more than it keeps. */
const USABLE_SHARE = 0.9;
const PROLOGUE_PATIENCE = 100_000;
/** For one byte, on a slow core. */
const CYCLES_TO_COLLECT = 200;

export function prepare(design: FaultedDesign, processor: Processor, options: WorkbenchOptions): Workbench {
  const style = options.signature ?? (options.observe === 'memory' ? 'check' : undefined);
  const library = libraryOf(processor, !!style);
  if (style) requireParts(library.selfCheck!, style, !!options.start);
  const maxBytes = options.budget.maxBytes ?? Infinity;
  const opening = options.start
    ? openingOf(processor, options.start, jumpMaker(processor, library), options)
    : options.opening;
  const site = { ...groundOf(processor, opening, maxBytes, !!options.opening), kept: style && opening?.used };
  const verdict = style && placeVerdict(processor, library.selfCheck!, style, freeAreas(processor, site).data);
  const ground = { ...site, verdict };
  const vocabulary = vocabularyOf(processor, library, freeAreas(processor, ground));
  const drafter = new Drafter(design, ground, withDefaults(options.budget, opening?.cycles ?? 0), options);
  try {
    const unsigned = { processor, vocabulary, drafter, opening, signature: undefined, options };
    const signature = style && signatureFor(unsigned, style, verdict!);
    const setting = { ...unsigned, signature };
    const { frame, screening } = chooseHandler(setting);
    reportBroken(screening, options.warn);
    const faults = Int32Array.from(design.faults.keys()).filter((fault) => !options.untestable?.[fault]);
    const root = begin(setting, frame, faults);
    checkRoom(root, drafter, screening, processor);
    if (screening.signatures.size === 1 && screening.signatures.has(drafter.signatureOf(root))) {
      const hint =
        "Under 'selfCheck', replace the snippet that shows a result by one that folds it; see docs/macros.md.";
      throw new InputError('no macro changes the signature', library.selfCheck!.at, hint);
    }
    if (!root.unknownStart) {
      const hint =
        'Its buses depend on state that neither reset nor the prologue sets. Grade the program with --init 0 and 1.';
      options.warn({ message: 'on this core, fragments cannot be checked for depending on power-up state', hint });
    }
    const room = Math.floor(root.size.bytes + USABLE_SHARE * (ground.main.to - GUARD - root.frontier));
    drafter.limits = { ...drafter.limits, maxBytes: Math.min(maxBytes, room) };
    return {
      vocabulary,
      frame,
      drafter,
      root,
      cyclesOf: screening.usable,
      total: design.faults.length,
      searched: faults.length,
    };
  } catch (error) {
    drafter.close();
    throw error;
  }
}

interface Setting {
  readonly processor: Processor;
  readonly vocabulary: Vocabulary;
  readonly drafter: Drafter;
  readonly opening: Opening | undefined;
  readonly signature: Signature | undefined;
  readonly options: WorkbenchOptions;
}

/** The fixed parts are the same for every seed. */
const fixedChoices = (): ReturnType<typeof uniformly> => uniformly(new RandomSource('frame'));

function jumpMaker(processor: Processor, library: Vocabulary['library']): (target: string) => Code {
  const vocabulary = vocabularyOf(processor, library, { data: [], code: [], image: [], trap: [] });
  return (target) => expandPart(vocabulary, library.jump!, fixedChoices(), target);
}

function groundOf(processor: Processor, opening: Opening | undefined, maxBytes: number, led: boolean): Ground {
  const { board, resetVector, settings } = processor;
  const { trapVector } = settings;
  const main = mainArea(processor, opening?.address ?? resetVector, opening?.limit ?? Infinity, maxBytes);
  const fixed: Area[] = (opening?.segments ?? []).map(({ address, bytes }) => ({
    from: address,
    to: address + bytes.length - 1,
  }));
  if (trapVector === undefined) return { board, main, fixed, trapVector };
  const before = !led && trapVector < main.from && main.from - trapVector <= NEAR;
  fixed.push({ from: trapVector, to: before ? main.from - 1 : trapVector + HANDLER_BYTES - 1 });
  const inTheWay = trapVector > main.from + NEAR && trapVector <= main.to;
  return { board, main: inTheWay ? { ...main, to: trapVector - 1 } : main, fixed, trapVector };
}

/** A test that is topped up is checked before the first fragment, so that even a program without any checks it. */
function signatureFor(setting: Setting, style: SignatureStyle, verdict: VerdictPlace): Signature {
  const { processor, vocabulary, drafter, opening } = setting;
  const given = opening?.written ?? [];
  if (style !== 'check' || given.length === 0) return new Signature(vocabulary, style, verdict, given);
  const unchecked = new Signature(vocabulary, 'final', verdict, given);
  const frame = new Frame(processor, vocabulary, fixedChoices(), undefined, opening, unchecked);
  return new Signature(vocabulary, style, verdict, given, drafter.signatureOf(begin(setting, frame, new Int32Array())));
}

/** Cores differ in how a handler returns, so this takes the first handler under which the most macros work. */
function chooseHandler(setting: Setting): { frame: Frame; screening: Screening } {
  const { processor, vocabulary, drafter, opening, signature } = setting;
  const { macros, handlers } = vocabulary.library;
  const { trapVector } = processor.settings;
  const trapping = trapVector === undefined ? [] : macros.filter(({ traps }) => traps);
  const vectorIsOurs = trapVector !== undefined && (!opening || trapVector >= opening.address + JUMP_BYTES);
  const codes = (vectorIsOurs ? handlers : []).flatMap((handler) => {
    try {
      return [new Expansion(vocabulary, fixedChoices(), handler, [])];
    } catch (error) {
      if (error instanceof Unsuitable) return [];
      throw error;
    }
  });
  let best: { frame: Frame; traps: Screening } | undefined;
  for (const handler of codes.length > 0 ? codes : [undefined]) {
    const frame = new Frame(processor, vocabulary, fixedChoices(), handler, opening, signature);
    const root = begin(setting, frame, new Int32Array());
    const traps = screen(drafter, frame, vocabulary, root, trapping);
    if (!best || traps.usable.size > best.traps.usable.size) best = { frame, traps };
    if (traps.broken.size === 0) break;
  }
  const { frame, traps } = best!;
  const root = begin(setting, frame, new Int32Array());
  if (!vectorIsOurs && traps.broken.size > traps.usable.size) {
    const hint = 'Give the test a handler that goes on after the faulting instruction, or keep it clear of the vector.';
    setting.options.warn({ message: 'no exceptions are tested, since the given test covers the trap vector', hint });
    for (const list of [traps.usable, traps.broken]) list.clear();
  }
  const { usable, broken, signatures } = screen(
    drafter,
    frame,
    vocabulary,
    root,
    macros.filter((macro) => !macro.traps),
  );
  return {
    frame,
    screening: {
      usable: new Map([...usable, ...traps.usable]),
      broken: new Map([...broken, ...traps.broken]),
      signatures,
    },
  };
}

function begin({ processor, drafter, opening, options }: Setting, frame: Frame, faults: Int32Array): Draft {
  const collected = frame.signature ? (opening?.written ?? []) : [];
  const patience = collected.reduce(
    (sum, { from, to }) => sum + CYCLES_TO_COLLECT * (to + 1 - from),
    PROLOGUE_PATIENCE,
  );
  const root = drafter.begin(frame, processor.resetVector, opening, faults, (opening?.cycles ?? 0) + patience);
  if (typeof root !== 'string') return root;
  // The ordinary run knows best what to say about a core that never fetches, or stops.
  const image = assemble(processor.isa, frame.text([], []), processor.layout);
  let cause = root;
  try {
    runProgram(processor, { path: '', image }, options.init, () => undefined);
  } catch (error) {
    if (!(error instanceof InputError) || error.at?.path === processor.locate([]).file.path) throw error;
    cause = `fails, as ${error.message}`;
  }
  throw new InputError(`the macro library's prologue ${cause}`, processor.locate([]), PROLOGUE_HINT);
}

const PROLOGUE_HINT =
  "Check 'addressing', 'byteOrder', the vectors and 'memory', and name what the core does not have under 'lacks'.";

function checkRoom({ size }: Draft, { limits }: Drafter, screening: Screening, processor: Processor): void {
  const needs = [
    [size.cycles, limits.maxCycles, 'cycles'],
    [size.bytes, limits.maxBytes, 'bytes'],
    [size.instructions, limits.maxInstructions, 'instructions'],
  ] as const;
  for (const [need, limit, unit] of needs) {
    if (need <= limit) continue;
    const message = `a budget of ${limit} ${unit} is too small: the program takes ${need} before its first fragment`;
    throw new InputError(message, undefined, `Raise --max-${unit}.`);
  }
  if (screening.usable.size > 0) return;
  const hint = screening.broken.size > 0 ? PROLOGUE_HINT : "Give 'memory' a writable region, and room for code.";
  throw new InputError('no macro can be used on this core', processor.locate([]), hint);
}
