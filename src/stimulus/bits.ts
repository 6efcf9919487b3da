import { type Port, X } from '../circuit/circuit.js';

/** A port's place in a vector. */
export interface Field {
  readonly name: string;
  readonly offset: number;
  readonly width: number;
}

export function fieldsOf(ports: readonly Port[]): Field[] {
  let end = 0;
  return ports.map(({ name, bits }) => ({ name, offset: (end += bits.length) - bits.length, width: bits.length }));
}

const LISTED_PORTS = 24;

/** `a[4], b`: names with their widths, for a message. */
export function describeFields(fields: readonly Pick<Field, 'name' | 'width'>[]): string {
  const listed = fields.slice(0, LISTED_PORTS).map(({ name, width }) => (width > 1 ? `${name} (${width} bits)` : name));
  return listed.join(', ') + (fields.length > LISTED_PORTS ? ` and ${fields.length - LISTED_PORTS} more` : '');
}

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

const CHARACTERS = Buffer.from('01x');

export function bitsToText(bits: Uint8Array): string {
  const text = Buffer.allocUnsafe(bits.length);
  for (let bit = 0; bit < bits.length; bit++) text[bit] = CHARACTERS[bits[bit]];
  return text.toString('latin1');
}

/** Any character but `0` and `1` is unknown. */
export function writeBits(text: string, vector: Uint8Array, offset: number): void {
  for (let bit = 0; bit < text.length; bit++) vector[offset + bit] = text[bit] === '0' ? 0 : text[bit] === '1' ? 1 : X;
}

export const sameBits = (a: Uint8Array, b: Uint8Array): boolean => Buffer.compare(a, b) === 0;
