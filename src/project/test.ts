import type { Circuit } from '../circuit/circuit.js';
import { InputError } from '../source/diagnostic.js';
import type { CountedStimulus, Stimulus } from '../stimulus/stimulus.js';
import type { Difference, Replay } from '../stimulus/vcd/replay.js';
import type { MemoryTest } from './memory-test.js';
import type { Project } from './project.js';
import { checkReset } from './settings.js';

export type Observe = 'bus' | 'memory';

/** The stimulus flags, by the names that the command line gives them. */
export interface StimulusFlags {
  readonly vectors?: readonly string[];
  readonly random?: readonly number[];
  readonly vcd?: readonly string[];
  readonly testbench?: readonly string[];
  readonly program?: readonly string[];
  readonly scope?: string;
  readonly testbenchTimeout?: number;
  readonly seed: number;
  readonly observe?: Observe;
  readonly timeout?: number;
}

export type TestRequest =
  | { readonly kind: 'vectors' | 'vcd' | 'testbench' | 'program'; readonly path: string }
  | { readonly kind: 'random'; readonly cycles: number };

/** A stimulus, ready to run on one circuit. */
export interface Test {
  readonly name: string;
  readonly stimulus: Stimulus;
  readonly cycles: number;
  /** How many cycles at the start we spend in reset. */
  readonly resetCycles: number;
  /** Where a recording contradicts the fault-free design. */
  readonly difference?: Difference;
  /** Present where only memory is observed. */
  readonly memory?: MemoryTest;
}

const STIMULUS_HINT = 'Give one of --vectors, --random, --vcd, --testbench or --program.';

export function testRequests(flags: StimulusFlags): TestRequest[] {
  const files = (kind: 'vectors' | 'vcd' | 'testbench' | 'program'): TestRequest[] =>
    (flags[kind] ?? []).map((path) => ({ kind, path }));
  const random = (flags.random ?? []).map((cycles): TestRequest => ({ kind: 'random', cycles }));
  const requests = [...files('vectors'), ...random, ...files('vcd'), ...files('testbench'), ...files('program')];
  if (requests.length === 0) throw new InputError('no stimulus is given', undefined, STIMULUS_HINT);
  if (flags.scope !== undefined && !flags.vcd && !flags.testbench) {
    throw new InputError('--scope goes only with --vcd or --testbench');
  }
  if (flags.testbenchTimeout !== undefined && !flags.testbench) {
    throw new InputError('--testbench-timeout goes only with --testbench');
  }
  if (flags.observe === 'memory' && requests.some(({ kind }) => kind !== 'program')) {
    const hint = 'Only a program has a memory to leave its results in.';
    throw new InputError('--observe memory goes only with --program', undefined, hint);
  }
  if (flags.timeout !== undefined && flags.observe !== 'memory') {
    throw new InputError('--timeout goes only with --observe memory');
  }
  return requests;
}

export function oneTestRequest(flags: StimulusFlags): TestRequest {
  const [first, second] = testRequests(flags);
  if (second === undefined) return first;
  const given = first.kind === second.kind ? `--${first.kind} twice` : `both --${first.kind} and --${second.kind}`;
  throw new InputError(`one stimulus is needed, not ${given}`, undefined, "Only 'faultsmith compare' takes several.");
}

export const pathsOf = (requests: readonly TestRequest[]): string[] =>
  requests.flatMap((request) => ('path' in request ? [request.path] : []));

export async function loadTest(
  request: TestRequest,
  flags: StimulusFlags,
  project: Project,
  circuit: Circuit,
): Promise<Test> {
  const { reset } = project.settings;
  // Not every stimulus asserts the reset, but a wrong name must not pass in silence.
  if (reset) checkReset(reset, circuit);
  if (request.kind === 'random')
    return (await import('./random-test.js')).randomTest(request.cycles, flags.seed, project, circuit);
  const { kind, path } = request;
  if (kind === 'program') return (await import('./program-test.js')).loadProgramTest(path, project, circuit, flags);
  const test = (stimulus: CountedStimulus): Test => ({ name: path, stimulus, cycles: stimulus.cycles, resetCycles: 0 });
  if (kind === 'vectors') {
    const { readVectors } = await import('../stimulus/vectors.js');
    return test(await readVectors(path, circuit, project.warn));
  }
  const replay = await recording(kind, path, flags, project, circuit);
  return { ...test(replay), name: `${path}, scope ${replay.scope}`, difference: replay.difference };
}

async function recording(
  kind: 'vcd' | 'testbench',
  path: string,
  { scope, testbenchTimeout: seconds }: StimulusFlags,
  project: Project,
  circuit: Circuit,
): Promise<Replay> {
  const { settings, init, warn } = project;
  const { Machine } = await import('../engine/machine.js');
  const options = { scope, reset: settings.reset?.name, newModel: () => new Machine(circuit, init), warn };
  if (kind === 'vcd') return (await import('../stimulus/vcd/replay.js')).readVcd(path, circuit, options);
  const design = await project.sources.forSimulator();
  return (await import('../stimulus/testbench/run.js')).runTestbench(path, circuit, { ...options, design, seconds });
}
