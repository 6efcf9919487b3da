import type { PowerUp } from '../circuit/circuit.js';
import { tryAssemble } from '../processor/platform.js';
import type { Processor } from '../processor/processor.js';
import { reseal } from '../processor/reseal.js';
import { selfCheckOf } from '../processor/self-check.js';
import { InputError } from '../source/diagnostic.js';
import { Bridges, nopOf } from './bridges.js';
import { Build } from './build.js';
import { BRIDGE, type Edit, NO_EDIT, type Rendering, type Script } from './script.js';
import type { Section } from './sections.js';

/** Turns edits of a script into programs. */
export class Editor {
  readonly original: Build;
  readonly bridges: Bridges;
  /** A generated self-checking program, whose expected signatures must follow every edit. */
  readonly isSealed: boolean;
  readonly nop: Uint8Array | undefined;
  private readonly nestedJumps: number;

  constructor(
    private readonly processor: Processor,
    private readonly script: Script,
    private readonly init: PowerUp,
  ) {
    this.original = new Build(processor, script.path, script.lines.join('\n'), [...script.lines.keys()], NO_EDIT);
    this.bridges = new Bridges(processor, script);
    this.isSealed = selfCheckOf(processor, this.original.assembly) !== undefined;
    this.nop = tryAssemble(processor.isa, nopOf(processor.isa), processor.layout)?.segments[0].bytes;
    this.nestedJumps = this.original.nestedJumps;
  }

  /** Undefined where the assembler objects to the result. A self-checking program must pass within `cycles`. */
  build(edit: Edit, cycles: number): Build | undefined {
    const { lines, origins } = this.script.render(edit, (line, pin) => this.bridges.linesOf(line, pin));
    const text = this.isSealed ? reseal(this.processor, lines.join('\n'), this.init, 2 * cycles) : lines.join('\n');
    const build = text === undefined ? undefined : this.assembled({ lines: [text], origins }, edit);
    if (!build || build.nestedJumps > this.nestedJumps) return undefined;
    return [...build.warnings].every((message) => this.original.warnings.has(message)) ? build : undefined;
  }

  /** The text to hand over: without what is left of deleted fragments, and with bridges that a linker may move. */
  finish(build: Build, sections: readonly Section[]): string {
    const isGone = (line: number): boolean => build.placesOf(line).length === 0;
    const remains = sections.flatMap(({ lines, far }) => ([...lines, ...far].every(isGone) ? [...lines, ...far] : []));
    const plain: Rendering = { lines: build.text.split('\n'), origins: [...build.origins] };
    const movable = { ...plain, lines: this.bridges.withGaps(plain, build) };
    const dropped = new Set(remains);
    const tidy = {
      lines: movable.lines.filter((_, index) => !dropped.has(plain.origins[index])),
      origins: plain.origins.filter((origin) => origin === BRIDGE || !dropped.has(origin)),
    };
    const same = [tidy, movable].find((rendering) => this.assembled(rendering, build.edit)?.hasImageOf(build));
    return (same ?? plain).lines.join('\n');
  }

  private assembled({ lines, origins }: Rendering, edit: Edit): Build | undefined {
    try {
      return new Build(this.processor, this.script.path, lines.join('\n'), origins, edit);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
}
