// Adds to a build what only the package needs: the library's types, JSON Schemas, and the bundled libraries' licences.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'prettier';
import { tsImport } from 'tsx/esm/api';
import { bundledFiles } from './build.js';
import { declarations } from './declarations.js';

async function writeSchemas() {
  const { jsonSchemas } = await tsImport('../src/api/json-schemas.ts', import.meta.url);
  mkdirSync('schemas', { recursive: true });
  for (const [name, schema] of Object.entries(jsonSchemas())) {
    writeFileSync(`schemas/${name}.schema.json`, `${JSON.stringify(schema, null, 2)}\n`);
  }
}

function writeLicences() {
  const folders = new Set(bundledFiles.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...folders].sort().flatMap((folder) => {
    if (!existsSync(join(folder, 'package.json'))) return [];
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)($|[.-])/i.test(file));
    const texts = files.map((file) => readFileSync(join(folder, file), 'utf8').trim());
    return [`${name} ${version} (${license})`, ...texts].join('\n\n');
  });
  writeFileSync('dist/THIRD-PARTY-LICENCES.txt', `${notices.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`);
}

writeFileSync('dist/index.d.ts', await format(declarations(), { parser: 'typescript', printWidth: 120 }));
await writeSchemas();
writeLicences();
