import { dirname, resolve } from 'node:path';
import type { PowerUp } from '../circuit/circuit.js';
import { InputError, type Warn } from '../source/diagnostic.js';
import type { Span } from '../source/source-file.js';
import { readYaml, type YamlFile } from '../source/yaml.js';
import { readFileList } from '../verilog/file-list.js';
import { expandGlob, pathFrom } from './globs.js';
import { type ProjectData, projectSchema } from './schema.js';
import { definitions, type Given, NO_SETTINGS, parseReset, type Settings, withList } from './settings.js';

type ListKey = Extract<
  keyof ProjectData,
  'sources' | 'fileLists' | 'includeDirs' | 'clock' | 'include' | 'exclude' | 'netlist' | 'liberty' | 'cellModels'
>;

function itemsOf(yaml: YamlFile<ProjectData>, key: ListKey): Given[] {
  return [yaml.value[key] ?? []].flat().map((text, index) => ({ text, at: yaml.span([key, index]) }));
}

/** A real stays as it was written, since `2.0` and `2` divide differently. */
function numberText(value: number, at: Span): string {
  const written = at.file.text.slice(at.start, at.end);
  if (/^[-+]?\d+(\.\d+|(\.\d+)?e[-+]?\d+)$/i.test(written)) return written;
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return String(value);
  throw new InputError(
    'this number is too large for YAML',
    at,
    "Write it as in Verilog, such as 64'hffff_0000_ffff_0000.",
  );
}

/** Each entry as NAME=VALUE, or as a bare NAME. */
function tableOf(yaml: YamlFile<ProjectData>, key: 'defines' | 'parameters'): Given[] {
  const table = yaml.value[key] ?? {};
  if (Array.isArray(table)) return table.map((text, index) => ({ text, at: yaml.span([key, index]) }));
  return Object.entries(table).map(([name, value]) => {
    const text = typeof value === 'number' ? numberText(value, yaml.span([key, name])) : value;
    return { text: text === null ? name : `${name}=${text}`, at: yaml.keySpan([key, name]) };
  });
}

export function readProjectFile(path: string, warn: Warn): Settings {
  const yaml = readYaml(path, projectSchema);
  const { top, reset, init, yosys, areas, processor, library } = yaml.value;
  const folder = dirname(path);
  const files = (key: ListKey): string[] => itemsOf(yaml, key).flatMap((glob) => expandGlob(glob, folder));
  const listed = files('fileLists')
    .map((list) => readFileList(list, { relativeToList: true, warn }))
    .reduce(withList, NO_SETTINGS);
  const own = {
    sources: files('sources'),
    includeDirs: itemsOf(yaml, 'includeDirs').map(({ text }) => pathFrom(folder, text)),
    defines: definitions(tableOf(yaml, 'defines'), '1'),
    parameters: definitions(tableOf(yaml, 'parameters')),
    top,
  };
  const at = yaml.span(['reset']);
  return {
    ...withList(listed, own),
    projectFile: path,
    clocks: itemsOf(yaml, 'clock').map(({ text }) => text),
    reset: typeof reset === 'string' ? parseReset({ text: reset, at }) : reset && { ...reset, at },
    include: itemsOf(yaml, 'include'),
    exclude: itemsOf(yaml, 'exclude'),
    init: init === undefined ? undefined : (String(init) as PowerUp),
    netlist: files('netlist'),
    liberty: files('liberty'),
    cellModels: files('cellModels'),
    // A bare name is looked for on the PATH.
    yosys: yosys && /[\\/]/.test(yosys) ? resolve(folder, yosys) : yosys,
    areas,
    processor: processor && { settings: processor, folder, locate: (inner) => yaml.span(['processor', ...inner]) },
    library: library && { settings: library, locate: (inner) => yaml.span(['library', ...inner]) },
  };
}
