import type { Area } from '../generate/rig.js';
import { hex } from '../isa/image.js';
import type { Processor } from '../processor/processor.js';
import { InputError } from '../source/diagnostic.js';
import type { Span } from '../source/source-file.js';
import { didYouMean } from '../source/suggest.js';
import type { YamlPath } from '../source/yaml.js';
import { type Convention, loadConvention, type Location, locationsOf } from './convention.js';
import { areasWith, overlap, without } from './ranges.js';
import type { LibrarySettings } from './schema.js';

/** The `library:` section of a project file, with any flags over it. */
export interface LibrarySection {
  readonly settings: LibrarySettings;
  /** Undefined for a value that a flag gave. */
  readonly locate: (path: YamlPath) => Span | undefined;
}

/** A processor as firmware uses it, and what a routine may do there. */
export interface Field {
  readonly processor: Processor;
  readonly convention: Convention;
  readonly locate: LibrarySection['locate'];
  readonly name: string;
  /** `Infinity` where there is no limit. */
  readonly routineCycles: number;
  readonly code: readonly Area[];
  readonly ram: readonly Area[];
  /** The address space of `ram`. */
  readonly dataSpace: number;
  readonly stack: number;
  /** The project's own. The convention has more of both. */
  readonly reserved: readonly Location[];
  readonly forbidden: readonly string[];
  readonly traps: boolean;
  readonly relocatable: boolean;
}

export const rangeText = ({ from, to }: Area): string => `${hex(from)}..${hex(to)}`;

export function fieldOf(processor: Processor, section: LibrarySection): Field {
  const { settings, locate } = section;
  const { board } = processor;
  const convention = loadConvention(processor, settings.convention, locate(['convention']));
  const dataSpace = board.buses.find((bus) => bus.write)?.space;
  if (dataSpace === undefined) throw new InputError('a library needs a bus that writes', processor.locate(['buses']));
  const ram = rangesOf(processor, section, 'ram', dataSpace);
  if (ram.length === 0) {
    const hint = "Give the library 'ram: { from: 0x8000, to: 0x83ff }', or use --ram 0x8000..0x83ff.";
    throw new InputError('a library needs a range of RAM that firmware keeps free for it', locate([]), hint);
  }
  const code = rangesOf(processor, section, 'code', board.codeSpace);
  const taken = dataSpace === board.codeSpace ? ram : [];
  const clash = code.findIndex((area) => taken.some((other) => overlap(area, other)));
  if (clash >= 0) throw new InputError("the library's 'code' and 'ram' overlap", locate(['code', clash]));
  checkTraps(processor, convention, section);
  if (settings.relocatable === false && code.length === 0) {
    const hint = "Give it a 'code' range. It is built for the start of that range.";
    throw new InputError('a library that is not relocatable needs an address', locate(['relocatable']), hint);
  }
  return {
    ...{ processor, convention, locate, ram, dataSpace },
    name: settings.name ?? 'selftest',
    routineCycles: settings.routineCycles ?? Infinity,
    code: code.length > 0 ? code : without(areasWith(board.spaces[board.codeSpace], 'x'), taken),
    stack: settings.stack ?? convention.stack.limit,
    reserved: reservedOf(processor, convention, section),
    forbidden: forbiddenOf(processor, section),
    traps: settings.traps ?? false,
    relocatable: settings.relocatable ?? true,
  };
}

function rangesOf(
  { board }: Processor,
  { settings, locate }: LibrarySection,
  key: 'code' | 'ram',
  space: number,
): Area[] {
  const [letters, what] = key === 'code' ? ['x', 'holds code'] : ['rw', 'can be read and written'];
  const widest = Math.max(...board.buses.filter((bus) => bus.space === space).map(({ width }) => width));
  return [settings[key] ?? []].flat().map((area, index) => {
    const at = locate([key, index]);
    const named = `the ${key === 'ram' ? 'RAM' : key} range ${rangeText(area)}`;
    if (area.to < area.from) throw new InputError(`${named} ends before it starts`, at);
    const [outside] = without([area], areasWith(board.spaces[space], letters));
    if (outside) {
      const hint = "Move the range, or add to 'memory' in the processor section.";
      throw new InputError(`${named} reaches ${hex(outside.from)}, where no memory ${what}`, at, hint);
    }
    if (area.from % widest === 0 && (area.to + 1) % widest === 0) return area;
    const hint = "'to' is the last address, as in 0x8000..0x83ff.";
    throw new InputError(`${named} does not hold whole words of ${widest} bytes`, at, hint);
  });
}

function checkTraps(
  processor: Processor,
  { hasHandler, title }: Convention,
  { settings, locate }: LibrarySection,
): void {
  if (!settings.traps) return;
  if (!hasHandler) throw new InputError(`${title} leaves a library no way to handle traps`, locate(['traps']));
  if (processor.settings.trapVector === undefined)
    throw new InputError("traps need a 'trapVector' in the processor section", locate(['traps']));
}

function reservedOf({ isa }: Processor, convention: Convention, { settings, locate }: LibrarySection): Location[] {
  const needed = [...convention.needed, ...(settings.traps ? convention.handler : [])];
  return [settings.reserved ?? []].flat().flatMap((item, index) => {
    const at = locate(['reserved', index]);
    const locations = locationsOf(isa, convention, item, () => at);
    const clash = locations.find(({ key }) => needed.some((other) => other.key === key));
    if (clash) throw new InputError(`${clash.name} cannot be reserved: routines need it under ${convention.title}`, at);
    // It is never anything but the stack pointer.
    return locations.filter(({ key }) => key !== convention.stackPointer.key);
  });
}

function forbiddenOf({ isa }: Processor, { settings, locate }: LibrarySection): string[] {
  return [settings.forbidden ?? []].flat().map((text, index) => {
    const mnemonic = text.toLowerCase();
    if (isa.forms.has(mnemonic) || isa.unavailable.some((form) => form.mnemonic === mnemonic)) return mnemonic;
    const hint = didYouMean(text, isa.forms.keys());
    throw new InputError(`${isa.name} has no instruction '${text}'`, locate(['forbidden', index]), hint);
  });
}
