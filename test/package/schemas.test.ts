import { readdirSync, readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { jsonSchemas } from '../../src/api/json-schemas.js';
import { packagePath } from '../../src/source/package-path.js';

const schemas = jsonSchemas();
const check = (name) => new Ajv({ allowUnionTypes: true }).compile(schemas[name]);
const read = (folder, file) => parse(readFileSync(packagePath(folder, file), 'utf8'), { merge: true });

const SCHEMA_OF = { configs: 'project', isa: 'isa', macros: 'macros', conventions: 'convention' };
const shipped = Object.entries(SCHEMA_OF).flatMap(([folder, schema]) =>
  readdirSync(packagePath(folder)).map((file) => [folder, file, file.includes('.macros.') ? 'macros' : schema]),
);

test.each(shipped)('%s/%s fits the %s schema, and a slip in it does not', (folder, file, schema) => {
  const fits = check(schema);
  const data = read(folder, file);
  expect(fits(data), JSON.stringify(fits.errors?.slice(0, 3))).toBe(true);
  expect(fits({ ...data, format: 2 })).toBe(false);
  expect(fits({ ...data, misspelt: 1 })).toBe(false);
});

test('the project schema reaches into the processor section', () => {
  const project = read('configs', 'mips.yaml');
  project.processor.buses[0].protocol = 'carrier pigeon';
  expect(check('project')(project)).toBe(false);
});
