import { hex } from '../isa/image.js';
import type { Processor } from '../processor/processor.js';
import { InputError, type Warn } from '../source/diagnostic.js';
import { type Dictionary, soundWord, watchedBits } from './dictionary.js';
import type { Response } from './response.js';
import { addressOf, swapBytes, type WordKey } from './words.js';

function extent(keys: readonly WordKey[]): string {
  const sorted = Float64Array.from(keys).sort();
  return `${hex(addressOf(sorted[0]))} to ${hex(addressOf(sorted.at(-1)!))}`;
}

/** Catches a dump that is read at the wrong address or in the wrong byte order, which would blame a sound core. */
export function checkResponse(
  path: string,
  { ending, values, complete }: Response,
  sound: Dictionary,
  { settings }: Processor,
  traps: 'stop' | 'continue' | undefined,
  warn: Warn,
): void {
  if (ending === 'trap' && traps === 'continue') {
    const hint = 'Leave that flag out, or give the memory at the end of the run.';
    throw new InputError('the response is a trap, but under --traps continue no run stops at one', { path }, hint);
  }
  if (ending === 'trap' && settings.trapVector === undefined && settings.halt?.signal === undefined) {
    const hint = "Give the processor its 'trapVector'.";
    throw new InputError('the response is a trap, but the project describes none', { path }, hint);
  }
  const results = [...sound.changed.keys()].filter((key) => watchedBits(sound, key) !== 0);
  const seen = results.filter((key) => values.has(key));
  if (!complete && values.size > 0 && results.length > 0 && seen.length === 0) {
    const hint = `It covers ${extent([...values.keys()])}, and they lie from ${extent(results)}. Say where it starts with --base.`;
    throw new InputError('the response holds none of the words that the program writes', { path }, hint);
  }
  const count = (read: (value: number) => number): number =>
    seen.filter((key) => read(values.get(key)!) === soundWord(sound, key)).length;
  if (count((value) => swapBytes(value, sound.wordBytes)) > count((value) => value) + seen.length / 4) {
    const hint =
      "Values are read in the processor's byte order. If they are bytes in address order, put spaces between them.";
    warn({
      message: 'the response fits the sound run better with the bytes of each word reversed',
      at: { path },
      hint,
    });
  }
}
