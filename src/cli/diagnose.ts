import { join } from 'node:path';
import type { Command } from 'commander';
import { type Dictionary, memoryLeft } from '../diagnose/dictionary.js';
import { checkResponse } from '../diagnose/check.js';
import { diagnose } from '../diagnose/rank.js';
import { readResponse, type Response, responseText } from '../diagnose/response.js';
import { endingOf } from '../diagnose/syndrome.js';
import type { FaultModel } from '../faults/fault.js';
import { runProgram } from '../processor/run.js';
import { platformOf, processorOf, readProgram } from '../project/program-test.js';
import type { Project } from '../project/project.js';
import { FORMAT } from '../report/conditions.js';
import { diagnoseReport, type DiagnoseResult, diagnoseSummary, faultText } from '../report/diagnose-report.js';
import { CLASSES_FILE, classesCsv, dictionaryResult, responseResult } from '../report/diagnose-result.js';
import { faultRecord } from '../report/fault-record.js';
import { InputError } from '../source/diagnostic.js';
import { jsonText, print, tell, warn } from './shared/console.js';
import { DICTIONARY_FILE, dictionaryPath, gradingOf, keepDictionary, keptDictionary } from './diagnose/dictionary.js';
import { readDictionary, simulateFaults, type Subject } from './diagnose/dictionary.js';
import { checkFlags, type DiagnoseFlags, diagnoseOptions, NEAREST } from './diagnose/options.js';
import { claimFile, writeAtomically } from './shared/output.js';
import { checkCoverage, claimReport, printSummary, publish } from './shared/results.js';
import { checkPowerUp, chosenModel, openProject, sampled } from './shared/steps.js';

export function define(command: Command): void {
  command.description("Build a program's fault dictionary, and rank the suspects for a response.").action(run);
  diagnoseOptions(command);
}

async function run(operand: string, flags: DiagnoseFlags): Promise<void> {
  checkFlags(flags);
  const project = await openProject([operand], flags);
  platformOf(project.settings);
  const inputs = [...project.inputs, flags.program, ...(flags.response ? [flags.response] : [])];
  claimReport(flags, inputs, [DICTIONARY_FILE, CLASSES_FILE]);
  if (flags.writeResponse) claimFile(flags.writeResponse, inputs);
  const counted = await project.load(modelOf(flags, project), flags.fault);
  const design = await sampled(counted, flags);
  const processor = await processorOf(project, design.circuit);
  const program = readProgram(flags.program, processor, warn);
  const run = runProgram(processor, program, project.init, warn);
  const resetCycles = processor.board.reset?.cycles ?? 0;
  await checkPowerUp({ ...run, name: program.path, resetCycles }, project, design.circuit);
  const subject: Subject = { project, design, processor, program, run, flags };
  if (flags.writeResponse) return writeResponse(subject, flags.writeResponse, flags);
  const response = flags.response === undefined ? undefined : await responseOf(subject, flags.response, flags);

  const dictionary = await dictionaryOf(subject, flags);
  const diagnosis = response && diagnose(dictionary, response, flags.nearest ?? NEAREST);

  const { model, type, instances, exclusion, faults } = design;
  const result: DiagnoseResult = {
    ...{ format: FORMAT, top: instances[0].path, stimulus: program.path, model, fault: type, observe: 'memory' },
    init: project.init,
    ...{ cycles: run.cycles, timeout: dictionary.timeout, traps: flags.traps ?? 'stop', exclusion },
    population: faults.length < counted.faults.length ? counted.faults.length : undefined,
    ...dictionaryResult(design, dictionary),
    ...(diagnosis ? responseResult(design, processor, flags.response!, response, diagnosis) : { suspects: [] }),
  };
  await show(subject, dictionary, result, flags);
  checkCoverage(flags, 'diagnosable share', result.diagnosable);
}

/** A chip fails in its gates, and of the RTL models only the structural one has faults inside arrays and operators. */
function modelOf(flags: DiagnoseFlags, project: Project): FaultModel {
  const chosen = chosenModel(flags, project);
  if (flags.model !== undefined || chosen === 'gate') return chosen;
  if (flags.response !== undefined || flags.inject !== undefined) {
    tell("Fault ids are those of --model structural. For those of 'faultsmith inject', add --model variable.");
  }
  return 'structural';
}

/** A response is read and checked before the long work. */
async function responseOf(subject: Subject, path: string, flags: DiagnoseFlags): Promise<Response> {
  const response = readResponse(path, subject.processor, subject.program.image, flags);
  checkResponse(path, response, await simulateFaults(subject, []), subject.processor, flags.traps, warn);
  return response;
}

async function dictionaryOf(subject: Subject, { dictionary: named, out }: DiagnoseFlags): Promise<Dictionary> {
  if (named !== undefined) return readDictionary(subject, dictionaryPath(named));
  const kept = out === undefined ? undefined : keptDictionary(subject, out);
  if (kept) return kept;
  const dictionary = await simulateFaults(subject, subject.design.faults);
  if (out !== undefined) keepDictionary(subject, dictionary, out);
  return dictionary;
}

async function show(
  subject: Subject,
  dictionary: Dictionary,
  result: DiagnoseResult,
  flags: DiagnoseFlags,
): Promise<void> {
  const { json, out } = flags;
  const { settings } = subject.project;
  if (out === undefined) return json ? print(jsonText(result)) : printSummary(diagnoseSummary(result, settings, true));
  const products = [{ path: join(out, CLASSES_FILE), content: classesCsv(subject.design, dictionary) }];
  await publish(flags, result, () => diagnoseReport(result, gradingOf(subject, dictionary), settings), products);
}

async function writeResponse(subject: Subject, path: string, { inject, json }: DiagnoseFlags): Promise<void> {
  const { design, processor, program } = subject;
  const fault = design.faults.find(({ id }) => id === inject);
  if (inject !== undefined && !fault) {
    const hint = `'faultsmith faults --model ${design.model}' lists them.`;
    throw new InputError(`there is no ${design.model} fault ${inject}`, undefined, hint);
  }
  const dictionary = await simulateFaults(subject, fault ? [fault] : []);
  const syndrome = dictionary.syndromes.at(-1)!;
  const record = fault && faultRecord(design, fault);
  const what = record
    ? `${design.model} fault ${record.id}, ${record.instance} ${faultText(record)}`
    : 'the sound core';
  const outcome = endingOf(syndrome);
  const title = `What ${program.path} leaves with ${what}`;
  writeAtomically(path, responseText(title, outcome, memoryLeft(dictionary, syndrome), processor));
  const detected = dictionary.syndromes.length > 1;
  if (json) return print(jsonText({ format: FORMAT, file: path, fault: record ?? null, outcome, detected }));
  print(`Wrote ${path}: the response of ${what}${fault && !detected ? ', which the program does not detect' : ''}.\n`);
}
