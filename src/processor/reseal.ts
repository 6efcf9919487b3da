import type { PowerUp } from '../circuit/circuit.js';
import type { Assembly } from '../isa/assemble.js';
import { hex } from '../isa/image.js';
import { Access } from './bus.js';
import { CAREFUL, EndWatch } from './ending.js';
import { haltFinder, tryAssemble } from './platform.js';
import type { Processor } from './processor.js';
import { type CheckPlace, PASSED, readVerdict, selfCheckOf, type SelfCheckLayout } from './self-check.js';
import { System } from './system.js';

/**
 * A self-checking program's text with every expected signature as the fault-free core computes it, or undefined if it
 * cannot be made to pass within `cycleLimit`. The text of any other program comes back as it is.
 */
export function reseal(processor: Processor, text: string, init: PowerUp, cycleLimit: number): string | undefined {
  const assembly = tryAssemble(processor.isa, text, processor.layout);
  const layout = assembly && selfCheckOf(processor, assembly);
  if (!layout) return assembly && text;
  const values = new Sealer(processor, assembly, layout, new System(processor.board, init), cycleLimit).run();
  return (
    values &&
    text.replace(/^([ \t]*(\w+)[ \t]*=[ \t]*)\w+/gm, (line, head: string, symbol: string) =>
      values.has(symbol) ? head + hex(values.get(symbol)!) : line,
    )
  );
}

/** Lets each check fail, which reports the signature, and goes back to just before it with that signature built in. */
class Sealer {
  private readonly values = new Map<string, number>();
  private readonly size: number;
  /** The check that each byte of code belongs to. */
  private readonly owners = new Map<number, CheckPlace>();
  private readonly firstFetched = new Map<CheckPlace, number>();

  constructor(
    private readonly processor: Processor,
    private readonly assembly: Assembly,
    private readonly layout: SelfCheckLayout,
    private readonly system: System,
    private readonly cycleLimit: number,
  ) {
    this.size = processor.board.spaces[processor.board.codeSpace].size;
    for (const check of layout.checks)
      for (let byte = check.from; byte <= check.to; byte++) this.owners.set(byte % this.size, check);
  }

  run(): Map<string, number> | undefined {
    const { system, layout, processor } = this;
    for (const { address, bytes } of this.assembly.segments) system.code.load(address, bytes);
    const findHalt = haltFinder(processor, system.code, this.size);
    for (let saved = system.save(); ;) {
      if (!this.runToEnd(new EndWatch(system, findHalt, CAREFUL))) return undefined;
      const failed = layout.verdicts
        .map((place) => ({ place, ...readVerdict(system, place) }))
        .find(({ status }) => status !== PASSED);
      if (!failed) return this.values;
      const check = layout.checks.find(({ verdict, number }) => verdict === failed.place && number === failed.status);
      const cycle = check && this.firstFetched.get(check);
      if (!check || cycle === undefined || this.values.has(check.symbol)) return undefined;
      system.restore(saved);
      while (system.cycle < cycle) system.step();
      for (const [other, at] of this.firstFetched) if (at >= cycle) this.firstFetched.delete(other);
      if (!this.patch(check, failed.signature)) return undefined;
      saved = system.save();
    }
  }

  private runToEnd(watch: EndWatch): boolean {
    const { system, owners, firstFetched } = this;
    while (system.cycle < this.cycleLimit) {
      system.step();
      for (const { access, address, plan } of system.buses) {
        const check = access === Access.Fetch && (owners.get(address) ?? owners.get(address + plan.width - 1));
        if (check && !firstFetched.has(check)) firstFetched.set(check, system.cycle - 1);
      }
      if (watch.check() !== undefined) return true;
    }
    return false;
  }

  /** Assembles only the lines that name the symbol, since the whole text for each check would take quadratic time. */
  private patch({ symbol, from, to }: CheckPlace, signature: number): boolean {
    const { isa, layout } = this.processor;
    this.values.set(symbol, signature);
    const entries = this.assembly.listing.filter(({ address }) => address >= from && address <= to);
    return entries.every(({ address, line }, index) => {
      const words = line.text.match(/\w+/g) ?? ([] as string[]);
      if (line === entries[index - 1]?.line || !words.includes(symbol)) return true;
      const known = words.filter((word) => this.assembly.symbols.has(word));
      const symbols = new Map(known.map((word) => [word, this.values.get(word) ?? this.assembly.symbols.get(word)!]));
      const options = { ...layout, origin: address, noreorder: true, symbols };
      const bytes = tryAssemble(isa, line.text.replace(/^\s*[\w.$]+:/, ''), options)?.segments[0]?.bytes;
      const size = entries.reduce((sum, entry) => sum + (entry.line === line ? entry.bytes.length : 0), 0);
      if (bytes?.length === size) this.system.code.load(address, bytes);
      return bytes?.length === size;
    });
  }
}
