// Comparisons in which a literal `x` or `z` means something: `case`, `inside` and `===`.
import { FALSE, type Literal, nodeOf, not, TRUE } from '../circuit/circuit.js';
import { isWildcard, resize } from '../elaborate/bits.js';
import type { Bits, Case, Expression } from '../elaborate/design.js';
import type { Builder, Word } from './builder.js';

export interface Operand {
  readonly word: Word;
  /** The `x` and `z` that its text holds, with 0 for all else. Signals never hold them, as in a two-valued simulator. */
  readonly literal: Bits;
}

export function literalBits(node: Expression): Bits {
  if (node.kind === 'constant') return node.bits;
  if (node.kind === 'resize') return resize(literalBits(node.operand), node.width, node.signExtends);
  return node.kind === 'concatenation'
    ? node.parts.map(literalBits).join('').repeat(node.count)
    : '0'.repeat(node.width);
}

/** All of these must be true for a match. */
export function matchTerms(net: Builder, match: Case['match'], subject: Operand, label: Operand): Literal[] {
  return subject.word.map((bit, index) => {
    const [s, l] = [subject.literal.at(-1 - index)!, label.literal.at(-1 - index)!];
    if (isWildcard(match, s, l)) return TRUE;
    if (s > '1' || l > '1') return s === l ? TRUE : FALSE;
    return not(net.xor(bit, label.word[index]));
  });
}

/** The values that a constant label asks of the nodes of a subject, as bit masks. */
interface Cube {
  readonly care: bigint;
  readonly value: bigint;
}

/** Beyond this many labels with wildcards, comparing every pair costs more than it saves. */
const MAX_WILD_LABELS = 512;

/** Finds out whether the constant labels of a `case` exclude each other, and whether they leave nothing out. */
export class Coverage {
  exclusive = true;
  private readonly masks = new Map<number, bigint>();
  private readonly exact = new Set<bigint>();
  private readonly wild: Cube[] = [];
  private readonly all: bigint;
  private covered = 0n;

  constructor(subject: Word) {
    for (const node of subject.map(nodeOf)) {
      if (node !== 0 && !this.masks.has(node)) this.masks.set(node, 1n << BigInt(this.masks.size));
    }
    this.all = (1n << BigInt(this.masks.size)) - 1n;
  }

  get complete(): boolean {
    return this.exclusive && this.covered > this.all;
  }

  /** Takes a label's terms. Returns false where it can never be the first to match. */
  add(terms: Word): boolean {
    if (terms.includes(FALSE)) return false;
    let [care, value, free] = [0n, 0n, this.masks.size];
    for (const term of terms) {
      if (term === TRUE) continue;
      const mask = this.masks.get(nodeOf(term));
      if (mask === undefined) return !(this.exclusive = false);
      const wanted = term & 1 ? 0n : mask;
      if (care & mask && (value & mask) !== wanted) return false;
      if (!(care & mask)) free--;
      [care, value] = [care | mask, value | wanted];
    }
    if (free === 0 && this.exact.has(value)) return false;
    this.exclusive &&= this.wild.length < MAX_WILD_LABELS && !this.overlaps({ care, value });
    if (free === 0) this.exact.add(value);
    else this.wild.push({ care, value });
    this.covered += 1n << BigInt(free);
    return true;
  }

  private overlaps({ care, value }: Cube): boolean {
    if (this.wild.some((other) => ((other.value ^ value) & other.care & care) === 0n)) return true;
    return care !== this.all && [...this.exact].some((other) => (other & care) === value);
  }
}
