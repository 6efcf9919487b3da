// Builds dist/: the SIMD kernel, the command, the library, the workers and the report's page.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
mkdirSync('dist', { recursive: true });

const modified = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const filesUnder = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));

/** A command that is running from dist/ never sees half a file. */
function replace(path, contents) {
  const temporary = join(dirname(path), `.${process.pid}-${basename(path)}`);
  const isScript = Buffer.from(contents.slice(0, 2)).toString() === '#!';
  writeFileSync(temporary, contents, { mode: isScript ? 0o755 : 0o644 });
  renameSync(temporary, path);
}

async function buildKernel() {
  const sources = [...filesUnder('src/engine/kernel'), 'asconfig.json'];
  if (sources.every((source) => modified(source) < modified('dist/kernel.wasm'))) return;
  const { default: asc } = await import('assemblyscript/asc');
  const { error } = await asc.main(['--outFile', 'dist/kernel.wasm'], {
    stderr: process.stderr,
    // A decorator on a function is not TypeScript, so the sources keep it in a comment for ESLint and Prettier.
    readFile: (name) => (existsSync(name) ? readFileSync(name, 'utf8').replace(/^\/\/ @inline/gm, '@inline') : null),
    writeFile: (name, contents) => replace(name, contents),
  });
  if (error) throw error;
}

/** Every file that went into dist/. */
export const bundledFiles = [];

async function bundle(options) {
  const { outputFiles, metafile } = await build({
    bundle: true,
    outdir: 'dist',
    write: false,
    metafile: true,
    ...options,
  });
  bundledFiles.push(...Object.keys(metafile.inputs));
  for (const { path, contents } of outputFiles) replace(path, contents);
  return outputFiles.map(({ path }) => basename(path));
}

const forNode = {
  platform: 'node',
  target: 'node20',
  format: 'esm',
  // Libraries are bundled because loading them file by file takes up to half a second. These find their own files.
  external: ['@yowasp/yosys', 'tinypool'],
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
};
const workers = filesUnder('src').filter((path) => path.endsWith('.worker.ts'));

await buildKernel();
const built = [
  ...(await bundle({ ...forNode, entryPoints: ['src/index.ts'] })),
  ...(await bundle({
    ...forNode,
    entryPoints: Object.fromEntries(workers.map((path) => [basename(path, '.ts'), path])),
  })),
  ...(await bundle({ entryPoints: { 'report-page': 'src/report/page/main.ts' }, format: 'iife', minify: true })),
  // Each dynamic import becomes a file of its own, so a command loads only what it uses.
  ...(await bundle({ ...forNode, entryPoints: { faultsmith: 'src/cli/main.ts' }, splitting: true })),
];
for (const name of readdirSync('dist')) if (name.endsWith('.js') && !built.includes(name)) rmSync(join('dist', name));
