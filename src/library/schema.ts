import { z } from 'zod';

const text = z.string().min(1);
const address = z.int().nonnegative();
const oneOrMore = <T extends z.ZodType>(item: T): z.ZodUnion<[T, z.ZodArray<T>]> => z.union([item, z.array(item)]);

/** A register, a named or numbered byte inside the core, or `FIRST..LAST`. */
const locations = oneOrMore(z.union([text, address]));
const range = z.strictObject({ from: address, to: address });

export const C_NAME = /^[A-Za-z][A-Za-z\d_]{0,39}$/;

/** The `library:` section of a project file; docs/library.md describes each key. */
export const librarySchema = z.strictObject({
  /** What every C name starts with. */
  name: z.string().regex(C_NAME, 'a name has up to 40 letters, digits and _, and starts with a letter').optional(),
  /** The name of a shipped file, or a path. */
  convention: text.optional(),
  routineCycles: z.int().positive().optional(),
  code: oneOrMore(range).optional(),
  ram: oneOrMore(range).optional(),
  stack: z.int().nonnegative().optional(),
  reserved: locations.optional(),
  forbidden: oneOrMore(text).optional(),
  traps: z.boolean().optional(),
  relocatable: z.boolean().optional(),
});

export type LibrarySettings = z.infer<typeof librarySchema>;

const lines = z.array(z.string()).default([]);

/** A calling convention; docs/library.md describes each key. */
export const conventionSchema = z.strictObject({
  format: z.literal(1),
  title: text,
  isa: text,
  /** The macro library with its code. */
  macros: text,
  result: z.strictObject({ bytes: z.literal([2, 4]), type: text }),
  scratch: locations.default([]),
  preserved: locations.default([]),
  reserved: locations.default([]),
  /** What calling, returning or the signature takes, so that no project can reserve it. */
  needed: locations.default([]),
  /** What a trap handler may change. Without it, routines cannot raise exceptions. */
  handler: locations.optional(),
  forbidden: z.array(text).default([]),
  /** Macros that would break the convention. */
  omit: z.array(text).default([]),
  stack: z.strictObject({ pointer: text, align: z.int().positive().default(1), limit: z.int().positive() }),
  /** Memory inside the core, which no bus shows. The stack grows upwards in it. */
  internal: z
    .strictObject({
      size: z.int().positive(),
      /** The stack pointer of a caller, and of another. */
      stacks: z.tuple([address, address]),
      /** The operands that address its bytes, and its bits. */
      bytes: z.array(text),
      bits: z.array(text),
      /** The address of the first register of each class that lies in it. */
      registers: z.record(text, address),
    })
    .optional(),
  assembly: z.strictObject({
    symbolPrefix: z.string().default(''),
    relocatable: lines,
    fixed: lines,
    beforeRoutine: lines,
    afterRoutine: lines,
  }),
  /** What firmware must know, for the header. */
  notes: lines,
});

export type ConventionData = z.infer<typeof conventionSchema>;
