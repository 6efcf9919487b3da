import { aligned, INDENT } from '../generate/listing.js';
import { hex, joinPieces } from '../isa/image.js';
import type { Program } from '../processor/run.js';
import { PASSED } from '../processor/self-check.js';
import type { Caller, CallerMaker } from './caller.js';
import type { Measured } from './check.js';
import type { Field } from './limits.js';
import type { Module } from './module.js';
import { commentOf } from './source.js';

const [END, FAILED] = ['caller_end', 'caller_failed'];

/**
 * The least firmware that uses a library: it calls routines in turn, and compares each signature. It tests nothing
 * itself, and its comparison runs on the faulty core as real firmware's does.
 */
export interface Driver {
  readonly caller: Caller;
  /** With the library. */
  readonly program: Program;
  /** A run fails by coming here, by hanging or by a trap. Nothing in memory counts, since no firmware looks there. */
  readonly watching: { readonly watched: []; readonly failAt: number };
}

export function driverOf(field: Field, callers: CallerMaker, module: Module, routines: readonly Measured[]): Driver {
  const { area, bytes, handler } = module;
  const report = field.convention.result.bytes;
  const caller = callers.make(area, handler && area.from + handler.offset, report, 0, (code, place, top) => [
    ...code('callerStack', top),
    ...routines.flatMap(({ name, offset, signature }, index) => [
      commentOf(field, name),
      ...code('callerCall', area.from + offset),
      ...code('callerCompare', signature, index + 1, FAILED),
    ]),
    ...code('callerStatus', PASSED),
    `${END}:`,
    ...code('callerResult', place.report.from),
    ...code('callerHalt'),
    `${FAILED}:`,
    ...code('callerJump', END),
  ]);
  const path = 'program.s';
  const pieces = [...caller.assembly.segments, { address: area.from, bytes }];
  const { symbols } = caller.assembly;
  return {
    caller,
    program: { path, image: { segments: joinPieces(pieces.map((piece) => ({ ...piece, at: { path } }))), symbols } },
    watching: { watched: [], failAt: symbols.get(FAILED)! },
  };
}

/** The driver and the library's `body` as one program. */
export function driverText(field: Field, { caller }: Driver, module: Module, body: readonly string[]): string {
  const { isa } = field.processor;
  const isComment = (line: string): boolean => line.startsWith(isa.comments[0]);
  const parts = [
    ...caller.parts.map(({ address, lines }) => ({
      address,
      lines: lines.flatMap((line) => (isComment(line) ? line : aligned(line))),
    })),
    { address: module.area.from, lines: body },
  ].sort((a, b) => a.address - b.address);
  return [
    commentOf(field, `The ${field.name} library with a caller, written by faultsmith.`),
    commentOf(
      field,
      `It leaves ${hex(PASSED)} at ${hex(caller.report.from)}, or the number of the routine that failed.`,
    ),
    '',
    ...isa.header.map((line) => INDENT + line),
    ...parts.flatMap(({ address, lines }) => ['', ...aligned(`.org ${hex(address)}`), ...lines]),
    '',
  ].join('\n');
}
