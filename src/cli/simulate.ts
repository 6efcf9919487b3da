import type { Command } from 'commander';
import { Machine } from '../engine/machine.js';
import { oneTestRequest, pathsOf } from '../project/test.js';
import { differenceOf, FORMAT } from '../report/conditions.js';
import { plural } from '../report/summary.js';
import { InputError } from '../source/diagnostic.js';
import { traceText } from '../stimulus/trace.js';
import { vcdText } from '../stimulus/vcd/write.js';
import { jsonText, print, printPieces, tell } from './shared/console.js';
import {
  ALL_MODELS,
  designOptions,
  examples,
  initOption,
  jsonOption,
  modelOption,
  seedOption,
} from './shared/options.js';
import { someText, stimulusOptions } from './shared/options.js';
import { claimFile, writeTogether } from './shared/output.js';
import { chosenModel, openProject, prepareTest, type RunFlags } from './shared/steps.js';

interface Flags extends RunFlags {
  readonly trace?: string;
  readonly vcdOut?: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command.description('Run a test without faults, and print or write the outputs.').action(simulate);
  stimulusOptions(designOptions(command)).optionsGroup('Simulation:').addOption(initOption()).addOption(seedOption());
  command.addOption(modelOption(ALL_MODELS, "the design as it is given; 'gate' runs the gates of RTL"));
  jsonOption(command)
    .option('--trace <file>', 'write the outputs, one line a cycle (default: print them)', someText)
    .option('--vcd-out <file>', 'write the ports as a value change dump', someText);
  examples(command, 'rtl/*.v --vectors test.csv --trace outputs.txt', 'mips --program test.s --vcd-out run.vcd');
}

async function simulate(operands: string[], flags: Flags): Promise<void> {
  const { trace, vcdOut, json } = flags;
  const request = oneTestRequest(flags);
  if (trace !== undefined && trace === vcdOut) throw new InputError('--trace and --vcd-out name the same file');
  const project = await openProject(operands, flags);
  const files = [trace, vcdOut].filter((path) => path !== undefined);
  for (const path of files) claimFile(path, [...project.inputs, ...pathsOf([request])]);
  const model = chosenModel(flags, project);
  const { circuit, instances } = await project.whole(flags.model === 'gate' ? model : 'none');
  const test = await prepareTest(request, flags, project, circuit);

  const { init } = project;
  const { name, stimulus, cycles } = test;
  const top = instances[0].path;
  const machine = (): Machine => new Machine(circuit, init);
  writeTogether([
    ...(trace === undefined ? [] : [{ path: trace, content: traceText(machine(), stimulus) }]),
    ...(vcdOut === undefined ? [] : [{ path: vcdOut, content: vcdText(machine(), stimulus, circuit, top) }]),
  ]);

  const outputs = circuit.outputs.map((port) => ({ name: port.name, width: port.bits.length }));
  const result = { format: FORMAT, top, stimulus: name, init, cycles, outputs, files, difference: differenceOf(test) };
  if (json) print(jsonText(result));
  else if (files.length === 0) await printPieces(traceText(machine(), stimulus));
  else tell(`Wrote ${plural(cycles, 'cycle')} of ${top} to ${files.join(' and ')}.`);
}
