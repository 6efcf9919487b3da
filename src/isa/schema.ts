import { z } from 'zod';

const name = z.string().regex(/^[A-Za-z_]\w*$/, 'a name holds letters, digits and _, and starts with a letter');
const word = z.string().regex(/^[A-Za-z_.$][\w.$]*$/, 'must be one word that does not start with a digit');
const byteSize = z.literal([1, 2, 4]);
const address = z.int().min(0);

const registerClass = z.strictObject({
  /** With `count`, names the registers `prefix`0, `prefix`1 and so on. */
  prefix: word.optional(),
  count: z.int().min(1).max(4096).optional(),
  names: z.array(word).default([]),
  aliases: z.record(word, address).default({}),
});

const operand = z.strictObject({
  registers: z.string().optional(),
  written: z.boolean().default(false),
  bits: z.int().min(0).max(48).optional(),
  sign: z.enum(['unsigned', 'signed', 'either']).optional(),
  min: z.int().optional(),
  max: z.int().optional(),
  align: z.literal([1, 2, 4, 8, 16]).default(1),
  relative: z.enum(['this', 'next']).optional(),
  page: z.enum(['this', 'next']).optional(),
  takes: z.enum(['any', 'constant', 'label']).default('any'),
  optional: z.boolean().default(false),
  names: z.record(word, z.int()).default({}),
  description: z.string().optional(),
});

const instructions = z
  .record(
    z.string(),
    z.union([z.string(), z.strictObject({ encoding: z.string(), delaySlot: z.boolean().default(false) })]),
  )
  .default({});

const pseudo = z.record(z.string(), z.string()).default({});

export const isaSchema = z.strictObject({
  format: z.literal(1),
  name: z.string(),
  byteOrder: z.enum(['little', 'big']),
  addressBits: z.int().min(4).max(32),
  wordBytes: byteSize,
  unitBytes: byteSize,
  elfMachine: address.optional(),
  halts: z.array(z.string()).default([]),
  assembler: z
    .strictObject({
      dialect: z.enum(['gnu', 'sdas']).default('gnu'),
      comments: z
        .array(z.string().regex(/^[^\w\s]+$/, 'must be punctuation'))
        .min(1)
        .default(['#']),
      header: z.array(z.string()).default([]),
      data: z.partialRecord(z.enum(['1', '2', '4']), z.string()).default({ 1: '.byte' }),
      nop: z.string().optional(),
      temporary: word.optional(),
      alignData: z.boolean().default(false),
      ignoredOptions: z.array(word).default([]),
      ignoredDirectives: z.array(word).default([]),
      hazards: z
        .array(z.strictObject({ after: z.array(word), before: z.array(word).optional(), gap: z.int().min(1).max(8) }))
        .default([]),
    })
    .prefault({}),
  registers: z.record(name, registerClass).default({}),
  keywords: z.array(word).default([]),
  symbols: z.record(word, z.int()).default({}),
  bitAddresses: z
    .array(z.strictObject({ from: address, to: address, step: z.int().min(1).default(1), first: address }))
    .default([]),
  functions: z
    .record(
      z.string().regex(/^%?[a-z_]\w*$/, "must be like '%hi' or 'high', in lower case"),
      z.union([z.string(), z.strictObject({ value: z.string(), pairsWith: z.string() })]),
    )
    .default({}),
  operands: z.record(name, operand).default({}),
  instructions,
  pseudo,
  extensions: z.record(name, z.strictObject({ instructions, pseudo })).default({}),
});

export type IsaFile = z.infer<typeof isaSchema>;
