import { readdirSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { Isa, Operand } from '../isa/isa.js';
import { hex } from '../isa/image.js';
import { type Register, registerNamed, type Value } from '../generate/macros/domain.js';
import type { Platform } from '../processor/platform.js';
import { InputError } from '../source/diagnostic.js';
import { packagePath } from '../source/package-path.js';
import type { Span } from '../source/source-file.js';
import { didYouMean } from '../source/suggest.js';
import { readYaml, type YamlFile } from '../source/yaml.js';
import { type ConventionData, conventionSchema } from './schema.js';

/** A register, or a byte inside the core. */
export interface Location {
  /** The same for every name of one place. Of a byte, its address. */
  readonly key: string | number;
  readonly name: string;
  readonly value: Exclude<Value, string>;
}

type Lists = 'scratch' | 'preserved' | 'reserved' | 'needed' | 'handler';

/** How C calls a routine on one platform. */
export interface Convention extends Omit<ConventionData, Lists>, Record<Lists, readonly Location[]> {
  readonly name: string;
  readonly path: string;
  readonly hasHandler: boolean;
  readonly stackPointer: Location;
}

type Naming = Pick<ConventionData, 'internal'>;

const FOLDER = packagePath('conventions');

function shipped(): Map<string, YamlFile<ConventionData>> {
  const files = readdirSync(FOLDER).filter((file) => !file.endsWith('.macros.yaml'));
  return new Map(files.map((file) => [basename(file, '.yaml'), readYaml(resolve(FOLDER, file), conventionSchema)]));
}

function find({ isa, folder, locate }: Platform, name: string | undefined, at?: Span): YamlFile<ConventionData> {
  if (name !== undefined && /[./\\]/.test(name)) return readYaml(resolve(folder, name), conventionSchema, at);
  const all = shipped();
  const found = name ? all.get(name.toLowerCase()) : [...all.values()].find(({ value }) => value.isa === isa.name);
  if (found) return found;
  const problem = name
    ? `no calling convention '${name}' is shipped`
    : `no calling convention is known for ${isa.name}`;
  const hint = `Set the library's 'convention' to one of ${[...all.keys()].join(', ')}, or to the path of your own file.`;
  throw new InputError(problem, name ? at : locate(['isa']), hint);
}

/** Without a name, it is the shipped one for the instruction set. */
export function loadConvention(platform: Platform, name: string | undefined, at?: Span): Convention {
  const { isa } = platform;
  const yaml = find(platform, name, at);
  const { value: data, file } = yaml;
  if (name !== undefined && !/[./\\]/.test(name) && data.isa !== isa.name)
    throw new InputError(`the convention '${name}' is for ${data.isa}, not for ${isa.name}`, at);
  const list = (key: Lists): Location[] => locationsOf(isa, data, data[key], (index) => yaml.span([key, index]));
  return {
    ...data,
    name: basename(file.path).replace(/\.ya?ml$/i, ''),
    path: file.path,
    macros: resolve(dirname(file.path), data.macros),
    ...{ scratch: list('scratch'), preserved: list('preserved'), reserved: list('reserved'), needed: list('needed') },
    handler: list('handler'),
    hasHandler: data.handler !== undefined,
    stackPointer: locationsOf(isa, data, data.stack.pointer, () => yaml.span(['stack', 'pointer']))[0],
  };
}

function registerAt({ internal }: Naming, register: Register): Location {
  const { registers, number } = register;
  const base = internal?.registers[registers.name];
  const plain = registers.names[number];
  // Conventions speak of $sp, not of $29.
  const name = [...registers.numbers].find(([other, at]) => at === number && other !== plain)?.[0] ?? plain;
  if (base === undefined) return { key: `${registers.name} ${number}`, name, value: register };
  return { key: base + number, name, value: BigInt(base + number) };
}

export const byteAt = (address: number, name = hex(address)): Location => ({
  key: address,
  name,
  value: BigInt(address),
});

/** The place that an instruction names with this value of an operand, if it names one. */
export function operandLocation(isa: Isa, naming: Naming, operand: Operand, value: number): Location | undefined {
  if (operand.registers) return registerAt(naming, { registers: operand.registers, number: value });
  if (naming.internal?.bytes.includes(operand.name)) return byteAt(value);
  if (!naming.internal?.bits.includes(operand.name)) return undefined;
  const range = isa.bitAddresses.findLast(({ first }) => value >= first);
  return range && byteAt(range.from + range.step * ((value - range.first) >> 3));
}

export function locationsOf(
  isa: Isa,
  naming: Naming,
  items: string | number | readonly (string | number)[] | undefined,
  locate: (index: number) => Span | undefined,
): Location[] {
  return [items ?? []].flat().flatMap((item, index) => {
    const ends = String(item).split('..');
    const [first, last = first] = ends.map((end) => placeNamed(isa, naming, end.trim(), locate(index)));
    const steps = (from: number, to: number): number[] =>
      Array.from({ length: Math.abs(to - from) + 1 }, (_, step) => Math.min(from, to) + step);
    if (typeof first === 'number' && typeof last === 'number' && ends.length <= 2)
      return ends.length === 1
        ? byteAt(first, typeof item === 'string' ? item : undefined)
        : steps(first, last).map((at) => byteAt(at));
    if (typeof first === 'object' && typeof last === 'object' && first.registers === last.registers && ends.length <= 2)
      return steps(first.number, last.number).map((number) => registerAt(naming, { ...first, number }));
    throw new InputError(`'${item}' is no range`, locate(index), 'Write FIRST..LAST, with two places of one sort.');
  });
}

function placeNamed(isa: Isa, { internal }: Naming, name: string, at: Span | undefined): Register | number {
  const register = registerNamed(isa, name);
  if (register) return register;
  const address = isa.symbols.get(name.toLowerCase()) ?? (/^(0x[\da-f]+|\d+)$/i.test(name) ? Number(name) : NaN);
  if (internal && address < internal.size) return address;
  const registers = [...isa.registers.values()].flatMap(({ numbers }) => [...numbers.keys()]);
  const hint = didYouMean(name, [...registers, ...(internal ? isa.symbols.keys() : [])]);
  throw new InputError(`${isa.name} has no register ${internal ? 'or internal address ' : ''}'${name}'`, at, hint);
}
