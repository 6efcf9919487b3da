import { assemble, type AssembleOptions, type Assembly } from '../isa/assemble.js';
import type { MemoryLayout } from '../isa/image.js';
import type { Isa } from '../isa/isa.js';
import { loadIsa } from '../isa/load.js';
import { InputError } from '../source/diagnostic.js';
import type { Locate } from './board.js';
import type { FindHalt, Halt } from './ending.js';
import type { Memory } from './memory.js';
import type { ProcessorSettings } from './schema.js';

/** The `processor:` section of a project file, and where it was written. */
export interface ProcessorSection {
  readonly settings: ProcessorSettings;
  /** Paths in the section are relative to it. */
  readonly folder: string;
  readonly locate: Locate;
}

/** What a program must know of its processor. Assembling needs no more, so it reads no Verilog. */
export interface Platform extends ProcessorSection {
  readonly isa: Isa;
  readonly resetVector: number;
  /** For `loadProgram`, `assemble` and `imageFiles`. */
  readonly layout: MemoryLayout & { origin: number };
}

export function loadPlatform({ settings, folder, locate }: ProcessorSection): Platform {
  const extensions = [settings.extensions ?? []].flat();
  const isa = loadIsa(settings.isa, { extensions, relativeTo: folder, namedAt: locate(['isa']) });
  for (const key of ['resetVector', 'trapVector'] as const) {
    const address = settings[key] ?? 0;
    if (address % isa.unitBytes === 0 && address < 2 ** isa.addressBits) continue;
    const hint = `It is a byte address: a multiple of ${isa.unitBytes}, of at most ${isa.addressBits} bits.`;
    throw new InputError(`no instruction can lie at this '${key}'`, locate([key]), hint);
  }
  const { resetVector = 0, byteOrder = isa.byteOrder } = settings;
  // An image holds the trap handler too, so it starts at the lower vector where the two are near.
  const { trapVector = resetVector } = settings;
  const base = trapVector < resetVector && resetVector - trapVector <= NEAR ? trapVector : resetVector;
  const layout = { byteOrder, wordBytes: isa.unitBytes, base, origin: resetVector };
  return { settings, folder, locate, isa, resetVector, layout };
}

/** Vectors this close lie in one memory. */
export const NEAR = 0x10000;

/** For text that may not suit its address, such as a short jump. */
export function tryAssemble(isa: Isa, text: string, options: AssembleOptions): Assembly | undefined {
  try {
    return assemble(isa, text, options);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The instruction set's jumps to themselves, as they would be encoded at `address`. */
const haltsFor = ({ isa, layout }: Platform, address: number): Uint8Array[] =>
  isa.halts.flatMap(
    (text) => tryAssemble(isa, text, { ...layout, origin: address, noreorder: true })?.segments[0].bytes ?? [],
  );

/** The jump to itself that lies at `address`, if there is one. */
export function haltAt(
  platform: Platform,
  address: number,
  byteAt: (address: number) => number,
  halts = haltsFor(platform, address),
): Halt | undefined {
  const halt = halts.find((bytes) => bytes.every((byte, index) => byteAt(address + index) === byte));
  return halt && { address, size: halt.length };
}

export function haltFinder(platform: Platform, code: Memory, size: number): FindHalt {
  const { isa, resetVector } = platform;
  const known = new Map<number, Uint8Array[]>();
  // The bus may lack the program counter's upper bits, which an absolute jump still holds.
  const alias = resetVector - (resetVector % size);
  return (start, length) => {
    for (let address = start - (start % isa.unitBytes); address < start + length; address += isa.unitBytes) {
      if (!known.has(address)) known.set(address, haltsFor(platform, alias + address));
      const halt = haltAt(platform, address, (at) => code.peek(at), known.get(address));
      if (halt) return halt;
    }
    return undefined;
  };
}
