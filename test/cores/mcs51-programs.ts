import { choices, times } from './random.js';

export const OPCODES = times(256, (opcode) => opcode).filter((opcode) => opcode !== 0xa5);

/**
 * The operand bytes of columns 0 to 5 and of the @Ri and Rn columns, a row of the opcode map a line: `d`irect address,
 * `b`it address, `i`mmediate, `r`elative offset. Absolute jumps and calls are built apart.
 */
const OPERANDS = `
  -  - -  -  -  d  -  -
  br - -  -  -  d  -  -
  br - -  -  i  d  -  -
  br - -  -  i  d  -  -
  r  - d  di i  d  -  -
  r  - d  di i  d  -  -
  r  - d  di i  d  -  -
  r  - b  -  i  di i  i
  r  - b  -  -  dd d  d
  ii - b  -  i  d  -  -
  b  - b  -  -  -  d  d
  b  - b  -  ir dr ir ir
  d  - b  -  -  d  -  -
  d  - b  -  -  dr -  r
  -  - -  -  -  d  -  -
  -  - -  -  -  d  -  -`
  .trim()
  .split('\n')
  .map((row) => row.trim().split(/ +/));

function operandsOf(opcode) {
  const column = opcode & 15;
  return OPERANDS[opcode >> 4][column < 6 ? column : column < 8 ? 6 : 7].replace('-', '');
}

const [SP, DPL, DPH, PSW, ACC, B] = [0x81, 0x82, 0x83, 0xd0, 0xe0, 0xf0];
const BIT_ADDRESSABLE = [0x80, 0x90, 0xa0, 0xb0, PSW, ACC, B];
const CORNERS = [0x00, 0x01, 0x09, 0x0a, 0x0f, 0x10, 0x7f, 0x80, 0x90, 0x99, 0x9a, 0xf0, 0xfa, 0xfe, 0xff];
const [LJMP, LCALL, RET, RETI, JMP_INDEXED, SJMP, PUSH, POP] = [0x02, 0x12, 0x22, 0x32, 0x73, 0x80, 0xc0, 0xd0];
const [XRL_DIRECT, XRL_A, MOVC_PC, MOVC_DPTR] = [0x63, 0x64, 0x83, 0x93];
const [MOV_A, MOV_DIRECT, MOV_R0, COPY_DIRECT, MOV_DPTR] = [0x74, 0x75, 0x78, 0x85, 0x90];

/** Fragments run in pieces of this size, which lie anywhere in the 64 kB. */
const ISLAND = 512;
const ROUNDS = 3;

/**
 * A program that fills the internal RAM, runs every opcode three times in random order, and ends in `sjmp .`.
 * It keeps to what the architecture defines: indirect addresses below 128, and only the registers that the core has.
 */
export function random8051Program(seed) {
  const { below, chance, pick, shuffled } = choices(seed);
  const code = Buffer.from(times(0x10000, () => below(256)));
  const islands = shuffled(times(0x10000 / ISLAND - 1, (index) => (index + 1) * ISLAND));
  let at = 0;

  const emit = (...bytes) => bytes.forEach((value) => (code[at++] = value));
  const split = (address) => [address >> 8, address & 255];
  const byte = () => (chance(0.4) ? pick(CORNERS) : below(256));
  const direct = () => (chance(0.5) ? below(128) : pick([...BIT_ADDRESSABLE, SP, DPL, DPH]));
  const bit = () => (chance(0.5) ? below(128) : pick(BIT_ADDRESSABLE) + below(8));

  // Two instructions that change nothing in a real 8051. ucsim needs them after a write to PSW: it may miss a change of
  // register bank made through a bit address, and lets the parity flag be overwritten until A is next written.
  const refreshPsw = () => emit(XRL_DIRECT, PSW, 0, XRL_A, 0);

  function setStack() {
    const top = 2 + below(123);
    emit(MOV_DIRECT, SP, top);
    return top;
  }

  const isLong = (opcode) => opcode === LJMP || opcode === LCALL;

  // An absolute jump or call over the next `gap` bytes.
  function absolute(opcode, gap) {
    if (isLong(opcode)) emit(opcode, ...split(at + 3 + gap));
    else emit(opcode, (at + 2 + gap) & 255);
  }

  // Moves to an unused island whose first 256 bytes, or last, are those that an AJMP or ACALL opcode names.
  function enterPage(opcode) {
    const page = opcode >> 5;
    const index = islands.findIndex((start) => ((start >> 9) & 3) === page >> 1);
    const start = islands.splice(index, 1)[0] + (page & 1) * 256 + below(32);
    emit(LJMP, ...split(start));
    at = start;
  }

  function call(opcode) {
    setStack();
    absolute(opcode, 2);
    emit(SJMP, 1, pick([RET, RETI]));
  }

  function jump(opcode) {
    const gap = below(6);
    absolute(opcode, gap);
    at += gap;
  }

  function computedJump(opcode) {
    const target = at + 16 + below(6);
    if (opcode === JMP_INDEXED) {
      const index = byte();
      emit(MOV_A, index, MOV_DPTR, ...split((target - index) & 0xffff));
    } else {
      const top = setStack();
      emit(MOV_DIRECT, top, target >> 8, MOV_DIRECT, top - 1, target & 255);
    }
    emit(opcode);
    at = target;
  }

  function plain(opcode) {
    const kinds = operandsOf(opcode);
    const operands = [...kinds.replace('r', '')].map((kind) => ({ d: direct, b: bit, i: byte })[kind]());
    // Equal operands would otherwise be rare in CJNE.
    if (kinds === 'ir' && chance(0.4)) emit(opcode === 0xb4 ? MOV_A : opcode - 0x40, operands[0]);
    const length = 2 + operands.length;
    if (!kinds.endsWith('r')) emit(opcode, ...operands);
    else if (chance(0.5)) emit(opcode, ...operands, 1, 0x00);
    else emit(SJMP, 2, SJMP, length, opcode, ...operands, -(length + 2) & 255);
    if (operands.some((operand) => (operand & 0xf8) === PSW)) refreshPsw();
  }

  function fragment(opcode) {
    if (chance(0.1)) emit(COPY_DIRECT, PSW, below(128));
    if (chance(0.4)) emit(MOV_A, byte());
    if (chance(0.2)) emit(MOV_DIRECT, pick([B, DPL, DPH]), byte());
    if (chance(0.1)) {
      emit(MOV_DIRECT, PSW, below(256));
      refreshPsw();
    }
    if ((opcode & 0x0e) === 0x06) emit(MOV_R0 + (opcode & 1), below(128));
    // ucsim reads 0 where a table's address wraps past 0xffff.
    if (opcode === MOVC_DPTR) emit(MOV_DPTR, ...split(below(0xff00)));
    if (opcode === MOVC_PC && at > 0xfe00) emit(MOV_A, below(16));
    if (opcode === PUSH || opcode === POP) setStack();
    if ((opcode & 0x0f) === 0x01) enterPage(opcode);

    if (opcode === LCALL || (opcode & 0x1f) === 0x11) call(opcode);
    else if (opcode === LJMP || (opcode & 0x1f) === 0x01) jump(opcode);
    else if ([RET, RETI, JMP_INDEXED].includes(opcode)) computedJump(opcode);
    else plain(opcode);
  }

  for (let address = 0; address < 128; address++) emit(MOV_DIRECT, address, byte());
  for (const opcode of times(ROUNDS, () => shuffled(OPCODES)).flat()) {
    if (at % ISLAND > ISLAND - 64) {
      const start = islands.pop();
      emit(LJMP, ...split(start));
      at = start;
    }
    fragment(opcode);
  }
  emit(SJMP, 0xfe);
  // Nothing pulls P2 low, because it carries the high address byte of MOVX @Ri.
  const pins = times(4, (port) => (port === 2 ? 255 : below(256) | below(256)));
  return { code, xdata: Buffer.from(times(0x10000, () => below(256))), pins };
}
