import type { PowerUp } from '../circuit/circuit.js';
import type { ListingEntry } from '../isa/assemble.js';
import { hex, type Image, joinPieces, type Segment } from '../isa/image.js';
import { Access } from '../processor/bus.js';
import type { Memory } from '../processor/memory.js';
import { haltAt, tryAssemble } from '../processor/platform.js';
import type { Processor } from '../processor/processor.js';
import { type Program, runProgram } from '../processor/run.js';
import { dataSpaceOf } from '../processor/self-check.js';
import { System } from '../processor/system.js';
import { InputError, type Warn } from '../source/diagnostic.js';
import { readSource } from '../source/read.js';
import { regionAt } from './areas.js';
import type { Opening } from './frame.js';
import { type Code, LABEL_MARK } from './macros/expand.js';
import { type Area, GUARD } from './rig.js';

const SEARCHED_BYTES = 1 << 20;
const ALIGNMENT = 16;

/** A user's test, changed to jump to a generated part where it used to halt. Nothing else in it moves. */
export function openingOf(
  processor: Processor,
  program: Program,
  jump: (target: string) => Code,
  { init, warn }: { init: PowerUp; warn: Warn },
): Opening {
  const { isa, board, resetVector } = processor;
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
  const patch = jumpInPlace(processor, run.code, halt, address, lines);
  if (!patch) {
    const hint = `Write the halt as '${jump('.').lines[0].text}', which is long enough, or leave room after it.`;
    throw new InputError(`there is no room for a jump in place of the halt at ${hex(halt)}`, { path }, hint);
  }
  const segments = patched(image, halt, patch.bytes, path);
  const listing = 'listing' in image ? image.listing : [];
  const text =
    editedSource(processor, listing, halt, patch.lines, segments, address) ?? asData(processor, segments, listing);
  const data = dataOf(processor, image, run.cycles, init);
  return { text, segments, address, limit, cycles: run.cycles, instructions: listing.length, ...data };
}

/** The bytes that a test stores to, and those together with the ones that it loads, at their addresses in the memory map. */
function dataOf({ board }: Processor, image: Image, cycles: number, init: PowerUp): Pick<Opening, 'written' | 'used'> {
  const space = dataSpaceOf(board);
  if (space === undefined) return { written: [], used: [] };
  const { size, regions } = board.spaces[space];
  const system = new System(board, init);
  for (const { address, bytes } of image.segments) system.code.load(address, bytes);
  const [written, used] = [new Set<number>(), new Set<number>()];
  while (system.cycle < cycles) {
    system.step();
    for (const { access, address, plan } of system.buses) {
      if (plan.space !== space || (access !== Access.Write && access !== Access.Read)) continue;
      for (let byte = address; byte < address + plan.width; byte++) {
        const mapped = ({ from }: Area): number => from + ((((byte - from) % size) + size) % size);
        const region = regions.find((region) => mapped(region) <= region.to);
        if (!region) continue;
        used.add(mapped(region));
        const lasts = region.access.includes('r') && system.memories[space].isDefined(byte);
        if (access === Access.Write && lasts) written.add(mapped(region));
      }
    }
  }
  return { written: stretches(written), used: stretches(used) };
}

function stretches(addresses: Set<number>): Area[] {
  const areas: { from: number; to: number }[] = [];
  for (const address of Float64Array.from(addresses).sort()) {
    if (areas.at(-1)?.to === address - 1) areas.at(-1)!.to++;
    else areas.push({ from: address, to: address });
  }
  return areas;
}

/** The library's jump if it fits; else that without its delay slot, since the halt has one; else a halt aimed elsewhere. */
function jumpInPlace(
  processor: Processor,
  code: Memory,
  halt: number,
  target: number,
  jump: string[],
): { lines: string[]; bytes: Uint8Array } | undefined {
  const { isa, layout } = processor;
  const { size } = haltAt(processor, halt, (address) => code.peek(address))!;
  const shortJumps = isa.halts.map((text) => [text.replace(/\.$/, `. + ${target - halt}`)]);
  for (const lines of [jump, jump.slice(0, 1), ...shortJumps]) {
    const bytes = tryAssemble(isa, lines.join('\n'), { ...layout, origin: halt, noreorder: true })?.segments[0].bytes;
    if (bytes?.every((_, offset) => offset < size || !code.isDefined(halt + offset))) return { lines, bytes };
  }
  return undefined;
}

/** The longest stretch after the test's halt that the test neither fills nor uses. */
function findRoom(
  { board }: Processor,
  { path }: Program,
  code: Memory,
  halt: number,
): { address: number; limit: number } {
  const top = Math.min(regionAt(board.spaces[board.codeSpace].regions, halt)?.to ?? 0, halt + SEARCHED_BYTES);
  const from = halt - (halt % ALIGNMENT);
  let best = { address: from, limit: from };
  for (let start = from, block = from; block + ALIGNMENT - 1 <= top; block += ALIGNMENT) {
    const limit = block + ALIGNMENT - 1;
    // The free block between leaves room for a jump that is longer than the halt.
    if (!code.isUntouched(block, ALIGNMENT)) start = block + 2 * ALIGNMENT;
    else if (limit - start > best.limit - best.address) best = { address: start, limit };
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
  listing: readonly ListingEntry[],
  halt: number,
  jump: string[],
  segments: Segment[],
  next: number,
): string | undefined {
  const { isa, layout } = processor;
  const place = listing.find(({ address }) => address === halt)?.line;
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
  const assembly = tryAssemble(isa, `${text}\n${marker}`, layout);
  const wanted = [...segments, { address: next, bytes: Uint8Array.of(1) }];
  return assembly && flat(assembly.segments) === flat(wanted) ? text : undefined;
}

/** Each instruction that the listing knows gets a line of its own, with its source as the comment. */
function asData({ isa }: Processor, segments: readonly Segment[], listing: readonly ListingEntry[]): string {
  const entries = new Map(listing.map((entry) => [entry.address, entry]));
  const lines = [...isa.header, `${isa.comments[0]} The given test, with a jump in place of its halt.`];
  for (const { address, bytes } of segments) {
    lines.push(`.org ${hex(address)}`);
    for (let offset = 0; offset < bytes.length;) {
      const entry = entries.get(address + offset);
      let length = entry?.bytes.length ?? 1;
      while (!entry && length < ALIGNMENT && !entries.has(address + offset + length)) length++;
      const values = Array.from(bytes.subarray(offset, offset + length), hex).join(', ');
      const source = entry ? ` ${isa.comments[0]} ${entry.line.text.trim()}` : '';
      lines.push(`${isa.dataDirectives.get(1)} ${values.padEnd(22)}${source}`.trimEnd());
      offset += length;
    }
  }
  return lines.map((line) => `        ${line}`).join('\n');
}
