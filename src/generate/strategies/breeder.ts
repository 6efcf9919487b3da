import { bitsOf, flipBit, type Fragment, inheriting } from '../fragment.js';
import type { Choose, Gene } from '../macros/expand.js';
import type { Macro } from '../macros/library.js';
import { favouringCorners, nudged, rotated } from '../operands.js';
import type { RandomSource } from '../random-source.js';
import type { Search } from '../search.js';
import { Bandit, type BanditState } from './bandit.js';

export type Genome = readonly Fragment[];

/** Where a parent comes from: those that would detect something, the program itself, or the nearest miss of a survivor. */
export type Parents = Record<'promising' | 'accepted' | 'nearest', () => Genome | undefined>;

const VARIATIONS = [
  'nudge',
  'redraw',
  'shift',
  'rename',
  'restructure',
  'sibling',
  'insert',
  'delete',
  'replace',
  'splice',
] as const;
type Variation = (typeof VARIATIONS)[number];
type Origin = keyof Parents | 'fresh';

export interface Child {
  readonly genome: Genome;
  readonly origin: Origin;
  readonly variation?: Variation;
  /** The macro that was newly drawn for it. */
  readonly macro?: Macro;
}

export interface BreederState {
  readonly macros: BanditState;
  readonly origins: BanditState;
  readonly variations: BanditState;
  readonly untried: number;
}

const ORIGINS: readonly Origin[] = ['fresh', 'promising', 'accepted', 'nearest'];
const MAX_FRAGMENTS = 4;
/** A parent that runs longer than this, and than so many typical macros, is varied less often, since scoring it takes long. */
const AFFORDABLE = { cycles: 200, macros: 8 };
/** How likely an operand is to be a corner case. Multipliers want none, and comparators nothing else. */
const CORNER_SHARES = [0, 0.25, 0.5, 0.9];

/** Makes candidates, and learns which macros, parents and variations are paying off. */
export class Breeder {
  private readonly random: RandomSource;
  private readonly macros: Bandit<Macro>;
  private readonly origins: Bandit<Origin>;
  private readonly variations: Bandit<Variation>;
  /** Every macro gets a first trial, the recipes before the rest. */
  private readonly untried: Macro[];
  private readonly affordable: number;

  constructor(
    private readonly search: Search,
    private readonly parents: Parents,
    state?: BreederState,
  ) {
    this.random = search.random;
    const lengths = [...search.bench.cyclesOf.values()].sort((a, b) => a - b);
    this.affordable = Math.max(AFFORDABLE.cycles, AFFORDABLE.macros * lengths[lengths.length >> 1]);
    this.untried = search.macros.toSorted((a, b) => Number(a.recipe) - Number(b.recipe)).slice(0, state?.untried);
    this.macros = new Bandit(
      search.macros,
      (macro) => Math.sqrt(20 + search.bench.cyclesOf.get(macro)!),
      state?.macros,
    );
    this.origins = new Bandit(ORIGINS, (origin) => (origin === 'fresh' ? 0.5 : 1), state?.origins);
    this.variations = new Bandit(VARIATIONS, () => 1, state?.variations);
  }

  state(): BreederState {
    const { macros, origins, variations, untried } = this;
    return { macros: macros.state, origins: origins.state, variations: variations.state, untried: untried.length };
  }

  breed(): Child {
    const origin = this.untried.length > 0 ? 'fresh' : this.origins.choose(this.random);
    const parent = origin === 'fresh' ? undefined : this.parents[origin]();
    if (parent && this.random.chance(this.affordable / this.cyclesOf(parent))) {
      const variation = this.variations.choose(this.random);
      const genome = this.varied(parent, variation);
      if (genome) return { genome, origin, variation };
    }
    const macro = this.untried.pop() ?? this.macros.choose(this.random);
    const fragment = this.search.make(macro, this.operands());
    return { genome: fragment ? [fragment] : [], origin: 'fresh', macro };
  }

  learn({ origin, variation, macro }: Child, reward: number): void {
    this.origins.learn(origin, reward);
    if (variation) this.variations.learn(variation, reward);
    if (macro) this.macros.learn(macro, reward);
  }

  private cyclesOf(genome: Genome): number {
    return genome.reduce((sum, { macro }) => sum + this.search.bench.cyclesOf.get(macro)!, 0);
  }

  private operands(): Choose {
    return favouringCorners(this.random, this.random.pick(CORNER_SHARES));
  }

  private varied(parent: Genome, variation: Variation): Genome | undefined {
    const { random, search } = this;
    const place = random.below(parent.length);
    const fresh = (): Fragment | undefined => search.make(this.macros.choose(random), this.operands());
    const put = (fragment: Fragment | undefined, at: number, removed: number): Genome | undefined =>
      fragment && parent.toSpliced(at, removed, fragment).slice(-MAX_FRAGMENTS);
    switch (variation) {
      case 'insert':
        return put(fresh(), random.below(parent.length + 1), 0);
      case 'replace':
        return put(fresh(), place, 1);
      case 'delete':
        return parent.length > 1 ? parent.toSpliced(place, 1) : undefined;
      case 'splice': {
        const other = this.parents.promising() ?? this.parents.nearest();
        return (
          other && [...parent.slice(0, place + 1), ...other.slice(random.below(other.length))].slice(-MAX_FRAGMENTS)
        );
      }
      case 'sibling': {
        // Macros made by one `each` have the same genes, so this tries the same operands on another instruction.
        const { macro, genes } = parent[place];
        const siblings = search.macros.filter(({ steps }) => steps === macro.steps);
        return siblings.length > 1
          ? put(search.make(random.pick(siblings), inheriting(genes, this.operands())), place, 1)
          : undefined;
      }
      default: {
        const genes = this.mutated(parent[place].genes, variation);
        return genes && put(search.make(parent[place].macro, inheriting(genes, this.operands())), place, 1);
      }
    }
  }

  /** A gene that is left out is drawn anew. */
  private mutated(genes: readonly Gene[], variation: Variation): readonly Gene[] | undefined {
    const { random } = this;
    const sorts =
      variation === 'rename' ? ['register'] : variation === 'restructure' ? ['choice'] : ['bits', 'address'];
    const eligible = genes.filter(({ domain }) => sorts.includes(domain.sort));
    if (eligible.length === 0) return undefined;
    const chosen = random.pick(eligible);
    const share = random.pick([0, 0, 0.2, 0.5]);
    const hit = (gene: Gene): boolean => gene === chosen || (eligible.includes(gene) && random.chance(share));
    if (variation === 'redraw') return genes.filter((gene) => !hit(gene));
    if (variation !== 'shift')
      return genes.map((gene) => (hit(gene) ? { ...gene, value: nudged(random, gene) } : gene));
    // The same change to every operand of one width keeps their relation, and moves the test to another bit.
    const places = random.pick([1, -1, random.below(bitsOf(chosen.domain))]);
    const flips = random.chance(0.3);
    const moved = ({ domain, value }: Gene): number =>
      flips ? flipBit(value, Math.abs(places)) : rotated(domain, value, places);
    return genes.map((gene) =>
      eligible.includes(gene) && gene.domain.count === chosen.domain.count ? { ...gene, value: moved(gene) } : gene,
    );
  }
}
