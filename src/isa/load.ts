import { existsSync, readdirSync } from 'node:fs';
import { isAbsolute, join, parse } from 'node:path';
import { InputError, type Place } from '../source/diagnostic.js';
import { packagePath } from '../source/package-path.js';
import type { Span } from '../source/source-file.js';
import { readYaml, type YamlFile, type YamlPath } from '../source/yaml.js';
import { assemble } from './assemble.js';
import { DIRECTIVES } from './directives.js';
import type { Form, Isa, Language, RegisterClass, Relocation } from './isa.js';
import { lineError } from './line.js';
import { checkStep, FormReader, readExpression, within } from './load-forms.js';
import { lowerKeys, readOperands, readRegisters } from './load-operands.js';
import { isaSchema, type IsaFile } from './schema.js';
import { splitStatements, tokenize } from './statement.js';

type Yaml = YamlFile<IsaFile>;

export interface LoadOptions {
  /** The optional parts of the instruction set that the processor has. */
  readonly extensions?: readonly string[];
  /** The folder that a relative path starts from. */
  readonly relativeTo?: string;
  readonly namedAt?: Span | Place;
}

function locate(nameOrPath: string, { relativeTo = '', namedAt }: LoadOptions): string {
  const path = isAbsolute(nameOrPath) ? nameOrPath : join(relativeTo, nameOrPath);
  if (!/^[\w-]+$/.test(nameOrPath)) return path;
  const shipped = packagePath('isa', `${nameOrPath.toLowerCase()}.yaml`);
  if (existsSync(shipped)) return shipped;
  const names = readdirSync(packagePath('isa')).map((file) => parse(file).name);
  const hint = `Name one of ${names.join(', ')}, or give the path of a .yaml file.`;
  throw new InputError(`unknown instruction set '${nameOrPath}'`, namedAt, hint);
}

function readLanguage(yaml: Yaml, registers: ReadonlyMap<string, RegisterClass>): Language {
  const { assembler, keywords, bitAddresses } = yaml.value;
  const spellings = [...registers.values()].flatMap(({ numbers }) => [...numbers.keys()]);
  const reserved = new Set([...spellings, ...keywords.map((keyword) => keyword.toLowerCase())]);
  const functions = new Map<string, Relocation>();
  const language = { dialect: assembler.dialect, comments: assembler.comments, reserved, functions, bitAddresses };
  for (const [name, given] of Object.entries(yaml.value.functions)) {
    const { value: text, pairsWith } = typeof given === 'string' ? { value: given, pairsWith: undefined } : given;
    if (pairsWith !== undefined && !functions.has(pairsWith)) {
      throw new InputError(`no function '${pairsWith}' is defined above`, yaml.span(['functions', name, 'pairsWith']));
    }
    const tokens = tokenize(text, { ...language, comments: [] });
    // `x` is the argument even where a register has that name.
    const open = { ...language, reserved: new Set<string>() };
    const value = within(yaml, ['functions', name], text, (line) => readExpression(tokens, line, open, ['x']));
    functions.set(name, { name, value, pairsWith });
  }
  return language;
}

/** Checks the names that the `assembler` section takes from the rest of the file. */
function checkAssembler(yaml: Yaml, isa: Isa): void {
  const { nop, temporary, hazards, data } = yaml.value.assembler;
  const fail = (message: string, ...path: PropertyKey[]): never => {
    throw new InputError(message, yaml.span(['assembler', ...path]));
  };
  if (temporary && !isa.reserved.has(temporary.toLowerCase())) fail(`'${temporary}' is not a register`, 'temporary');
  for (const [size, directive] of Object.entries(data)) {
    if (!DIRECTIVES[isa.dialect].has(directive.toLowerCase())) fail(`unknown directive '${directive}'`, 'data', size);
  }
  for (const [index, { after, before = [] }] of hazards.entries()) {
    const unknown = [...after, ...before].find((mnemonic) => !isa.forms.has(mnemonic));
    if (unknown) fail(`unknown instruction '${unknown}'`, 'hazards', index);
  }
  const step = isa.nop;
  if (!step) {
    const isNeeded = hazards.length > 0 || isa.instructions.some(({ delaySlot }) => delaySlot);
    return isNeeded ? fail("delay slots and hazards need 'nop' under 'assembler'") : undefined;
  }
  within(yaml, ['assembler', 'nop'], nop!, (line) => {
    checkStep(step, line, isa, []);
    step.candidates = step.candidates!.filter(({ form }) => 'size' in form);
    if (step.candidates.length === 0) throw lineError(line, step, "'nop' must be a machine instruction");
  });
}

function checkTexts(yaml: Yaml, isa: Isa): void {
  const check = (path: YamlPath, text: string): unknown => within(yaml, path, text, () => assemble(isa, text));
  isa.halts.forEach((text, index) => check(['halts', index], text));
  isa.header.forEach((text, index) => check(['assembler', 'header', index], text));
}

function chooseExtensions(yaml: Yaml, { extensions = [], namedAt }: LoadOptions): (string | undefined)[] {
  const known = Object.keys(yaml.value.extensions);
  return extensions.map((wanted) => {
    const found = known.find((name) => name.toLowerCase() === wanted.toLowerCase());
    if (found) return found;
    const hint = known.length > 0 ? `Its extensions are: ${known.join(', ')}.` : undefined;
    throw new InputError(`${yaml.value.name} has no extension '${wanted}'`, namedAt, hint);
  });
}

/** Loads a shipped instruction set by its name, or any ISA file by its path. */
export function loadIsa(nameOrPath: string, options: LoadOptions = {}): Isa {
  const yaml = readYaml(locate(nameOrPath, options), isaSchema, options.namedAt);
  const { name, byteOrder, addressBits, wordBytes, unitBytes, elfMachine, assembler } = yaml.value;
  const chosen = [undefined, ...chooseExtensions(yaml, options)];
  const isChosen = ({ extension }: Form): boolean => chosen.includes(extension);
  const registers = readRegisters(yaml);
  const language = readLanguage(yaml, registers);
  const reader = new FormReader(yaml, language, readOperands(yaml, registers));
  for (const extension of [undefined, ...Object.keys(yaml.value.extensions)]) reader.read(extension);
  const all = [...reader.instructions, ...reader.pseudos];
  const forms = new Map<string, Form[]>();
  for (const form of all.filter(isChosen)) forms.set(form.mnemonic, [...(forms.get(form.mnemonic) ?? []), form]);
  const isa: Isa = {
    ...language,
    ...{ name, byteOrder, addressBits, wordBytes, unitBytes, elfMachine, registers, forms },
    symbols: lowerKeys(yaml.value.symbols),
    instructions: reader.instructions.filter(isChosen),
    unavailable: all.filter((form) => !isChosen(form)),
    nop: splitStatements(tokenize(assembler.nop ?? '', language))[0],
    temporary: assembler.temporary?.toLowerCase(),
    alignData: assembler.alignData,
    hazards: assembler.hazards,
    ignoredOptions: assembler.ignoredOptions.map((option) => option.toLowerCase()),
    ignoredDirectives: assembler.ignoredDirectives.map((directive) => directive.toLowerCase()),
    halts: yaml.value.halts,
    header: assembler.header,
    dataDirectives: new Map(Object.entries(assembler.data).map(([size, directive]) => [Number(size), directive])),
  };
  if (isa.instructions.length === 0)
    throw new InputError('the file has no instructions', yaml.keySpan(['instructions']));
  reader.check(isa);
  checkAssembler(yaml, isa);
  checkTexts(yaml, isa);
  return isa;
}
