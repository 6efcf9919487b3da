import { dirname } from 'node:path';
import type { Design } from '../elaborate/design.js';
import { elaborate } from '../elaborate/elaborate.js';
import { topCandidates } from '../elaborate/top.js';
import type { FaultedDesign, FaultModel } from '../faults/fault.js';
import { lowerDesign } from '../lower/lower.js';
import { isNetlist } from '../netlist/is-netlist.js';
import { InputError } from '../source/diagnostic.js';
import type { Design as SimulatedDesign } from '../stimulus/testbench/sources.js';
import { parseSources } from '../verilog/parse.js';
import type { CompilationUnit } from '../verilog/syntax.js';
import type { Listener, Sources } from './project.js';
import type { Settings } from './settings.js';

/** Verilog, read once and then loaded under any model. */
export class VerilogSources implements Sources {
  readonly isNetlist: boolean;
  private readonly unit: CompilationUnit;
  private readonly cellModels: readonly string[];
  private design: Design | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly listener: Listener,
  ) {
    this.cellModels = [...settings.cellModels, ...settings.libraryFiles];
    // Models that go with a netlist of the user's are no part of the RTL.
    this.unit = this.parse([...settings.sources, ...(settings.netlist.length > 0 ? [] : settings.cellModels)]);
    this.isNetlist = isNetlist(this.unit, { top: settings.top, cellModels: this.cellModels });
  }

  get paths(): string[] {
    return this.unit.files.map(({ path }) => path);
  }

  tops(): string[] {
    return this.isNetlist ? [] : topCandidates(this.unit).map(({ name }) => name.text);
  }

  async forSimulator(): Promise<SimulatedDesign> {
    const { sources, cellModels, netlist } = this.settings;
    const top = this.isNetlist ? (await this.load('none')).instances[0].module : this.elaborated().top.module.name.text;
    return { ...this.settings, top, sources: netlist.length > 0 ? sources : [...sources, ...cellModels] };
  }

  async load(model: FaultModel | 'none'): Promise<FaultedDesign> {
    try {
      return await this.build(model);
    } catch (error) {
      throw this.placed(error);
    }
  }

  /** A wrong top or clock has no place in the sources, so the error names the file that describes the design. */
  private placed(error: unknown): unknown {
    const { projectFile, sources } = this.settings;
    if (!(error instanceof InputError) || error.at) return error;
    return new InputError(error.message, { path: projectFile ?? sources[0] }, error.hint);
  }

  private async build(model: FaultModel | 'none'): Promise<FaultedDesign> {
    const { netlist, cellModels } = this.settings;
    if (this.isNetlist && (model === 'none' || (model === 'gate' && netlist.length === 0)))
      return this.gates(this.unit);
    if (model !== 'gate') return this.lowered(model);
    if (netlist.length === 0) return this.synthesised();
    return this.gates(this.parse([...netlist, ...cellModels]), this.lowered('none'));
  }

  private parse(paths: readonly string[]): CompilationUnit {
    return parseSources(paths, { ...this.settings, warn: this.listener.warn });
  }

  private dataDirs(): string[] {
    const { projectFile, includeDirs } = this.settings;
    return projectFile === undefined ? includeDirs : [dirname(projectFile), ...includeDirs];
  }

  elaborated(): Design {
    const { top, parameters } = this.settings;
    return (this.design ??= elaborate(this.unit, {
      top,
      parameters,
      dataDirs: this.dataDirs(),
      warn: this.listener.warn,
    }));
  }

  private lowered(model: Exclude<FaultModel, 'gate'> | 'none'): FaultedDesign {
    return lowerDesign(this.elaborated(), { model, clocks: this.settings.clocks, warn: this.listener.warn });
  }

  private async gates(unit: CompilationUnit, rtl?: FaultedDesign): Promise<FaultedDesign> {
    const { readNetlist } = await import('../netlist/read-netlist.js');
    const { top, liberty, clocks } = this.settings;
    return readNetlist(unit, { top, liberty, clocks, rtl, cellModels: this.cellModels, warn: this.listener.warn });
  }

  private async synthesised(): Promise<FaultedDesign> {
    const { synthesise } = await import('../netlist/synthesise.js');
    const { defines, parameters, liberty, yosys, clocks } = this.settings;
    const { warn, onSynthesis: onStart } = this.listener;
    const dataDirs = this.dataDirs();
    return synthesise(this.elaborated(), { defines, parameters, dataDirs, liberty, yosys, clocks, warn, onStart });
  }
}
