import { FALSE, type Literal, TRUE } from '../circuit/circuit.js';
import type { Process, Signal } from '../elaborate/design.js';
import { isUnpacked } from '../elaborate/types.js';
import { InputError, placeOf } from '../source/diagnostic.js';
import type { Span } from '../source/source-file.js';
import type { Word } from './builder.js';
import type { Context } from './context.js';
import { type Bit, initialOf, nameOfBit } from './nets.js';
import type { Writes } from './variables.js';

export interface Writer extends Writes {
  readonly process: Process;
  /** For each of its edges, the signal that rises. */
  readonly edges: Word;
}

function headOf({ syntax: { span, keyword } }: Process): Span {
  return { file: span.file, start: span.start, end: Math.min(span.end, span.start + keyword.length) };
}

/** What processes make of the bits that they assign: logic, latches or flip-flops. Only bits that are read get any. */
export class Storages {
  private readonly bySignal = new Map<Signal, { writers: Writer[]; built: Literal[] }>();

  constructor(private readonly context: Context) {}

  add(writer: Writer): void {
    const known = this.bySignal.get(writer.signal);
    if (known) known.writers.push(writer);
    else this.bySignal.set(writer.signal, { writers: [writer], built: new Array<Literal>(writer.enables.length) });
  }

  /** Undefined where no process assigns the bit. */
  valueOf(bit: Bit): Literal | undefined {
    const known = this.bySignal.get(bit.signal);
    const writers = known?.writers.filter(({ enables }) => enables[bit.bit] !== FALSE) ?? [];
    return writers.length > 0 ? (known!.built[bit.bit] ??= this.build(bit, writers)) : undefined;
  }

  private build(place: Bit, writers: readonly Writer[]): Literal {
    const { net, nets, tautologies, latches } = this.context;
    const { signal, bit } = place;
    const [{ process, blocking, enables, values }] = writers;
    if (writers.length > 1) this.checkSharing(signal, writers);
    if (process.edges.length === 0 && tautologies.holds(enables[bit])) return values[bit];
    net.enter(signal.region.instance.index);
    net.at(process.syntax.span, isUnpacked(signal.type) ? 'array' : 'register');
    if (process.edges.length === 0) {
      if (latches.presets(process, signal, bit, blocking)) return net.and(enables[bit], values[bit]);
      this.noteLatch(process, place);
    }
    const floats = writers.some((writer) => net.floats(writer.values[bit]));
    const state = this.store(nameOfBit(place), initialOf(place), bit, writers, (value) => value);
    if (!floats) return state;
    const initial = signal.initial?.at(-1 - bit) === 'z' ? 0 : 1;
    const driving = this.store(`${nameOfBit(place)} (driving)`, initial, bit, writers, (value) => nets.enableOf(value));
    return net.mux(driving, state, net.z);
  }

  private store(
    name: string,
    initial: 0 | 1 | undefined,
    bit: number,
    writers: readonly Writer[],
    stored: (value: Literal) => Literal,
  ): Literal {
    const { net } = this.context;
    const element = net.store(name, initial);
    for (const { process, edges, enables, values } of writers) {
      const [enable, value] = [enables[bit], stored(values[bit])];
      if (edges.length === 0) element.level = { enable, data: value };
      const shared = writers.length > 1;
      const data = shared || edges.length === 0 ? value : net.mux(enable, value, element.state);
      const own = edges.map((edge, place) => {
        const { asynchronous } = process.edges[place];
        return { edge, data, asynchronous, enable: shared ? enable : TRUE };
      });
      // Of two processes that write at once, the later one wins, as it does in simulators.
      element.triggers = element.triggers.length === 0 ? own : [...own, ...element.triggers];
    }
    return element.state;
  }

  private noteLatch(process: Process, { signal, bit }: Bit): void {
    this.context.latches.note(process, signal, bit, true);
    if (process.syntax.keyword === 'always_latch') return;
    this.context.warn('inferred latches', {
      message: `'${signal.name}' is a latch, because some path through its process does not assign it`,
      at: signal.declared.span,
      hint: "If that is not meant, give it a default. 'full_case' and 'unique' change nothing here, as in simulation.",
    });
  }

  /** Only clocked processes may share a variable, as the two ports of a RAM do. */
  private checkSharing(signal: Signal, writers: readonly Writer[]): void {
    const combinational = writers.some(({ edges }) => edges.length === 0);
    if (!combinational && isUnpacked(signal.type)) return;
    const [first, at] = writers.map(({ process }) => headOf(process));
    const message = `'${signal.name}' is assigned by this process and by the one on line ${placeOf(first).line}`;
    if (combinational) throw new InputError(message, at, 'Assign it in one process only.');
    const hint = 'Where both write at once, the later one wins.';
    this.context.warn('variables with several writers', { message, at, hint });
  }
}
