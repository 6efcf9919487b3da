import { InputError, type Place } from '../source/diagnostic.js';
import type { ByteOrder } from './isa.js';

export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
}

/** A sparse memory image. */
export interface Image {
  /** In ascending order; no two touch, and none is empty. */
  readonly segments: readonly Segment[];
  /** Where the file says that execution starts. */
  readonly entry?: number;
  readonly symbols: ReadonlyMap<string, number>;
}

/** What image files leave unsaid about the memory that they fill. */
export interface MemoryLayout {
  readonly byteOrder: ByteOrder;
  /** The width of a `$readmemh` word. */
  readonly wordBytes: number;
  /** The address of the first byte of a raw image, and of a `$readmemh` file that gives none. */
  readonly base: number;
}

/** A run of bytes, and where the input gave it. */
export interface Piece {
  readonly address: number;
  readonly bytes: ArrayLike<number>;
  readonly at: Place;
}

export const hex = (value: number): string => `${value < 0 ? '-' : ''}0x${Math.abs(value).toString(16)}`;

export const imageSize = ({ segments }: Pick<Image, 'segments'>): number =>
  segments.reduce((sum, { bytes }) => sum + bytes.length, 0);

const endOf = ({ address, bytes }: Piece): number => address + bytes.length;

/** Sorts pieces and joins those that touch. */
export function joinPieces(pieces: readonly Piece[]): Segment[] {
  const runs: Piece[][] = [];
  let last: Piece | undefined;
  for (const piece of pieces.filter(({ bytes }) => bytes.length > 0).sort((a, b) => a.address - b.address)) {
    if (last && piece.address < endOf(last)) {
      const hint = last.at.line === undefined ? undefined : `The bytes from line ${last.at.line} on already cover it.`;
      throw new InputError(`address ${hex(piece.address)} is filled twice`, piece.at, hint);
    }
    if (last && piece.address === endOf(last)) runs[runs.length - 1].push(piece);
    else runs.push([piece]);
    last = piece;
  }
  return runs.map((run) => {
    const { address } = run[0];
    const bytes = new Uint8Array(endOf(run[run.length - 1]) - address);
    for (const piece of run) bytes.set(piece.bytes, piece.address - address);
    return { address, bytes };
  });
}
