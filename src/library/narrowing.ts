import { type Fragment, instantiate, uniformly } from '../generate/fragment.js';
import type { Opening } from '../generate/frame.js';
import { marked } from '../generate/listing.js';
import { type Code, Unsuitable, type Vocabulary } from '../generate/macros/expand.js';
import { RandomSource } from '../generate/random-source.js';
import { libraryOf, vocabularyOf } from '../generate/vocabulary.js';
import { imageSize } from '../isa/image.js';
import type { Region } from '../processor/board.js';
import { tryAssemble } from '../processor/platform.js';
import type { Processor } from '../processor/processor.js';
import type { Location } from './convention.js';
import type { Field } from './limits.js';
import { homeOf } from './placement.js';
import { without } from './ranges.js';
import type { Tester } from './trial.js';

/** Draws of a macro that must all break a limit for it to be left out. */
const DRAWS = 24;
/** A distance that changes the low bits of an address, and its page. */
const MOVE = 0x2a8;

const listOf = (items: string | string[] | undefined): string[] => [items ?? []].flat();

/** The processor as a routine may use it, so that a search on it seldom breaks a limit. Only running them decides. */
export class Narrowing {
  readonly processor: Processor;
  readonly vocabulary: Vocabulary;
  private readonly field: Field;
  /** What a routine does not save at its start. Only the convention's own macros know how to borrow it. */
  private readonly unsaved: ReadonlySet<Location['key']>;

  constructor(private readonly tester: Tester) {
    const { field } = tester;
    this.field = field;
    const { internal, preserved, needed, stackPointer } = field.convention;
    const bytes = internal ? preserved.filter(({ key }) => !needed.some((other) => other.key === key)) : [];
    this.unsaved = new Set([stackPointer, ...bytes].map(({ key }) => key));
    const limited = withLimits(field);
    const library = libraryOf(limited, true);
    const { trapVector } = limited.settings;
    const trap = trapVector === undefined ? [] : [{ from: trapVector, to: trapVector }];
    this.vocabulary = vocabularyOf(limited, library, { data: field.ram, code: [], image: [], trap });
    const choose = uniformly(new RandomSource('narrowing'));
    const unfit = library.macros.filter((macro) => {
      if (field.convention.omit.includes(macro.name)) return true;
      for (let draw = 0; draw < DRAWS; draw++) {
        const fragment = instantiate(this.vocabulary, macro, choose);
        if (!(fragment instanceof Unsuitable) && this.admits(fragment)) return false;
      }
      return true;
    });
    const { lacks } = limited.settings;
    const macros = [...listOf(lacks?.macros), ...unfit.map(({ name }) => name)];
    this.processor = { ...limited, settings: { ...limited.settings, lacks: { ...lacks, macros } } };
  }

  /** What can be seen without a run. Code that does not assemble passes, for the search to say why. */
  admits(fragment: Fragment): boolean {
    const { processor, convention, relocatable } = this.field;
    const { isa, layout } = processor;
    if (fragment.islands.length > 0) return false;
    const text = [...isa.header, ...marked(fragment, 0).map((line) => line.text)].join('\n');
    const assembly = tryAssemble(isa, text, { ...layout, origin: 0 });
    if (!assembly) return true;
    const { rules } = this.tester;
    const borrows = !!convention.internal && fragment.macro.at.file.path === convention.macros;
    for (const entry of assembly.listing) {
      if (rules.objection(entry)) return false;
      if (relocatable && entry.instruction.operands.some(({ kind }) => kind === 'page')) return false;
      if (!borrows && rules.locations(entry).some(({ key }) => this.unsaved.has(key))) return false;
    }
    if (!relocatable || assembly.symbols.size === 0) return true;
    const moved = tryAssemble(isa, text, { ...layout, origin: MOVE });
    return (
      !!moved && assembly.segments.every(({ bytes }, index) => Buffer.compare(bytes, moved.segments[index].bytes) === 0)
    );
  }

  /** Leads the search's program to where the library will lie. */
  opening(handler: Code | undefined): Opening {
    const { callers } = this.tester;
    const { trapVector = 0 } = this.field.processor.settings;
    const home = homeOf(this.field);
    const own = handler && { address: home.from, lines: marked(handler, 'h').map(({ text }) => text) };
    const address = home.from + (own ? imageSize(callers.assemble([own])) : 0);
    // The search puts a handler of its own on a vector that lies after its program.
    const parts =
      own && trapVector < address ? [...callers.vectors(address, home.from), own] : callers.vectors(address, undefined);
    return {
      text: '',
      segments: callers.assemble(parts).segments,
      instructions: 0,
      cycles: 0,
      address,
      limit: home.to,
      written: [],
      used: [],
    };
  }
}

function withLimits(field: Field): Processor {
  const { processor, convention, ram, dataSpace } = field;
  const { board, settings, isa } = processor;
  const spaces = board.spaces.map((space, index) => {
    const own = index === dataSpace ? ram : [];
    const code = without(
      space.regions.filter(({ access }) => access.includes('x')),
      own,
    );
    const regions: Region[] = [
      ...code.map((area) => ({ ...area, access: 'rx' })),
      ...own.map((area) => ({ ...area, access: 'rw' })),
    ];
    return { ...space, regions };
  });
  const { lacks } = settings;
  const isRegister = (name: string): boolean => isa.reserved.has(name.toLowerCase());
  return {
    ...processor,
    board: { ...board, spaces, results: undefined },
    settings: {
      ...settings,
      macros: [...listOf(settings.macros ?? settings.isa), convention.macros],
      trapVector: field.traps ? settings.trapVector : undefined,
      lacks: {
        ...lacks,
        instructions: [...listOf(lacks?.instructions), ...field.forbidden],
        registers: [...listOf(lacks?.registers), ...field.reserved.map(({ name }) => name).filter(isRegister)],
      },
    },
  };
}
