import { assemble } from '../isa/assemble.js';
import type { MemoryLayout } from '../isa/image.js';
import type { Isa } from '../isa/isa.js';
import { loadIsa } from '../isa/load.js';
import { InputError } from '../source/diagnostic.js';
import type { Locate } from './board.js';
import type { FindHalt } from './ending.js';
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

/** The instruction set's jumps to themselves, as they would be encoded at `address`. */
export function haltsAt({ isa, layout }: Platform, address: number): Uint8Array[] {
  return isa.halts.flatMap((text) => {
    try {
      return [assemble(isa, text, { origin: address, byteOrder: layout.byteOrder, noreorder: true }).segments[0].bytes];
    } catch (error) {
      // A jump within a page cannot reach itself from the page's last bytes.
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}

export function haltFinder(platform: Platform, code: Memory, size: number): FindHalt {
  const { isa, resetVector } = platform;
  const known = new Map<number, Uint8Array[]>();
  // The bus may lack the program counter's upper bits, which an absolute jump still holds.
  const alias = resetVector - (resetVector % size);
  return (start, length) => {
    for (let address = start - (start % isa.unitBytes); address < start + length; address += isa.unitBytes) {
      if (!known.has(address)) known.set(address, haltsAt(platform, alias + address));
      const halt = known
        .get(address)!
        .find((bytes) => bytes.every((byte, index) => code.peek(address + index) === byte));
      if (halt) return { address, size: halt.length };
    }
    return undefined;
  };
}
