import { type Command, InvalidArgumentError, Option } from 'commander';
import { LIST_FORMATS, type ListFormat } from '../../exchange/entry.js';
import type { FaultList } from '../../exchange/read.js';
import { FAULT_TYPES, type FaultType } from '../../faults/fault.js';
import type { CountedDesign, Project } from '../../project/project.js';
import { InputError } from '../../source/diagnostic.js';
import { warn } from './console.js';
import { type OutputFlags, someText } from './options.js';
import { chosenModel, type RunFlags, sampleOf } from './steps.js';

export interface FaultFlags extends RunFlags {
  readonly fault?: FaultType;
  readonly faultList?: string;
  readonly listFormat?: ListFormat;
  readonly listScope?: string;
}

/** The faults to work on. Without a sample, those are all of the design's. */
export interface Choice {
  readonly design: CountedDesign;
  readonly sample?: Int32Array;
}

/** A design whose faults are yet to be narrowed, since an upset needs the length of the test. */
export interface Candidates {
  readonly design: CountedDesign;
  choose(cycles: number): Promise<Choice>;
}

/** Each upset takes about 300 bytes. */
const MOST_UPSETS = 4_000_000;

export const faultOption = (types: readonly FaultType[] = FAULT_TYPES): Option =>
  new Option('--fault <type>', 'type of the faults, by default stuck-at').choices(types);

function dottedPath(text: string): string {
  if (/^[^\s"]+$/.test(text)) return text.replace(/\.$/, '');
  throw new InvalidArgumentError('Give a dotted path, such as tb.dut.');
}

export function faultOptions(command: Command, written: string): Command {
  return command
    .addOption(faultOption())
    .option('--fault-list <file>', "take only these faults: our CSV, HOPE's form or a Z01X FaultList", someText)
    .addOption(new Option('--list-format <form>', `form of ${written}`).choices(LIST_FORMATS))
    .option('--list-scope <path>', "the top module's path in a Z01X list, such as tb.dut", dottedPath);
}

export const listPaths = ({ faultList }: FaultFlags): string[] => (faultList === undefined ? [] : [faultList]);

export async function loadFaults(project: Project, flags: FaultFlags & OutputFlags): Promise<Candidates> {
  const { fault = 'stuck-at', faultList } = flags;
  if (fault === 'seu' && flags.minCoverage !== undefined) {
    const hint = "A failing upset is harm, not coverage. Check 'seu.vulnerability' in the JSON.";
    throw new InputError('--min-coverage does not go with --fault seu', undefined, hint);
  }
  const list =
    faultList === undefined ? undefined : (await import('../../exchange/read.js')).readFaultList(faultList, fault);
  const counted = await project.load(chosenModel(flags, project), fault);
  const choose = async (cycles: number): Promise<Choice> => {
    const candidates = fault === 'seu' ? await withPopulation(counted, cycles) : counted;
    if (fault === 'seu' && !list) return { design: await withSampledUpsets(candidates, project, flags, cycles) };
    const design = list ? await narrowed(candidates, list, project, flags) : candidates;
    return { design, sample: await sampleOf(design, flags) };
  };
  return { design: counted, choose };
}

async function withPopulation(design: CountedDesign, cycles: number): Promise<CountedDesign> {
  if (cycles === 0) throw new InputError('the test has no cycle in which an upset could happen');
  const { populationOf } = await import('../../faults/upsets.js');
  const exclusion = design.exclusion && { ...design.exclusion, faults: design.exclusion.faults * cycles };
  return { ...design, exclusion, upsets: populationOf(design.faults, cycles) };
}

async function withSampledUpsets(
  design: CountedDesign,
  project: Project,
  { sample, seed }: FaultFlags,
  cycles: number,
): Promise<CountedDesign> {
  const { defaultSample, sampleUpsets } = await import('../../faults/upsets.js');
  const size = Math.min(sample ?? defaultSample(design.faults.length), design.faults.length * cycles);
  if (size > MOST_UPSETS) {
    const hint = 'That many already give the failing share of the design to within 0.05 points.';
    throw new InputError(`one run takes at most ${MOST_UPSETS} upsets`, undefined, hint);
  }
  const bits = (await project.whole(design.model, 'seu')).faults.length;
  return { ...design, faults: sampleUpsets(design.faults, bits, cycles, { size, seed }) };
}

/** The faults that count and are in the list. */
async function narrowed(
  design: CountedDesign,
  list: FaultList,
  project: Project,
  flags: FaultFlags,
): Promise<CountedDesign> {
  const { listedFaults } = await import('../../exchange/read.js');
  const whole = await project.whole(design.model, design.type);
  const cycles = design.upsets?.cycles;
  const named = listedFaults(list, whole, { scope: flags.listScope, cycles, warn });
  const counting = new Set(design.faults.map(({ instance }) => instance));
  const faults = named.faults.filter(({ instance }) => counting.has(instance));
  const { path } = list.file;
  if (faults.length === 0) {
    throw new InputError('none of these faults is left to count', { path }, 'Widen --include, or narrow --exclude.');
  }
  const scope = named.scope === whole.instances[0].path ? undefined : named.scope || undefined;
  return {
    ...design,
    faults,
    listed: { file: path, scope, faults: design.faults.length * (cycles ?? 1) - faults.length },
  };
}
