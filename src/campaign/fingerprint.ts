import { createHash, type Hash } from 'node:crypto';
import type { Circuit } from '../circuit/circuit.js';
import type { FaultedDesign } from '../faults/fault.js';
import type { Image } from '../isa/image.js';
import type { Processor } from '../processor/processor.js';
import type { MemorySetup } from '../project/memory-test.js';
import type { Project } from '../project/project.js';
import type { Test } from '../project/test.js';
import { readSource } from '../source/read.js';
import type { Stimulus } from '../stimulus/stimulus.js';
import { isStream } from './atomic.js';

/** Fingerprints guard against mix-ups, for which 64 bits are plenty. */
const DIGITS = 16;
const BUFFER_BYTES = 1 << 16;

const finish = (hash: Hash): string => hash.digest('hex').slice(0, DIGITS);

function canonical(_: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  if (value instanceof Map || value instanceof Set) return [...value];
  if (ArrayBuffer.isView(value)) {
    return finish(createHash('sha256').update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength)));
  }
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Of plain data and typed arrays. The order of an object's keys does not matter, nor does a key that is undefined. */
export const digest = (...parts: unknown[]): string =>
  finish(createHash('sha256').update(JSON.stringify(parts, canonical)));

/** The logic and its sites. The names of registers are left out, since a synthesis tool makes some up. */
function circuitFingerprint({ op, a, b, c, inputs, outputs, registers }: Circuit): string {
  const state = Int32Array.from(registers.flatMap(({ state, next, initial }) => [state, next, initial ?? -1]));
  return digest(op, a, b, c, inputs, outputs, state);
}

export interface DesignFingerprint {
  /** The texts of the sources, whatever their names, order, encoding and line ends. */
  readonly sources: string;
  /** What was built from them, which the top, macros, parameters, model and libraries also decide. */
  readonly circuit: string;
}

export function designFingerprint({ sources, settings }: Project, { circuit }: FaultedDesign): DesignFingerprint {
  // A pipe cannot be read again, and leaves it to the circuit.
  const paths = [...sources.paths, ...settings.netlist].filter((path) => !isStream(path));
  const texts = paths.map((path) => digest(readSource(path).text.trimEnd()));
  return { sources: digest([...new Set(texts)].sort()), circuit: circuitFingerprint(circuit) };
}

/** Which faults a design lists, and which of them are chosen. */
export function faultsFingerprint({ type, faults }: FaultedDesign, indices?: Int32Array): string {
  const [ids, labels] = [new Float64Array(faults.length), new Int32Array(faults.length)];
  faults.forEach(({ id, label, stuck }, index) => {
    ids[index] = id;
    labels[index] = label * 2 + stuck;
  });
  return digest(type, ids, labels, indices?.length === faults.length ? undefined : indices);
}

export const imageFingerprint = ({ segments }: Image): string =>
  digest(segments.map(({ address, bytes }) => [address, bytes]));

/** All that lies around the core. The files that the section names count by what they hold, not by their paths. */
export function processorFingerprint({ settings, board, isa }: Processor): string {
  const pathless = { ...settings, isa: isa.halts, macros: undefined, adapter: undefined };
  return digest(pathless, board.reset, board.adapter && circuitFingerprint(board.adapter));
}

/** The fingerprint of a stimulus's first cycles. */
export interface Prefix {
  readonly cycles: number;
  readonly fingerprint: string;
}

/** Takes a stimulus's fingerprint as it is read for other ends, since reading a long dump again would take long. */
export class WatchedStimulus implements Stimulus {
  private readonly hash = createHash('sha256');
  private buffer = new Uint8Array(BUFFER_BYTES);
  private filled = 0;
  private seen = 0;
  private ended = false;

  constructor(private readonly source: Stimulus) {}

  *[Symbol.iterator](): Iterator<Uint8Array> {
    let cycle = 0;
    for (const vector of this.source) {
      if (cycle++ === this.seen) this.add(vector);
      yield vector;
    }
    this.ended = true;
  }

  /** Of all that has been read so far, after reading on to `cycles` if that is further. */
  prefix(cycles = 0): Prefix {
    const vectors = this[Symbol.iterator]();
    while (!this.ended && this.seen < cycles) vectors.next();
    vectors.return?.();
    this.flush();
    return { cycles: this.seen, fingerprint: digest(this.seen, finish(this.hash.copy())) };
  }

  private add(vector: Uint8Array): void {
    if (this.filled + vector.length > this.buffer.length) this.flush();
    if (vector.length > this.buffer.length) this.buffer = new Uint8Array(vector.length);
    this.buffer.set(vector, this.filled);
    this.filled += vector.length;
    this.seen++;
  }

  private flush(): void {
    this.hash.update(this.buffer.subarray(0, this.filled));
    this.filled = 0;
  }
}

/** Of the vectors that the design gets, in whatever form they were given. */
export const stimulusFingerprint = (stimulus: Stimulus): string =>
  (stimulus instanceof WatchedStimulus ? stimulus : new WatchedStimulus(stimulus)).prefix(Infinity).fingerprint;

/** A faulty core may run code and read data that the sound one never touches, so all of its memory counts. */
export const memoryFingerprint = ({ board, ...rest }: MemorySetup): string =>
  digest({ ...board, core: undefined, adapter: board.adapter && circuitFingerprint(board.adapter) }, rest);

export function testFingerprint({ stimulus, memory }: Test): string {
  const vectors = stimulusFingerprint(stimulus);
  return memory ? digest(vectors, memoryFingerprint(memory.setup)) : vectors;
}

/** What a result was measured on. */
export interface Fingerprint extends DesignFingerprint {
  readonly faults: string;
  readonly stimulus: string;
}
