import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { faultsmith, read, readCsv, refusal, resultOf } from '../cli/command.js';
import { buildBoard } from '../support/board/board.js';
import { buildFirmware, COMPILERS, passes } from '../support/firmware.js';
import { missing, scratch } from '../support/tools.js';

// No caller multiplies or divides, so a fault there does the same under any.
const CASES = [
  {
    core: 'mips',
    limits: '--routine-cycles 220 --ram 0x8000..0x80ff --reserve $s1,$t0 --forbid lwl --max-cycles 600',
    addresses: [0x1000, 0xabc54],
  },
  { core: '8051', limits: '--routine-cycles 250 --ram 0x8000..0x801f --max-cycles 700', addresses: [0x100, 0x57fd] },
];
const FAULTS = '--model variable --include *muldiv* --jobs 1';

describe.each(CASES)('a library for the $core core', ({ core, limits, addresses }) => {
  const folder = scratch();
  const library = join(folder, 'lib');
  let result, manifest;
  beforeAll(() => {
    result = resultOf(folder, `generate ${core} ${limits} ${FAULTS} --sample 300 --evaluations 200 --out lib`);
    manifest = JSON.parse(read(library, 'manifest.json'));
  }, 600_000);

  test('has a manifest that agrees with its header, its limits and the result', () => {
    const { routines, limits, faults } = manifest;
    expect(manifest).toMatchObject({ format: 1, observe: 'memory', coverage: result.coverage });
    expect(routines.length).toBeGreaterThan(1);
    expect(manifest.cycles).toBeLessThanOrEqual(700);
    expect(manifest.coverage).toBeGreaterThan(50);
    // The estimate is of another model's faults, which need a closed loop of their own.
    expect(manifest.estimate).toBeGreaterThan(40);
    const header = read(library, 'selftest.h');
    for (const { name, signature, cycles, stack, coverage } of routines) {
      expect(header).toContain(`#define ${name.toUpperCase()}_SIGNATURE 0x${signature.toString(16)}U`);
      expect(cycles).toBeLessThanOrEqual(limits.routineCycles);
      expect(stack).toBeGreaterThan(0);
      expect(coverage).toBeLessThanOrEqual(manifest.coverage);
    }
    // Each routine was graded from reset, where a fault may act a little otherwise than after the routines before it.
    expect(routines.reduce((sum, { added }) => sum + added, 0) / faults.detected).toBeCloseTo(1, 1);
    expect(routines.reduce((sum, { bytes }) => sum + bytes, 0)).toBe(manifest.bytes);
  });

  test.skipIf(missing('verilator', COMPILERS[core]))(
    'called from C at two addresses, passes on the sound core and fails with just the faults that it claims',
    () => {
      const board = buildBoard(core);
      const rows = readCsv(library, 'faults.csv');
      const some = (list) => [0.1, 0.4, 0.6, 0.9].map((share) => list[Math.floor(share * list.length)]);
      const [found, missed] = [true, false].map((wanted) =>
        rows.filter((row) => (row.status === 'detected') === wanted),
      );
      for (const address of addresses) {
        const image = buildFirmware(core, library, address);
        const sound = board(image);
        expect(passes(sound)).toBe(true);
        for (const { id, status } of [...some(found), ...some(missed)]) {
          const run = board(image, { fault: Number(id), sound, timeout: 2 * sound.cycles });
          expect(passes(run), `fault ${id} at ${address}`).toBe(status !== 'detected');
        }
      }
    },
    600_000,
  );

  test.runIf(core === '8051')(
    'is graded the same again, and refused once it is edited or its limits shrink',
    () => {
      const again = resultOf(folder, `grade ${core} --library lib ${FAULTS}`);
      expect(again.faults).toEqual(result.faults);
      expect(again.library).toEqual(result.library);

      const tighter = faultsmith(folder, `grade ${core} --library lib --routine-cycles 100 --json`);
      expect(tighter.status).toBe(1);
      expect(JSON.parse(tighter.stdout).breaches[0]).toMatchObject({ routine: 'selftest_01', limit: 'routineCycles' });

      cpSync(library, join(folder, 'edited'), { recursive: true });
      writeFileSync(
        join(folder, 'edited', 'selftest.s'),
        read(library, 'selftest.s').replace(/mov +DPL, ?4/, 'mov DPL,#1'),
      );
      const edited = faultsmith(folder, `grade ${core} --library edited`);
      expect(edited.status).toBe(1);
      expect(edited.stderr).toMatch(/selftest_01 returns 0x\w*1, where the manifest has/);
    },
    600_000,
  );
});

test.each([
  [
    'generate 8051 --routine-cycles 30 --ram 0..255',
    /even a routine that tests nothing takes \d+ cycles, more than 30/,
  ],
  ['generate 8051 --ram 1k', /first and the last address/],
  ['grade 8051 --random 5 --ram 0..255', /only with --library/],
])(
  '%s is refused',
  (command, message) => {
    expect(refusal(scratch(), command)).toMatch(message);
  },
  120_000,
);
