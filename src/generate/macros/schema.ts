import { z } from 'zod';

const text = z.string().min(1);
const name = z.string().regex(/^[A-Za-z_]\w*$/, 'a name has only letters, digits and underscores');
const scalar = z.union([z.string(), z.int()]);

/** Exactly one of `register`, `bits`, `from`, `choice`, `address` and `illegal` says what sort of kind it is. */
const kind = z.strictObject({
  register: text.optional(),
  only: z.array(text).min(1).optional(),
  except: z.array(text).optional(),
  bits: z.int().min(1).max(32).optional(),
  signed: z.boolean().optional(),
  from: z.int().optional(),
  to: z.int().optional(),
  choice: z.array(scalar).min(1).optional(),
  address: z.enum(['data', 'code', 'image', 'trap']).optional(),
  size: z.int().positive().optional(),
  align: z.int().positive().optional(),
  illegal: z.int().min(1).max(4).optional(),
});

/** Each name is bound to a formula, or to one draw from a kind given in place. */
const bindings = z.record(name, z.union([scalar, kind]));

const snippet = z.strictObject({ takes: z.array(name).optional(), with: bindings.optional(), code: z.string() });

const macro = z.strictObject({
  name: text,
  /** The macro stands for one macro for each combination of these values. */
  each: z.record(name, z.array(scalar).min(1)).optional(),
  tests: text,
  traps: z.boolean().optional(),
  with: bindings.optional(),
  code: text,
});

const definitions = {
  kinds: z.record(name, kind).optional(),
  snippets: z.record(name, snippet).optional(),
  macros: z.array(macro).optional(),
  recipes: z.array(macro).optional(),
};

/** What a self-checking program needs. Its definitions replace the plain ones of the same name. */
const selfCheck = z.strictObject({
  bits: z.literal([16, 32]).optional(),
  /** Each name gets the first of its registers that the core has. */
  registers: z.record(name, z.array(text).min(1)).optional(),
  values: z.record(name, z.int()).optional(),
  verdict: z.strictObject({ from: z.int().min(0).optional(), to: z.int().min(0).optional() }).optional(),
  seed: text.optional(),
  report: text.optional(),
  check: text.optional(),
  fail: text.optional(),
  record: text.optional(),
  collect: text.optional(),
  ...definitions,
});

/** A macro library; docs/macros.md describes each key. */
export const librarySchema = z.strictObject({
  format: z.literal(1),
  program: z
    .strictObject({
      jump: text.optional(),
      prologue: z.string().optional(),
      handlers: z.array(text).optional(),
      end: text.optional(),
    })
    .optional(),
  ...definitions,
  selfCheck: selfCheck.optional(),
});

export type LibraryData = z.infer<typeof librarySchema>;
export type DefinitionsData = Pick<LibraryData, keyof typeof definitions>;
export type KindData = z.infer<typeof kind>;
export type BindingsData = z.infer<typeof bindings>;
export type MacroData = z.infer<typeof macro>;
