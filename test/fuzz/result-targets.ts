// The readers of what earlier runs, other tools and testers wrote.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { mergeParts } from '../../src/campaign/merge.js';
import { mergeReport, mergeResult } from '../../src/campaign/merge-result.js';
import { readPart } from '../../src/campaign/read-result.js';
import { readResponse } from '../../src/diagnose/response.js';
import { listedFaults, readFaultList } from '../../src/exchange/read.js';
import { hopeList, z01xList } from '../../src/exchange/write.js';
import { assemble } from '../../src/isa/assemble.js';
import { Project } from '../../src/project/project.js';
import { NO_SETTINGS } from '../../src/project/settings.js';
import { faultsCsv } from '../../src/report/csv.js';
import { packagePath } from '../../src/source/package-path.js';
import { samplesOf, type Target, writeAll } from './fuzz.js';
import { smallProcessor } from './program-targets.js';

const DESIGN = `module top(input clk, input [1:0] a, output y); wire n; nand g (n, a[0], a[1]); \\$_DFF_P_ q (.C(clk), .D(n), .Q(y)); endmodule`;

const RESPONSES = {
  'lines.txt':
    '# board 7\nformat: 1\noutcome: end\nrest: unchanged\n0x400 0x0000002a\n404: 00000001 0000xx02\nstart, 7f\n',
  'words.hex': '// words\n@100\n0000002a xxxxxxxx\n/* gap */ @104 0000_0001\nhang\n',
  'dump.ihx': ':020000040000FA\n:040400002A000000CE\n:00000001FF\n',
};

export const RESULT_TARGETS: readonly Target[] = [
  {
    name: 'fault lists',
    share: 3500,
    prepare: async (folder) => {
      writeAll(folder, { 'top.v': DESIGN });
      const project = await Project.open({ ...NO_SETTINGS, sources: [join(folder, 'top.v')] }, { warn: () => {} });
      const [stuck, upsets] = [await project.whole('gate'), await project.whole('gate', 'seu')];
      const files = {
        'hope.flt': [...hopeList(stuck, stuck.faults)].join(''),
        'z01x.sff': [...z01xList(stuck, stuck.faults)].join(''),
        'faults.csv': faultsCsv(stuck).replaceAll(folder, '.'),
        'upsets.sff': [...z01xList(upsets, upsets.faults)].join(''),
        'upsets.csv': faultsCsv(upsets).replaceAll(folder, '.'),
      };
      return {
        samples: samplesOf(files),
        read: (path, warn) => {
          const design = /upsets\.\w+$/.test(path) ? upsets : stuck;
          return listedFaults(readFaultList(path, design.type ?? 'stuck-at'), design, { warn, cycles: 9 });
        },
      };
    },
  },
  {
    name: 'responses',
    share: 2000,
    prepare: async (folder) => {
      const processor = await smallProcessor(folder);
      const image = assemble(processor.isa, 'start: nop');
      return { samples: samplesOf(RESPONSES), read: (path) => readResponse(path, processor, image, {}) };
    },
  },
  {
    name: 'results',
    share: 2500,
    prepare: (cwd) => {
      writeAll(cwd, { 'top.v': DESIGN });
      const grade = 'grade top.v --random 4 --jobs 1 --init 0 --out .'.split(' ');
      execFileSync(process.execPath, [packagePath('dist', 'faultsmith.js'), ...grade], { cwd, stdio: 'pipe' });
      const [json, csv] = ['result.json', 'faults.csv'].map((name) => readFileSync(join(cwd, name)));
      const result = { 'result.json': json, 'faults.csv': csv };
      return {
        samples: samplesOf(result),
        read: (path, warn) => {
          const merged = mergeParts([readPart(dirname(path))], warn);
          return mergeReport(mergeResult(merged), merged);
        },
      };
    },
  },
];
