import type { Area } from '../generate/rig.js';
import { assemble, type Assembly } from '../isa/assemble.js';
import { InputError } from '../source/diagnostic.js';
import type { SourceFile } from '../source/source-file.js';
import type { Field } from './limits.js';

export interface Routine {
  /** As C knows it. */
  readonly name: string;
  /** From the start of the module. */
  readonly offset: number;
  readonly bytes: number;
}

/** A library's assembly, as one run of bytes. */
export interface Module {
  readonly assembly: Assembly;
  readonly area: Area;
  readonly bytes: Uint8Array;
  readonly routines: readonly Routine[];
  /** Only where routines may raise exceptions. */
  readonly handler: Routine | undefined;
}

export const routineName = ({ name }: Field, index: number): string => `${name}_${String(index + 1).padStart(2, '0')}`;

export const handlerName = ({ name }: Field): string => `${name}_trap`;

export const symbolOf = ({ convention }: Field, name: string): string => convention.assembly.symbolPrefix + name;

export function moduleOf(field: Field, source: SourceFile | string, names: readonly string[], origin: number): Module {
  const { isa, layout } = field.processor;
  const assembly = assemble(isa, source, { origin, byteOrder: layout.byteOrder });
  const at = typeof source === 'string' ? undefined : { path: source.path };
  const [segment, second] = assembly.segments;
  if (!segment || second) throw new InputError('a library must be one run of code, without gaps', at);
  const { address, bytes } = segment;
  const all = field.traps ? [...names, handlerName(field)] : names;
  const offsets = all.map((name) => {
    const offset = (assembly.symbols.get(symbolOf(field, name)) ?? NaN) - address;
    if (offset >= 0 && offset < bytes.length) return offset;
    throw new InputError(`the library has no routine '${symbolOf(field, name)}'`, at);
  });
  const parts = all.map((name, index) => {
    const offset = offsets[index];
    return { name, offset, bytes: Math.min(bytes.length, ...offsets.filter((other) => other > offset)) - offset };
  });
  const area = { from: address, to: address + bytes.length - 1 };
  return { assembly, area, bytes, routines: parts.slice(0, names.length), handler: parts[names.length] };
}
