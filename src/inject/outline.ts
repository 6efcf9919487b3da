// Where things stand in a module's text, whatever its parameters.
import type * as Syntax from '../verilog/syntax.js';
import { contains } from './edits.js';

/** The generate loops that make blocks of one name. They are several where they stand in the arms of a conditional. */
export interface Loop {
  readonly outer?: Loop;
  readonly depth: number;
  readonly syntax: Syntax.GenerateFor[];
  /** What its variable has been seen to be, in any instance. */
  readonly values: Set<number>;
}

/** An item that is no generate construct. */
export interface Leaf {
  readonly item: Syntax.Item;
  /** It is the whole of a generate block that has no `begin` and `end`. */
  readonly bare: boolean;
  readonly loops: readonly Loop[];
  /** Matches the names of the blocks around it, and captures the values of the loops. */
  readonly pattern: string;
}

export const literally = (text: string): string => text.replace(/[^\w]/g, '\\$&');

export class Outline {
  /** In the order of the text. */
  readonly leaves: Leaf[] = [];
  readonly loops = new Map<string, Loop>();

  constructor(readonly module: Syntax.Module) {
    this.visit(module.items, { bare: false, loops: [], pattern: '' });
    this.leaves.sort((a, b) => a.item.span.firstToken - b.item.span.firstToken);
  }

  leafAt(token: number): Leaf | undefined {
    let [low, high] = [0, this.leaves.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.leaves[middle].item.span.firstToken <= token) low = middle;
      else high = middle - 1;
    }
    const leaf = this.leaves.at(low);
    return leaf && contains(leaf.item.span, token) ? leaf : undefined;
  }

  private visit(items: readonly Syntax.Item[], around: Omit<Leaf, 'item'>): void {
    let constructs = 0;
    for (const item of items) {
      if (item.kind.startsWith('generate')) this.construct(item, ++constructs, around);
      else this.leaves.push({ ...around, item });
    }
  }

  private construct(item: Syntax.Item, number: number, around: Omit<Leaf, 'item'>): void {
    const named = ({ name }: Syntax.GenerateBlock): string =>
      around.pattern + (name ? literally(name.text) : `genblk0*${number}`);
    if (item.kind === 'generateFor') {
      const pattern = `${named(item.body)}\\[(-?\\d+)\\]\\.`;
      const { loops } = around;
      const loop = this.loops.get(pattern) ?? {
        outer: loops.at(-1),
        depth: loops.length + 1,
        syntax: [],
        values: new Set(),
      };
      this.loops.set(pattern, loop);
      loop.syntax.push(item);
      // The body of a loop gets its `begin` with the number of its pass.
      return this.visit(item.body.items, { bare: false, loops: [...loops, loop], pattern });
    }
    for (const block of blocksOf(item)) {
      const [only] = block.bare ? block.items : [];
      if (only?.kind === 'generateIf' || only?.kind === 'generateCase') this.construct(only, number, around);
      else this.visit(block.items, { ...around, bare: block.bare, pattern: `${named(block)}\\.` });
    }
  }
}

function blocksOf(item: Syntax.Item): Syntax.GenerateBlock[] {
  if (item.kind !== 'generateIf' && item.kind !== 'generateCase') return item.kind === 'generateBlock' ? [item] : [];
  const arms = item.kind === 'generateIf' ? item.branches : item.items;
  return [...arms.map(({ body }) => body), ...(item.otherwise ? [item.otherwise] : [])];
}
