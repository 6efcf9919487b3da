import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { transitionDesign } from '../../src/faults/transition.js';
import { sampleUpsets, upsetDesign } from '../../src/faults/upsets.js';
import { Access } from '../../src/processor/bus.js';
import { boardCircuit } from '../../src/processor/closed-loop/board-circuit.js';
import { ClosedLoop } from '../../src/processor/closed-loop/closed-loop.js';
import { observeMemory, rulesOf } from '../../src/processor/closed-loop/observe.js';
import { jumpsTo, Outcome } from '../../src/processor/closed-loop/rules.js';
import { Slides } from '../../src/processor/closed-loop/slides.js';
import { transpose } from '../../src/processor/closed-loop/transpose.js';
import { CAREFUL, EndWatch, onlyHalt } from '../../src/processor/ending.js';
import { forEachWord } from '../../src/processor/memory.js';
import { runProgram } from '../../src/processor/run.js';
import { System } from '../../src/processor/system.js';
import { InputError } from '../../src/source/diagnostic.js';
import { withFault } from '../engine/built-in.js';
import { attach, BUS, HANDSHAKE, programOf, refusalOf, smallProject } from './support.js';

const BODY = `
  li x1, 0x11223344
  sw x1, 0x200(x0)
  li x2, 3
again:
  sb x2, 0x204(x2)
  addi x2, x2, -1
  bne x2, x0, again
  lw x3, 0x204(x0)
  addi x3, x3, 0x155
  sw x3, 0x208(x0)
  sw x0, 0x200(x0)`;
const PROGRAM = `${BODY}\n j .`;

/** A run to its very end, with no shortcut: its ending, its traps and the words that it leaves. */
function plainRun(board, start, rules, init, sound) {
  const system = new System(board, init);
  system.restore({ ...start, registers: [] });
  const watch = new EndWatch(system, onlyHalt(rules.halt), rules.patience);
  let [traps, ending] = [0, undefined];
  while (ending === undefined) {
    const { lastFetch } = watch;
    try {
      system.step();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { ending: Outcome.Hang };
    }
    for (const { access, address, plan } of system.buses) {
      if (access === Access.Fetch && jumpsTo(rules.trapVector, address, lastFetch, plan)) traps++;
    }
    const cycles = watch.check();
    if (sound && (traps > sound.traps || (system.haltLevel > 0 && !sound.bySignal))) ending = Outcome.Trap;
    else if (cycles <= rules.timeout) ending = 'end';
    else if (system.cycle >= rules.timeout && watch.length > rules.timeout) ending = Outcome.Hang;
  }
  const words = new Map();
  forEachWord(system.save().memories[0], (address, word) => words.set(address, word >>> 0));
  return { ending, traps, bySignal: system.haltLevel > 0, words };
}

function plainOutcome(board, start, rules, init, sound, fault) {
  const { ending, words } = plainRun({ ...board, core: withFault(board.core, fault) }, start, rules, init, sound);
  if (!words) return { outcome: ending };
  const isWatched = (address) => rules.watched?.some(({ from, to }) => address >= from && address <= to) ?? true;
  const syndrome = [...new Set([...words.keys(), ...sound.words.keys()])]
    .filter((address) => isWatched(address) && words.get(address) !== sound.words.get(address))
    .sort((a, b) => a - b)
    .flatMap((address) => [0, address, words.get(address) ?? 0]);
  const ended = syndrome.length > 0 ? Outcome.Wrong : Outcome.Masked;
  return { outcome: ending === 'end' ? ended : ending, syndrome };
}

const plain = (protocol, more) => ({ buses: [{ ...BUS, protocol, ...more }], tie: { ack: 0 } });
const handshake = (more) => ({ buses: [{ ...HANDSHAKE, ...more }] });
const protocol = (PROTOCOL, more) => ({ parameters: { PROTOCOL, ...more } });
const withAdapter = (text) => ({ ...protocol(3), files: { 'a.v': text } });

const CORE = readFileSync(new URL('small_core.v', import.meta.url), 'utf8');
/** Its request depends on its acknowledge, though never in effect. */
const RINGED = `${CORE}
  module ringed (input clk, rst_n, ack, mode, output req, fetching, output [3:0] strobes, output [31:0] addr, wdata, input [31:0] rdata);
    wire asks;
    assign req = mode ? ack ^ rdata[0] : asks;
    small_core #(2) core (.clk(clk), .rst_n(rst_n), .req(asks), .fetching(fetching), .strobes(strobes), .addr(addr), .wdata(wdata), .rdata(rdata), .ack(ack));
  endmodule`;
const ringed = { sources: 'core.v', parameters: {}, files: { 'core.v': RINGED } };

const BOARDS = [
  ['an asynchronous bus', plain('asynchronous', { fetch: 'fetching' }), protocol(0)],
  ['a synchronous bus of words', plain('synchronous', { address: 'addr[31:2]', addressing: 'word' }), protocol(1)],
  ['a slow valid-ready bus', handshake({ waitStates: 3 }), protocol(2)],
  [
    'Wishbone, big-endian',
    { ...handshake({ protocol: 'wishbone', write: 'we', byteEnables: 'sel' }), byteOrder: 'big' },
    protocol(2, { BIG_ENDIAN: 1 }),
  ],
  ['a four-phase bus', handshake({ protocol: 'four-phase' }), protocol(3)],
  ['an immediate four-phase bus', handshake({ protocol: 'four-phase', waitStates: 0 }), protocol(3)],
  ['an unaligned bus that wraps', handshake({ address: 'addr[9:0]', addressing: 'unaligned' }), protocol(2)],
  [
    'a map with ROM, and results in one word',
    {
      ...handshake({}),
      memory: [
        { from: 0, to: 0xff, access: 'rx' },
        { from: 0x200, to: 0x2ff, access: 'rw' },
      ],
      results: [{ from: 0x208, to: 0x20b }],
    },
    protocol(2),
  ],
  [
    'an adapter',
    { adapter: 'a.v', buses: [{ ...BUS, protocol: 'synchronous', request: 'go' }] },
    withAdapter(`module slow (input clk, rst_n, req, output reg ack, output go);
      assign go = req && !ack;
      always @(posedge clk) ack <= rst_n && req;
    endmodule`),
  ],
  ['a ring through the board', { ...handshake({}), tie: { mode: 0 } }, ringed],
  ['a trap vector that is entered twice', { ...handshake({}), trapVector: 0x10 }, protocol(2)],
  ['a halt signal that stays low', { ...handshake({}), halt: { signal: 'stopped' } }, protocol(2)],
  ['a halt signal', { ...handshake({}), halt: { signal: 'stopped' } }, protocol(2), `${BODY}\n ebreak`],
  ['a halt address', { ...handshake({}), halt: { address: 0x208 } }, protocol(2)],
];

describe('each outcome and syndrome is that of a plain run of the faulty core', () => {
  test.each(BOARDS.map((board, index) => [board[0], index]))('on %s', async (name, index) => {
    const [, settings, options, text = PROGRAM] = BOARDS[index];
    const { design, processor } = await attach(smallProject(settings, options), 'variable');
    const init = index % 2 ? '1' : '0';
    const program = programOf(processor, text);
    const run = runProgram(processor, program, init, () => {});
    // This core never fetches past its halt, so each run would wait 10,000 cycles there.
    const rules = { ...rulesOf(processor, run, {}), patience: { ...CAREFUL, cycles: 100 } };
    const sound = plainRun(processor.board, run.start, rules, init);
    const observed = new ClosedLoop(processor.board, design.faults, { init, jobs: 1 }).run(run.start, rules, {
      syndromes: true,
    });

    const step = Number(process.env.FAULT_STEP ?? 47);
    const seen = new Set();
    for (let fault = index % step; fault < design.faults.length; fault += step) {
      const { outcome, syndrome } = plainOutcome(processor.board, run.start, rules, init, sound, design.faults[fault]);
      expect([fault, observed.outcomes[fault]]).toEqual([fault, outcome]);
      if (syndrome) expect([fault, ...(observed.syndromes[fault] ?? [])]).toEqual([fault, ...syndrome]);
      seen.add(outcome);
    }
    expect(seen.size).toBeGreaterThanOrEqual(3);
    expect(boardCircuit(processor.board).cuts.length > 0).toBe(options === ringed);
  });
});

describe.each(['transition', 'seu'])('%s faults end as in a plain run of the faulty core', (type) => {
  test.each([2, 4].map((index) => [BOARDS[index][0], index]))('on %s', async (_, index) => {
    const [, settings, options] = BOARDS[index];
    const { design, processor } = await attach(smallProject(settings, options), 'variable');
    // Most faults then leave the sound run from a later checkpoint, where they have something to remember.
    const program = programOf(processor, `li x2, 25\nwait: addi x2, x2, -1\nbne x2, x0, wait\n${PROGRAM}`);
    const run = runProgram(processor, program, '0', () => {});
    const { faults: bits } = upsetDesign(design);
    const upsets = sampleUpsets(bits, bits.length, run.cycles, { size: 3000, seed: index });
    const faults = type === 'seu' ? upsets : transitionDesign(design).faults;
    const rules = { ...rulesOf(processor, run, {}), patience: { ...CAREFUL, cycles: 100 } };
    const sound = plainRun(processor.board, run.start, rules, '0');
    const { outcomes, divergedAt } = new ClosedLoop(processor.board, faults, { init: '0', jobs: 1 }).run(
      run.start,
      rules,
    );

    const step = Number(process.env.FAULT_STEP ?? 13);
    const checked = [...faults.keys()].filter((fault) => divergedAt[fault] >= 0).filter((_, at) => at % step === 0);
    const plainly = checked.map(
      (fault) => plainOutcome(processor.board, run.start, rules, '0', sound, faults[fault]).outcome,
    );
    expect(checked.map((fault) => outcomes[fault])).toEqual(plainly);
    expect(new Set(plainly).size).toBeGreaterThanOrEqual(3);
    expect(checked.some((fault) => divergedAt[fault] >= 128)).toBe(true);
  });
});

describe('on the shipped MIPS core', () => {
  const COUNTING = `
    li $2, 100
    mult $2, $2
    mflo $3
again:
    addu $3, $3, $2
    addiu $2, $2, -1
    bne $2, $0, again
    sw $3, 0x400($0)
    b .
    nop
    .org 0x1900
    sw $2, 0x404($0)
    j 0x1c
    nop`;
  const observe = async (options) => {
    const { design, processor } = await attach('mips', 'statement');
    const faults = design.faults.filter((_, index) => index % 2 === 0);
    return observeMemory(processor, programOf(processor, COUNTING), faults, { init: '0', jobs: 1, ...options });
  };

  test('threads change nothing', async () => {
    const [alone, shared] = [await observe({ syndromes: true }), await observe({ syndromes: true, jobs: 3 })];
    expect(new Set(alone.outcomes).size).toBe(4);
    expect(shared.outcomes).toEqual(alone.outcomes);
    expect(shared.syndromes.map(String)).toEqual(alone.syndromes.map(String));
  });

  test('following a slide by its address alone changes nothing', async () => {
    const { follow } = Slides.prototype;
    const asked = [];
    const spy = vi.spyOn(Slides.prototype, 'follow').mockImplementation(function (sliders) {
      follow.call(this, sliders);
      asked.push(
        ...sliders.map(({ run }) => ({ hangs: run.outcome === Outcome.Hang, lands: run.followFrom < Infinity })),
      );
    });
    const followed = await observe({ syndromes: true, timeout: 2500 });
    spy.mockImplementation(() => {});
    const simulated = await observe({ syndromes: true, timeout: 2500 });
    spy.mockRestore();
    expect(asked.filter(({ hangs }) => hangs).length).toBeGreaterThan(20);
    expect(asked.filter(({ lands }) => lands).length).toBeGreaterThan(20);
    expect(followed.outcomes).toEqual(simulated.outcomes);
    expect(followed.syndromes.map(String)).toEqual(simulated.syndromes.map(String));
  });

  test('an unknown power-up state and a time-out that the sound run misses are refused', async () => {
    expect(await refusalOf(() => observe({ init: 'x' }))).toContain('unknown power-up state');
    expect(await refusalOf(() => observe({ timeout: 100 }))).toContain('the time-out of 100 cycles is shorter');
  });
});

test('transposing swaps rows and columns', () => {
  const block = Int32Array.from({ length: 32 }, (_, row) => Math.imul(row + 1, 0x9e3779b1));
  const expected = block.map((_, row) =>
    block.reduce((sum, word, column) => sum | (((word >>> row) & 1) << column), 0),
  );
  transpose(block);
  expect(block).toEqual(expected);
});
