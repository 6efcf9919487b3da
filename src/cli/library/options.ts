import { type Command, InvalidArgumentError } from 'commander';
import type { LibrarySection } from '../../library/limits.js';
import type { LibrarySettings } from '../../library/schema.js';
import { InputError } from '../../source/diagnostic.js';
import { each, someText, wholeNumber } from '../shared/options.js';

interface Range {
  readonly from: number;
  readonly to: number;
}

/** The limits of a library, by the names that the command line gives them. */
export interface LimitFlags {
  readonly routineCycles?: number;
  readonly ram?: Range[];
  readonly code?: Range[];
  readonly reserve?: string[];
  readonly forbid?: string[];
}

function range(text: string): Range {
  const ends = text
    .split('..')
    .map((end) => (/^(0x[\da-f_]+|\d[\d_]*)$/i.test(end) ? Number(end.replaceAll('_', '')) : NaN));
  if (ends.length === 2 && ends.every(Number.isSafeInteger)) return { from: ends[0], to: ends[1] };
  throw new InvalidArgumentError('Give the first and the last address, such as 0x8000..0x83ff.');
}

const names = (text: string, earlier: readonly string[] = []): string[] => [
  ...earlier,
  ...text.split(',').map((name) => someText(name.trim())),
];

function limitOptions(command: Command): Command {
  return command
    .option('--routine-cycles <count>', 'the longest that one routine may run', wholeNumber(1))
    .option('--ram <first..last>', 'the RAM that routines may overwrite', each(range))
    .option('--code <first..last>', 'the addresses at which the library may lie', each(range))
    .option('--reserve <registers>', 'registers that routines must leave alone, with commas between', names)
    .option('--forbid <instructions>', 'instructions that they must not run', names);
}

export function generateLibraryOptions(command: Command): Command {
  return limitOptions(command.optionsGroup('Routines for firmware to call (any of these asks for a library):'))
    .option('--library', "write a library, as a project with a 'library' section does")
    .option('--no-library', 'write one program all the same');
}

export function gradeLibraryOptions(command: Command): Command {
  command.option('--library <dir>', 'check the routines that generate wrote there, and call them', someText);
  return limitOptions(command.optionsGroup('Limits to hold a --library to:'));
}

export function wantsGrading<Flags extends object>(
  flags: Flags & LimitFlags & { library?: string },
): flags is Flags & LimitFlags & { library: string } {
  if (flags.library === undefined && Object.keys(limitsIn(flags)).length > 0)
    throw new InputError("a library's limits go only with --library");
  return flags.library !== undefined;
}

/** Just those that were given. */
export function limitsIn({ routineCycles, ram, code, reserve, forbid }: LimitFlags): LibrarySettings {
  const all = Object.entries({ routineCycles, ram, code, reserved: reserve, forbidden: forbid });
  return Object.fromEntries(all.filter(([, value]) => value !== undefined));
}

/** Each key comes from the last of these that has it. */
export function overlaid(...sections: (LibrarySection | undefined)[]): LibrarySection {
  const given = sections.filter((section) => !!section);
  return {
    settings: Object.assign({}, ...given.map(({ settings }) => settings)) as LibrarySettings,
    locate: (path) => (given.findLast(({ settings }) => path[0] in settings) ?? given[0]).locate(path),
  };
}

export const sectionOf = (flags: LimitFlags): LibrarySection => ({
  settings: limitsIn(flags),
  locate: () => undefined,
});

/** A `library` section or any of its flags asks for one, unless `--no-library` is given. */
export function wantsLibrary(flags: LimitFlags & { library?: boolean }, section: LibrarySection | undefined): boolean {
  return flags.library ?? (!!section || Object.keys(limitsIn(flags)).length > 0);
}
