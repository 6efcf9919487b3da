import { faultOn } from '../faults/collapse.js';
import type { Fault, Line, NamedDesign } from '../faults/fault.js';
import { below } from '../netlist/names.js';
import type { ListFormat } from './entry.js';

/** One name of a fault, or of one that is equivalent to it. */
export interface Member extends Pick<Line, 'instance' | 'site' | 'bit' | 'path' | 'nets'> {
  readonly stuck: 0 | 1;
  /** The one that the design lists for it. */
  readonly fault: Fault;
  /** It is that fault itself. */
  readonly isOwn: boolean;
}

/** A path in only the characters that readers of the Z01X format take: `q_reg[3].D` becomes `q_reg_3_.D`. */
export function plainPath(path: string): string {
  const [, name, index = ''] = /^(.*?)(\[\d+\])?$/s.exec(path)!;
  return name.replace(/[^\w.]/g, '_') + index;
}

function collapsedMembers({ faults, type }: NamedDesign, lines: readonly Line[]): Member[] {
  const listed = new Map(faults.map((fault) => [faultOn(fault.label, fault.stuck), fault]));
  return lines.flatMap((line) =>
    ([0, 1] as const).flatMap((stuck) => {
      const fault = listed.get((type ? line.transition : line.stuckAt)[stuck]);
      return fault ? { ...line, stuck, fault, isOwn: !line.isAlias && line.label === fault.label } : [];
    }),
  );
}

function plainMembers({ faults, instances, circuit, model }: NamedDesign): Member[] {
  const top = instances[0].path;
  const nameOf = ({ instance, site }: Fault): string => below(top, `${instances[instance].path}.${site}`);
  const vectors = new Set(faults.filter(({ bit }) => bit !== 0).map(nameOf));
  return faults.map((fault) => {
    const { instance, site, bit, stuck, upset } = fault;
    const nets = nameOf(fault) + (vectors.has(nameOf(fault)) ? `[${bit}]` : '');
    const path = upset && model === 'gate' ? below(top, circuit.registers[upset.register].name) : nets;
    return { instance, site, bit, stuck, path, nets, fault, isOwn: true };
  });
}

type Spelling = (member: Member) => string;

const byNets: Spelling = ({ nets }) => nets;
const byPath: Spelling = ({ path }) => path;
const byPlainPath: Spelling = ({ path }) => plainPath(path);
const bySite: Spelling = ({ site }) => site;
/** A vector of which only bit 0 has faults is written as a scalar. */
const byFirstBit: Spelling = ({ path }) => `${path}[0]`;

/** The first that knows a name decides what it means. */
const SPELLINGS: Record<ListFormat, readonly Spelling[]> = {
  csv: [bySite, byNets, byPath],
  hope: [byNets, byPath, byFirstBit],
  z01x: [byPath, byPlainPath, byNets, byFirstBit],
};

/** Every name by which a list may refer to a design's faults. */
export class Catalogue {
  readonly members: readonly Member[];
  private readonly indices = new Map<Spelling, Map<string, Member[]>>();
  private classes: Map<number, Member[]> | undefined;

  /** The design has all of its faults. */
  constructor(readonly design: NamedDesign) {
    const lines = design.type === 'seu' ? undefined : design.names?.lines();
    this.members = lines ? collapsedMembers(design, lines) : plainMembers(design);
  }

  /** An `id` also finds a fault whose name another spelling has taken. */
  named(name: string, format: ListFormat, id?: number): readonly Member[] {
    const own = id === undefined ? [] : this.classOf(id);
    const meant = SPELLINGS[format].find((spelling) => own.some((member) => spelling(member) === name));
    if (meant) return this.index(meant).get(name)!;
    for (const spelling of SPELLINGS[format]) {
      const found = this.index(spelling).get(name);
      if (found) return found;
    }
    return [];
  }

  usualNames(format: ListFormat): Iterable<string> {
    return this.index(SPELLINGS[format][0]).keys();
  }

  /** The members of the fault with this id, its own first. */
  classOf(id: number): readonly Member[] {
    this.classes ??= grouped(
      this.members.toSorted((a, b) => Number(b.isOwn) - Number(a.isOwn)),
      ({ fault }) => fault.id,
    );
    return this.classes.get(id) ?? [];
  }

  private index(spelling: Spelling): Map<string, Member[]> {
    if (!this.indices.has(spelling)) this.indices.set(spelling, grouped(this.members, spelling));
    return this.indices.get(spelling)!;
  }
}

function grouped<Key>(members: readonly Member[], keyOf: (member: Member) => Key): Map<Key, Member[]> {
  const groups = new Map<Key, Member[]>();
  for (const member of members) {
    const key = keyOf(member);
    if (!groups.get(key)?.push(member)) groups.set(key, [member]);
  }
  return groups;
}
