import { readBench } from '../netlist/bench.js';
import { InputError } from '../source/diagnostic.js';
import type { Sources } from './project.js';
import type { Settings } from './settings.js';

/** A `.bench` netlist, which needs none of the Verilog front end. */
export function benchSources({ sources, netlist }: Settings): Sources {
  const [path, other] = [...sources, ...netlist];
  if (other !== undefined) {
    throw new InputError(`'${path}' and '${other}' cannot be one design`, undefined, 'Give a .bench file on its own.');
  }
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
