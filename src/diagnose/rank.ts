import { membersOf, UNDETECTED } from './classes.js';
import { type Dictionary, soundWord, watchedBits } from './dictionary.js';
import type { Response } from './response.js';
import { type Ending, endingOf, forEachWord, type Syndrome } from './syndrome.js';
import { fullMask, type WordKey } from './words.js';

/** How one class of faults fits a response. */
export interface Fit {
  /** Indices into the dictionary's faults. */
  readonly faults: readonly number[];
  /** From 1. Classes that fit equally well share it. */
  readonly rank: number;
  readonly ending: Ending;
  /** Wrong words of the response that it predicts to the bit. */
  readonly explained: number;
  /** Words of the response that it predicts otherwise. */
  readonly differences: number;
}

export interface WrongWord {
  readonly key: WordKey;
  readonly expected: number;
  readonly observed: number;
}

export interface Diagnosis {
  /** `sound`: nothing seen is wrong. `match`: some faults give just what was seen. `unmatched`: none does. */
  readonly verdict: 'sound' | 'match' | 'unmatched';
  readonly wrong: readonly WrongWord[];
  /** Every class that matches, or else the nearest, best first. */
  readonly fits: readonly Fit[];
  /** Of a sound response: detected faults that would give it too, since they show only in what was not seen. */
  readonly hidden: number;
}

/** A word that both have wrong, in different ways, still says that the same fragment failed. */
const COST = { otherValue: 1, otherWord: 2 };

function countBits(word: number): number {
  let count = 0;
  for (; word !== 0; word &= word - 1) count++;
  return count;
}

interface Distance extends Omit<Fit, 'faults' | 'rank'> {
  readonly otherEnding: boolean;
  readonly cost: number;
  readonly bits: number;
}

/** Sets syndromes against one response, in time that grows with the syndrome and not with the dump. */
class Comparison {
  readonly wrong: WrongWord[] = [];
  /** For each word that was seen: its value, the bits that count, and those that the sound run has otherwise. */
  private readonly seen = new Map<WordKey, { value: number; known: number; error: number }>();
  private wrongBits = 0;

  constructor(
    private readonly dictionary: Dictionary,
    private readonly response: Response,
  ) {
    const { values, complete } = response;
    const keys = new Set([...values.keys(), ...(complete ? dictionary.changed.keys() : [])]);
    for (const key of [...keys].sort((a, b) => a - b)) {
      const { value, known } = this.wordAt(key);
      const expected = soundWord(dictionary, key);
      const error = (value ^ expected) & known;
      this.seen.set(key, { value, known, error });
      this.wrongBits += countBits(error);
      if (error !== 0) this.wrong.push({ key, expected, observed: (expected ^ error) >>> 0 });
    }
  }

  distanceOf(syndrome: Syndrome): Distance {
    let [explained, otherValues, unseen, bits] = [0, 0, 0, this.wrongBits];
    forEachWord(syndrome, (key, predicted) => {
      const { value, known, error } = this.seen.get(key) ?? { ...this.wordAt(key), error: 0 };
      const miss = (value ^ predicted) & known;
      // The fault shows only in bits that were not seen.
      if (miss === error) return;
      bits += countBits(miss) - countBits(error);
      if (error === 0) unseen++;
      else if (miss === 0) explained++;
      else otherValues++;
    });
    const differences = this.wrong.length - explained + unseen;
    const ending = endingOf(syndrome);
    const cost = COST.otherValue * otherValues + COST.otherWord * (differences - otherValues);
    return { ending, explained, differences, otherEnding: ending !== (this.response.ending ?? ending), cost, bits };
  }

  private wordAt(key: WordKey): { value: number; known: number } {
    const { response, dictionary } = this;
    const given = response.known.get(key) ?? 0;
    const value = (response.values.get(key) ?? 0) | ((dictionary.loaded.get(key) ?? 0) & ~given);
    return {
      value,
      known: (response.complete ? fullMask(dictionary.wordBytes) : given) & watchedBits(dictionary, key),
    };
  }
}

const nearerFirst = (a: Distance, b: Distance): number =>
  Number(a.otherEnding) - Number(b.otherEnding) || a.cost - b.cost || a.bits - b.bits;

function withRanks(sorted: readonly (Distance & Pick<Fit, 'faults'>)[]): Fit[] {
  let rank = 0;
  return sorted.map((fit, index) => ({
    ...fit,
    rank: index > 0 && nearerFirst(sorted[index - 1], fit) === 0 ? rank : ++rank,
  }));
}

/** Where nothing matches, it gives whole classes until they hold `nearest` faults. */
export function diagnose(dictionary: Dictionary, response: Response, nearest: number): Diagnosis {
  const comparison = new Comparison(dictionary, response);
  const { wrong } = comparison;
  const ranked = membersOf(dictionary.classOf)
    .flatMap((faults, number) =>
      number === UNDETECTED ? [] : { faults, ...comparison.distanceOf(dictionary.syndromes[number]) },
    )
    .sort(nearerFirst);
  const matches = ranked.filter(({ otherEnding, differences }) => !otherEnding && differences === 0);
  if (wrong.length === 0 && (response.ending ?? 'end') === 'end') {
    return { verdict: 'sound', wrong, fits: [], hidden: matches.reduce((sum, { faults }) => sum + faults.length, 0) };
  }
  if (matches.length > 0) return { verdict: 'match', wrong, fits: withRanks(matches), hidden: 0 };
  let count = 0;
  const fits = ranked.filter(({ faults }) => (count += faults.length) - faults.length < nearest);
  return { verdict: 'unmatched', wrong, fits: withRanks(fits), hidden: 0 };
}
