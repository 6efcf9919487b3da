import type { PowerUp } from '../circuit/circuit.js';
import type { Design } from '../elaborate/design.js';
import type { FaultedDesign, FaultModel, FaultType, NamedDesign } from '../faults/fault.js';
import { transitionDesign } from '../faults/transition.js';
import type { Population } from '../faults/upsets.js';
import { InputError, type Warn } from '../source/diagnostic.js';
import type { Design as SimulatedDesign } from '../stimulus/testbench/sources.js';
import type { Settings } from './settings.js';

export interface Listener {
  readonly warn: Warn;
  /** Yosys is starting, which may take minutes. */
  readonly onSynthesis?: () => void;
}

/** A design's files, in one of the formats that we read. */
export interface Sources {
  readonly isNetlist: boolean;
  /** Every file that was read, included ones too. */
  readonly paths: readonly string[];
  /** The modules of RTL that could be the top, the likeliest first. */
  tops(): string[];
  /** Under `none` it has no faults, and is as quick to load as it can be. */
  load(model: FaultModel | 'none'): Promise<NamedDesign>;
  elaborated(): Design;
  /** What an outside simulator has to compile beside a testbench. */
  forSimulator(): Promise<SimulatedDesign>;
}

const isBench = (path: string): boolean => /\.bench$/i.test(path);

/** Files that are easily given as sources by mistake, and would only show as a puzzling syntax error. */
const NOT_SOURCES: readonly [RegExp, string][] = [
  [/\.vhdl?$/i, 'VHDL is not read. Convert it to Verilog first, or grade its netlist.'],
  [/\.f$/i, 'Name a file list with -f.'],
  [/\.lib$/i, 'Name a Liberty file with --liberty.'],
  [/\.vcd$/i, 'Name a dump with --vcd.'],
  [/\.(s|asm|hex|ihx|bin|elf)$/i, 'Name a program with --program.'],
  [/\.(csv|test)$/i, 'Name vectors with --vectors.'],
];

function checkKind(path: string): void {
  const hint = NOT_SOURCES.find(([ending]) => ending.test(path))?.[1];
  if (hint) throw new InputError('this is not a Verilog or .bench source', { path }, hint);
}

/** The design that a command works on. */
export class Project {
  /** The power-up value of every run. */
  readonly init: PowerUp;
  private readonly loaded = new Map<string, NamedDesign>();

  private constructor(
    readonly settings: Settings,
    readonly sources: Sources,
    readonly warn: Warn,
  ) {
    this.init = settings.init ?? '0';
  }

  static async open(given: Settings, listener: Listener): Promise<Project> {
    // A netlist with no RTL beside it is the design.
    const settings = given.sources.length > 0 ? given : { ...given, sources: [...given.netlist], netlist: [] };
    const { sources, netlist, projectFile } = settings;
    if (sources.length === 0) {
      const hint = projectFile ? "List them under 'sources'." : 'Give a project file or source files.';
      throw new InputError('no source file is named', projectFile ? { path: projectFile } : undefined, hint);
    }
    sources.forEach(checkKind);
    const read = [...sources, ...netlist].some(isBench)
      ? (await import('./bench-sources.js')).benchSources(settings, listener.warn)
      : new (await import('./verilog-sources.js')).VerilogSources(settings, listener);
    return new Project(settings, read, listener.warn);
  }

  get defaultModel(): FaultModel {
    return this.sources.isNetlist ? 'gate' : 'variable';
  }

  /** The files that no output may replace. */
  get inputs(): string[] {
    const { projectFile, lists, netlist, liberty, cellModels } = this.settings;
    return [
      ...this.sources.paths,
      ...lists,
      ...netlist,
      ...liberty,
      ...cellModels,
      ...(projectFile ? [projectFile] : []),
    ];
  }

  /** With every fault, whatever is included or excluded. Of upsets it has only those in cycle 0. */
  async whole(model: FaultModel | 'none', type: FaultType = 'stuck-at'): Promise<NamedDesign> {
    const key = `${model} ${type}`;
    if (!this.loaded.has(key)) this.loaded.set(key, await this.build(model, type));
    return this.loaded.get(key)!;
  }

  private async build(model: FaultModel | 'none', type: FaultType): Promise<NamedDesign> {
    if (type === 'stuck-at' || model === 'none') return this.sources.load(model);
    if (type === 'transition') return transitionDesign(await this.whole(model));
    // Upsets need no sites, and these two models have the registers of the text.
    const isText = (model === 'variable' || model === 'statement') && !this.sources.isNetlist;
    const { upsetDesign } = await import('../faults/upsets.js');
    return upsetDesign({ ...(await this.whole(isText ? 'none' : model)), model });
  }

  /** With the faults that count, as plain data. */
  async load(model: FaultModel, type?: FaultType): Promise<CountedDesign> {
    const { include, exclude } = this.settings;
    const design = { ...(await this.whole(model, type)), names: undefined };
    if (design.faults.length === 0) {
      const hint = 'Check that it is the top module, and that it drives an output.';
      const lack = type === 'seu' ? 'flip-flop or latch that an output depends on' : `${model} faults`;
      throw new InputError(`'${design.instances[0].module}' has no ${lack}`, { path: this.settings.sources[0] }, hint);
    }
    if (include.length + exclude.length === 0) return design;
    const counted = (await import('./selection.js')).selectFaults(design, include, exclude);
    const [included, excluded] = [include, exclude].map((globs) => globs.map(({ text }) => text));
    const faults = design.faults.length - counted.faults.length;
    return { ...counted, exclusion: { include: included, exclude: excluded, faults } };
  }
}

export interface CountedDesign extends FaultedDesign {
  /** The globs that were given, and the number of faults that they leave out. */
  readonly exclusion?: { readonly include: string[]; readonly exclude: string[]; readonly faults: number };
  /** The fault list that was given, and the number of the design's faults that it leaves out. */
  readonly listed?: { readonly file: string; readonly scope?: string; readonly faults: number };
  readonly upsets?: Population;
}
