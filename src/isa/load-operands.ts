import { InputError } from '../source/diagnostic.js';
import { didYouMean } from '../source/suggest.js';
import type { YamlFile } from '../source/yaml.js';
import type { Operand, RegisterClass } from './isa.js';
import type { IsaFile } from './schema.js';

export const lowerKeys = (record: Record<string, number>): Map<string, number> =>
  new Map(Object.entries(record).map(([name, value]) => [name.toLowerCase(), value]));

function readRegisterClass(yaml: YamlFile<IsaFile>, name: string): RegisterClass {
  const { prefix, names, aliases, count = names.length } = yaml.value.registers[name];
  const fail = (message: string): never => {
    throw new InputError(message, yaml.keySpan(['registers', name]));
  };
  if (count === 0 || (prefix === undefined && count !== names.length)) {
    fail(`the registers '${name}' need either 'names' for all of them, or 'prefix' and 'count'`);
  }
  const plain = prefix === undefined ? names : Array.from({ length: count }, (_, number) => prefix + number);
  const numbered = (list: string[]): [string, number][] => list.map((spelling, number) => [spelling, number]);
  const numbers = new Map<string, number>();
  for (const [spelling, number] of [...numbered(plain), ...numbered(names), ...Object.entries(aliases)]) {
    if (number >= count) fail(`'${spelling}' would be register ${number}, but there are only ${count}`);
    if ((numbers.get(spelling.toLowerCase()) ?? number) !== number) fail(`two registers are named '${spelling}'`);
    numbers.set(spelling.toLowerCase(), number);
  }
  return { name, names: plain, numbers };
}

export const readRegisters = (yaml: YamlFile<IsaFile>): Map<string, RegisterClass> =>
  new Map(Object.keys(yaml.value.registers).map((name) => [name, readRegisterClass(yaml, name)]));

function describe({ kind, registers, min, max }: Omit<Operand, 'description'>): string {
  if (!registers) return kind === 'number' ? 'a value' : 'an address';
  const { names } = registers;
  return min === max ? `'${names[min]}'` : `a register (${names[min]} to ${names[max]})`;
}

function readOperand(yaml: YamlFile<IsaFile>, name: string, classes: ReadonlyMap<string, RegisterClass>): Operand {
  const given = yaml.value.operands[name];
  const fail = (message: string, key?: string, hint?: string): never => {
    throw new InputError(message, key ? yaml.span(['operands', name, key]) : yaml.keySpan(['operands', name]), hint);
  };
  const registers = given.registers === undefined ? undefined : classes.get(given.registers);
  if (given.registers !== undefined && !registers) {
    fail(`no registers are named '${given.registers}'`, 'registers', didYouMean(given.registers, classes.keys()));
  }
  if ([registers, given.relative, given.page].filter(Boolean).length > 1) {
    fail(`the operand '${name}' can have only one of 'registers', 'relative' and 'page'`);
  }
  const kind: Operand['kind'] = registers ? 'register' : given.relative ? 'relative' : given.page ? 'page' : 'number';
  const count = registers && Math.min(registers.names.length, (given.max ?? Infinity) + 1);
  const bits =
    given.bits ?? (count ? Math.ceil(Math.log2(count)) : fail(`the operand '${name}' needs 'bits' or 'registers'`));
  const { align, written, takes, optional, sign = kind === 'relative' ? 'signed' : 'unsigned' } = given;
  const widest = Math.min(2 ** bits, registers?.names.length ?? Infinity);
  const min = given.min ?? (sign === 'unsigned' ? 0 : -(2 ** (bits - 1)));
  const max = given.max ?? (sign === 'signed' ? 2 ** (bits - 1) : widest) - align;
  if (min > max || max >= widest || min < (registers ? 0 : -widest)) {
    fail(`the range of '${name}', ${min} to ${max}, is empty or does not fit its ${bits} bits`);
  }
  const from = given.relative ?? given.page ?? 'this';
  const operand = {
    name,
    kind,
    registers,
    written,
    bits,
    min,
    max,
    align,
    from,
    takes,
    optional,
    names: lowerKeys(given.names),
  };
  return { ...operand, description: given.description ?? describe(operand) };
}

export const readOperands = (
  yaml: YamlFile<IsaFile>,
  classes: ReadonlyMap<string, RegisterClass>,
): Map<string, Operand> =>
  new Map(Object.keys(yaml.value.operands).map((name) => [name, readOperand(yaml, name, classes)]));
