import { resolve } from 'node:path';
import { Option } from 'commander';
import type { ListFormat } from '../../exchange/entry.js';
import type { Grading } from '../../project/grading.js';
import type { CountedDesign, Project } from '../../project/project.js';
import { Status } from '../../project/status.js';
import { InputError } from '../../source/diagnostic.js';
import type { FaultFlags } from './fault-choice.js';
import { type OutputFlags, someText } from './options.js';
import { claimFile, type OutputFile } from './output.js';

export interface ExportFlags extends FaultFlags, OutputFlags {
  readonly undetected?: string;
}

export const LIST_ENDINGS: Record<ListFormat, string> = { csv: '.csv', hope: '.flt', z01x: '.sff' };

export const undetectedOption = (): Option =>
  new Option('--undetected <file>', 'list the undetected faults here: .csv, .flt (HOPE) or .sff (Z01X)').argParser(
    someText,
  );

export function checkFormat(format: ListFormat, { fault }: Pick<FaultFlags, 'fault'>): void {
  if (format === 'hope' && fault === 'seu') {
    throw new InputError("HOPE's form cannot name an upset", undefined, 'Use --list-format csv or z01x.');
  }
}

export function formatOf({ listFormat, undetected = '' }: Pick<ExportFlags, 'listFormat' | 'undetected'>): ListFormat {
  if (listFormat) return listFormat;
  return /\.(flt|hope|u?faults)$/i.test(undetected) ? 'hope' : /\.(sff|rpt|z01x)$/i.test(undetected) ? 'z01x' : 'csv';
}

/** The design's faults as a list, with their statuses where the form has room for them. */
export async function listText(
  format: ListFormat,
  design: CountedDesign,
  project: Project,
  { listScope }: FaultFlags,
  grading?: Grading,
): Promise<string> {
  if (format === 'csv') return (await import('../../report/csv.js')).faultsCsv(design, grading);
  const { hopeList, z01xList } = await import('../../exchange/write.js');
  const whole = await project.whole(design.model, design.type);
  const scope = listScope ?? design.listed?.scope;
  return [
    ...(format === 'hope' ? hopeList(whole, design.faults) : z01xList(whole, design.faults, grading?.status, scope)),
  ].join('');
}

/** Fails now, before the long work, if the list cannot be written. `products` are the files of `--out`. */
export function claimUndetected(
  flags: Partial<ExportFlags>,
  inputs: readonly string[],
  products: readonly string[],
): void {
  if (flags.undetected === undefined) {
    if (flags.listFormat)
      throw new InputError(
        '--list-format goes only with --undetected',
        undefined,
        'A list that is read shows its form by itself.',
      );
    return;
  }
  checkFormat(formatOf(flags), flags);
  const { undetected, out } = flags;
  if (out !== undefined && products.some((name) => resolve(out, name) === resolve(undetected))) {
    throw new InputError(`--out writes '${undetected}' too`, undefined, 'Give --undetected another name.');
  }
  claimFile(undetected, inputs);
}

export function undetectedOf(grading: Grading): Grading {
  const isLeft = (_: unknown, index: number): boolean =>
    grading.status[index] !== Status.Detected && grading.status[index] !== Status.NotSimulated;
  const design = { ...grading.design, faults: grading.design.faults.filter(isLeft) };
  const { init, cycles, status, detectedAt } = grading;
  return { design, init, cycles, status: status.filter(isLeft), detectedAt: detectedAt.filter(isLeft) };
}

export async function undetectedFiles(grading: Grading, project: Project, flags: ExportFlags): Promise<OutputFile[]> {
  if (flags.undetected === undefined) return [];
  const left = undetectedOf(grading);
  return [{ path: flags.undetected, content: await listText(formatOf(flags), left.design, project, flags, left) }];
}
