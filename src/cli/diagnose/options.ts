import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ResponseOptions } from '../../diagnose/response.js';
import { ENDINGS } from '../../diagnose/syndrome.js';
import type { FaultType } from '../../faults/fault.js';
import { InputError } from '../../source/diagnostic.js';
import { faultOption } from '../shared/fault-choice.js';
import {
  ALL_MODELS,
  designOptions,
  examples,
  modelOption,
  type OutputFlags,
  reportOptions,
  sampleOption,
} from '../shared/options.js';
import { simulationOptions, someText, wholeNumber } from '../shared/options.js';
import type { RunFlags } from '../shared/steps.js';

export interface DiagnoseFlags extends Omit<RunFlags, 'program'>, OutputFlags, ResponseOptions {
  readonly program: string;
  readonly fault?: FaultType;
  readonly traps?: 'stop' | 'continue';
  readonly dictionary?: string;
  readonly response?: string;
  readonly nearest?: number;
  readonly writeResponse?: string;
  readonly inject?: number;
}

export const NEAREST = 20;

function address(text: string): number {
  const value = /^(0x[\da-f_]+|0|[1-9]\d*)$/i.test(text) ? Number(text.replaceAll('_', '')) : NaN;
  if (Number.isSafeInteger(value)) return value;
  throw new InvalidArgumentError('Give a byte address, such as 0x8000.');
}

function width(text: string): number {
  if (/^(1|2|4|8|16)$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give 1, 2, 4, 8 or 16.');
}

export function diagnoseOptions(command: Command): void {
  const traps = new Option('--traps <what>', 'whether an unexpected trap stops a run (default), or is handled');
  const write = new Option('--write-response <file>', 'only write the response of the sound core, or of --inject');
  designOptions(command, 'project')
    .optionsGroup('Dictionary:')
    .requiredOption('--program <file>', 'the test: assembly or a memory image', someText)
    .addOption(traps.choices(['stop', 'continue']))
    .option('--dictionary <path>', 'use the dictionary that an earlier --out kept', someText)
    .optionsGroup('Response:')
    .option('--response <file>', "what a chip did: a memory dump, lines of 'address value', 'hang' or 'trap'", someText)
    .addOption(new Option('--outcome <how>', 'how its run stopped, where the file does not say').choices(ENDINGS))
    .option('--base <address>', "where the dump starts; it is added to the dump's own addresses", address)
    .option('--width <bytes>', 'the size of a value, where its digits do not show it', width)
    .option('--space <name>', 'the address space of the dump (default: the one that the core writes)', someText)
    .option('--nearest <faults>', `how many to list where none matches (default: ${NEAREST})`, wholeNumber(1))
    .addOption(write.argParser(someText).conflicts(['response', 'dictionary', 'out', 'sample', 'minCoverage']))
    .option('--inject <id>', 'the fault whose response is written', wholeNumber(0));
  simulationOptions(command)
    .addOption(modelOption(ALL_MODELS, 'structural for RTL and gate for a netlist'))
    .addOption(faultOption(['stuck-at', 'transition']))
    .addOption(sampleOption());
  command.options.find(({ long }) => long === '--observe')?.hideHelp();
  reportOptions(command, 'the diagnosable share', 'keep the dictionary, classes.csv and the report here');
  examples(
    command,
    'mips --program test.s --out dictionary',
    'mips --program test.s --inject 1234 --write-response chip.txt',
    'mips --program test.s --dictionary dictionary --response chip.txt',
    '8051 --program test.s --model gate --response xram.bin --base 0x8000 --outcome hang',
  );
}

export function checkFlags(flags: DiagnoseFlags): void {
  const stray = (['outcome', 'base', 'width', 'space', 'nearest'] as const).find((name) => flags[name] !== undefined);
  if (stray && !flags.response) throw new InputError(`--${stray} goes only with --response`);
  if (flags.inject !== undefined && !flags.writeResponse)
    throw new InputError('--inject goes only with --write-response');
  if (flags.observe === 'bus') {
    throw new InputError('a dictionary holds what programs leave in memory', undefined, 'Leave out --observe bus.');
  }
}
