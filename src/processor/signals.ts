import type { Circuit, Port } from '../circuit/circuit.js';
import { InputError } from '../source/diagnostic.js';
import type { Span } from '../source/source-file.js';
import { didYouMean } from '../source/suggest.js';
import type { Pin, Sink, Source } from './pins.js';

const SIGNAL = /^\s*(?<not>[~!]?)\s*(?<name>.*?)\s*(?:\[\s*(?<high>\d+)\s*(?::\s*(?<low>\d+)\s*)?\])?\s*$/s;

/** Each port's pins, least significant first. */
function pinsByName(ports: readonly Port[], side: number): Map<string, Pin[]> {
  let first = 0;
  return new Map(
    ports.map(({ name, bits }) => {
      const end = (first += bits.length);
      return [name, bits.map((_, index) => (end - 1 - index) * 2 + side)];
    }),
  );
}

/** Finds the signals that a project file names among the ports of a core and its adapter, and sees each input driven once. */
export class Signals {
  /** The connections between the core and the adapter. */
  readonly links: { from: Source; to: Sink }[] = [];

  private readonly outputs: Map<string, Pin[]>;
  private readonly inputs = new Map<string, Pin[][]>();
  private readonly drivers = new Map<Pin, string>();
  private readonly clocks: readonly string[];

  constructor(core: Circuit, adapter: Circuit | undefined, adapterAt: Span) {
    const sides = (adapter ? [core, adapter] : [core]).map((circuit, side) => ({
      inputs: pinsByName(circuit.inputs, side),
      outputs: pinsByName(circuit.outputs, side),
    }));
    this.clocks = [...core.clocks, ...(adapter?.clocks ?? [])];
    this.outputs = new Map(sides.flatMap(({ outputs }) => [...outputs]));
    for (const name of sides[1]?.outputs.keys() ?? []) {
      if (!sides[0].outputs.has(name) || sides[0].inputs.has(name)) continue;
      throw new InputError(
        `the core and the adapter both have an output '${name}'`,
        adapterAt,
        "Rename the adapter's.",
      );
    }
    sides.forEach(({ inputs }, side) => {
      for (const [name, pins] of inputs) {
        if (!this.clocks.includes(name)) this.addInput(name, pins, sides[1 - side]?.outputs.get(name), adapterAt);
      }
    });
  }

  source(text: string, at: Span): Source {
    return this.find(text, at, this.outputs, 'output');
  }

  /** `driver` says what drives it, for the error when something else does too. */
  sink(text: string, at: Span, driver: string): Sink {
    const sink = this.find(text, at, this.inputs, 'input');
    for (const pin of sink.pins.flat()) {
      const other = this.drivers.get(pin);
      if (other) throw new InputError(`'${text}' is already driven by ${other}`, at, 'Drive each input once.');
      this.drivers.set(pin, driver);
    }
    return sink;
  }

  undriven(): string[] {
    const open = [...this.inputs].filter(([, bits]) => bits.flat().some((pin) => !this.drivers.has(pin)));
    return open.map(([name]) => name);
  }

  private addInput(name: string, pins: Pin[], feed: Pin[] | undefined, at: Span): void {
    const known = this.inputs.get(name);
    const width = (feed ?? known ?? pins).length;
    if (width !== pins.length) {
      const message = `port '${name}' has ${width} bits on one of the core and the adapter, and ${pins.length} on the other`;
      throw new InputError(message, at, 'Ports of the same name are joined, so give them the same width.');
    }
    const bits = pins.map((pin) => [pin]);
    this.inputs.set(name, known?.map((others, index) => [...others, pins[index]]) ?? bits);
    if (!feed) return;
    this.links.push({ from: { pins: feed, inverted: false }, to: { pins: bits, inverted: false } });
    for (const pin of pins) this.drivers.set(pin, pin & 1 ? 'the core' : 'the adapter');
  }

  private find<T>(
    text: string,
    at: Span,
    ports: Map<string, T[]>,
    direction: string,
  ): { pins: T[]; inverted: boolean } {
    const { not, name, high, low = high } = SIGNAL.exec(text)!.groups!;
    const inverted = not !== '';
    // A netlist may have a port that is itself called `data[3]`.
    const whole = ports.get(text.trim().slice(not.length));
    if (whole) return { pins: whole, inverted };
    const pins = ports.get(name);
    if (!pins) throw this.notFound(name, at, [...ports.keys()], direction);
    if (high === undefined) return { pins, inverted };
    if (Number(high) >= pins.length || Number(low) > Number(high)) {
      const hint = `Bits count from 0 however the port is declared: all of it is ${name}[${pins.length - 1}:0].`;
      throw new InputError(`'${text}' is not within the ${pins.length} bits of '${name}'`, at, hint);
    }
    return { pins: pins.slice(Number(low), Number(high) + 1), inverted };
  }

  private notFound(name: string, at: Span, known: string[], direction: string): InputError {
    const list = `The ${direction}s are: ${known.join(', ')}.`;
    if (this.clocks.includes(name)) return new InputError(`'${name}' is a clock, and is driven as one`, at, list);
    if (this.inputs.has(name) || this.outputs.has(name)) {
      return new InputError(`'${name}' must be an ${direction} here, but goes the other way`, at, list);
    }
    return new InputError(`there is no ${direction} '${name}'`, at, didYouMean(name, known) ?? list);
  }
}
