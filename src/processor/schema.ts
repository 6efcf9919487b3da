import { z } from 'zod';

const text = z.string().min(1);
/** One value may stand for a list of one. */
const texts = z.union([text, z.array(text)]);
const address = z.int().nonnegative();

/** A port, `port[3]` or `port[15:0]`; `~` in front inverts it. */
const signal = text;

const bus = z.strictObject({
  protocol: z.enum(['asynchronous', 'synchronous', 'valid-ready', 'wishbone', 'four-phase']),
  carries: z.enum(['code', 'data', 'both']).optional(),
  /** Buses with the same space see the same memory. */
  space: text.optional(),
  address: signal,
  addressing: z.enum(['byte', 'word', 'unaligned']).optional(),
  /** The order of the byte lanes, where it is not the processor's. */
  byteOrder: z.enum(['little', 'big']).optional(),
  readData: signal.optional(),
  writeData: signal.optional(),
  /** All must be true for a transfer. */
  request: texts.optional(),
  read: signal.optional(),
  /** One bit, or one a byte. */
  write: signal.optional(),
  byteEnables: signal.optional(),
  acknowledge: signal.optional(),
  /** True while a shared bus reads code. */
  fetch: signal.optional(),
  waitStates: z.int().min(0).max(1000).optional(),
});

const range = z.strictObject({
  space: text.optional(),
  from: address,
  /** The last address. */
  to: address,
});

const region = range.extend({ access: z.enum(['r', 'w', 'x', 'rw', 'rx', 'rwx']) });

/** The `processor:` section of a project file; docs/processors.md describes each key. */
export const processorSchema = z.strictObject({
  /** The name of a shipped file, or a path. */
  isa: text,
  /** The optional parts of the instruction set that the core has. */
  extensions: texts.optional(),
  macros: texts.optional(),
  byteOrder: z.enum(['little', 'big']).optional(),
  resetVector: address.optional(),
  trapVector: address.optional(),
  /** Verilog that is simulated beside the core, without faults. */
  adapter: texts.optional(),
  buses: z.array(bus).min(1),
  /** A constant or a signal for each input that nothing else drives. */
  tie: z.record(z.string(), z.union([z.int().nonnegative(), signal])).optional(),
  memory: z.array(region).min(1).optional(),
  /** The memory that `--observe memory` looks at. */
  results: z.array(range).min(1).optional(),
  /** Ways to end a program besides a jump to itself. */
  halt: z.strictObject({ signal: signal.optional(), address: address.optional(), space: text.optional() }).optional(),
  cycleLimit: z.int().positive().optional(),
  lacks: z
    .strictObject({ instructions: texts.optional(), registers: texts.optional(), macros: texts.optional() })
    .optional(),
});

export type ProcessorSettings = z.infer<typeof processorSchema>;
export type BusSettings = z.infer<typeof bus>;
