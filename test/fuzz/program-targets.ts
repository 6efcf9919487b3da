// The readers of programs, and of the YAML files that describe a processor.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { freeAreas } from '../../src/generate/areas.js';
import { instantiate, uniformly } from '../../src/generate/fragment.js';
import { RandomSource } from '../../src/generate/random-source.js';
import { libraryOf, vocabularyOf } from '../../src/generate/vocabulary.js';
import { assemble } from '../../src/isa/assemble.js';
import { imageFiles } from '../../src/isa/image-write.js';
import { loadIsa } from '../../src/isa/load.js';
import { loadProgram } from '../../src/isa/program.js';
import type { Processor } from '../../src/processor/processor.js';
import { processorOf } from '../../src/project/program-test.js';
import { Project } from '../../src/project/project.js';
import { resolveSettings } from '../../src/project/settings.js';
import type { Warn } from '../../src/source/diagnostic.js';
import { packagePath } from '../../src/source/package-path.js';
import { SourceFile } from '../../src/source/source-file.js';
import { GNU_DIRECTIVES, INTEL_PROGRAM, MIPS_PROGRAM, RISCV_PROGRAM, SDAS_PROGRAM } from '../isa/samples.js';
import { samplesOf, type Target, writeAll } from './fuzz.js';

const LAYOUT = { byteOrder: 'big', wordBytes: 4, base: 0, origin: 0 } as const;

/** Big-endian MIPS: one segment, and sections for code, symbols and their names. */
function smallElf(): Buffer {
  const words = [
    [0x7f454c46, 0x01020100, 0, 0, 0x00020008, 1, 0, 52, 112, 0, 0x00340020, 0x00010028, 0x00030000],
    [1, 84, 0, 0, 8, 8, 5, 4],
    [0x1000ffff, 0],
    [1, 0, 0, 0x10000001, 0x00676f00],
    [0, 1, 6, 0, 84, 8, 0, 0, 4, 0],
    [0, 2, 0, 0, 92, 16, 2, 0, 4, 16],
    [0, 3, 0, 0, 108, 4, 0, 0, 1, 0],
  ].flat();
  return Buffer.from(Uint32Array.from(words).buffer).swap32();
}

const MORE_ISA = `symbols: { port: 0x80 }
keywords: [pc]
bitAddresses: [{ from: 0x20, to: 0x2f, step: 1, first: 0 }]
functions: { high: x >> 8 & 0xff, '%pair': { value: high(x - .), pairsWith: high } }
`;
const TINY_PROGRAM =
  'top: li r1, 5\nli r1, high top\ninc r2\nld r1, [lr + 2]\nbnz r2, top\n.word port, 0x20.1\n.balign 16';

const CORE = `module core #(parameter W = 8) (input clk, rst, irq, ack, input [31:0] rdata, output reg [W-1:0] addr, output [31:0] wdata, output [3:0] we, output req, stop);
  inverter u (ack, req);
  always @(posedge clk) addr <= rst ? 0 : addr + \`STEP;
  assign {wdata, we, stop} = {rdata, addr[3:0], irq};
endmodule
module inverter(input a, output y); assign y = ~a; endmodule`;

const PROJECT = `format: 1
sources: ['*.v']
top: core
includeDirs: .
defines: { STEP: 4, FAST: }
parameters: { W: 12 }
clock: &clock clk
reset: { name: rst, level: 1, cycles: 2 }
exclude: 'u*'
init: x
areas: { core: 2.5 }
processor:
  isa: isa.yaml
  macros: macros.yaml
  byteOrder: little
  resetVector: 0x0
  trapVector: 0x8_0
  cycleLimit: 1000
  tie: { irq: 0 }
  lacks: { registers: x3, instructions: [nop] }
  memory:
    - &region { from: 0, to: 0x3ff, access: rx }
    - { <<: *region, from: 0x400, to: 0x7ff, access: rw }
  buses:
    - protocol: valid-ready
      address: addr[11:0]
      readData: rdata
      writeData: wdata
      write: we
      request: req
      acknowledge: ack
`;

const ISA = `{ format: 1, name: own, byteOrder: little, addressBits: 32, wordBytes: 4, unitBytes: 1, halts: [nop],
  registers: { general: { prefix: x, count: 4 } }, instructions: { nop: '00000000' } }`;

const MACROS = `format: 1
kinds:
  reg: { register: general, except: [x0] }
  word: { bits: 32, signed: true }
  step: { from: -2, to: 8, align: 2 }
  cell: { address: data, size: 4, align: 4 }
  odd: { illegal: 1 }
program:
  jump: j {target}
  prologue: |
    @for r in reg
      li {r}, 0
    @end
  end: j .
snippets:
  observe:
    takes: [r]
    with: { at: cell }
    code: sw {r}, {at}
macros:
  - name: '{op}'
    each: { op: [add, xor] }
    tests: the result for {x}
    with: { a: reg, x: word, c: { choice: [1, b] } }
    code: |
      @let y = x > 0 ? ~x << 2 : step % 3
      @either
        {op} {a}, {y & 0xff}, {c}
      @or
        {over}: {op} {y as general}, {over}
      @end
      @for i in 1..3
        @if i == 2
          .byte {odd}
        @else
          @observe a
        @end
      @end
      @at 0x200
        ret
      @end
`;

const PROCESSOR = { 'project.yaml': PROJECT, 'core.v': CORE, 'isa.yaml': ISA, 'macros.yaml': MACROS };

async function attach(path: string, warn: Warn): Promise<Processor> {
  const project = await Project.open(await resolveSettings([path], {}, warn), { warn });
  return processorOf(project, (await project.load('statement')).circuit);
}

/** A processor that needs no time to load. */
export function smallProcessor(folder: string): Promise<Processor> {
  writeAll(folder, PROCESSOR);
  return attach(join(folder, 'project.yaml'), () => {});
}

export const PROGRAM_TARGETS: readonly Target[] = [
  {
    name: 'assembly',
    share: 10_000,
    prepare: () => {
      const isas = { mips: loadIsa('mips1'), riscv: loadIsa('rv32i'), intel: loadIsa('mcs51') };
      const files = {
        'mips.s': MIPS_PROGRAM,
        'mips.asm': GNU_DIRECTIVES,
        'riscv.s': RISCV_PROGRAM,
        'intel.s': SDAS_PROGRAM,
        'intel.asm': INTEL_PROGRAM,
      };
      return {
        samples: samplesOf(files),
        read: (path, warn) =>
          loadProgram(path, isas[/(\w+)\.\w+$/.exec(path)![1] as keyof typeof isas], { ...LAYOUT, warn }),
      };
    },
  },
  {
    name: 'images',
    share: 6000,
    prepare: () => {
      const isa = loadIsa('mips1');
      const image = assemble(isa, 'li $2, 0x12345678\n.org 0x10000\n.word 1, 2, 3, 4, 5');
      const [hex, ihx] = ['p.hex', 'p.ihx'].map((name) => imageFiles(image, name, LAYOUT)[0].content);
      return {
        samples: samplesOf({ 'p.hex': `// words\n${hex}`, 'p.ihx': ihx, 'p.elf': smallElf() }),
        read: (path, warn) => imageFiles(loadProgram(path, isa, { ...LAYOUT, warn }), 'out.bin', LAYOUT),
      };
    },
  },
  {
    name: 'ISA files',
    share: 3000,
    prepare: () => ({
      samples: samplesOf({
        'isa.yaml':
          /```yaml\n(format: 1[^]*?)```/.exec(readFileSync(packagePath('docs', 'isa.md'), 'utf8'))![1] + MORE_ISA,
      }),
      read: (path) => assemble(loadIsa(path), new SourceFile('p.s', TINY_PROGRAM)),
    }),
  },
  {
    name: 'project files',
    share: 3000,
    prepare: () => ({ samples: samplesOf(PROCESSOR, ['project.yaml']), read: attach }),
  },
  {
    name: 'macro libraries',
    share: 3000,
    prepare: async (folder) => {
      const attached = await smallProcessor(folder);
      const areas = freeAreas(attached, { main: { from: 0, to: 0xff }, fixed: [] });
      return {
        samples: samplesOf({ 'macros.yaml': MACROS }),
        read: (path, _, input) => {
          const processor = { ...attached, folder: dirname(path) };
          const vocabulary = vocabularyOf(processor, libraryOf(processor), areas);
          const choose = uniformly(new RandomSource(String(input)));
          return vocabulary.library.macros.map((macro) => instantiate(vocabulary, macro, choose));
        },
      };
    },
  },
];
