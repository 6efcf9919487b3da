import { readBench } from '../netlist/bench.js';
import { InputError, type Warn } from '../source/diagnostic.js';
import type { Sources } from './project.js';
import type { Settings } from './settings.js';

function warnOfUnused(
  { top, clocks, defines, parameters, includeDirs, liberty, cellModels }: Settings,
  path: string,
  warn: Warn,
): void {
  const unused: [flag: string, given: number, reason: string][] = [
    ['--top', Number(top !== undefined), 'is one module'],
    ['--clock', clocks.length, 'clocks every DFF once a cycle, with no port for it'],
    ['-D', Object.keys(defines).length, 'has no macros'],
    ['-I', includeDirs.length, 'includes no files'],
    ['--param', Object.keys(parameters).length, 'has no parameters'],
    ['--liberty', liberty.length, 'has no library cells'],
    ['--cell-models', cellModels.length, 'has no library cells'],
  ];
  for (const [flag, given, reason] of unused) {
    if (given > 0) warn({ message: `${flag} is not used, because a .bench netlist ${reason}`, at: { path } });
  }
}

/** A `.bench` netlist, which needs none of the Verilog front end. */
export function benchSources(settings: Settings, warn: Warn = () => {}): Sources {
  const { sources, netlist } = settings;
  const [path, other] = [...sources, ...netlist];
  if (other !== undefined) {
    throw new InputError(`'${path}' and '${other}' cannot be one design`, undefined, 'Give a .bench file on its own.');
  }
  warnOfUnused(settings, path, warn);
  const notVerilog = (): never => {
    throw new InputError('a .bench netlist has no Verilog text', { path }, 'Grade it with --vectors or --random.');
  };
  return {
    isNetlist: true,
    paths: [path],
    tops: () => [],
    async load(model) {
      if (model === 'gate' || model === 'none') return readBench(path);
      const hint = "Use 'faultsmith grade', whose model for a netlist is 'gate'.";
      throw new InputError(`the ${model} model needs RTL, and this is a netlist`, { path }, hint);
    },
    elaborated: notVerilog,
    forSimulator: notVerilog,
  };
}
