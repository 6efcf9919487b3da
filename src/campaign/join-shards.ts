import { InputError } from '../source/diagnostic.js';
import { blankLike, copySettled, settledCount } from './columns.js';
import type { Part } from './read-result.js';
import { hasText } from './read-spans.js';
import { shardText } from './shards.js';

const MOST_NAMED = 40;

const stimulusOf = ({ header }: Part): string | undefined => header.fingerprint?.stimulus;

/** Of several parts that list the same faults, the one that knows most about them. */
export function fullest(parts: readonly Part[]): Part {
  const rank = ({ sketched, design }: Part): number =>
    (sketched ? 0 : 2) + Number(hasText(design.faults.find(({ span }) => span)?.span?.file));
  return parts.toSorted((a, b) => rank(b) - rank(a))[0];
}

function checkOneRun(shards: readonly Part[]): void {
  const [first] = shards;
  const seen = new Map<number, Part>();
  for (const part of shards) {
    const [shard, other] = [part.header.shard!, first.header.shard!];
    if (part.header.fingerprint?.faults !== first.header.fingerprint?.faults) {
      const hint = 'Give every shard the same --include, --exclude, --fault-list, --sample and --seed.';
      throw new InputError(`'${first.name}' and '${part.name}' are shards of different fault lists`, undefined, hint);
    }
    if (shard.count !== other.count) {
      const message = `'${first.name}' is shard ${shardText(other)}, but '${part.name}' is shard ${shardText(shard)}`;
      throw new InputError(message, undefined, 'Cut one test into the same number of shards throughout.');
    }
    const twin = seen.get(shard.index);
    if (twin) {
      const message = `duplicate shard: ${shardText(shard)} is given twice, as '${twin.name}' and '${part.name}'`;
      throw new InputError(message, undefined, missingText(shards));
    }
    seen.set(shard.index, part);
  }
}

function missingText(shards: readonly Part[]): string | undefined {
  const { count } = shards[0].header.shard!;
  const given = new Set(shards.map(({ header }) => header.shard!.index));
  const names: string[] = [];
  for (let index = 1; index <= count && names.length < MOST_NAMED; index++) {
    if (!given.has(index)) names.push(shardText({ index, count }));
  }
  const more = count - given.size - names.length;
  if (names.length === 0) return undefined;
  return names.length === 1
    ? `shard ${names[0]} is missing`
    : `shards ${names.join(', ')}${more > 0 ? ` and ${more} more` : ''} are missing`;
}

function checkComplete(runs: readonly Part[][]): void {
  const lacking = runs.filter(missingText);
  if (lacking.length === 0) return;
  const [[first]] = lacking;
  const [other] = [...lacking, ...runs].find(([part]) => part !== first) ?? [];
  if (!other) throw new InputError(missingText(lacking[0])!, undefined, 'Grade what is missing, and merge all shards.');
  const lines = lacking.map((run) => `Of '${run[0].name}' (${run[0].header.stimulus}), ${missingText(run)}.`);
  const hint = [...lines, 'Different tests merge only when each has all its shards.'].join('\n  ');
  throw new InputError(`'${first.name}' and '${other.name}' were graded with different stimulus`, undefined, hint);
}

function joinRun(shards: readonly Part[]): Part {
  const sorted = [...shards].sort((a, b) => a.header.shard!.index - b.header.shard!.index);
  const base = fullest(sorted);
  const findings = blankLike(base.tests[0].findings, base.design.faults.length);
  let [total, detected, settled] = [0, 0, 0];
  for (const { header, tests, design, name } of sorted) {
    copySettled(tests[0].findings, findings);
    settled += header.faults.total;
    total += header.uncollapsed?.total ?? 0;
    detected += header.uncollapsed?.detected ?? 0;
    if (design.faults.length === base.design.faults.length && settledCount(findings) === settled) continue;
    throw new InputError(`'${name}' does not hold the faults of shard ${shardText(header.shard!)}`);
  }
  // A shard read from its CSV knows the modules of only its own faults.
  const modules = new Map(sorted.flatMap(({ header }) => header.modules.map((row) => [row.instance, row.module])));
  const instances = base.design.instances.map((one) => ({ ...one, module: modules.get(one.path) ?? one.module }));
  return {
    ...base,
    header: { ...base.header, shard: undefined, uncollapsed: base.header.uncollapsed && { total, detected } },
    design: { ...base.design, instances },
    tests: [{ ...base.tests[0], findings }],
  };
}

/** Replaces each test's shards, where the first of them stood, by the whole that they make. */
export function joinShards(parts: readonly Part[]): Part[] {
  const shards = parts.filter(({ header }) => header.shard);
  const runs = [...new Set(shards.map(stimulusOf))].map((one) => shards.filter((part) => stimulusOf(part) === one));
  runs.forEach(checkOneRun);
  checkComplete(runs);
  return parts.flatMap((part) => (part.header.shard ? runs.filter(([first]) => first === part).map(joinRun) : part));
}
