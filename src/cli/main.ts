#!/usr/bin/env node
import { constants } from 'node:os';
import { Command, CommanderError } from 'commander';
import { formatDiagnostic, InputError } from '../source/diagnostic.js';
import { packagePath } from '../source/package-path.js';
import { readSource } from '../source/read.js';
import { Interrupted, RunError } from '../source/run-error.js';
import { messageOf, notify } from './shared/caller.js';
import { tell } from './shared/console.js';

const BAD_INPUT = 2;
const NOT_FINISHED = 3;
/** Shells add a signal's number to this. */
const SIGNALLED = 128;

/** Only the command that is named gets loaded, since start-up is much of a short run. */
const COMMANDS: Record<string, () => Promise<{ define(command: Command): void }>> = {
  generate: () => import('./generate.js'),
  grade: () => import('./grade.js'),
  estimate: () => import('./estimate.js'),
  compare: () => import('./compare.js'),
  faults: () => import('./faults.js'),
  inject: () => import('./inject.js'),
  simulate: () => import('./simulate.js'),
  assemble: () => import('./assemble.js'),
  diagnose: () => import('./diagnose.js'),
  compact: () => import('./compact.js'),
  merge: () => import('./merge.js'),
  init: () => import('./init.js'),
  'grade-task': () => import('./grade-task.js'),
};

/** Only faultsmith itself runs these. */
const HIDDEN = ['grade-task'];

const AFTER_HELP = `
Examples:
  faultsmith generate mips --time 60 --out out/mips
  faultsmith grade rtl/*.v --testbench tb.v --out report
  faultsmith estimate project.yaml --program test.s
  faultsmith compare rtl/*.v --reset rst_n=0 --random 10000

'faultsmith COMMAND --help' lists a command's flags.
Exit status: 0 done, 1 a requested check failed, 2 bad input or usage, 3 the work could not be finished.`;

async function run(args: readonly string[]): Promise<void> {
  const { version, description } = JSON.parse(readSource(packagePath('package.json')).text) as Record<string, string>;
  const program = new Command('faultsmith')
    .description(`${description}.`)
    .version(version, '--version')
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(`faultsmith: ${text}`) })
    .showHelpAfterError("  '--help' lists what is accepted.")
    .addHelpText('after', AFTER_HELP);
  for (const name of Object.hasOwn(COMMANDS, args[0]) ? [args[0]] : Object.keys(COMMANDS)) {
    (await COMMANDS[name]()).define(program.command(name, { hidden: HIDDEN.includes(name) }));
  }
  await program.parseAsync(args, { from: 'user' });
}

function exitStatus(error: unknown): number {
  if (error instanceof CommanderError) {
    notify({ error: { message: error.message.replace(/^error: /, '') } });
    return error.exitCode === 0 ? 0 : BAD_INPUT;
  }
  if (error instanceof InputError || error instanceof RunError) {
    tell(formatDiagnostic(error, 'error'));
    notify({ error: messageOf(error) });
    return error instanceof InputError ? BAD_INPUT : NOT_FINISHED;
  }
  if (error instanceof Interrupted) {
    tell(`faultsmith: ${error.message}`);
    return SIGNALLED + constants.signals[error.signal];
  }
  tell(`faultsmith: internal error; please report it\n${error instanceof Error ? error.stack : String(error)}`);
  return NOT_FINISHED;
}

// A reader that has seen enough, as `head` does, is no failure.
process.stderr.on('error', () => {});
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE')
    process.exitCode = exitStatus(new InputError(`cannot print the result: ${error.message}`));
});

run(process.argv.slice(2)).catch((error: unknown) => (process.exitCode = exitStatus(error)));
