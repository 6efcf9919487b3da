// Selects with a variable index: a tree of multiplexers to read, a decoder to write.
import { FALSE, type Literal, not, TRUE, UNKNOWN } from '../circuit/circuit.js';
import type { Reference, Step } from '../elaborate/design.js';
import type { Builder, Word } from './builder.js';

/** A value whose bits are built only when asked for, so that one word of a large array costs one word. */
export type View = (bit: number) => Literal;

/** The bits of an index that tell the elements apart, and whether the rest of it is in range. */
interface Address {
  readonly bits: Word;
  /** The index that `bits` stand for when all are 0. */
  readonly lowest: number;
  readonly inRange: Literal;
}

function addressOf(net: Builder, step: Step, index: Word): Address {
  const ends = [1 - step.count, step.size - 1].map((position) => (position - step.bias) * step.direction);
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  const { signed } = step.index!;
  const sign = index[index.length - 1];
  const needed = (value: number): number => (value > 0 ? value.toString(2).length : 0);
  if (!signed || low >= 0) {
    const width = Math.min(needed(high), index.length - Number(signed));
    return { bits: index.slice(0, width), lowest: 0, inRange: not(net.any(index.slice(width))) };
  }
  const width = Math.min(Math.max(needed(high), needed(-low - 1)), index.length - 1);
  const inRange = not(net.any(index.slice(width).map((bit) => net.xor(bit, sign))));
  return { bits: [...index.slice(0, width), not(sign)], lowest: -(2 ** width), inRange };
}

/** Whether any of `count` indices from `first` selects something. */
function reaches({ bias, direction, size, count: taken }: Step, first: number, count: number): boolean {
  const lowest = direction > 0 ? bias + first : bias - first - count + 1;
  return lowest < size && lowest + count - 1 > -taken;
}

/** `index` is the value of the step's index, if it has one. */
export function selectFrom(net: Builder, view: View, step: Step, index: Word | undefined): View {
  const { stride, size, bias, direction, count } = step;
  const element = (source: View, position: number, bit: number): Literal => {
    const offset = position * stride + bit;
    return offset >= 0 && offset < size * stride ? source(offset) : UNKNOWN;
  };
  if (!index) return (bit) => element(view, bias, bit);
  const { bits, lowest, inRange } = addressOf(net, step, index);
  const source = count > 1 ? remembered(view) : view;
  const pick = (level: number, first: number, bit: number): Literal => {
    if (level === 0) return element(source, bias + direction * first, bit);
    if (!reaches(step, first, 2 ** level)) return UNKNOWN;
    const [select, upper] = [bits[level - 1], first + 2 ** (level - 1)];
    if (select <= TRUE) return pick(level - 1, select === TRUE ? upper : first, bit);
    return net.mux(select, pick(level - 1, upper, bit), pick(level - 1, first, bit));
  };
  return (bit) => (inRange === FALSE ? UNKNOWN : net.mux(inRange, pick(bits.length, lowest, bit), UNKNOWN));
}

/** At most how many bits the selects can reach, with these values of their indices. */
export function reachOf({ signal, steps, type }: Reference, indices: readonly (Word | undefined)[]): number {
  const positions = ({ size }: Step, index?: Word): number =>
    index ? Math.min(size, 2 ** index.filter((bit) => bit > TRUE).length) : 1;
  return Math.min(
    signal.type.width,
    steps.reduce((bits, step, depth) => bits * positions(step, indices[depth]), type.width),
  );
}

function remembered(view: View): View {
  const known = new Map<number, Literal>();
  return (bit) => known.get(bit) ?? known.set(bit, view(bit)).get(bit)!;
}

/** Each position that a write may go to, with the condition under which it does. */
export function positionsOf(net: Builder, step: Step, index: Word | undefined): { position: number; hit: Literal }[] {
  if (!index) return [{ position: step.bias, hit: TRUE }];
  const { bits, lowest, inRange } = addressOf(net, step, index);
  const positions: { position: number; hit: Literal }[] = [];
  const terms = [...bits];
  const visit = (level: number, first: number): void => {
    if (!reaches(step, first, 2 ** level)) return;
    if (level === 0) {
      positions.push({ position: step.bias + step.direction * first, hit: net.and(inRange, net.all(terms)) });
      return;
    }
    for (const value of [0, 1]) {
      terms[level - 1] = value ? bits[level - 1] : not(bits[level - 1]);
      if (terms[level - 1] !== FALSE) visit(level - 1, first + value * 2 ** (level - 1));
    }
  };
  if (inRange !== FALSE) visit(bits.length, lowest);
  return positions;
}
