import type { Fault } from '../faults/fault.js';
import { Status } from '../project/status.js';
import { faultRecord } from '../report/fault-record.js';
import { plural } from '../report/summary.js';
import { InputError, type Warn } from '../source/diagnostic.js';
import { blankLike, columnsOf, copySettled, type Findings, settledCount } from './columns.js';
import { type DesignFingerprint, digest } from './fingerprint.js';
import { fullest, joinShards } from './join-shards.js';
import type { Header, Part } from './read-result.js';
import { hasText } from './read-spans.js';
import type { ListedDesign, StoredVerdicts, TestVerdicts } from './verdicts-file.js';

export interface Merged extends StoredVerdicts {
  /** Of all the tests together. */
  readonly findings: Findings;
  /** The result whose faults are the ones that count. */
  readonly header: Header;
  readonly fingerprint?: DesignFingerprint;
}

/** A first detection is kept in 32 bits. */
const MOST_CYCLES = 2 ** 31 - 1;

const CONDITIONS = {
  model: 'fault model',
  fault: 'fault type',
  observe: 'observation',
  init: 'power-up value',
} as const;

function checkAlike(parts: readonly Part[]): void {
  const compare = (valueOf: (header: Header) => string | undefined, say: (a: string, b: string) => string): void => {
    const [first, ...rest] = parts.filter(({ header }) => valueOf(header) !== undefined);
    const other = rest.find(({ header }) => valueOf(header) !== valueOf(first.header));
    if (!other) return;
    const [cause, hint] = say(valueOf(first.header)!, valueOf(other.header)!).split('\n');
    throw new InputError(`'${first.name}' and '${other.name}' ${cause}`, undefined, hint);
  };
  for (const [field, words] of Object.entries(CONDITIONS)) {
    compare(
      (header) => header[field] as string,
      (a, b) => `differ in their ${words}: ${a} and ${b}`,
    );
  }
  compare(
    ({ fingerprint }) => fingerprint?.sources,
    () => 'were graded on different sources\nGrade them all on the same version of the design.',
  );
  compare(
    ({ top }) => top,
    (a, b) => `are of different designs: ${a} and ${b}`,
  );
  const causes = 'Check -D, --param, --clock, the order of the files, the cell library and the version of faultsmith.';
  compare(
    ({ fingerprint }) => fingerprint?.circuit,
    () => `have the same sources, but built into different circuits\n${causes}`,
  );
}

/** Without its file, which may have lain anywhere. */
function describe(design: ListedDesign, fault: Fault): string {
  const { instance, site, bit, stuck, line, column } = faultRecord(design, fault);
  return `${instance} ${site}[${bit}]/${stuck}${line === null ? '' : ` at line ${line}:${column}`}`;
}

/** For results without a fingerprint: each file with faults in it, where both have its text. */
function checkTexts(base: Part, part: Part): void {
  const theirs = new Map(base.design.faults.map(({ id, span }) => [id, span?.file]));
  const pairs = new Map(
    part.design.faults.flatMap(({ id, span }) => (theirs.has(id) ? [[span?.file, theirs.get(id)]] : [])),
  );
  for (const [ours, other] of pairs) {
    if (!hasText(ours) || !hasText(other) || ours.text.trimEnd() === other.text.trimEnd()) continue;
    throw differentSources(base, part, `The text of ${ours.path} is not the same.`);
  }
}

const differentSources = (a: Part, b: Part, hint: string): InputError =>
  new InputError(`'${a.name}' and '${b.name}' were graded on different sources`, undefined, hint);

const differentFaults = (a: Part, b: Part, detail: string): InputError =>
  new InputError(
    `'${a.name}' and '${b.name}' cover different faults: ${detail}`,
    undefined,
    'Give each the same --include, --exclude, --sample and --seed. A test may leave out only what another detects.',
  );

/** A part's tests, indexed like the faults of `base`. */
function aligned(part: Part, base: Part): TestVerdicts[] {
  const places = new Map(base.design.faults.map(({ id }, index) => [id, index]));
  const isChecked = part.header.fingerprint && base.header.fingerprint;
  if (!isChecked) checkTexts(base, part);
  const placeOf = (index: number): number => {
    const fault = part.design.faults[index];
    const place = places.get(fault.id);
    if (place === undefined || base.tests.every(({ findings }) => findings.status[place] === Status.NotSimulated)) {
      throw differentFaults(base, part, `only the second has fault ${fault.id}`);
    }
    if (isChecked) return place;
    const [theirs, ours] = [describe(base.design, base.design.faults[place]), describe(part.design, fault)];
    if (theirs === ours) return place;
    throw differentSources(base, part, `Fault ${fault.id} is ${theirs} in the first, and ${ours} in the second.`);
  };
  return part.tests.map((test) => {
    const findings = blankLike(test.findings, base.design.faults.length);
    copySettled(test.findings, findings, placeOf);
    return { ...test, findings };
  });
}

/** As if the tests ran one after another, each from power-up. `Status` goes from the best outcome to the worst. */
function joint(tests: readonly TestVerdicts[]): Findings {
  const all = blankLike(tests[0].findings, tests[0].findings.status.length);
  let cycles = 0;
  for (const { findings } of tests) {
    const later = Object.fromEntries(
      columnsOf(findings)
        .filter(([name]) => name.endsWith('At'))
        .map(([name, column]) => [name, column.map((cycle) => (cycle < 0 ? cycle : cycles + cycle))]),
    );
    copySettled({ ...findings, ...later }, all, (index) => (findings.status[index] < all.status[index] ? index : -1));
    cycles += findings.cycles;
  }
  if (cycles > MOST_CYCLES) throw new InputError(`the tests have more than ${plural(MOST_CYCLES, 'cycle')} in all`);
  if (!all.onBus) return { ...all, cycles };
  // One test may show a fault on the bus that does best under another.
  const onBus = all.onBus.map((_, index) => Number(tests.some(({ findings }) => findings.onBus![index])));
  return { ...all, cycles, onBus, timeout: tests.reduce((sum, { findings }) => sum + findings.timeout!, 0) };
}

/** A fault that one test missed and another never tried might yet be detected, so no figure would be true. */
function checkAllTried(all: Findings, tests: ReadonlyMap<TestVerdicts, Part>, base: Part): void {
  const isOpen = (status: number): boolean =>
    ![Status.Detected, Status.Untestable, Status.NotSimulated].includes(status);
  for (const [{ findings }, part] of tests) {
    const untried = all.status.filter(
      (status, index) => isOpen(status) && findings.status[index] === Status.NotSimulated,
    );
    if (untried.length === 0) continue;
    throw differentFaults(base, part, `the second has not simulated ${plural(untried.length, 'undetected fault')}`);
  }
}

/** Without a fingerprint, two tests may share a name, but hardly also every first detection. */
function isSameTest(a: TestVerdicts, b: TestVerdicts): boolean {
  const isNamedAlike =
    a.fingerprint && b.fingerprint ? a.fingerprint.stimulus === b.fingerprint.stimulus : a.name === b.name;
  return isNamedAlike && digest(a.findings) === digest(b.findings);
}

/** The tests of all parts, each once, with the part that it came from. */
function distinctTests(parts: readonly Part[], base: Part, warn: Warn): Map<TestVerdicts, Part> {
  const tests = new Map<TestVerdicts, Part>();
  for (const part of parts) {
    for (const test of aligned(part, base)) {
      const twin = [...tests].find(([other]) => isSameTest(other, test))?.[1];
      if (!twin) tests.set(test, part);
      else warn({ message: `'${twin.name}' and '${part.name}' hold the same test, which counts once: ${test.name}` });
    }
  }
  return tests;
}

/** An upset's id is a cycle of one test, so it means nothing under another. */
function checkUpsets([first, ...rest]: readonly Part[]): void {
  const other = rest.find(({ header }) => header.fingerprint?.stimulus !== first.header.fingerprint?.stimulus);
  if (!other || first.design.type !== 'seu') return;
  const hint = 'An upset happens in one cycle of one test, so only shards of upsets merge.';
  throw new InputError(`'${first.name}' and '${other.name}' were graded with different stimulus`, undefined, hint);
}

/** Joins shards into their tests, and tests into their joint coverage. */
export function mergeParts(given: readonly Part[], warn: Warn): Merged {
  checkAlike(given);
  const parts = joinShards(given);
  const breadth = parts.map((part) => Math.max(...part.tests.map(({ findings }) => settledCount(findings))));
  const base = fullest(parts.filter((_, index) => breadth[index] === Math.max(...breadth)));
  checkUpsets(parts);
  const sources = distinctTests(parts, base, warn);
  const tests = [...sources.keys()];
  const findings = joint(tests);
  checkAllTried(findings, sources, base);
  for (const { name } of parts.length > 1 ? parts.filter(({ header }) => !header.fingerprint) : []) {
    const hint =
      'Its faults match, as do the sources in its report.html if that is there. A macro or parameter may yet differ.';
    warn({ message: `'${name}' has no fingerprint of its sources`, hint });
  }
  const { named, design, sketched, header } = base;
  const fingerprint = parts.find(({ header }) => header.fingerprint)?.header.fingerprint;
  return { named, design, sketched, header, tests, findings, fingerprint };
}
