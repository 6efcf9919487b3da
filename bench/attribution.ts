// Measures how often a gate is attributed to the instance that it came from. The truth comes from a synthesis that
// flattens only at its end, whose cell names the attribution never sees.
// Usage: tsx bench/attribution.ts PROJECT...   (needs yosys)
import { gateDesign } from '../src/netlist/gate-design.js';
import { runCached } from '../src/netlist/yosys/cache.js';
import { userInput } from '../src/netlist/yosys/input.js';
import { readRecodings, readYosysJson } from '../src/netlist/yosys/json.js';
import { systemYosys } from '../src/netlist/yosys/run.js';
import { resolveSettings } from '../src/project/settings.js';
import { VerilogSources } from '../src/project/verilog-sources.js';

const warn = (): void => {};

for (const project of process.argv.slice(2)) {
  const settings = await resolveSettings([project], {}, warn);
  const sources = new VerilogSources(settings, { warn });
  const rtl = await sources.load('none');
  const { files, roots, top } = userInput(sources.elaborated(), settings);
  const reading = roots.map((name) => `read_verilog -defer ${name}`);
  const outcome = await runCached(systemYosys('yosys'), {
    files,
    script: [...reading, `synth -encfile states -top ${top}`, 'flatten', 'delete t:$scopeinfo', 'write_json gates'],
    products: ['gates', 'states'],
  });
  if ('error' in outcome) throw new Error(outcome.error);

  const [json, states] = outcome.products;
  const open = readYosysJson(json, top, () => undefined);
  // Before flattening, Yosys names a state machine by its module.
  const inInstances = states.replace(/^\.fsm (\S+) /gm, (line, module: string) => {
    const path = rtl.instances.find((instance) => module.includes(instance.module))?.path ?? top;
    return line + `${path}.`.slice(top.length + 1);
  });
  open.netlist.recodings.push(...readRecodings(inInstances));
  const { circuit, origins } = gateDesign(open, { rtl }, true);

  const live = new Set(circuit.origin);
  const verdicts = Object.keys(JSON.parse(json).modules[top].cells).flatMap((name, cell) => {
    const path = /^\$flatten\\(.*?)\.\$/.exec(name)?.[1].replaceAll('\\', '');
    return live.has(cell) ? rtl.instances[origins[cell].instance].path === (path ? `${top}.${path}` : top) : [];
  });
  const right = verdicts.filter(Boolean).length;
  console.log(`${top}: ${((100 * right) / verdicts.length).toFixed(1)}% of ${verdicts.length} gates`);
}
