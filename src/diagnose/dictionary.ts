import type { EngineOptions, EngineFault } from '../engine/types.js';
import { ClosedLoop, type Observation } from '../processor/closed-loop/closed-loop.js';
import { rulesOf } from '../processor/closed-loop/observe.js';
import { Outcome, type Rules } from '../processor/closed-loop/rules.js';
import type { MemoryState } from '../processor/memory.js';
import type { Processor } from '../processor/processor.js';
import type { ProgramRun } from '../processor/run.js';
import { System } from '../processor/system.js';
import { SyndromeTable } from './classes.js';
import { type Ending, forEachWord, pack, type Syndrome } from './syndrome.js';
import { fullMask, keyOf, putByte, wordBytesOf, type WordKey, type Words } from './words.js';

/** What every fault makes of one program. Plain data. */
export interface Dictionary {
  readonly wordBytes: number;
  readonly cycles: number;
  readonly timeout: number;
  /** The bytes that are compared, where that is not all memory. */
  readonly watched?: readonly { readonly from: WordKey; readonly to: WordKey }[];
  /** Memory before the run, which is 0 elsewhere, and the words that the sound run leaves otherwise. */
  readonly loaded: Words;
  readonly changed: Words;
  /** Indexed by class. */
  readonly syndromes: readonly Syndrome[];
  /** These are indexed like the faults. The last two are as in an `Observation`. */
  readonly classOf: Int32Array;
  readonly divergedAt: Int32Array;
  readonly flags: Uint8Array;
}

export interface DictionaryOptions extends EngineOptions {
  readonly timeout?: number;
  /** Whether an unexpected trap stops a run, or its handler goes on. */
  readonly traps?: 'stop' | 'continue';
  readonly onProgress?: (faults: number) => void;
}

/** A batch's syndromes are unpacked until it ends. Fewer faults than the least would leave lanes idle. */
const BATCH = { words: 8e6, least: 2048 };
const OBSERVED_BYTES = 4;

function wordsOf(memories: readonly MemoryState[], wordBytes: number): Words {
  const words = new Map<WordKey, number>();
  memories.forEach((memory, space) => {
    for (const [number, page] of memory) {
      page.forEach((cell, offset) => {
        if (cell & 0xff) putByte(words, wordBytes, keyOf(space, number * page.length + offset), cell);
      });
    }
  });
  return words;
}

function soundMemory(
  { board }: Processor,
  run: ProgramRun,
  { init }: EngineOptions,
): Pick<Dictionary, 'loaded' | 'changed'> {
  const system = new System(board, init);
  system.restore(run.start);
  while (system.cycle < run.cycles) system.step();
  const [loaded, left] = [run.start, system.save()].map(({ memories }) => wordsOf(memories, wordBytesOf(board)));
  const keys = [...left.keys(), ...loaded.keys()].filter((key) => left.get(key) !== loaded.get(key));
  return { loaded, changed: new Map(keys.map((key) => [key, left.get(key) ?? 0])) };
}

export const soundWord = ({ loaded, changed }: Pick<Dictionary, 'loaded' | 'changed'>, key: WordKey): number =>
  changed.get(key) ?? loaded.get(key) ?? 0;

function endingFor(outcome: Outcome): Ending {
  if (outcome === Outcome.Hang) return 'hang';
  return outcome === Outcome.Trap ? 'trap' : 'end';
}

function syndromeOf(
  outcome: Outcome,
  observed: Float64Array,
  sound: Pick<Dictionary, 'loaded' | 'changed' | 'wordBytes'>,
): Syndrome {
  const { wordBytes } = sound;
  const words: [WordKey, number][] = [];
  for (let at = 0; at < observed.length; at += 3) {
    for (let offset = 0; offset < OBSERVED_BYTES; offset += wordBytes) {
      const key = keyOf(observed[at], observed[at + 1] + offset);
      const value = ((observed[at + 2] >>> (8 * offset)) & fullMask(wordBytes)) >>> 0;
      if (wordBytes === OBSERVED_BYTES || value !== soundWord(sound, key)) words.push([key, value]);
    }
  }
  return pack(
    endingFor(outcome),
    words.sort(([a], [b]) => a - b),
  );
}

function observe(
  { board }: Processor,
  run: ProgramRun,
  rules: Rules,
  faults: readonly EngineFault[],
  options: DictionaryOptions,
  before: number,
): Observation {
  const loop = new ClosedLoop(board, faults, options);
  try {
    const onProgress = (done: number): void => options.onProgress?.(before + Math.floor(done * faults.length));
    return loop.run(run.start, rules, { syndromes: true, onProgress });
  } finally {
    loop.close();
  }
}

/** Runs every fault to its end: none is dropped when it is detected. */
export function buildDictionary(
  processor: Processor,
  run: ProgramRun,
  faults: readonly EngineFault[],
  options: DictionaryOptions,
): Dictionary {
  const given = rulesOf(processor, run, { timeout: options.timeout });
  const rules = options.traps === 'continue' ? { ...given, trapVector: undefined } : given;
  const sound = { ...soundMemory(processor, run, options), wordBytes: wordBytesOf(processor.board) };
  const table = new SyndromeTable();
  const [classOf, divergedAt] = [new Int32Array(faults.length), new Int32Array(faults.length)];
  const flags = new Uint8Array(faults.length);
  const size = Math.max(BATCH.least, Math.floor(BATCH.words / Math.max(sound.changed.size, run.cycles / 8)));
  for (let first = 0; first < faults.length; first += size) {
    const observed = observe(processor, run, rules, faults.slice(first, first + size), options, first);
    observed.syndromes.forEach((words, index) => {
      if (words) classOf[first + index] = table.classOf(syndromeOf(observed.outcomes[index], words, sound));
    });
    divergedAt.set(observed.divergedAt, first);
    flags.set(observed.flags, first);
  }
  const watched = rules.watched?.flatMap(({ space, from, to }) => {
    const [low, high] = [Math.max(0, from), Math.min(to, processor.board.spaces[space].size - 1)];
    return low <= high ? { from: keyOf(space, low), to: keyOf(space, high) } : [];
  });
  const { syndromes } = table;
  return { ...sound, cycles: run.cycles, timeout: rules.timeout, watched, syndromes, classOf, divergedAt, flags };
}

/** The dictionary knows nothing of memory that was not watched. */
export function watchedBits({ watched, wordBytes }: Dictionary, key: WordKey): number {
  if (!watched) return -1;
  let bits = 0;
  for (let lane = 0; lane < wordBytes; lane++) {
    if (watched.some(({ from, to }) => key + lane >= from && key + lane <= to)) bits |= 0xff << (8 * lane);
  }
  return bits;
}

/** The watched words that the sound run or a run with this syndrome changes, as the latter leaves them. */
export function memoryLeft(dictionary: Dictionary, syndrome: Syndrome): Words {
  const words = new Map([...dictionary.changed].filter(([key]) => watchedBits(dictionary, key) !== 0));
  forEachWord(syndrome, (key, value) => words.set(key, value));
  return words;
}
