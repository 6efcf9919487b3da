import { relative, sep } from 'node:path';
import { stringify } from 'yaml';
import type { Circuit } from '../circuit/circuit.js';
import type { Reset } from '../stimulus/random.js';
import type { ProjectData } from './schema.js';
import type { Settings } from './settings.js';

/** What `init` found in a design. */
export interface Findings {
  readonly top: string;
  readonly clocks: Circuit['clocks'];
  readonly reset: Reset | undefined;
}

/** A comment, the key with its value where there is one, and else an example that is commented out. */
type Entry = [comment: string, key: keyof ProjectData, value: unknown, example: string];

function entryText([comment, key, value, example]: Entry): string {
  const isEmpty = value === undefined || (typeof value === 'object' && Object.keys(value!).length === 0);
  return `# ${comment}\n${isEmpty ? `# ${key}: ${example}\n` : stringify({ [key]: value }, { lineWidth: 0 })}`;
}

/** A commented project file that will lie in `folder`. */
export function projectText(settings: Settings, found: Findings, folder: string): string {
  const paths = (all: readonly string[]): string[] =>
    all.map((path) => relative(folder, path).replaceAll(sep, '/') || '.');
  const { top, clocks, reset } = found;
  const entries: Entry[] = [
    ['The version of this file format.', 'format', 1, ''],
    [
      'Files or globs, in the order of compilation. Paths are relative to this file.',
      'sources',
      paths(settings.sources),
      '[rtl/*.v]',
    ],
    ['Lists as -f takes them.', 'fileLists', paths(settings.lists), '[design.f]'],
    ['The top module.', 'top', top, ''],
    ['Where `include looks.', 'includeDirs', paths(settings.includeDirs), '[include]'],
    ['Macros, as -D gives them.', 'defines', settings.defines, '{ SYNTHESIS: 1 }'],
    ["The top module's parameters.", 'parameters', settings.parameters, '{ WIDTH: 8 }'],
    ['Clock inputs. Vectors leave them out.', 'clock', clocks.length === 1 ? clocks[0] : clocks, 'clk'],
    [
      'The reset and its active level. Random tests and programs assert it first.',
      'reset',
      reset && `${reset.name}=${reset.level}`,
      'rst_n=0',
    ],
    ['The power-up value of state that has no initialiser: 0, 1 or x.', 'init', undefined, 'x'],
    ['Instances whose faults do not count. Reports state what was left out.', 'exclude', undefined, "['debug*']"],
    [
      'Your own gates for this RTL. Without them, Yosys makes the gates.',
      'netlist',
      paths(settings.netlist),
      'gates.v',
    ],
    ['The cells of a netlist, or those to synthesise to.', 'liberty', paths(settings.liberty), 'cells.lib'],
    ["Verilog models of a netlist's cells.", 'cellModels', paths(settings.cellModels), 'cells.v'],
    ['For --program and generate; docs/processors.md shows how to attach a core.', 'processor', undefined, '...'],
    ['Makes generate write routines for firmware to call; see docs/library.md.', 'library', undefined, '...'],
  ];
  return `# A faultsmith project. docs/project.md describes every key.\n\n${entries.map(entryText).join('\n')}`;
}
