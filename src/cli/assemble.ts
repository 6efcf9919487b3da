import type { Command } from 'commander';
import { imageSize } from '../isa/image.js';
import { platformOf, readProgram } from '../project/program-test.js';
import { resolveSettings } from '../project/settings.js';
import { FORMAT } from '../report/conditions.js';
import { plural } from '../report/summary.js';
import { jsonText, print, warn } from './shared/console.js';
import { writeImage } from './shared/image.js';
import { examples, someText } from './shared/options.js';

interface Flags {
  readonly program: string;
  readonly out: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .description("Assemble a program into a memory image for the project's processor.")
    .argument('<project>', "a project file (.yaml), or a shipped project's name")
    .requiredOption('--program <file>', 'assembly, or an image to convert', someText)
    .requiredOption('--out <file>', 'its ending picks the format: .hex ($readmemh), .ihx (Intel HEX) or .bin', someText)
    .option('--json', 'print one JSON object and nothing else')
    .action(assemble);
  examples(command, 'mips --program test.s --out test.hex');
}

async function assemble(operand: string, { program, out, json }: Flags): Promise<void> {
  const platform = platformOf(await resolveSettings([operand], {}, warn));
  const { image } = readProgram(program, platform, warn);
  const files = writeImage(image, out, platform.layout, [program]);

  const bytes = imageSize(image);
  const instructions = 'instructions' in image ? image.instructions : undefined;
  const size = [...(instructions === undefined ? [] : [plural(instructions, 'instruction')]), plural(bytes, 'byte')];
  print(
    json
      ? jsonText({ format: FORMAT, files, instructions, bytes })
      : `Wrote ${files.join(', ')}: ${size.join(', ')}.\n`,
  );
}
