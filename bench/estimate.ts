// The accuracy and speed figures of docs/estimate.md. It runs the built command too, so build first.
import { existsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import type { RtlModel } from '../src/analysis/compare.js';
import { errorShape } from '../src/analysis/model-error.js';
import { CONFIDENCE, sum } from '../src/analysis/statistics.js';
import { type Case, casesOf, generated, MODELS } from './estimate-cases.js';
import { count, faultsmith, printTable, scratch, seconds } from './measure.js';

const mean = (values: number[]): number => sum(values) / values.length;
const points = (value: number): string => value.toFixed(2);
const meanAndWorst = (errors: number[]): string[] => [mean(errors), Math.max(...errors)].map(points);
const errorOf =
  (model: RtlModel) =>
  ({ estimates, gate }: Case): number =>
    Math.abs(estimates[model].estimate - gate);
const spreadOf = ({ gate, otherGate }: Case): number => Math.abs(gate - otherGate);

/** The smallest scale of model error whose intervals hold the stated share of these cases. */
function fittedScale(cases: Case[], model: RtlModel): number {
  const needed = cases.map((each) => {
    const { estimate, samplingError } = each.estimates[model];
    return Math.sqrt(Math.max(0, errorOf(model)(each) ** 2 - samplingError ** 2)) / errorShape(estimate);
  });
  return needed.sort((a, b) => a - b)[Math.ceil((CONFIDENCE / 100) * needed.length) - 1];
}

function printModels(cases: Case[]): void {
  const rows = MODELS.map((model) => {
    const intervals = (halfWidthOf: (each: Case) => number): string[] => [
      `${((100 * cases.filter((each) => errorOf(model)(each) <= halfWidthOf(each)).length) / cases.length).toFixed(0)}%`,
      points(mean(cases.map(halfWidthOf))),
    ];
    const leftOut = ({ design, estimates: { [model]: own } }: Case): number => {
      const others = cases.filter((each) => each.design !== design);
      return Math.hypot(own.samplingError, fittedScale(others, model) * errorShape(own.estimate));
    };
    const shipped = ({ estimates: { [model]: own } }: Case): number => Math.hypot(own.samplingError, own.modelError);
    const fit = points(fittedScale(cases, model));
    return [
      `\`${model}\``,
      ...meanAndWorst(cases.map(errorOf(model))),
      ...intervals(leftOut),
      ...intervals(shipped),
      fit,
    ];
  });
  printTable(
    `${cases.length} cases, in points. Two syntheses differ by ${meanAndWorst(cases.map(spreadOf)).join(' on average, and at worst by ')}`,
    ['Model', 'Mean error', 'Worst', 'Held, left out', 'Half-width', 'Held, as shipped', 'Half-width', 'Fitted scale'],
    rows,
  );
}

function printDesigns(cases: Case[]): void {
  const rows = [...new Set(cases.map(({ design }) => design))].map((design) => {
    const own = cases.filter((each) => each.design === design);
    const coverages = own.map(({ gate }) => gate);
    return [
      design,
      count(own[0].gateFaults),
      `${Math.min(...coverages).toFixed(0)} to ${Math.max(...coverages).toFixed(0)}%`,
      ...[...MODELS.map(errorOf), spreadOf].map((error) => meanAndWorst(own.map(error)).join(' / ')),
    ];
  });
  const header = ['Design', 'Gate faults', 'Coverage', ...MODELS.map((model) => `\`${model}\``), 'Other synthesis'];
  printTable('Mean and worst distance from the gate figure, in points', header, rows);
}

function printTwoRegisters(): void {
  const values = ['0x55555555', '0xaaaaaaaa', '0xffffffff', '0'];
  const lines = values.flatMap((value) => [
    `li $8, ${value}`,
    'nor $9, $8, $8',
    'nop',
    'nop',
    'nop',
    'sw $8, 0x1000($0)',
    'sw $9, 0x1004($0)',
  ]);
  const program = join(scratch, 'two-registers.s');
  writeFileSync(program, ['.set noreorder', ...lines, 'end: b end', 'nop', ''].join('\n'));
  const { modules } = faultsmith(['compare', 'mips', '--program', program]).result;
  const row = modules.find(({ instance }: { instance: string }) => instance.endsWith('.regfile'));
  const columns = ['gate', 'estimate', 'variable', 'statement'];
  printTable("The MIPS core's register file, under a program that uses two registers", columns, [
    columns.map((column) => `${points(row[column])}%`),
  ]);
}

function printTimes(path: string): void {
  const test = [path, '--program', generated(path, 'random', 10_000)];
  // In pairs, so that a change of load falls on both; each synthesis starts from an empty cache.
  const pairs = [0, 1, 2].map((run) => {
    process.env.FAULTSMITH_CACHE = join(scratch, `cache-${run}`);
    return [faultsmith(['estimate', ...test]), faultsmith(['grade', ...test, '--model', 'gate'])];
  });
  const [estimate, gate] = pairs.sort(([a, b], [c, d]) => a.seconds / b.seconds - c.seconds / d.seconds)[1];
  printTable(
    `${count(gate.result.cycles)} cycles, whole processes`,
    ['`estimate`', 'Synthesis and gate grading', 'Share', 'Estimate', 'Gate coverage'],
    [
      [
        seconds(estimate.seconds),
        seconds(gate.seconds),
        points(estimate.seconds / gate.seconds),
        `${points(estimate.result.estimate)}%`,
        `${points(gate.result.coverage)}%`,
      ],
    ],
  );
}

const command = new Command('npx tsx bench/estimate.ts')
  .description('Sets the estimate beside gate coverage. With no design and no --time, takes the shipped cores.')
  .argument('[designs...]', 'PROJECT or PROJECT=VECTORS; without vectors, programs are generated or inputs are random')
  .option('--time <project>', 'time the estimate against synthesis and gate grading on this processor')
  .parse();
const { time } = command.opts<{ time?: string }>();
const located = (path: string): string => (existsSync(path) ? resolve(path) : path);

if (command.args.length > 0 || !time) {
  const cases: Case[] = [];
  for (const design of command.args.length > 0 ? command.args : ['mips', '8051']) {
    const [path, vectors] = design.split('=').map(located);
    console.error(`${design} ...`);
    cases.push(...(await casesOf(path, vectors)));
  }
  printDesigns(cases);
  if (new Set(cases.map(({ design }) => design)).size > 1) printModels(cases);
  printTwoRegisters();
}
if (time) printTimes(located(time));
