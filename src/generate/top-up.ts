import type { PowerUp } from '../circuit/circuit.js';
import { assemble, type Assembly } from '../isa/assemble.js';
import { hex, type Image, joinPieces, type Segment } from '../isa/image.js';
import type { Memory } from '../processor/memory.js';
import { haltsAt, NEAR } from '../processor/platform.js';
import type { Processor } from '../processor/processor.js';
import { type Program, runProgram } from '../processor/run.js';
import { InputError, type Warn } from '../source/diagnostic.js';
import { readSource } from '../source/read.js';
import { regionAt } from './areas.js';
import type { Opening } from './frame.js';
import { type Code, LABEL_MARK } from './macros/expand.js';
import { GUARD } from './rig.js';

const SEARCHED_BYTES = 1 << 20;
const ALIGNMENT = 16;

/** A user's test, changed to jump to a generated part where it used to halt. Nothing else in it moves. */
export function openingOf(
  processor: Processor,
  program: Program,
  jump: (target: string) => Code,
  { init, warn }: { init: PowerUp; warn: Warn },
): Opening {
  const { isa, layout, board, resetVector } = processor;
  const { path, image } = program;
  const run = runProgram(processor, program, init, warn);
  if (run.halt === undefined) {
    const hint = `End it with a jump to itself, such as '${isa.halts[0]}'.`;
    throw new InputError('a test that ends by stopping the core cannot be topped up', { path }, hint);
  }
  const { size } = board.spaces[board.codeSpace];
  const halt = run.halt + resetVector - (resetVector % size);
  const { address, limit } = findRoom(processor, program, run.code, halt);
  const lines = jump(hex(address)).lines.map(({ text }) => text.replaceAll(LABEL_MARK, 'top_up'));
  const patch = assemble(isa, lines.join('\n'), { ...layout, origin: halt, noreorder: true }).segments[0].bytes;
  const haltBytes = haltsAt(processor, halt).find((bytes) =>
    bytes.every((byte, index) => run.code.peek(halt + index) === byte),
  )!;
  // What follows the first instruction only fills its delay slot, and the halt's own delay slot does that as well.
  const first = assemble(isa, lines[0], { ...layout, origin: halt, noreorder: true }).segments[0].bytes;
  const bytes = run.code.isDefined(halt + first.length) ? first : patch;
  for (let offset = haltBytes.length; offset < bytes.length; offset++) {
    if (!run.code.isDefined(halt + offset)) continue;
    const hint = `Write the halt as a jump of ${bytes.length} bytes, or leave room after it.`;
    throw new InputError(`there is no room for a jump in place of the halt at ${hex(halt)}`, { path }, hint);
  }
  const segments = patched(image, halt, bytes, path);
  const text =
    ('listing' in image &&
      editedSource(processor, image, halt, lines.slice(0, bytes === first ? 1 : undefined), segments, address)) ||
    asData(processor, segments);
  return {
    text,
    segments,
    address,
    limit,
    cycles: run.cycles,
    instructions: 'listing' in image ? image.instructions : 0,
  };
}

/** The longest stretch after the test's code that the test neither fills nor uses. */
function findRoom(
  { board }: Processor,
  { path, image }: Program,
  code: Memory,
  halt: number,
): { address: number; limit: number } {
  const region = regionAt(board.spaces[board.codeSpace].regions, halt);
  const ends = image.segments
    .map(({ address, bytes }) => address + bytes.length)
    .filter((end) => end <= halt + NEAR && end <= (region?.to ?? 0) + 1);
  const from = Math.ceil((Math.max(halt, ...ends) + GUARD) / ALIGNMENT) * ALIGNMENT;
  let best = { address: from, limit: from - 1 };
  for (
    let start = from, block = from;
    block + ALIGNMENT - 1 <= Math.min(region?.to ?? 0, from + SEARCHED_BYTES);
    block += ALIGNMENT
  ) {
    if (!code.isUntouched(block, ALIGNMENT)) start = block + ALIGNMENT;
    else if (block + ALIGNMENT - start > best.limit + 1 - best.address)
      best = { address: start, limit: block + ALIGNMENT - 1 };
  }
  if (best.limit - best.address > 4 * GUARD) return best;
  throw new InputError(
    'the memory has no room after this test',
    { path },
    "Widen the region that holds it, under 'memory'.",
  );
}

function patched({ segments }: Image, halt: number, jump: Uint8Array, path: string): Segment[] {
  const pieces = segments.flatMap(({ address, bytes }) => {
    const after = Math.max(0, halt + jump.length - address);
    return [
      { address, bytes: bytes.subarray(0, Math.max(0, halt - address)) },
      { address: address + after, bytes: bytes.subarray(after) },
    ];
  });
  return joinPieces([...pieces, { address: halt, bytes: jump }].map((piece) => ({ ...piece, at: { path } })));
}

/** The user's own text with one line changed, if that gives the same bytes wherever the result is saved. */
function editedSource(
  processor: Processor,
  { listing }: Assembly,
  halt: number,
  jump: string[],
  segments: Segment[],
  next: number,
): string | undefined {
  const { isa, layout } = processor;
  const place = listing.find(({ address, bytes }) => address === halt && bytes.length > 0)?.line;
  if (!place) return undefined;
  const lines = readSource(place.path).text.split('\n');
  if (lines.some((line) => /^\s*\.inc(lude|bin)\b/i.test(line))) return undefined;
  const labels = /^(\s*[\w.$]+::?)*/.exec(lines[place.line - 1])![0];
  lines[place.line - 1] =
    `${labels}\t${jump.join('\n\t')}\t${isa.comments[0]} was the halt; goes on to the generated part`;
  const text = lines.join('\n');
  const marker = `${isa.header.join('\n')}\n.org ${hex(next)}\n${isa.dataDirectives.get(1)} 1`;
  const flat = (parts: readonly Segment[]): string =>
    parts
      .map(({ address, bytes }) => `${address}:${bytes.join()}`)
      .sort()
      .join();
  try {
    const same =
      flat(assemble(isa, `${text}\n${marker}`, layout).segments) ===
      flat([...segments, { address: next, bytes: Uint8Array.of(1) }]);
    return same ? text : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function asData({ isa }: Processor, segments: readonly Segment[]): string {
  const lines = [...isa.header, `${isa.comments[0]} The given test, with a jump in place of its halt.`];
  for (const { address, bytes } of segments) {
    lines.push(`.org ${hex(address)}`);
    for (let offset = 0; offset < bytes.length; offset += ALIGNMENT) {
      lines.push(
        `${isa.dataDirectives.get(1)} ${Array.from(bytes.subarray(offset, offset + ALIGNMENT), hex).join(', ')}`,
      );
    }
  }
  return lines.map((line) => `        ${line}`).join('\n');
}
