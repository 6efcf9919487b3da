import type { Circuit, Logic } from '../circuit/circuit.js';
import { InputError } from '../source/diagnostic.js';
import type { Span } from '../source/source-file.js';
import { didYouMean } from '../source/suggest.js';
import type { YamlPath } from '../source/yaml.js';
import type { BusPlan } from './bus.js';
import type { Sink, Source } from './pins.js';
import { planBus } from './plan-bus.js';
import type { ProcessorSettings } from './schema.js';
import { Signals } from './signals.js';

/** Where a value of the `processor:` section was written. */
export type Locate = (path: YamlPath) => Span;

export interface Reset {
  readonly name: string;
  readonly level: 0 | 1;
  readonly cycles?: number;
}

export interface Region {
  readonly from: number;
  /** The last address. */
  readonly to: number;
  /** Some of the letters r, w and x. */
  readonly access: string;
}

export interface Range {
  /** An index into the board's spaces. */
  readonly space: number;
  readonly from: number;
  /** The last address. */
  readonly to: number;
}

export interface Space {
  readonly name: string;
  /** How many bytes its buses can address. */
  readonly size: number;
  readonly regions: readonly Region[];
}

/** A core wired to its memories. It is plain data, so it can be sent to a worker. */
export interface Board {
  readonly core: Circuit;
  readonly adapter?: Circuit;
  readonly links: readonly { from: Source; to: Sink }[];
  readonly constants: readonly { to: Sink; bits: readonly Logic[] }[];
  readonly reset?: { to: Sink; level: 0 | 1; cycles: number };
  readonly buses: readonly BusPlan[];
  readonly spaces: readonly Space[];
  /** The space that programs are loaded into. */
  readonly codeSpace: number;
  /** Where programs leave their results, if not anywhere. */
  readonly results?: readonly Range[];
  readonly haltSignal?: Source;
  readonly haltWrite?: { space: number; address: number };
}

/** Enough for a reset that passes through a synchroniser. */
const RESET_CYCLES = 4;
const DEFAULT_SPACE = 'main';

export interface BoardParts {
  readonly core: Circuit;
  readonly adapter: Circuit | undefined;
  readonly reset: Reset | undefined;
  readonly bigEndian: boolean;
  readonly resetVector: number;
}

export function wireBoard(settings: ProcessorSettings, locate: Locate, parts: BoardParts): Board {
  const { core, adapter, bigEndian } = parts;
  const signals = new Signals(core, adapter, locate(['adapter']));
  const reset = parts.reset && {
    to: signals.sink(parts.reset.name, locate([]), 'the reset'),
    level: parts.reset.level,
    cycles: parts.reset.cycles ?? RESET_CYCLES,
  };
  const names = [...new Set(settings.buses.map(({ space }) => space ?? DEFAULT_SPACE))];
  const buses = settings.buses.map((bus, index) =>
    planBus(bus, (path) => locate(['buses', index, ...path]), signals, {
      space: names.indexOf(bus.space ?? DEFAULT_SPACE),
      bigEndian,
      alone: settings.buses.length === 1,
    }),
  );
  const codeSpace = findCodeSpace(buses, locate);
  const ties = wireTies(settings.tie ?? {}, locate, signals);
  checkAllDriven(signals, locate, !reset);
  const spaceNamed = (name: string | undefined, path: YamlPath): number => findSpace(names, name, locate(path));
  const rangeAt = (path: YamlPath, { space, from, to }: { space?: string; from: number; to: number }): Range => {
    if (to < from) throw new InputError("'to' lies below 'from'", locate([...path, 'to']));
    return { space: spaceNamed(space, [...path, 'space']), from, to };
  };
  const regions = (settings.memory ?? []).map((region, index) => ({
    ...region,
    ...rangeAt(['memory', index], region),
  }));
  const spaces = names.map((name, space) => {
    const own = buses.filter((bus) => bus.space === space);
    const given = regions.filter((region) => region.space === space);
    return planSpace(name, own, given, space === codeSpace ? parts.resetVector : 0);
  });
  const { signal, address, space } = settings.halt ?? {};
  return {
    core,
    adapter,
    links: [...signals.links, ...ties.links],
    constants: ties.constants,
    reset,
    buses,
    spaces,
    codeSpace,
    results: settings.results?.map((range, index) => rangeAt(['results', index], range)),
    haltSignal: signal === undefined ? undefined : signals.source(signal, locate(['halt', 'signal'])),
    haltWrite: address === undefined ? undefined : { space: spaceNamed(space, ['halt', 'space']), address },
  };
}

function findCodeSpace(buses: readonly BusPlan[], locate: Locate): number {
  const spaces = new Set(buses.filter(({ carries }) => carries !== 'data').map(({ space }) => space));
  if (spaces.size === 1) return [...spaces][0];
  const message = spaces.size === 0 ? 'no bus carries code' : 'code is carried to more than one address space';
  throw new InputError(message, locate(['buses']), "Say 'carries: code', 'data' or 'both' on each bus.");
}

function findSpace(names: readonly string[], name: string | undefined, at: Span): number {
  const index = name === undefined && names.length === 1 ? 0 : names.indexOf(name ?? DEFAULT_SPACE);
  if (index >= 0) return index;
  const hint = (name && didYouMean(name, names)) ?? `Give 'space:' one of: ${names.join(', ')}.`;
  throw new InputError(name ? `no bus reaches a space '${name}'` : 'there are several address spaces', at, hint);
}

/** Without a memory map, a space is memory throughout, at the alias that holds `anchor`. */
function planSpace(name: string, buses: readonly BusPlan[], given: readonly Region[], anchor: number): Space {
  const reach = (bus: BusPlan): number => 2 ** bus.address.pins.length * (bus.addressing === 'word' ? bus.width : 1);
  const size = Math.max(...buses.map(reach));
  if (given.length > 0) return { name, size, regions: given.map(({ from, to, access }) => ({ from, to, access })) };
  const writable = buses.some((bus) => bus.write);
  const executable = buses.some((bus) => bus.carries !== 'data');
  const from = anchor - (anchor % size);
  const access = `r${writable ? 'w' : ''}${executable ? 'x' : ''}`;
  return { name, size, regions: [{ from, to: from + Math.min(...buses.map(reach)) - 1, access }] };
}

function wireTies(
  ties: Record<string, number | string>,
  locate: Locate,
  signals: Signals,
): Pick<Board, 'links' | 'constants'> {
  const links: Board['links'][number][] = [];
  const constants: Board['constants'][number][] = [];
  for (const [name, value] of Object.entries(ties)) {
    const at = locate(['tie', name]);
    const to = signals.sink(name, at, "'tie'");
    const width = to.pins.length;
    if (typeof value === 'number') {
      if (value >= 2 ** width) throw new InputError(`${value} does not fit the ${width} bits of '${name}'`, at);
      constants.push({ to, bits: to.pins.map((_, index) => (Math.floor(value / 2 ** index) % 2) as Logic) });
      continue;
    }
    const from = signals.source(value, at);
    if (from.pins.length !== width) {
      throw new InputError(`'${value}' has ${from.pins.length} bits, but '${name}' has ${width}`, at);
    }
    links.push({ from, to });
  }
  return { links, constants };
}

function checkAllDriven(signals: Signals, locate: Locate, noReset: boolean): void {
  const open = signals.undriven();
  if (open.length === 0) return;
  const ties = open.map((name) => `${name}: 0`).join(', ');
  const hint = `Give each its inactive level: tie: { ${ties} }.${noReset ? " Name a reset with 'reset:'." : ''}`;
  throw new InputError(`nothing drives ${open.map((name) => `'${name}'`).join(', ')}`, locate(['tie']), hint);
}
