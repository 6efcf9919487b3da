import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runTool, scratch } from '../support/tools.js';

export const GNU_TOOLS = ['as', 'ld', 'objcopy', 'nm'].map((tool) => `mipsel-linux-gnu-${tool}`);

const LINKER_SCRIPT = `
  PHDRS { all PT_LOAD FLAGS(7); }
  SECTIONS { .text 0 : { *(.text) } :all /DISCARD/ : { *(.MIPS.abiflags) *(.reginfo) } }`;

/** Assembles and links at address 0, exactly as written. The executable's one segment is writable. */
export function gnuAssemble(source) {
  const [as, ld, objcopy, nm] = GNU_TOOLS;
  const cwd = scratch({
    'program.s': `.set noreorder\n.set noat\n${source}\n`,
    'link.ld': LINKER_SCRIPT,
  });
  runTool(as, ['-march=mips1', '-o', 'program.o', 'program.s'], { cwd });
  runTool(ld, ['-e', '0', '-T', 'link.ld', '-o', 'program', 'program.o'], { cwd });
  runTool(objcopy, ['-O', 'binary', '-j', '.text', 'program', 'program.bin'], { cwd });
  const symbols = [...runTool(nm, ['program'], { cwd }).matchAll(/^\w*(\w{8}) \w (\w+)$/gm)];
  return {
    executable: join(cwd, 'program'),
    image: readFileSync(join(cwd, 'program.bin')),
    labels: Object.fromEntries(symbols.map(([, address, name]) => [name, parseInt(address, 16)])),
  };
}
