import { z } from 'zod';
import { librarySchema } from '../library/schema.js';
import { processorSchema } from '../processor/schema.js';

const text = z.string().min(1);
/** One value may stand for a list of one. */
const texts = z.union([text, z.array(text)]);
const scalar = z.union([z.string(), z.number()]);

const reset = z.strictObject({
  name: text,
  /** The active level. */
  level: z.literal([0, 1]).optional(),
  /** How long it is held at the start of a random or program run. */
  cycles: z.int().min(1).max(1_000_000).optional(),
});

/** The project file. Paths are relative to it; docs/project.md describes each key. */
export const projectSchema = z.strictObject({
  format: z.literal(1),
  /** Files or globs, in the order of compilation. */
  sources: texts.optional(),
  fileLists: texts.optional(),
  top: text.optional(),
  includeDirs: texts.optional(),
  /** A name without a value is defined as Icarus defines it: 1. */
  defines: z.union([z.array(text), z.record(z.string(), scalar.nullable())]).optional(),
  parameters: z.record(z.string(), scalar).optional(),
  clock: texts.optional(),
  /** `NAME`, `NAME=LEVEL`, or the long form. */
  reset: z.union([text, reset]).optional(),
  /** Globs over instance paths. */
  include: texts.optional(),
  exclude: texts.optional(),
  init: z.literal([0, 1, '0', '1', 'x']).optional(),
  netlist: texts.optional(),
  liberty: texts.optional(),
  /** Verilog models of the netlist's cells. */
  cellModels: texts.optional(),
  /** A Yosys to run in place of the embedded one. */
  yosys: text.optional(),
  /** Each instance's own area, in any one unit: weights for the estimate. */
  areas: z.record(z.string(), z.number().nonnegative()).optional(),
  processor: processorSchema.optional(),
  /** Makes `generate` write routines for firmware to call. */
  library: librarySchema.optional(),
});

export type ProjectData = z.infer<typeof projectSchema>;
