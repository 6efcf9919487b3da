import { type Area, GUARD } from '../generate/rig.js';
import { InputError } from '../source/diagnostic.js';
import type { Field } from './limits.js';
import { areaAt, areasWith, firstRoom, lastRoom, without } from './ranges.js';

/** Room at a vector for the jump that leads on from it. */
const VECTOR_BYTES = 32;
/** A caller's own frame, above its stack pointer. */
const CALLER_FRAME = 16;
/** Keeps a moved library off round addresses, so that the low bits and the carries differ too. */
const SKEW = 0x15;

const around = ({ from, to }: Area): Area => ({ from: from - GUARD, to: to + GUARD });

function vectors({ processor: { resetVector, settings } }: Field): Area[] {
  return [resetVector, settings.trapVector ?? resetVector].map((vector) => areaAt(vector, VECTOR_BYTES + GUARD));
}

/** What nothing may lie on: the vectors, the library's RAM, and the address that stops the core. */
function taken(field: Field, space: number): Area[] {
  const { codeSpace, haltWrite } = field.processor.board;
  return [
    ...(space === codeSpace ? vectors(field) : []),
    ...(space === field.dataSpace ? field.ram : []),
    ...(space === haltWrite?.space ? [around(areaAt(haltWrite.address, 1))] : []),
  ];
}

function executable(field: Field): Area[] {
  const { spaces, codeSpace } = field.processor.board;
  return without(areasWith(spaces[codeSpace], 'x'), taken(field, codeSpace));
}

const allowed = (field: Field): Area[] => without(field.code, taken(field, field.processor.board.codeSpace));

/** Where the library is built and graded, with all the room that it has there. */
export function homeOf(field: Field): Area {
  const { unitBytes } = field.processor.isa;
  const areas = allowed(field);
  const area = field.relocatable
    ? areas.toSorted((a, b) => b.to - b.from - (a.to - a.from))[0]
    : areas.find(({ from }) => from === field.code[0].from);
  if (area) return { from: Math.ceil(area.from / unitBytes) * unitBytes, to: area.to };
  const hint = `Start it at least ${VECTOR_BYTES + GUARD} bytes after each vector.`;
  throw new InputError("the library's code would lie on the reset or trap vector", field.locate(['code']), hint);
}

/** Other load addresses for `bytes` of code: near the end of the allowed ranges, and of all memory. */
export function elsewhere(field: Field, bytes: number): [number, number] {
  const { from: home } = homeOf(field);
  if (!field.relocatable) return [home, home];
  const { unitBytes } = field.processor.isa;
  const near = (areas: readonly Area[], skew: number): number | undefined => {
    const address = lastRoom(areas, bytes + GUARD + skew * unitBytes, unitBytes);
    return address === home ? undefined : address;
  };
  const far = near(executable(field), 2 * SKEW) ?? home + unitBytes;
  return [near(allowed(field), SKEW) ?? far, far];
}

/** Where a caller lies beside a library. */
export interface CallerPlace {
  readonly code: number;
  /** Where it leaves what it has found. */
  readonly report: Area;
  /** Its stack in memory, up to its stack pointer. Routines may use the top of it. */
  readonly stack: Area;
}

/** `variant` moves the stack, so that no routine can rely on its address. */
export function placeCaller(
  field: Field,
  library: Area,
  sizes: { code: number; report: number },
  variant: number,
): CallerPlace {
  const { board, isa, locate } = field.processor;
  const { internal, stack } = field.convention;
  const code = firstRoom(without(executable(field), [around(library)]), sizes.code + GUARD, isa.unitBytes);
  if (code === undefined) {
    const message = `beside the library, the memory has no room for the ${sizes.code} bytes of code that call it`;
    throw new InputError(message, locate(['memory']), "Narrow the library's 'code', or set --max-bytes.");
  }
  const holes = field.dataSpace === board.codeSpace ? [around(library), around(areaAt(code, sizes.code))] : [];
  const free = without(areasWith(board.spaces[field.dataSpace], 'rw'), [...taken(field, field.dataSpace), ...holes]);
  const depth = internal ? 0 : Math.ceil(Math.max(field.stack, stack.limit) / stack.align + 5 * variant) * stack.align;
  const align = Math.max(stack.align, isa.wordBytes);
  const data = firstRoom(free, depth + CALLER_FRAME + sizes.report, align);
  if (data === undefined) {
    const hint = `Leave it ${depth + CALLER_FRAME + sizes.report} bytes outside the library's 'ram'.`;
    throw new InputError(
      'the memory has no RAM left for the firmware that calls the library',
      field.locate(['ram']),
      hint,
    );
  }
  return { code, stack: areaAt(data, depth), report: areaAt(data + depth + CALLER_FRAME, sizes.report) };
}
