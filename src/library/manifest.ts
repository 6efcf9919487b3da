import { z } from 'zod';
import { readYaml, type YamlFile } from '../source/yaml.js';
import type { Measured } from './check.js';
import type { RoutineGrade } from './grade.js';
import type { Field } from './limits.js';
import type { Module } from './module.js';
import { C_NAME, type LibrarySettings, librarySchema } from './schema.js';

export const MANIFEST = 'manifest.json';

export const sourceName = ({ name }: Pick<Field, 'name'>): string => `${name}.s`;
export const headerName = ({ name }: Pick<Field, 'name'>): string => `${name}.h`;

export interface RoutineFacts extends Omit<Measured, 'offset'>, RoutineGrade {
  readonly coverage: number;
}

/** What is known of a library apart from its joint coverage; docs/library.md describes each field. */
export interface LibraryFacts {
  readonly name: string;
  readonly source: string;
  readonly header: string;
  readonly isa: string;
  readonly convention: string;
  /** As a project file would give them. */
  readonly limits: LibrarySettings;
  /** Where it was graded; and if it is not relocatable, where it must lie. */
  readonly address: number;
  readonly cycles: number;
  readonly bytes: number;
  readonly stack: number;
  readonly routines: readonly RoutineFacts[];
}

/** `total` is the number of faults that the grades count in. */
export function factsOf(
  field: Field,
  module: Module,
  measured: readonly Measured[],
  grades: readonly RoutineGrade[],
  total: number,
): LibraryFacts {
  const { name, convention, routineCycles, code, ram, stack, reserved, forbidden, traps, relocatable } = field;
  return {
    name,
    source: sourceName(field),
    header: headerName(field),
    isa: field.processor.isa.name,
    convention: convention.name,
    limits: {
      routineCycles: Number.isFinite(routineCycles) ? routineCycles : undefined,
      ...{ code: [...code], ram: [...ram], stack },
      reserved: reserved.map((location) => location.name),
      ...{ forbidden: [...forbidden], traps, relocatable },
    },
    address: module.area.from,
    cycles: measured.reduce((sum, routine) => sum + routine.cycles, 0),
    bytes: module.bytes.length,
    stack: Math.max(...measured.map((routine) => routine.stack)),
    routines: measured.map(({ name, signature, cycles, bytes, stack }, index) => ({
      ...{ name, signature, cycles, bytes, stack },
      ...grades[index],
      coverage: total === 0 ? 0 : (100 * grades[index].detected) / total,
    })),
  };
}

/** What it takes to check a library again. The figures are measured anew, never read. */
const manifestSchema = z.looseObject({
  format: z.literal(1),
  name: z.string().regex(C_NAME),
  isa: z.string(),
  limits: librarySchema,
  address: z.int().nonnegative(),
  routines: z
    .array(z.looseObject({ name: z.string().regex(/^[A-Za-z]\w*$/), signature: z.int().nonnegative() }))
    .min(1),
});

export type StoredManifest = YamlFile<z.infer<typeof manifestSchema>>;

export const readManifest = (path: string): StoredManifest => readYaml(path, manifestSchema);
