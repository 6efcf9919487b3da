import type { PowerUp } from '../circuit/circuit.js';
import type { Assembly } from '../isa/assemble.js';
import { hex, type Image } from '../isa/image.js';
import { InputError, type Place, type Warn } from '../source/diagnostic.js';
import type { Stimulus } from '../stimulus/stimulus.js';
import { Access } from './bus.js';
import { BusLog } from './bus-log.js';
import { CAREFUL, EndWatch } from './ending.js';
import { fetchOf, LoopProver } from './endless.js';
import type { Memory } from './memory.js';
import { haltFinder } from './platform.js';
import type { Processor } from './processor.js';
import { Recording } from './recording.js';
import { allows, System, type SystemState } from './system.js';

export interface Program {
  /** For messages. */
  readonly path: string;
  readonly image: Image | Assembly;
}

export interface ProgramRun {
  /** What the core received, from power-up to the program's end. */
  readonly stimulus: Stimulus;
  readonly cycles: number;
  /** The bus address of the jump to itself, unless the program ended in another way. */
  readonly halt: number | undefined;
  /** The system at power-up, with the program loaded. */
  readonly start: SystemState;
  /** The space that holds the code, as the program left it. */
  readonly code: Memory;
}

const CYCLE_LIMIT = 500_000;
/** Longer than any division or wait for memory. */
const MAX_CYCLES_WITHOUT_FETCH = 10_000;
/** A program may slide over a gap of zeros, but not this far. */
const MAX_EMPTY_FETCHES = 4096;

/** Runs a program fault-free, in closed loop. One that does not end is an `InputError`. */
export function runProgram(processor: Processor, program: Program, init: PowerUp, warn: Warn): ProgramRun {
  return new Runner(processor, program, new System(processor.board, init), warn).run();
}

class Runner {
  private readonly log: BusLog;
  /** The cycle in which the core last went on to another address, and that address. */
  private moved = { cycle: 0, address: -1 };
  /** The last fetch that found something in memory. */
  private lastCode: number | undefined;
  private emptyFetches = 0;
  private warned = false;

  constructor(
    private readonly processor: Processor,
    private readonly program: Program,
    private readonly system: System,
    private readonly warn: Warn,
  ) {
    this.log = new BusLog(system, processor.settings.buses);
  }

  run(): ProgramRun {
    const { processor, system } = this;
    const { board, settings } = processor;
    this.load();
    const start = system.save();
    const recording = new Recording(system.inputs.length);
    const watch = new EndWatch(system, haltFinder(processor, system.code, board.spaces[board.codeSpace].size), CAREFUL);
    const prover = new LoopProver(system);
    for (;;) {
      system.step();
      recording.push(system.inputs);
      this.follow();
      const cycles = watch.check();
      if (cycles !== undefined) return { ...this.ended(recording.slice(0, cycles), cycles, watch), start };
      if (watch.halt === undefined) this.checkProgress();
      const loop = prover.check();
      if (loop !== undefined && watch.halt === undefined)
        throw this.neverEnds(`it stays in the loop at ${hex(loop)}`, loop);
      if (system.cycle < (settings.cycleLimit ?? CYCLE_LIMIT)) continue;
      const hint = `${this.howToEnd()} If it needs longer, raise 'cycleLimit' in the project's processor section.`;
      throw new InputError(`the program has not ended after ${system.cycle} cycles`, this.placeOf(this.lastCode), hint);
    }
  }

  private load(): void {
    const { board, locate } = this.processor;
    const space = board.spaces[board.codeSpace];
    for (const { address, bytes } of this.program.image.segments) {
      for (let byte = address; byte < address + bytes.length; byte++) {
        if (this.system.code.isDefined(byte)) {
          const hint = `The bus addresses only ${hex(space.size)} bytes, so addresses wrap.`;
          throw new InputError(`address ${hex(byte)} falls on another part of the program`, this.placeOf(byte), hint);
        }
        if (!allows(space, byte, '')) {
          const hint = `Move it, or add a region under 'memory' in ${locate([]).file.path}.`;
          throw new InputError(`address ${hex(byte)} lies outside the memory map`, this.placeOf(byte), hint);
        }
        this.system.code.write(byte, bytes[byte - address]);
      }
    }
  }

  private ended(stimulus: Stimulus, cycles: number, watch: EndWatch): Omit<ProgramRun, 'start'> {
    if (this.lastCode === undefined) throw this.neverFetches();
    return { stimulus, cycles, halt: this.system.halted ? undefined : watch.halt, code: this.system.code };
  }

  private follow(): void {
    const { system } = this;
    this.log.record();
    for (const { access, address, refused } of system.buses) {
      if (access === Access.Unknown) throw this.unknown('whether or where the core accesses memory');
      if (!refused || this.warned || system.halted) continue;
      this.warned = true;
      const message = `the write to ${hex(address)} in cycle ${system.cycle - 1} reaches no writable memory`;
      this.warn({ message, at: this.placeOf(this.lastCode), hint: 'Such writes change nothing.' });
    }
    const address = fetchOf(system);
    if (address === undefined || address < 0 || address === this.moved.address) return;
    this.moved = { cycle: system.cycle, address };
    const { width } = system.buses.find(({ access }) => access === Access.Fetch)!.plan;
    if (system.code.isDefined(address) || system.code.isDefined(address + width - 1)) {
      this.lastCode = address;
      this.emptyFetches = 0;
    } else this.emptyFetches++;
  }

  private checkProgress(): void {
    const { system, moved } = this;
    const stalled = system.cycle - moved.cycle > MAX_CYCLES_WITHOUT_FETCH;
    if (!stalled && this.emptyFetches <= MAX_EMPTY_FETCHES) return;
    if ((fetchOf(system) ?? 0) < 0) throw this.unknown('the address that the core fetches');
    if (this.lastCode === undefined || (stalled && this.log.fetches <= 1)) throw this.neverFetches();
    if (!stalled) throw this.neverEnds('it runs on into empty memory after this', this.lastCode);
    const hint = `If that is how programs end on this core, name its signal under 'halt'.\n  ${this.log.describe()}`;
    const message = `the program never ends: the core stops at ${hex(moved.address)} in cycle ${moved.cycle - 1}`;
    throw new InputError(message, this.placeOf(this.lastCode), hint);
  }

  private neverFetches(): InputError {
    const { locate, resetVector, board } = this.processor;
    const starts = this.program.image.segments.map(({ address }) => hex(address)).slice(0, 4);
    const reset = board.reset ? `reset was ${board.reset.level} for ${board.reset.cycles} cycles` : 'no reset is named';
    const hint = [
      this.log.describe(),
      `The program lies at ${starts.join(', ') || 'no address'}, resetVector is ${hex(resetVector)}, and ${reset}.`,
      "Check these, the bus's protocol and addressing, and the levels under 'tie'.",
    ];
    const what = this.lastCode === undefined ? 'the program' : 'a second instruction';
    return new InputError(`the core never fetches ${what}`, locate(['buses']), hint.join('\n  '));
  }

  private neverEnds(why: string, address: number): InputError {
    return new InputError(`the program never ends: ${why}`, this.placeOf(address), this.howToEnd());
  }

  private unknown(what: string): InputError {
    const hint = 'It depends on state that neither reset nor the program has set. Set that first, or use --init 0.';
    return new InputError(`${what} is unknown in cycle ${this.system.cycle - 1}`, this.placeOf(this.lastCode), hint);
  }

  private howToEnd(): string {
    const [halt] = this.processor.isa.halts;
    return halt
      ? `End it with a jump to itself, such as '${halt}'.`
      : "Say how programs end with 'halt' in the project file.";
  }

  private placeOf(address: number | undefined): Place {
    const { path, image } = this.program;
    const { size } = this.processor.board.spaces[this.processor.board.codeSpace];
    if (address === undefined || !('listing' in image)) return { path };
    const entry = image.listing.find((item) => (((address - item.address) % size) + size) % size < item.bytes.length);
    if (!entry) return { path };
    const { line, text } = entry.line;
    const column = text.search(/\S/) + 1;
    return { path: entry.line.path, line, column, lineText: text, length: text.trim().length };
  }
}
