import { hex } from '../isa/image.js';
import type { Isa } from '../isa/isa.js';
import { tryAssemble } from '../processor/platform.js';
import type { Processor } from '../processor/processor.js';
import type { Build } from './build.js';
import { BRIDGE, type Pin, type Rendering, type Script } from './script.js';

const LABEL = 'compact_skip_';
const INDENT = '        ';

/** The instruction that does nothing, by its usual name where the instruction set has that. */
export const nopOf = ({ forms, nop }: Isa): string =>
  !nop || forms.has('nop') ? 'nop' : [nop.head, ...nop.tokens].map(({ text }) => text).join(' ');

interface Jump {
  readonly lines: readonly string[];
  readonly size: number;
}

/** Writes bridges, from the jumps that the instruction set names as its halts. */
export class Bridges {
  private readonly jumps = new Map<number, Jump | undefined>();
  private readonly prefix: string;

  constructor(
    private readonly processor: Processor,
    script: Script,
  ) {
    let prefix = LABEL;
    // A program may have been compacted before.
    for (let round = 2; script.lines.some((line) => line.includes(prefix)); round++) prefix = `${LABEL}${round}x`;
    this.prefix = prefix;
  }

  canReach(address: number): boolean {
    return this.jumpTo(address) !== undefined;
  }

  /** A gap too small for a jump, which only a trial has, is filled with no-operations. */
  linesOf(line: number, { address, gap }: Pin): string[] {
    const label = this.prefix + (line + 1);
    const { lines, size } = this.jumpTo(address)!;
    if (gap < size)
      return new Array<string>(Math.floor(gap / this.processor.isa.unitBytes)).fill(nopOf(this.processor.isa));
    const [jump, ...slot] = lines;
    const why = `${this.processor.isa.comments[0]} added by compaction: what follows must keep its address`;
    return [
      ...[`${jump.replace(/\.$/, label)} ${why}`, ...slot, `.org ${hex(address)}`].map((text) => INDENT + text),
      `${label}:`,
    ];
  }

  /** A build's lines with each bridge's gap in place of its address, which other assemblers count in other ways. */
  withGaps({ lines, origins }: Rendering, build: Build): string[] {
    return lines.map((text, index) => {
      const address = origins[index] === BRIDGE ? Number(/\.org (\w+)/.exec(text)?.[1]) : NaN;
      const last = address >= 0 && build.places.findLast((place) => place.line === BRIDGE && place.address < address);
      return last ? `${INDENT}. = . + ${hex(address - last.address - last.size)}` : text;
    });
  }

  /** The gap grows with every cut, so the jump must reach from the start of the program. */
  private jumpTo(address: number): Jump | undefined {
    if (this.jumps.has(address)) return this.jumps.get(address);
    const { isa, layout } = this.processor;
    const options = { ...layout, origin: Math.min(layout.origin, address), noreorder: true };
    const [jump] = isa.halts.flatMap((text) => {
      const [entry] = tryAssemble(isa, text.replace(/\.$/, `. + ${address - options.origin}`), options)?.listing ?? [];
      if (!entry || !text.endsWith('.')) return [];
      const { delaySlot, size } = entry.instruction;
      return [delaySlot ? { lines: [text, nopOf(isa)], size: size + isa.unitBytes } : { lines: [text], size }];
    });
    this.jumps.set(address, jump);
    return jump;
  }
}
