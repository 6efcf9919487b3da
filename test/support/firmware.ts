// Builds C firmware around a written library with the platform's real compiler. Tests and benchmarks both use it.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Segment } from '../../src/isa/image.js';
import { loadIsa } from '../../src/isa/load.js';
import { loadProgram } from '../../src/isa/program.js';
import type { BoardRun, Core } from './board/board.js';

export const COMPILERS = { mips: 'mipsel-linux-gnu-gcc', '8051': 'sdcc' };

const VERDICT = 0x7000;
const [PASSED, FAILED] = [0x5a, 0xa5];

/** The eight values live across the calls, in the registers or the internal RAM that a routine must keep. */
const main = (space: string): string => `
#include "selftest.h"
static volatile unsigned char seed;
int main(void) {
  unsigned char a, b, c, d, e, f, g, h;
  selftest_signature_t wrong;
  seed = 3;
  a = seed, b = seed + 1, c = seed + 2, d = seed + 3, e = seed + 4, f = seed + 5, g = seed + 6, h = seed + 7;
  wrong = SELFTEST_RUN_ALL();
  wrong |= (a ^ 3) | (b ^ 4) | (c ^ 5) | (d ^ 6) | (e ^ 7) | (f ^ 8) | (g ^ 9) | (h ^ 10);
  *(volatile ${space} unsigned char *)${VERDICT} = wrong ? ${FAILED} : ${PASSED};
  for (;;);
}
`;

const MIPS_START = `
  .set noreorder
  li $sp, 0x6ff0
  jal main
  nop
`;

function mipsFirmware(folder: string, address: number): string {
  writeFileSync(join(folder, 'main.c'), main(''));
  writeFileSync(join(folder, 'start.s'), MIPS_START);
  const sections = `.start 0 : { start.o(.text) } .text 0x200 : { main.o(.text* .bss*) }
    .library ${address} : { selftest.o(.text*) } /DISCARD/ : { *(.MIPS.abiflags .reginfo) }`;
  writeFileSync(join(folder, 'link.ld'), `SECTIONS { ${sections} }`);
  const flags =
    '-march=mips1 -mabi=32 -mfp32 -mno-abicalls -fno-pic -G0 -O2 -ffreestanding -std=c89 -pedantic -Wall -Werror';
  const run = (tool: string, args: string): Buffer => execFileSync(tool, args.split(' '), { cwd: folder });
  run(COMPILERS.mips, `${flags} -Wa,--fatal-warnings -c start.s main.c selftest.s`);
  run('mipsel-linux-gnu-ld', '-T link.ld -e 0 -o firmware.elf start.o main.o selftest.o');
  return 'firmware.elf';
}

function sdccFirmware(folder: string, address: number): string {
  writeFileSync(join(folder, 'main.c'), main('__xdata'));
  const run = (tool: string, args: string): Buffer => execFileSync(tool, args.split(' '), { cwd: folder });
  run('sdas8051', '-plosgff selftest.s');
  run(COMPILERS['8051'], `--Werror --iram-size 128 -Wl-bCSEG=${address} -o firmware.ihx main.c selftest.rel`);
  return 'firmware.ihx';
}

/** `folder` holds the library. On the 8051, main lies at `address` with the library behind it. */
export function buildFirmware(core: Core, folder: string, address: number): readonly Segment[] {
  const isa = loadIsa(core === 'mips' ? 'mips1' : 'mcs51');
  const file = (core === 'mips' ? mipsFirmware : sdccFirmware)(folder, address);
  const layout = { byteOrder: isa.byteOrder, wordBytes: isa.unitBytes, base: 0 };
  return loadProgram(join(folder, file), isa, { ...layout, warn: () => undefined }).segments;
}

export const passes = (run: BoardRun): boolean => run.ending === 'end' && run.byteAt(VERDICT) === PASSED;
