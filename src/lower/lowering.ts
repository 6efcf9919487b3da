import { FALSE, type Literal, not, TRUE } from '../circuit/circuit.js';
import type { Assignment, Connection, Design, Expression, Item, Process, Signal, Target } from '../elaborate/design.js';
import { widthOf } from '../elaborate/design.js';
import { unsupported } from '../elaborate/unsupported.js';
import { staticWindow } from '../elaborate/window.js';
import type { Probe } from '../faults/probe.js';
import { claimMemory, withinStack } from '../source/exhaustion.js';
import { LIMITS } from '../source/limits.js';
import type { Span } from '../source/source-file.js';
import { resize } from './arithmetic.js';
import { type Builder, type Word, wordOf } from './builder.js';
import type { Context } from './context.js';
import { Executor } from './executor.js';
import type { Latches } from './latches.js';
import { type Bit, BYTES_A_DRIVER, Nets } from './nets.js';
import { Storages } from './storage.js';
import { Tautologies } from './tautology.js';
import type { Writes } from './variables.js';

/** For the copies that making a circuit takes. */
const BYTES_A_REGISTER = 400;

const PULLS: Record<string, Literal> = { tri0: FALSE, supply0: FALSE, tri1: TRUE, supply1: TRUE };

/** One pass over a design, which builds its network. */
export class Lowering implements Context {
  readonly nets: Nets;
  readonly tautologies: Tautologies;
  private readonly storages = new Storages(this);

  constructor(
    private readonly design: Design,
    readonly net: Builder,
    readonly probe: Probe,
    readonly latches: Latches,
    readonly warn: Context['warn'],
  ) {
    this.nets = new Nets(net, design.bitCount, warn, (bit) => this.storages.valueOf(bit));
    this.tautologies = new Tautologies(net);
  }

  run(): this {
    const { design, net } = this;
    checkDrivers(design);
    for (const { items } of design.instances) for (const item of items) if (item.kind === 'inout') this.join(item);
    for (const instance of design.instances) {
      net.enter(instance.index);
      for (const signal of instance.signals) this.pullByType(signal);
      for (const item of instance.items) this.lower(item);
    }
    this.topPorts();
    withinStack(design.top.module.name.span, () => this.nets.finish());
    claimMemory(BYTES_A_REGISTER * net.storage.length, design.top.module.name.span);
    return this;
  }

  private pullByType(signal: Signal): void {
    const pull = PULLS[signal.netType ?? ''];
    for (let bit = 0; pull !== undefined && bit < signal.type.width; bit++) this.nets.pull({ signal, bit }, pull);
  }

  private topPorts(): void {
    const { net, nets } = this;
    net.enter(0);
    for (const { name, direction, signal } of this.design.top.ports) {
      net.at(signal.declared.span, undefined);
      const outside = direction === 'output' ? [] : net.input(name, signal.type.width).toReversed();
      if (direction === 'input') this.driveInput(signal, outside, signal.declared.span);
      // The outside drives an `inout` whenever the design does not.
      else outside.forEach((value, bit) => nets.pull({ signal, bit }, value));
      if (direction !== 'input') net.output(name, this.outputOf(signal).toReversed());
    }
  }

  private lower(item: Item): void {
    switch (item.kind) {
      case 'assignment':
        return withinStack(item.syntax.span, () => this.assign(item));
      case 'process':
        return withinStack(item.syntax.span, () => this.process(item));
      case 'input': {
        const word = withinStack(item.span, () => this.evaluate(item.value));
        return item.ports.forEach((port, place) => this.driveInput(port, shareOf(word, item, place), item.span));
      }
      case 'output':
        return this.connectOutput(item);
      case 'pull':
        for (const bit of bitsOf(item.target)) if (bit) this.nets.pull(bit, item.up ? TRUE : FALSE);
    }
  }

  private evaluate(value: Expression): Word {
    const { evaluator, variables } = new Executor(this, value.span);
    const word = evaluator.word(value);
    const [written] = variables.finish();
    if (written) {
      const what = `a function that assigns '${written.signal.name}' from a continuous assignment`;
      throw unsupported(what, value.span, 'Use an always block.');
    }
    return word;
  }

  private assign(item: Assignment): void {
    const word = this.evaluate(item.value);
    const tap = this.probe.tap(item, TRUE);
    this.drive(bitsOf(item.target), tap ? word.map(tap) : word, item.syntax.span);
  }

  private drive(bits: readonly (Bit | undefined)[], word: Word, span: Span): void {
    bits.forEach((bit, place) => bit && this.nets.drive(bit, word[place], span));
  }

  private driveInput(signal: Signal, word: Word, span: Span): void {
    const tap = this.probe.tapPort(signal);
    word.forEach((value, bit) => this.nets.drive({ signal, bit }, tap ? tap(value, bit) : value, span));
  }

  private outputOf(signal: Signal): Word {
    const word = wordOf(signal.type.width, (bit) => this.nets.read(signal, bit));
    const tap = signal.direction === 'output' && this.probe.tapPort(signal);
    return tap ? word.map(tap) : word;
  }

  private connectOutput(item: Connection & { target: Target }): void {
    const bits = bitsOf(item.target);
    item.ports.forEach((port, place) => {
      const own = shareOf(bits, item, place);
      this.drive(own, resize(this.outputOf(port), own.length, port.type.signed), item.span);
    });
  }

  private join(item: Connection & { target: Target }): void {
    const bits = bitsOf(item.target);
    item.ports.forEach((signal, place) => {
      shareOf(bits, item, place).forEach(
        (outer, bit) => outer && bit < signal.type.width && this.nets.join({ signal, bit }, outer),
      );
    });
  }

  private process(process: Process): void {
    this.probe.enter?.(process);
    const combinational = process.edges.length === 0;
    const executor = new Executor(this, process.syntax.span, combinational ? process : undefined);
    const { variables, evaluator } = executor;
    const edges = process.edges.map(({ rising, signal }) =>
      rising ? evaluator.word(signal)[0] : not(evaluator.word(signal)[0]),
    );
    executor.run(process.body);
    for (const writes of variables.finish()) {
      this.storages.add({ process, edges, ...writes });
      if (combinational) this.noteEarlyReads(process, writes, variables.readEarly);
    }
  }

  private noteEarlyReads(process: Process, writes: Writes, readEarly: ReadonlyMap<number, Span>): void {
    const { signal, blocking, enables } = writes;
    enables.forEach((enable, bit) => {
      const at = readEarly.get(signal.firstBit + bit);
      if (enable !== FALSE) this.latches.note(process, signal, bit, at !== undefined);
      if (!at || !blocking || enable !== TRUE) return;
      this.warn('reads before an assignment', {
        message: `'${signal.name}' is read before its process assigns it`,
        at,
        hint: 'It is taken to have its final value, as in synthesis; a simulator gives the one from before.',
      });
    });
  }
}

/** Wide wiring makes no gates, and would take many seconds to fill the heap. */
function checkDrivers({ instances, top }: Design): void {
  let bits = 0;
  for (const { items, ports } of instances) {
    for (const { direction, signal } of ports) {
      if (direction === 'input')
        LIMITS.drivenBits.check((bits += signal.type.width), signal.declared.span, 'the design');
    }
    for (const item of items) {
      if (item.kind === 'assignment')
        LIMITS.drivenBits.check((bits += item.value.width), item.syntax.span, 'the design');
    }
  }
  claimMemory(BYTES_A_DRIVER * bits, top.module.name.span);
}

/** Least significant first, with undefined for what is out of range. */
function bitsOf(target: Target): (Bit | undefined)[] {
  const bits = new Array<Bit | undefined>(widthOf(target)).fill(undefined);
  let low = bits.length;
  for (const part of target) {
    const { offset, width, from, to } = staticWindow(part);
    low -= width;
    for (let bit = from; bit < to; bit++) bits[low + bit] = { signal: part.signal, bit: offset + bit };
  }
  return bits;
}

/** The part of a connection that belongs to one of an array of instances. */
function shareOf<T>(all: readonly T[], { ports }: Connection, place: number): readonly T[] {
  const { width } = ports[0].type;
  if (ports.length === 1 || all.length === width) return all;
  return all.slice(all.length - (place + 1) * width, all.length - place * width);
}
