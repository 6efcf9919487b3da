import { isDeepStrictEqual } from 'node:util';
import { assemble, type Assembly } from '../isa/assemble.js';
import type { Instruction } from '../isa/isa.js';
import type { SourceLine } from '../isa/line.js';
import { Memory } from '../processor/memory.js';
import type { Processor } from '../processor/processor.js';
import { SourceFile } from '../source/source-file.js';
import { BRIDGE, type Edit } from './script.js';

/** In place of a line's number, for an address that the program does not fill. */
export const EMPTY = -1;
/** For one that a file fills which stays included. */
const INCLUDED = -3;

/** Bytes of one line. */
export interface Place {
  /** As the assembler has it. The bus may lack its upper bits. */
  readonly address: number;
  readonly size: number;
  readonly line: number;
}

export function outermost(line: SourceLine): SourceLine {
  return line.caller ? outermost(line.caller) : line;
}

/** An edited script, assembled. */
export class Build {
  readonly memory: Memory;
  /** In the order of their addresses on the bus. */
  readonly places: readonly Place[];
  readonly assembly: Assembly;
  readonly warnings = new Set<string>();
  /** Of the address space. */
  readonly size: number;
  private instructions: Map<number, Instruction> | undefined;
  private byLine: Map<number, Place[]> | undefined;

  /** It throws the assembler's `InputError`. */
  constructor(
    { isa, layout, board }: Processor,
    private readonly path: string,
    readonly text: string,
    readonly origins: readonly number[],
    readonly edit: Edit,
  ) {
    const size = (this.size = board.spaces[board.codeSpace].size);
    this.assembly = assemble(isa, new SourceFile(path, text), {
      ...layout,
      warn: ({ message, at }) => {
        const isOurs = at && 'line' in at && origins[at.line! - 1] === BRIDGE;
        if (!isOurs) this.warnings.add(message);
      },
    });
    this.memory = new Memory(size);
    for (const { address, bytes } of this.assembly.segments) this.memory.load(address, bytes);
    this.places = this.assembly.extents
      .filter((extent) => extent.size > 0)
      .map((extent) => ({ ...extent, line: this.originOf(extent.line) }))
      .sort((a, b) => (a.address % size) - (b.address % size));
  }

  originOf(source: SourceLine): number {
    const { path, line } = outermost(source);
    return path === this.path ? this.origins[line - 1] : INCLUDED;
  }

  lineAt(address: number): number {
    const { places, size } = this;
    let [low, high] = [0, places.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (places[middle].address % size <= address % size) low = middle + 1;
      else high = middle;
    }
    const place = places[low - 1];
    return place && address % size < (place.address % size) + place.size ? place.line : EMPTY;
  }

  placesOf(line: number): readonly Place[] {
    if (!this.byLine) {
      const byLine = (this.byLine = new Map<number, Place[]>());
      for (const place of this.places) if (!byLine.get(place.line)?.push(place)) byLine.set(place.line, [place]);
    }
    return this.byLine.get(line) ?? [];
  }

  instructionAt(address: number): Instruction | undefined {
    this.instructions ??= new Map(this.assembly.listing.map((entry) => [entry.address, entry.instruction]));
    return this.instructions.get(address);
  }

  hasImageOf(other: Build): boolean {
    return isDeepStrictEqual(this.assembly.segments, other.assembly.segments);
  }

  /** Jumps in the delay slot of another, which no architecture defines. */
  get nestedJumps(): number {
    return this.assembly.listing.filter(({ instruction, address }, index, listing) => {
      const before = listing[index - 1];
      const inSlot = before?.instruction.delaySlot && before.address + before.instruction.size === address;
      return inSlot && instruction.delaySlot;
    }).length;
  }
}
