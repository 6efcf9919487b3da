import type { Isa } from '../isa/isa.js';
import type { Processor } from '../processor/processor.js';
import { InputError } from '../source/diagnostic.js';
import { didYouMean } from '../source/suggest.js';
import { checkLibrary } from './macros/check.js';
import { domainOf, isAmong, type Register, registerNamed, type Target, type Value } from './macros/domain.js';
import type { Vocabulary } from './macros/expand.js';
import { type Library, loadLibrary, SELF_CHECKING } from './macros/library.js';

const listOf = (items: string | string[] | undefined): string[] => [items ?? []].flat();

/** The project's macro libraries, without the macros that it asks to leave out. */
export function libraryOf({ settings, folder, locate, isa }: Processor, selfChecking = false): Library {
  if (settings.macros === undefined && /[./\\]/.test(settings.isa)) {
    const hint = "Name one with 'macros:'; docs/macros.md says how to write it.";
    throw new InputError('this instruction set has no macro library', locate(['isa']), hint);
  }
  const names = listOf(settings.macros ?? settings.isa).map((name, index) => ({
    name,
    at: locate(settings.macros ? ['macros', index] : ['isa']),
  }));
  const library = loadLibrary(names, folder, selfChecking);
  checkLibrary(library, isa);
  if (!library.end || !library.jump) {
    throw new InputError(
      "the macro library needs 'jump' and 'end' under 'program'",
      names[0].at,
      'See docs/macros.md.',
    );
  }
  const unwanted = listOf(settings.lacks?.macros);
  const known = library.macros.map(({ name }) => name);
  unwanted.forEach((name, index) => {
    if (known.includes(name)) return;
    // One project file serves both sorts of program.
    if (!selfChecking && loadLibrary(names, folder, true).macros.some((macro) => macro.name === name)) return;
    throw new InputError(`there is no macro '${name}'`, locate(['lacks', 'macros', index]), didYouMean(name, known));
  });
  return { ...library, macros: library.macros.filter(({ name }) => !unwanted.includes(name)) };
}

export function vocabularyOf(processor: Processor, library: Library, areas: Target['areas']): Vocabulary {
  const { isa } = processor;
  const registers = lackedRegisters(processor);
  const lacksRegister = (register: Register): boolean => isAmong(register, registers);
  const target = { isa, areas, lacksRegister };
  const domains = new Map([...library.kinds].map(([name, { data, at }]) => [name, domainOf(data, at, target)]));
  const mnemonics = lackedMnemonics(processor);
  const objection = (line: string): string | undefined => {
    const [, mnemonic, operands] = /^(?:\S+:\s*)?(\S*)(.*)$/s.exec(line)!;
    if (mnemonics.has(mnemonic.toLowerCase())) return `the core lacks '${mnemonic}'`;
    if (registers.length === 0) return undefined;
    const lacked = operands.match(/[$\w]+/g)?.find((word) => isRegister(isa, word, lacksRegister));
    return lacked && `the core lacks '${lacked}'`;
  };
  return { ...target, library, domains, constants: constantsOf(library, target), objection };
}

function constantsOf({ selfCheck, kinds }: Library, { isa, lacksRegister }: Target): Map<string, Value> {
  const constants = new Map<string, Value>([[SELF_CHECKING, selfCheck ? 1n : 0n]]);
  if (!selfCheck) return constants;
  for (const [name, { at }] of [...selfCheck.values, ...selfCheck.registers])
    if (kinds.has(name)) throw new InputError(`'${name}' is also the name of a kind`, at, 'Rename the kind.');
  for (const [name, { value }] of selfCheck.values) constants.set(name, BigInt(value));
  const taken: Register[] = [];
  for (const [name, { candidates, at }] of selfCheck.registers) {
    const registers = candidates.map((text) => {
      const register = registerNamed(isa, text);
      if (!register) throw new InputError(`${isa.name} has no register '${text}'`, at);
      return register;
    });
    const register = registers.find((candidate) => !lacksRegister(candidate) && !isAmong(candidate, taken));
    if (!register)
      throw new InputError(
        `the core has no register left for '${name}'`,
        at,
        'List one that it has, in a later library.',
      );
    taken.push(register);
    constants.set(name, register);
  }
  return constants;
}

function isRegister(isa: Isa, word: string, test: (register: Register) => boolean): boolean {
  const register = registerNamed(isa, word);
  return !!register && test(register);
}

function lackedRegisters({ settings, locate, isa }: Processor): Register[] {
  return listOf(settings.lacks?.registers).flatMap((text, index) => {
    const [first, last = first] = text.split('..').map((part) => {
      const register = registerNamed(isa, part.trim());
      if (register) return register;
      const known = [...isa.registers.values()].flatMap(({ numbers }) => [...numbers.keys()]);
      throw new InputError(
        `${isa.name} has no register '${part}'`,
        locate(['lacks', 'registers', index]),
        didYouMean(part, known),
      );
    });
    const from = Math.min(first.number, last.number);
    return Array.from({ length: Math.abs(last.number - first.number) + 1 }, (_, step) => ({
      ...first,
      number: from + step,
    }));
  });
}

function lackedMnemonics({ settings, locate, isa }: Processor): Set<string> {
  const unavailable = isa.unavailable.map(({ mnemonic }) => mnemonic).filter((mnemonic) => !isa.forms.has(mnemonic));
  const named = listOf(settings.lacks?.instructions).map((text, index) => {
    const mnemonic = text.toLowerCase();
    if (isa.forms.has(mnemonic) || unavailable.includes(mnemonic)) return mnemonic;
    const at = locate(['lacks', 'instructions', index]);
    throw new InputError(`${isa.name} has no instruction '${text}'`, at, didYouMean(text, isa.forms.keys()));
  });
  return new Set([...unavailable, ...named]);
}
