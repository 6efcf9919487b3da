import { choices, times } from './random.js';

/** Where a random program leaves its results: a scratch area, then a log of register values. */
export const RESULTS = { from: 0xc000, bytes: 0x2000 };
const SCRATCH_BYTES = 64;
const BASE = RESULTS.from + SCRATCH_BYTES / 2;

const CORNERS = [0, 1, 2, 31, 32, 0x7fff, 0x8000, 0xffff, 0x7fffffff, 0x80000000, 0x80000001, 0xffff8000, 0xffffffff];
const ALIGNMENT = { lb: 1, lbu: 1, lh: 2, lhu: 2, lw: 4, lwl: 1, lwr: 1, sb: 1, sh: 2, sw: 4, swl: 1, swr: 1 };

/**
 * A program of every user instruction that raises no exception. It ends with Linux's `write` of its results and `exit`,
 * so one image runs in qemu and on the core, where the first system call reaches a `b .` at the exception vector.
 */
export function randomMipsProgram(seed, fragments = 600) {
  const { below, chance, pick, shuffled } = choices(seed);
  const all = times(31, (index) => `$${index + 1}`);
  // Two registers are set aside, different ones for each seed. Links go to $31, so it is neither.
  const [base, counter, ...free] = [...shuffled(all.slice(0, 30)), '$31'];
  // Working in a few registers at a time makes most neighbours depend on each other.
  const pool = free.slice(0, 4);
  let labels = 0;
  let logged = 0;

  const word = () => (chance(0.3) ? pick(CORNERS) : below(2 ** 32) >>> (chance(0.3) ? below(32) : 0));
  const unsigned = () => word() & 0xffff;
  const signed = () => (unsigned() << 16) >> 16;
  const writable = () => pick(pool);
  const any = () => (chance(0.07) ? '$0' : writable());
  const other = (taken) => pick([...pool, free[0], free[1]].filter((register) => register !== taken));
  const label = () => `L${labels++}`;
  const constant = (register, value) => [
    `lui ${register}, ${value >>> 16}`,
    `ori ${register}, ${register}, ${value & 0xffff}`,
  ];
  const log = (register) => `sw ${register}, ${SCRATCH_BYTES / 2 + 4 * logged++}(${base})`;

  function access(pointer, span) {
    const [name, alignment] = pick(Object.entries(ALIGNMENT));
    return `${name} ${any()}, ${(below(span) - SCRATCH_BYTES / 2) & -alignment}(${pointer})`;
  }

  const single = () =>
    pick([
      () => `${pick(['addu', 'subu', 'and', 'or', 'xor', 'nor', 'slt', 'sltu'])} ${any()}, ${any()}, ${any()}`,
      () => `${pick(['sllv', 'srlv', 'srav', 'addu', 'xor'])} ${any()}, ${any()}, ${any()}`,
      () => `${pick(['sll', 'srl', 'sra'])} ${any()}, ${any()}, ${below(32)}`,
      () => `${pick(['addiu', 'slti', 'sltiu'])} ${any()}, ${any()}, ${signed()}`,
      () => `${pick(['andi', 'ori', 'xori'])} ${any()}, ${any()}, ${unsigned()}`,
      () => `lui ${any()}, ${unsigned()}`,
      () => `${pick(['mult', 'multu'])} ${any()}, ${any()}`,
      () => `${pick(['mfhi', 'mflo', 'mfhi', 'mflo', 'mthi', 'mtlo'])} ${any()}`,
      () => access(base, SCRATCH_BYTES),
      () => access(base, SCRATCH_BYTES),
      () => log(writable()),
    ])();
  const few = () => times(below(4), single);

  // Halved operands cannot overflow.
  function trapping() {
    const [a, b] = [writable(), writable()];
    const operation = chance(0.3) ? `addi ${any()}, ${a}, ${signed()}` : `${pick(['add', 'sub'])} ${any()}, ${a}, ${b}`;
    return [`sra ${a}, ${a}, 1`, `sra ${b}, ${b}, 1`, operation];
  }

  // The architecture leaves division by zero undefined.
  function hiLo() {
    const b = writable();
    const operation = `${pick(['div $0,', 'divu $0,', 'mult', 'multu'])} ${any()}, ${b}`;
    const [high, low] = [writable(), writable()];
    return [
      `ori ${b}, ${b}, ${1 << below(16)}`,
      operation,
      ...few(),
      `mfhi ${high}`,
      log(high),
      `mflo ${low}`,
      log(low),
    ];
  }

  function computedAccess() {
    const pointer = writable();
    const reloaded = chance(0.4) ? [`sw ${pointer}, 0(${base})`, `lw ${pointer}, 0(${base})`] : [];
    const address = [`andi ${pointer}, ${any()}, 28`, `addu ${pointer}, ${pointer}, ${base}`];
    return [...address, ...reloaded, access(pointer, SCRATCH_BYTES / 2)];
  }

  function throughRegister(target) {
    const pointer = writable();
    const reloaded = chance(0.4) ? [`sw ${pointer}, 4(${base})`, `lw ${pointer}, 4(${base})`] : [];
    const jump = chance(0.5) ? `jr ${pointer}` : `jalr ${other(pointer)}, ${pointer}`;
    return [`ori ${pointer}, $0, %lo(${target})`, ...reloaded, jump];
  }

  function forward() {
    const target = label();
    const branch = pick([
      () => [`${pick(['beq', 'bne'])} ${any()}, ${any()}, ${target}`],
      () => [`${pick(['blez', 'bgtz', 'bltz', 'bgez'])} ${any()}, ${target}`],
      () => [`${pick(['bltzal', 'bgezal'])} ${other('$31')}, ${target}`],
      () => [`${pick(['j', 'jal'])} ${target}`],
      () => throughRegister(target),
    ])();
    return [...branch, single(), log(base), ...few(), `${target}:`, ...(chance(0.3) ? [log('$31')] : [])];
  }

  function loop() {
    const top = label();
    const back = pick([`bne ${counter}, $0, ${top}`, `bgtz ${counter}, ${top}`, `bgez ${counter}, ${top}`]);
    const count = `addiu ${counter}, ${counter}, -1`;
    return [`ori ${counter}, $0, ${1 + below(3)}`, `${top}:`, ...few(), count, back, single()];
  }

  function retire() {
    const slot = below(pool.length);
    const old = pool[slot];
    pool[slot] = pick(free);
    return [log(old), ...(chance(0.5) ? constant(pool[slot], word()) : [])];
  }

  const kinds = [few, few, few, few, trapping, hiLo, computedAccess, forward, forward, forward, loop, retire, retire];
  return [
    ...['j start', 'nop', '.org 0x80', 'b .', 'nop', 'start:'],
    ...all.flatMap((register) => constant(register, register === base ? BASE : word())),
    ...[`mthi ${any()}`, `mtlo ${any()}`],
    ...times(fragments, () => pick(kinds)()).flat(),
    ...[...all.map(log), `mfhi ${counter}`, log(counter), `mflo ${counter}`, log(counter)],
    ...['ori $2, $0, 4004', 'ori $4, $0, 1', `ori $5, $0, ${RESULTS.from}`, `ori $6, $0, ${RESULTS.bytes}`, 'syscall'],
    ...['ori $2, $0, 4001', 'ori $4, $0, 0', 'syscall'],
    `.org ${RESULTS.from}`,
    ...times(SCRATCH_BYTES / 4, () => `.word ${word()}`),
    `.space ${RESULTS.bytes - SCRATCH_BYTES}`,
  ].join('\n');
}
