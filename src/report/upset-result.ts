import { CONFIDENCE, sum } from '../analysis/statistics.js';
import { shareInterval } from '../analysis/vulnerability.js';
import { registerName } from '../faults/upsets.js';
import { type Grading, percent } from '../project/grading.js';
import { Status, STATUS_NAMES } from '../project/status.js';

/** What became of the upsets in some flip-flops. */
export interface Vulnerability {
  readonly bits: number;
  readonly upsets: number;
  readonly failing: number;
  readonly latent: number;
  readonly masked: number;
  readonly potential: number;
  /** The failing share of the upsets, or null where there were none. */
  readonly vulnerability: number | null;
  /** A given list is no random sample, and has no interval. */
  readonly low?: number;
  readonly high?: number;
}

export interface RegisterVulnerability extends Vulnerability {
  readonly instance: string;
  readonly register: string;
}

/** The field that a result has under `--fault seu`; docs/fault-types.md describes it. */
export interface UpsetResult extends Vulnerability {
  readonly population: number;
  readonly confidence: number;
  /** Those that make the most upsets fail come first. */
  readonly registers: readonly RegisterVulnerability[];
}

export function upsetResult({ design, status }: Grading): UpsetResult | undefined {
  const { upsets: population, faults, instances, listed } = design;
  if (!population) return undefined;
  const { cycles, registers } = population;
  const tallies = registers.map(() => STATUS_NAMES.map(() => 0));
  const places = new Map(registers.map(({ instance, name }, index) => [`${instance} ${name}`, index]));
  faults.forEach((fault, index) => tallies[places.get(`${fault.instance} ${registerName(fault)}`)!][status[index]]++);

  const summed = (tally: readonly number[], bits: number): Vulnerability => {
    const [upsets, failing] = [sum(tally) - tally[Status.NotSimulated], tally[Status.Detected]];
    return {
      ...{ bits, upsets, failing, latent: tally[Status.Latent], masked: tally[Status.Masked] },
      potential: tally[Status.Potential],
      vulnerability: upsets > 0 ? percent(failing, upsets) : null,
      ...(listed ? {} : shareInterval(failing, upsets, bits * cycles)),
    };
  };
  const rows = registers
    .map(({ instance, name, bits }, index) => ({
      instance: instances[instance].path,
      register: name,
      ...summed(tallies[index], bits),
    }))
    .filter(({ upsets }) => upsets > 0 || !listed);
  const weight = ({ bits, vulnerability }: Vulnerability): number => bits * (vulnerability ?? 0);
  const bits = sum(registers.map((register) => register.bits));
  const all = STATUS_NAMES.map((_, status) => sum(tallies.map((tally) => tally[status])));
  return {
    population: bits * cycles,
    ...summed(all, bits),
    confidence: CONFIDENCE,
    registers: rows.sort((a, b) => weight(b) - weight(a)),
  };
}
