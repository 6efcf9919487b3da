import type { Place } from '../source/diagnostic.js';

/** `code`, `data` and `reserved` share the image, in that order. Any other kind is an address space of its own. */
export type SectionKind = 'code' | 'data' | 'reserved' | `space ${string}`;

export interface OpenPiece {
  readonly address: number;
  readonly bytes: number[];
  readonly at: Place;
}

export interface Section {
  readonly name: string;
  readonly kind: SectionKind;
  readonly base: number;
  address: number;
  alignment: number;
  /** An `.org` has cut it loose from its base. */
  absolute: boolean;
  piece: OpenPiece | undefined;
}

const IMAGE_ORDER: readonly SectionKind[] = ['code', 'data', 'reserved'];

export const holdsBytes = (kind: SectionKind): boolean => kind === 'code' || kind === 'data';

export const alignUp = (address: number, alignment: number): number => Math.ceil(address / alignment) * alignment;

/** Does the linker's job: each section starts where the one before it in the same address space ends. */
export function placeSections(sections: Iterable<Section>, origin: number): Map<string, number> {
  const rank = ({ kind }: Section): number => IMAGE_ORDER.indexOf(kind);
  const ends = new Map<string, number>();
  const bases = new Map<string, number>();
  for (const section of [...sections].sort((a, b) => rank(a) - rank(b))) {
    const space = rank(section) < 0 ? section.kind : 'image';
    const previous = ends.get(space);
    const base = previous === undefined ? (space === 'image' ? origin : 0) : alignUp(previous, section.alignment);
    bases.set(section.name, base);
    ends.set(space, section.absolute ? section.address : base + section.address - section.base);
  }
  return bases;
}
