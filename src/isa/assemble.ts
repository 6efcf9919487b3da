import { InputError } from '../source/diagnostic.js';
import { isStackOverflow, withinStack } from '../source/exhaustion.js';
import type { SourceFile } from '../source/source-file.js';
import { imageSize, joinPieces, type Image } from './image.js';
import type { Isa } from './isa.js';
import { lineError } from './line.js';
import { Pass, type AssembleOptions, type Extent, type ListingEntry } from './pass.js';
import { Reader } from './reader.js';
import { placeSections } from './sections.js';

export type { AssembleOptions, ListingEntry };

export interface Assembly extends Image {
  /** In the order of the source. */
  readonly listing: readonly ListingEntry[];
  readonly extents: readonly Extent[];
  readonly instructions: number;
  /** Code and data, without the gaps. */
  readonly bytes: number;
  /** The address after the last statement. */
  readonly end: number;
}

const MAX_PASSES = 8;

/** One pass is enough unless there are several sections, whose addresses depend on each other's sizes. */
function layOut(isa: Isa, source: Pick<SourceFile, 'path' | 'text'>, options: AssembleOptions): Pass {
  let bases: Map<string, number> | undefined;
  for (let count = 0; count < MAX_PASSES; count++) {
    const pass = new Pass(isa, options, bases);
    new Reader(pass).read(source);
    if (pass.sections.size === 1) return pass;
    bases = placeSections(pass.sections.values(), options.origin ?? 0);
    if ([...bases].every(([name, base]) => pass.sections.get(name)?.base === base)) return pass;
  }
  const message = 'the sizes and the addresses of the sections depend on each other';
  throw new InputError(message, { path: source.path }, 'Start each section with an .org.');
}

/** Runs the fixups, and returns the symbols. */
function resolveAll({ fixups, symbols }: Pass, path: string): Map<string, number> {
  let at = 0;
  try {
    for (; at < fixups.length; at++) fixups[at].run();
    return symbols.values();
  } catch (error) {
    // The stack is the only bound on a chain of symbols that each wait for the next.
    if (!isStackOverflow(error)) throw error;
    const message = 'too many symbols in a row depend on one that is defined further down';
    throw fixups[at] ? lineError(fixups[at].line, fixups[at].range, message) : new InputError(message, { path });
  }
}

export function assemble(isa: Isa, source: SourceFile | string, options: AssembleOptions = {}): Assembly {
  const file = typeof source === 'string' ? { path: 'program', text: source } : source;
  const pass = withinStack({ path: file.path }, () => layOut(isa, file, options));
  const symbols = resolveAll(pass, file.path);
  const segments = joinPieces(pass.pieces);
  for (const warning of pass.warnings) options.warn?.(warning);
  const { listing, section } = pass;
  return {
    segments,
    symbols,
    listing,
    extents: pass.extents,
    instructions: listing.length,
    bytes: imageSize({ segments }),
    end: section.address,
  };
}
