// Diagnoses what the injected Verilog leaves on the board, and looks for the injected fault among the suspects.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Dictionary } from '../../../src/diagnose/dictionary.js';
import { diagnose } from '../../../src/diagnose/rank.js';
import { readResponse } from '../../../src/diagnose/response.js';
import { seeded } from '../../../src/source/seeded.js';
import type { Subject } from './agreement.js';
import { type BoardRun, outcomeOf } from './board.js';

const bytes = (run: BoardRun, addresses: Iterable<number>): string =>
  Array.from(addresses, (at) => `@${at.toString(16)} ${run.byteAt(at).toString(16).padStart(2, '0')}\n`).join('');

/** What a tester might have of a run. */
const FORMS = {
  'outcome and all memory': (run: BoardRun) =>
    `outcome: ${run.ending}\nrest: unchanged\n${bytes(run, run.written.keys())}`,
  'outcome and result words': (run: BoardRun, sound: BoardRun) => `${run.ending}\n${bytes(run, sound.written.keys())}`,
  'outcome alone, or result words if it ends': (run: BoardRun, sound: BoardRun) =>
    run.ending === 'end' ? bytes(run, sound.written.keys()) : run.ending,
};

export interface Tally {
  readonly form: string;
  /** For each response that is not the sound one: the number of suspects, and whether they lie in one instance. */
  readonly suspects: number[];
  oneModule: number;
  /** The ids of the faults that were not among their suspects. */
  readonly missed: number[];
  /** Responses in which the fault does not show. */
  sound: number;
}

/** Draws faults until `count` of them fail on the board. `dictionary` is of all the design's faults. */
export function diagnoseInjected(
  { design, processor, program, board }: Subject,
  dictionary: Dictionary,
  { count, seed, folder }: { count: number; seed: number; folder: string },
): Tally[] {
  const random = seeded(seed);
  const order = design.faults.map((_, index) => ({ index, lot: random() })).sort((a, b) => a.lot - b.lot);
  const sound = board(program.image.segments);
  const tallies = Object.keys(FORMS).map((form): Tally => ({ form, suspects: [], oneModule: 0, missed: [], sound: 0 }));
  const path = join(folder, 'response.txt');
  for (let next = 0, failed = 0; failed < count && next < order.length; next++) {
    const { index } = order[next];
    const { id } = design.faults[index];
    const run = board(program.image.segments, { fault: id, sound, timeout: dictionary.timeout });
    if (outcomeOf(run, sound) === 'masked') continue;
    failed++;
    Object.values(FORMS).forEach((write, form) => {
      writeFileSync(path, write(run, sound));
      const { verdict, fits } = diagnose(dictionary, readResponse(path, processor, program.image, {}), 1);
      const [tally, suspects] = [tallies[form], fits.flatMap(({ faults }) => faults)];
      const shows =
        run.ending !== 'end' || form === 0 || bytes(run, sound.written.keys()) !== bytes(sound, sound.written.keys());
      if (!shows && verdict === 'sound') return void tally.sound++;
      if (verdict !== 'match' || !suspects.includes(index)) tally.missed.push(id);
      tally.suspects.push(suspects.length);
      tally.oneModule += Number(new Set(suspects.map((fault) => design.faults[fault].instance)).size === 1);
    });
  }
  return tallies;
}
