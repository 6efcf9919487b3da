import { z } from 'zod';
import { librarySchema as macrosSchema } from '../generate/macros/schema.js';
import { isaSchema } from '../isa/schema.js';
import { conventionSchema } from '../library/schema.js';
import { projectSchema } from '../project/schema.js';

const FILES = {
  project: [projectSchema, 'faultsmith project', 'project.md'],
  isa: [isaSchema, 'faultsmith instruction set', 'isa.md'],
  macros: [macrosSchema, 'faultsmith macro library', 'macros.md'],
  convention: [conventionSchema, 'faultsmith calling convention', 'library.md'],
} as const;

/** The YAML formats as JSON Schemas, made from the schemas that check them. Draft 7 is what editors read. */
export function jsonSchemas(): Record<string, object> {
  const entries = Object.entries(FILES).map(([name, [schema, title, page]]) => {
    const converted = z.toJSONSchema(schema, { target: 'draft-7', io: 'input' });
    return [name, { title, description: `docs/${page} describes each key.`, ...converted }];
  });
  return Object.fromEntries(entries) as Record<string, object>;
}
