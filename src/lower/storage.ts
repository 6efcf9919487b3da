// What processes make of the bits that they assign: logic, latches or flip-flops.
import { type Literal, TRUE } from '../circuit/circuit.js';
import type { Storage } from '../circuit/network.js';
import type { Process } from '../elaborate/design.js';
import { isUnpacked } from '../elaborate/types.js';
import { InputError, placeOf } from '../source/diagnostic.js';
import type { Span } from '../source/source-file.js';
import type { Word } from './builder.js';
import type { Context } from './context.js';
import { type Bit, initialOf, nameOfBit } from './nets.js';
import type { Write } from './variables.js';

export interface Writer {
  readonly process: Process;
  /** For each of its edges, the signal that rises. */
  readonly edges: Word;
  readonly blocking: boolean;
}

export interface Update extends Write {
  readonly writer: Writer;
}

export function headOf({ syntax: { span, keyword } }: Process): Span {
  return { file: span.file, start: span.start, end: Math.min(span.end, span.start + keyword.length) };
}

export function driverOf(context: Context, bit: Bit, updates: readonly Update[]): { value: Literal; span: Span } {
  const [{ writer, enable, value }] = updates;
  const { process, blocking } = writer;
  const { net, tautologies, latches } = context;
  const { signal } = bit;
  const { span } = process.syntax;
  if (updates.length > 1) checkSharing(context, bit, updates);
  if (process.edges.length === 0 && tautologies.holds(enable)) return { value, span };
  if (
    net.originTable[net.origin]?.span !== span ||
    net.originTable[net.origin].instance !== signal.region.instance.index
  ) {
    net.enter(signal.region.instance.index);
  }
  net.at(span, isUnpacked(signal.type) ? 'array' : 'register');
  if (process.edges.length === 0) {
    if (latches.presets(process, signal, bit.bit, blocking)) return { value: net.and(enable, value), span };
    noteLatch(context, process, bit);
  }
  const state = store(context, nameOfBit(bit), initialOf(bit), updates);
  if (!updates.some((update) => net.floats(update.value))) return { value: state, span };
  const enables = updates.map((update) => ({ ...update, value: context.nets.enableOf(update.value) }));
  const driving = store(
    context,
    `${nameOfBit(bit)} (driving)`,
    signal.initial?.at(-1 - bit.bit) === 'z' ? 0 : 1,
    enables,
  );
  return { value: net.mux(driving, state, net.z), span };
}

function store({ net }: Context, name: string, initial: 0 | 1 | undefined, updates: readonly Update[]): Literal {
  const element: Storage = net.store(name, initial);
  const [{ writer, enable, value }] = updates;
  if (writer.edges.length === 0) element.level = { enable, data: value };
  // Of two processes that write at once, the later one wins, as it does in simulators.
  element.triggers = updates.toReversed().flatMap((update) => {
    const effect =
      updates.length > 1
        ? { data: update.value, enable: update.enable }
        : { data: update.enable === TRUE ? value : net.mux(enable, value, element.state) };
    const { edges, process } = update.writer;
    return edges.map((edge, place) => ({ edge, asynchronous: process.edges[place].asynchronous, ...effect }));
  });
  return element.state;
}

function noteLatch({ latches, warn }: Context, process: Process, { signal, bit }: Bit): void {
  latches.note(process, signal, bit, true);
  if (process.syntax.keyword === 'always_latch') return;
  warn('inferred latches', {
    message: `'${signal.name}' is a latch, because some path through its process does not assign it`,
    at: signal.declared.span,
    hint: "If that is not meant, give it a default. 'full_case' and 'unique' change nothing here, as in simulation.",
  });
}

/** Only clocked processes may share a variable, as the two ports of a RAM do. */
function checkSharing({ warn }: Context, { signal }: Bit, updates: readonly Update[]): void {
  const [first, second] = updates.map(({ writer }) => headOf(writer.process));
  const combinational = updates.some(({ writer }) => writer.edges.length === 0);
  if (!combinational && isUnpacked(signal.type)) return;
  const message = `'${signal.name}' is assigned by this process and by the one on line ${placeOf(first).line}`;
  if (combinational) throw new InputError(message, second, 'Assign it in one process only.');
  warn('variables with several writers', {
    message,
    at: second,
    hint: 'Where both write at once, the later one wins.',
  });
}
