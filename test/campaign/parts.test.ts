import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ArrayFolder } from '../../src/campaign/array-folder.js';
import { temporaryFor, writeTogether } from '../../src/campaign/atomic.js';
import { runCheckpointed } from '../../src/campaign/checkpointed.js';
import { findingsOf } from '../../src/campaign/columns.js';
import { digest, stimulusFingerprint, WatchedStimulus } from '../../src/campaign/fingerprint.js';
import { packedStimulus, packStimulus } from '../../src/campaign/recorded-stimulus.js';
import { allOf, shardOf } from '../../src/campaign/shards.js';
import { ranges, sbatchArguments } from '../../src/campaign/slurm.js';
import { sampleUpsets } from '../../src/faults/upsets.js';
import { Campaign } from '../../src/project/campaign.js';
import { programTest } from '../../src/project/program-test.js';
import { Project } from '../../src/project/project.js';
import { resolveSettings } from '../../src/project/settings.js';
import { randomStimulus } from '../../src/stimulus/random.js';
import { attach, programOf, smallProject } from '../processor/support.js';
import { scratch } from '../support/tools.js';
import { filesOf, STORES, TIMER } from './support.js';

describe('shards', () => {
  it('hold each fault once, and differ in size by at most one', () => {
    const property = fc.property(fc.nat(500), fc.integer({ min: 1, max: 40 }), (faults, count) => {
      const shards = Array.from({ length: count }, (_, index) => [
        ...shardOf(allOf(faults), { index: index + 1, count }),
      ]);
      expect(shards.flat().sort((a, b) => a - b)).toEqual([...allOf(faults)]);
      for (const { length } of shards) expect(Math.abs(length - faults / count)).toBeLessThan(1);
    });
    fc.assert(property, { seed: 1 });
  });

  it.each([2, 8, 64])('of %i each get about as many stuck-at-0 as stuck-at-1 faults', (count) => {
    const shard = shardOf(allOf(64_000), { index: 1, count });
    expect(shard.filter((fault) => fault % 2).length / shard.length).toBeCloseTo(0.5, 1);
  });
});

describe('a checkpoint', () => {
  const folder = scratch({ 'timer.v': TIMER.replace('count[15]', 'count[7]').replace("14'h2fff", '150') });
  const CYCLES = 400;

  /** Saves at every chance, and resumes from some of those. Each must give the verdicts of a plain run, for less work. */
  function checkResuming(design, vectors, options, batchSize = Infinity) {
    const run = (from, due = false) => {
      const [states, stimulus] = [[], new WatchedStimulus(vectors)];
      let work = 0;
      const campaign = new Campaign(design, stimulus, { ...options, onProgress: ({ faults }) => (work += faults) });
      const checkpoint = { due, offer: (state) => due && states.push(structuredClone(state())) };
      const faults = allOf(design.faults.length);
      batchSize = Math.min(batchSize, faults.length);
      runCheckpointed({ campaign, stimulus, faults, batchSize, checkpoint, from, onBatch: () => {} });
      return { verdicts: digest(findingsOf(campaign)), states, work };
    };
    const plain = findingsOf(new Campaign(design, vectors, options).run());
    const { verdicts, states, work } = run(undefined, true);
    expect(verdicts).toBe(digest(plain));
    const useful = states.slice(0, -1).filter(({ findings, running }) => running || findings.status.includes(0));
    expect(useful.length).toBeGreaterThan(1);
    for (const state of [useful[0], useful[useful.length >> 1], useful.at(-1)]) {
      const resumed = run(state);
      expect(resumed.verdicts).toBe(digest(plain));
      expect(resumed.work).toBeLessThan(work);
    }
    return plain;
  }

  it.each([
    ['stuck-at', '0', Infinity],
    ['stuck-at', 'x', 250],
    ['transition', '0', Infinity],
    ['seu', '1', 250],
  ])('of %s faults from power-up %s, in batches of %d, changes no verdict', async (type, init, batchSize) => {
    const quiet = () => {};
    const project = await Project.open(await resolveSettings([join(folder, 'timer.v')], {}, quiet), { warn: quiet });
    const design = await project.load('variable', type);
    const bits = design.faults.length;
    const faults = type === 'seu' ? sampleUpsets(design.faults, bits, CYCLES, { size: 600, seed: 1 }) : design.faults;
    const vectors = randomStimulus(design.circuit, { cycles: CYCLES, seed: 1, reset: { name: 'rst', level: 1 } });
    const { detectedAt } = checkResuming({ ...design, faults }, vectors, { init, jobs: 1 }, batchSize);
    expect(detectedAt.some((cycle) => cycle > 256)).toBe(true);
  });

  it('under memory observation changes no verdict', async () => {
    const { design, processor, warn } = await attach(smallProject(), 'variable');
    const program = programOf(processor, STORES.replace('x0, 5', 'x0, 20'));
    const { stimulus, memory } = programTest(program, processor, { init: '0', warn }, { observe: 'memory' });
    const faults = design.faults.filter((_, index) => index % 7 === 0);
    const { outcomes } = checkResuming({ ...design, faults }, stimulus, { init: '0', jobs: 1, memory });
    expect(new Set(outcomes).size).toBeGreaterThan(2);
  });
});

describe('a stimulus', () => {
  it('is recorded whole, and keeps its fingerprint however it is read', () => {
    const path = join(scratch(), 'stimulus');
    const vectorsOf = (width) => fc.array(fc.uint8Array({ minLength: width, maxLength: width, max: 2 }));
    const property = fc.property(fc.nat(9).chain(vectorsOf), fc.nat(5), (vectors, early) => {
      const width = vectors[0]?.length ?? 0;
      writeTogether([{ path, content: packStimulus(vectors, width) }]);
      const watched = new WatchedStimulus(packedStimulus(path, width, vectors.length));
      expect(watched.prefix(early).fingerprint).toBe(stimulusFingerprint(vectors.slice(0, early)));
      expect(Array.from(watched, (vector) => vector.slice())).toEqual(vectors);
      expect(stimulusFingerprint(watched)).toBe(stimulusFingerprint(vectors));
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('is recorded across blocks', () => {
    const path = join(scratch(), 'stimulus');
    const vectors = Array.from({ length: 700 }, (_, cycle) => new Uint8Array(4001).map((_, bit) => (cycle * bit) % 3));
    writeTogether([{ path, content: packStimulus(vectors, 4001) }]);
    expect(stimulusFingerprint(packedStimulus(path, 4001, 700))).toBe(stimulusFingerprint(vectors));
    expect(stimulusFingerprint(vectors.with(699, vectors[1].with(4000, 0)))).not.toBe(stimulusFingerprint(vectors));
  });
});

it('a digest does not depend on the order of keys', () => {
  expect(digest({ a: 1, b: Int32Array.of(2), c: undefined })).toBe(digest({ b: Int32Array.of(2), a: 1 }));
  expect(digest({ a: 1, b: Int32Array.of(2) })).not.toBe(digest({ a: 1, b: Int32Array.of(3) }));
});

describe('a set of files', () => {
  it('is put back where the last cannot take its place', () => {
    const folder = scratch({ old: 'old' });
    function* blocking() {
      yield 'new';
      mkdirSync(join(folder, 'last', 'in the way'), { recursive: true });
    }
    const files = [
      ['old', 'new'],
      ['added', 'new'],
      ['last', blocking()],
    ];
    expect(() => writeTogether(files.map(([name, content]) => ({ path: join(folder, name), content })))).toThrow(
      /cannot write '.*last'/,
    );
    rmSync(join(folder, 'last'), { recursive: true });
    expect(filesOf(folder)).toEqual({ old: 'old' });
  });

  it('clears away the temporaries of dead runs, and nothing else', () => {
    const folder = scratch({ '.notes.123.tmp': '' });
    const temporaryOf = (pid) => temporaryFor(join(folder, 'a')).replace(`-${process.pid}.`, `-${pid}.`);
    const dead = temporaryOf(spawnSync('true').pid);
    const kept = [temporaryOf(process.ppid), dead.replace(/(\.faultsmith-)/, '$1other_')];
    for (const path of [dead, ...kept]) writeFileSync(path, '');
    writeTogether([{ path: join(folder, 'a'), content: '' }]);
    const paths = readdirSync(folder).map((name) => join(folder, name));
    expect(paths.sort()).toEqual([join(folder, '.notes.123.tmp'), join(folder, 'a'), ...kept].sort());
  });
});

describe('a job array', () => {
  it("never takes or removes a folder of the user's", () => {
    const folder = scratch({ 'mine.v': 'text' });
    expect(() => new ArrayFolder(folder).claim()).toThrow("holds files that are not faultsmith's");
    new ArrayFolder(folder).remove();
    expect(filesOf(folder)).toEqual({ 'mine.v': 'text' });
  });

  it('takes options as people write them for sbatch', () => {
    const words = ['-p', 'long', '--mem', '4G', '--exclusive', '--comment=a b', '--nice=-5'];
    expect(sbatchArguments(['-p long --mem 4G --exclusive', '--comment=a b', '--nice=-5'])).toEqual(words);
    expect(() => sbatchArguments(['--array=1-9'])).toThrow("sbatch cannot be given '--array=1-9'");
    expect(() => sbatchArguments(['partition=long'])).toThrow('is not an option of sbatch');
    expect(ranges([1, 2, 3, 5, 7, 8])).toBe('1-3,5,7-8');
  });
});
