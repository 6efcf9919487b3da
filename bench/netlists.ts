// Gate-level speed on the ISCAS'89 and ITC'99 circuits: beside HOPE, and as the number of vectors grows.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { count, faultsmith, geometricMean, printTable, scratch, seconds, timed, times } from './measure.js';

const CIRCUITS = ['s15850.1', 's35932', 's38417', 's38584.1', 'b14', 'b15'];

/** Each bit is the top bit of one xorshift32 (13, 17, 5) step from seed 1. */
function writeVectors(circuit: string, vectors: number): string {
  const width = readFileSync(circuit, 'utf8').match(/^INPUT\(/gm)!.length;
  let state = 1;
  const nextBit = (): number => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 31;
  };
  const line = (_: unknown, index: number): string =>
    `${index + 1}: ${Array.from({ length: width }, nextBit).join('')}\n`;
  const path = join(scratch, 'vectors.test');
  writeFileSync(path, Array.from({ length: vectors }, line).join(''));
  return path;
}

function runHope(hope: string, args: string[]): { seconds: number; total: number; detected: number } {
  // HOPE's exit status means nothing, and the time that it prints is too high.
  const { stdout, seconds } = timed(hope, args);
  const figure = (name: string): number => Number(new RegExp(`Number of ${name} faults\\s*: (\\d+)`).exec(stdout)?.[1]);
  return { seconds, total: figure('collapsed'), detected: figure('detected') };
}

export function besideHope(hope: string, folder: string, init: '0' | 'x', vectors: number): void {
  const speedUps: [number[], number[]] = [[], []];
  const rows = CIRCUITS.map((name) => {
    const circuit = join(folder, `${name}.bench`);
    const test = writeVectors(circuit, vectors);
    const peer = runHope(hope, [...(init === '0' ? ['-0'] : []), '-t', test, circuit]);
    const cells = [2, 1].flatMap((jobs, column) => {
      const ours = faultsmith(['grade', circuit, '--vectors', test, '--init', init, '--jobs', jobs], 3);
      const { total, detected } = ours.result.faults;
      if (total !== peer.total || detected !== peer.detected) {
        throw new Error(`${name}: we detect ${detected} of ${total} faults, HOPE ${peer.detected} of ${peer.total}`);
      }
      speedUps[column].push(peer.seconds / ours.seconds);
      return [seconds(ours.seconds), times(peer.seconds / ours.seconds)];
    });
    return [name, count(peer.total), count(peer.detected), seconds(peer.seconds), ...cells];
  });
  printTable(
    `${count(vectors)} vectors, --init ${init}`,
    ['Circuit', 'Faults', 'Detected', 'HOPE', '`--jobs 2`', 'Speed-up', '`--jobs 1`', 'Speed-up'],
    [...rows, ['Geometric mean', '', '', '', ...speedUps.flatMap((column) => ['', times(geometricMean(column))])]],
  );
}

export function scaling(folder: string): void {
  const rows = CIRCUITS.map((name) => {
    const circuit = join(folder, `${name}.bench`);
    const [short, long] = [30_000, 300_000].map((vectors) =>
      faultsmith(['grade', circuit, '--vectors', writeVectors(circuit, vectors), '--init', '0', '--jobs', 2]),
    );
    const cost = (run: typeof short): string => `${seconds(run.seconds)}, ${count(run.megabytes)} MB`;
    const memory = `${(long.megabytes / short.megabytes).toFixed(2)}×`;
    return [name, cost(short), cost(long), times(long.seconds / short.seconds), memory];
  });
  printTable('Ten times the vectors', ['Circuit', '30,000 vectors', '300,000 vectors', 'Time', 'Memory'], rows);
}
