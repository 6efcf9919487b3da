import { z } from 'zod';
import { librarySchema as macrosSchema } from '../generate/macros/schema.js';
import { isaSchema } from '../isa/schema.js';
import { conventionSchema } from '../library/schema.js';
import { projectSchema } from '../project/schema.js';
import { HARDWARE_INTEGER } from '../source/yaml-document.js';

const FILES = {
  project: [projectSchema, 'faultsmith project', 'project.md'],
  isa: [isaSchema, 'faultsmith instruction set', 'isa.md'],
  macros: [macrosSchema, 'faultsmith macro library', 'macros.md'],
  convention: [conventionSchema, 'faultsmith calling convention', 'library.md'],
} as const;

/** Our reader takes `0x0001_0000` for a number, where an editor's sees a string. */
function allowSeparators({ jsonSchema }: { jsonSchema: Record<string, unknown> }): void {
  if (jsonSchema.type !== 'integer') return;
  Object.assign(jsonSchema, { type: ['integer', 'string'], pattern: HARDWARE_INTEGER.test!.source });
}

/** The YAML formats as JSON Schemas, made from the schemas that check them. Draft 7 is what editors read. */
export function jsonSchemas(): Record<string, object> {
  const entries = Object.entries(FILES).map(([name, [schema, title, page]]) => {
    const converted = z.toJSONSchema(schema, { target: 'draft-7', io: 'input', override: allowSeparators });
    return [name, { title, description: `docs/${page} describes each key.`, ...converted }];
  });
  return Object.fromEntries(entries) as Record<string, object>;
}
