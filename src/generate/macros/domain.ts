import { decode } from '../../isa/encoding.js';
import type { Isa, RegisterClass } from '../../isa/isa.js';
import type { Region } from '../../processor/board.js';
import { InputError } from '../../source/diagnostic.js';
import type { Span } from '../../source/source-file.js';
import type { KindData } from './schema.js';

export interface Register {
  readonly registers: RegisterClass;
  readonly number: number;
}

export type Value = bigint | string | Register;

/** What a kind can be on one processor. A gene is a whole number below `count`. */
export interface Domain {
  /** How genes relate: the bits of `bits` and `address` genes are those of their values. */
  readonly sort: 'bits' | 'address' | 'register' | 'choice';
  /** 0 where the processor has no such value. */
  readonly count: number;
  /** Undefined for a gene that stands for nothing, such as a register that the core lacks. */
  value(gene: number): Value | undefined;
}

/** What kinds need to know of the processor. */
export interface Target {
  readonly isa: Isa;
  readonly lacksRegister: (register: Register) => boolean;
  readonly areas: Record<NonNullable<KindData['address']>, readonly Pick<Region, 'from' | 'to'>[]>;
}

const KEYS = {
  register: ['only', 'except'],
  bits: ['signed'],
  from: ['to', 'align'],
  choice: [],
  address: ['size', 'align', 'from', 'to'],
  illegal: [],
} as const;

export function registerNamed(isa: Isa, name: string): Register | undefined {
  for (const registers of isa.registers.values()) {
    const number = registers.numbers.get(name.toLowerCase());
    if (number !== undefined) return { registers, number };
  }
  return undefined;
}

export const isAmong = (value: Value, registers: readonly Register[]): boolean =>
  typeof value === 'object' &&
  registers.some((other) => other.number === value.number && other.registers === value.registers);

export const toValue = (item: string | number): Value => (typeof item === 'number' ? BigInt(item) : item);

export const choiceOf = (count: number): Domain => ({ sort: 'choice', count, value: BigInt });

export function domainOf(kind: KindData, at: Span, target: Target): Domain {
  const sort = (['address', 'register', 'bits', 'choice', 'illegal', 'from'] as const).find((key) => key in kind);
  if (!sort)
    throw new InputError('this kind does not say what it is', at, `Give it one of: ${Object.keys(KEYS).join(', ')}.`);
  const stray = Object.keys(kind).find((key) => key !== sort && !(KEYS[sort] as readonly string[]).includes(key));
  if (stray) throw new InputError(`'${stray}' does not go with '${sort}'`, at);
  const { bits = 0, choice = [], from = 0, to, align = 1 } = kind;
  switch (sort) {
    case 'register':
      return registerDomain(kind, at, target);
    case 'address':
      return addressDomain(kind, target);
    case 'illegal':
      return illegalDomain(kind.illegal!, target.isa);
    case 'choice':
      return { sort, count: choice.length, value: (gene) => toValue(choice[gene]) };
    case 'bits':
      return {
        sort,
        count: 2 ** bits,
        value: (gene) => (kind.signed ? BigInt.asIntN(bits, BigInt(gene)) : BigInt(gene)),
      };
    case 'from':
      if (to === undefined || to < from) throw new InputError("a range needs a 'to' that is not below its 'from'", at);
      return {
        sort: 'choice',
        count: Math.floor((to - from) / align) + 1,
        value: (gene) => BigInt(from + gene * align),
      };
  }
}

function registerDomain({ register, only, except = [] }: KindData, at: Span, { isa, lacksRegister }: Target): Domain {
  const registers = isa.registers.get(register!);
  if (!registers) {
    throw new InputError(
      `there is no register class '${register}'`,
      at,
      `The classes are: ${[...isa.registers.keys()].join(', ')}.`,
    );
  }
  const numberOf = (name: string): number => {
    const number = registers.numbers.get(name.toLowerCase());
    if (number === undefined) throw new InputError(`'${name}' is no register of class '${register}'`, at);
    return number;
  };
  const [wanted, unwanted] = [only?.map(numberOf), except.map(numberOf)];
  const values = registers.names.map((_, number) => {
    const allowed = (wanted?.includes(number) ?? true) && !unwanted.includes(number);
    return allowed && !lacksRegister({ registers, number }) ? { registers, number } : undefined;
  });
  return { sort: 'register', count: values.some(Boolean) ? values.length : 0, value: (gene) => values[gene] };
}

/** A gene is the address itself where that is allowed, so that walking bits reach the address lines. */
function addressDomain({ address, size = 1, align = 1, from = 0, to = Infinity }: KindData, { areas }: Target): Domain {
  const spans = areas[address!]
    .map((area) => {
      const first = Math.ceil(Math.max(area.from, from) / align);
      return { first, slots: Math.floor((Math.min(area.to, to) + 1 - size) / align) - first + 1 };
    })
    .filter(({ slots }) => slots > 0);
  const total = spans.reduce((sum, { slots }) => sum + slots, 0);
  const top = Math.max(1, ...spans.map(({ first, slots }) => (first + slots) * align));
  const value = (gene: number): Value => {
    let slot = Math.floor(gene / align);
    if (spans.some(({ first, slots }) => slot >= first && slot < first + slots)) return BigInt(slot * align);
    slot %= total;
    const span = spans.find(({ slots }) => (slot -= slots) < 0)!;
    return BigInt((span.first + span.slots + slot) * align);
  };
  return { sort: 'address', count: total === 0 ? 0 : 2 ** Math.ceil(Math.log2(top)), value };
}

/** Fillings of the operand fields for each illegal neighbour. */
const FILLINGS = 256;

/** Words of `size` bytes that are one opcode bit away from an instruction, and are none themselves. */
function illegalDomain(size: number, isa: Isa): Domain {
  const neighbours = isa.instructions
    .filter((instruction) => instruction.size === size)
    .flatMap(({ mask, match }) =>
      Array.from({ length: size * 8 }, (_, bit) => 1 << bit)
        .filter((bit) => mask & bit && !decode(isa, (match ^ bit) >>> 0, size))
        .map((bit) => ({ mask, match: match ^ bit })),
    );
  const value = (gene: number): Value | undefined => {
    const { mask, match } = neighbours[gene % neighbours.length];
    const filling = Math.imul(gene, 0x9e3779b1) >>> (32 - size * 8);
    const word = (match | (filling & ~mask)) >>> 0;
    return decode(isa, word, size) ? undefined : BigInt(word);
  };
  return { sort: 'choice', count: neighbours.length * FILLINGS, value };
}
