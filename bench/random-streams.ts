// Plain random instruction streams, as a short script of a user's would write them: no fragments and no structure.
import { seeded } from '../src/source/seeded.js';

const hex = (value: number): string => `0x${value.toString(16)}`;

function draws(seed: number) {
  const random = seeded(`stream ${seed}`);
  const below = (count: number): number => Math.floor(random() * count);
  const pick = (words: string): string => words.split(' ')[below(words.split(' ').length)];
  return { below, pick };
}

/** About `cycles` long on the shipped MIPS core. Every register feeds every other, and one instruction in six stores. */
export function mipsStream(seed: number, cycles: number): string {
  const { below, pick } = draws(seed);
  const reg = (): string => `$${1 + below(31)}`;
  const cell = (size: number): string => `${hex(0x6000 + size * below(1024 / size))}($0)`;
  const lines = ['.set noreorder', '.set noat'];
  for (let number = 1; number < 32; number++) lines.push(`li $${number}, ${hex(below(2 ** 32))}`);
  lines.push('mthi $1', 'mtlo $2');
  const plain = (): string =>
    `${pick('addu subu and or xor nor slt sltu sllv srlv srav')} ${reg()}, ${reg()}, ${reg()}`;
  let spent = 72;
  const add = (line: string, extraCycles: number): void => {
    lines.push(line);
    spent += extraCycles;
  };
  for (; spent < cycles; spent++) {
    const kind = below(100);
    if (kind < 30) lines.push(plain());
    else if (kind < 38) lines.push(`${pick('andi ori xori')} ${reg()}, ${reg()}, ${hex(below(65536))}`);
    else if (kind < 46) lines.push(`${pick('addiu addiu slti sltiu')} ${reg()}, ${reg()}, ${below(65536) - 32768}`);
    else if (kind < 52) lines.push(`${pick('sll srl sra')} ${reg()}, ${reg()}, ${below(32)}`);
    else if (kind < 60) add(`li ${reg()}, ${hex(below(2 ** 32))}`, 1);
    else if (kind < 73) lines.push(`sw ${reg()}, ${cell(4)}`);
    else if (kind < 77) lines.push(below(2) ? `sb ${reg()}, ${cell(1)}` : `sh ${reg()}, ${cell(2)}`);
    else if (kind < 84) lines.push(`${pick('lw lw lh lhu lb lbu')} ${reg()}, ${cell(4)}`);
    else if (kind < 88) lines.push(`${pick('mult multu')} ${reg()}, ${reg()}`);
    else if (kind < 95) lines.push(`${pick('mfhi mflo')} ${reg()}`);
    else if (kind < 99) {
      lines.push(`${pick('beq bne')} ${reg()}, ${reg()}, over_${spent}`, plain(), plain(), `over_${spent}:`);
      spent += 1.5;
    } else if (below(2)) add(`${pick('div divu')} $0, ${reg()}, ${reg()}`, 24);
    spent = Math.round(spent + (below(2) - 0.5) / 2);
  }
  return [...lines, 'done: b done', 'nop', ''].join('\n');
}

/** Likewise for the 8051. */
export function mcs51Stream(seed: number, instructions: number): string {
  const { below, pick } = draws(seed);
  const direct = (): string => hex(below(32) + 0x20);
  const source = (): string => [`r${below(8)}`, direct(), `#${below(256)}`][below(3)];
  const lines = ['.area PROGRAM (ABS,CODE)', '.org 0'];
  for (let address = 0; address < 0x40; address++) lines.push(`mov ${hex(address)}, #${below(256)}`);
  const kinds = [
    () => `${pick('add addc subb anl orl xrl mov')} a, ${source()}`,
    () => `${pick('add addc subb xrl xch')} a, r${below(8)}`,
    () => `${pick('rl rr rlc rrc swap cpl da inc dec')} a`,
    () => `mov ${below(2) ? `r${below(8)}` : direct()}, ${below(2) ? 'a' : `#${below(256)}`}`,
    () => `${pick('setb clr cpl')} ${below(4) ? hex(below(128)) : 'c'}`,
    () => (below(2) ? `mov b, #${1 + below(255)}\n${pick('mul div')} ab` : `mov p${below(4)}, ${pick('a b psw')}`),
    () => `mov dptr, #${hex(below(65536))}\nmovx @dptr, a`,
  ];
  for (let count = 0; count < instructions; count++) lines.push(kinds[below(kinds.length)]());
  return [...lines, 'done: sjmp done', ''].join('\n');
}
