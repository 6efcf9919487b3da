// Each option is the command's flag of the same name, unless its comment names another. docs/commands.md has them.

/** A project file, the name of a shipped project, or source files. */
export type Design = string | readonly string[];

export type Model = 'variable' | 'statement' | 'structural' | 'gate';

/** A warning, or the cause of a failure. Lines and columns count from 1. */
export interface Message {
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** What to do about it. */
  readonly hint?: string;
}

export interface Progress {
  readonly step: string;
  /** From 0 to 1, where that is known. */
  readonly done?: number;
  readonly text: string;
}

export interface CallOptions {
  /** The folder that relative paths start from. */
  readonly cwd?: string;
  /** Acts as Ctrl-C does: `generate` and `compact` give the best program so far, and the others reject. */
  readonly signal?: AbortSignal;
  readonly onWarning?: (warning: Message) => void;
  readonly onProgress?: (progress: Progress) => void;
  /** The folder for `result.json`, the report and the command's products. */
  readonly out?: string;
}

type Several<T> = T | readonly T[];

export interface DesignOptions extends CallOptions {
  readonly top?: string;
  /** `-I` */
  readonly includeDirs?: Several<string>;
  /** `-D`; `true` defines a name without a value. */
  readonly defines?: Readonly<Record<string, string | number | true>>;
  /** `-f` */
  readonly fileLists?: Several<string>;
  /** `--param` */
  readonly parameters?: Readonly<Record<string, string | number>>;
  readonly clock?: Several<string>;
  /** `NAME` or `NAME=LEVEL` */
  readonly reset?: string;
  readonly include?: Several<string>;
  readonly exclude?: Several<string>;
  readonly netlist?: Several<string>;
  readonly liberty?: Several<string>;
  readonly cellModels?: Several<string>;
  readonly model?: Model;
  readonly sample?: number;
  readonly seed?: number;
}

export interface SimulationOptions extends DesignOptions {
  readonly init?: 0 | 1 | '0' | '1' | 'x';
  readonly observe?: 'bus' | 'memory';
  readonly timeout?: number;
  readonly jobs?: number;
}

/** Only `compare` takes more than one test. */
export interface StimulusOptions extends SimulationOptions {
  readonly vectors?: Several<string>;
  readonly random?: Several<number>;
  readonly vcd?: Several<string>;
  readonly scope?: string;
  readonly testbench?: Several<string>;
  readonly testbenchTimeout?: number;
  readonly program?: Several<string>;
}

export interface FaultOptions {
  readonly fault?: 'stuck-at' | 'transition' | 'seu';
  readonly faultList?: string;
}

export interface ExportOptions {
  readonly undetected?: string;
  readonly listFormat?: 'csv' | 'hope' | 'z01x';
  readonly listScope?: string;
}

export interface LongRunOptions {
  readonly resume?: boolean;
  readonly checkpointEvery?: number;
  readonly executor?: 'local' | 'slurm';
  readonly tasks?: number;
  readonly sbatch?: Several<string>;
  readonly retries?: number;
}

/** The limits of an in-field library. A range is `FIRST..LAST`. */
export interface FieldOptions {
  readonly routineCycles?: number;
  readonly ram?: Several<string>;
  readonly code?: Several<string>;
  readonly reserve?: Several<string>;
  readonly forbid?: Several<string>;
}

export interface GradeOptions extends StimulusOptions, FaultOptions, ExportOptions, LongRunOptions, FieldOptions {
  /** `I/N` */
  readonly shard?: string;
  readonly library?: string;
}

export interface EstimateOptions extends StimulusOptions {
  readonly model?: Exclude<Model, 'gate'>;
  readonly margin?: number;
}

export interface FaultsOptions extends DesignOptions, FaultOptions {
  readonly cycles?: number;
}

export interface GenerateOptions extends SimulationOptions, LongRunOptions, FieldOptions {
  readonly out: string;
  readonly strategy?: 'evolve' | 'two-phase' | 'random';
  readonly time?: number;
  readonly evaluations?: number;
  readonly target?: number;
  readonly maxCycles?: number;
  readonly maxBytes?: number;
  readonly maxInstructions?: number;
  readonly program?: string;
  readonly seeds?: number;
  readonly fault?: 'stuck-at' | 'transition';
  readonly library?: boolean;
  readonly diagnostic?: boolean;
  readonly compact?: boolean;
}

export interface CompactOptions extends SimulationOptions {
  readonly program: string;
  readonly out: string;
  readonly time?: number;
  readonly evaluations?: number;
  readonly jumps?: boolean;
  readonly fault?: 'stuck-at' | 'transition';
}

export interface DiagnoseOptions extends SimulationOptions {
  readonly program: string;
  readonly traps?: 'stop' | 'continue';
  readonly dictionary?: string;
  readonly response?: string;
  readonly outcome?: 'end' | 'hang' | 'trap';
  readonly base?: number;
  readonly width?: number;
  readonly space?: string;
  readonly nearest?: number;
}
