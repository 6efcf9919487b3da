import type { Warn } from '../source/diagnostic.js';
import {
  type Action,
  CLOCK_FALLS,
  CLOCK_RISES,
  ControlLogic,
  type Events,
  findActions,
  INPUTS_APPLIED,
} from './causes.js';
import type { Flat } from './flatten.js';
import { roundsInTrials, TRIALS } from './trial-runs.js';

/** Feedback is followed for this many rounds of a phase. A chain without feedback is followed to its end. */
const FEEDBACK_ROUNDS = 24;
/**
 * A round may cost a copy of the design. So where a design has more nodes than this, and feedback that the analysis
 * cannot rule out after the affordable rounds, trials decide how far it is followed.
 */
const SMALL_DESIGN = 2000;
const AFFORDABLE_ROUNDS = 8;
/** More chains than this into one action are merged, which can only add rounds. */
const CHAINS_KEPT = 8;

/** The actions that can happen in each round of a phase, fault-free or under any one stuck site. */
export type Rounds = Set<Action>[];

export interface Schedule {
  readonly apply: Rounds;
  readonly raise: Rounds;
  readonly lower: Rounds;
}

export function schedule(flat: Flat, warn?: Warn): Schedule {
  const actions = findActions(flat);
  const logic = new ControlLogic(flat, actions);
  const small = flat.nodes.op.length <= SMALL_DESIGN;
  let limits = new Array<number>(3).fill(small ? FEEDBACK_ROUNDS : AFFORDABLE_ROUNDS);
  let { plan, cut } = planWithin(limits, actions, logic, !small);
  if (!cut) return plan;
  if (!small) {
    limits = roundsInTrials(flat, logic.clockSites(), FEEDBACK_ROUNDS).map((rounds) => rounds + 1);
    ({ plan, cut } = planWithin(limits, actions, logic, false));
  }
  if (cut) {
    const { name } = flat.storage[cut.targets[0].element];
    const basis = small ? '' : `That is one more than any of ${TRIALS} random trials took. `;
    warn?.({
      message: `feedback that reaches '${name}' is followed for only ${Math.max(...limits)} rounds of a clock phase`,
      hint: `${basis}A run in which latches, derived clocks and resets keep moving for longer may be graded wrongly.`,
    });
  }
  return plan;
}

/** `limits` has the most rounds of feedback for each phase. `cut` is an action that they left out. */
function planWithin(
  limits: readonly number[],
  actions: readonly Action[],
  logic: ControlLogic,
  stopAtCut: boolean,
): { plan: Schedule; cut?: Action } {
  const plan: Schedule = { apply: [], raise: [], lower: [] };
  let cut: Action | undefined;
  for (const [low, high] of logic.scenarios()) {
    const cuts = [
      follow(actions, low, INPUTS_APPLIED, limits[0], plan.apply),
      follow(actions, high, CLOCK_RISES, limits[1], plan.raise),
      follow(actions, low, CLOCK_FALLS, limits[2], plan.lower),
    ];
    cut ??= cuts.find((action) => action);
    if (cut && stopAtCut) break;
  }
  return { plan, cut };
}

/**
 * Follows every chain of cause and effect from `start`, and adds its actions to `rounds`. A chain holds each edge
 * once, and between two edges each latch once: anything more is an oscillator. Returns an action that it had to cut.
 */
function follow(
  actions: readonly Action[],
  causes: readonly Events[],
  start: Events,
  limit: number,
  rounds: Rounds,
): Action | undefined {
  const edges = union(actions.filter(({ data }) => data === undefined).map(({ event }) => event));
  let active = [{ event: start, chains: [0n] }];
  let looped = 0n;
  let cut: Action | undefined;
  for (let round = 0; active.length > 0; round++) {
    if (round === limit) looped = behindFeedback(actions, causes);
    const before = active;
    const happened = union(before.map(({ event }) => event));
    active = [];
    actions.forEach((action, index) => {
      if (!(causes[index] & happened)) return;
      const { event } = action;
      // At power-up a stuck site can set off a reset whose own edge is still to come.
      const mark = round === 0 && start === INPUTS_APPLIED && action.atPowerUp ? 0n : event;
      const chains = before
        .flatMap((cause) => (cause.event & causes[index] ? cause.chains : []))
        .filter((chain) => !(chain & event))
        .map((chain) => (event & edges ? chain & edges : chain) | mark);
      if (chains.length === 0) return;
      if (event & looped) cut ??= action;
      else {
        active.push({ event, chains: leastOf(chains) });
        (rounds[round] ??= new Set()).add(action);
      }
    });
  }
  return cut;
}

const union = (sets: readonly Events[]): Events => sets.reduce((all, set) => all | set, 0n);

/** A chain that holds all of another can go nowhere new. */
function leastOf(chains: readonly Events[]): Events[] {
  let kept: Events[] = [];
  for (const chain of chains) {
    if (kept.some((other) => (other & chain) === other)) continue;
    kept = kept.filter((other) => (other & chain) !== chain);
    kept.push(kept.length < CHAINS_KEPT ? chain : kept.pop()! & chain);
  }
  return kept;
}

/** The actions that lie on a ring of two or more, or that one can set off. */
function behindFeedback(actions: readonly Action[], causes: readonly Events[]): Events {
  let left = union(actions.map(({ event }) => event));
  for (let before = 0n; left !== before;) {
    before = left;
    actions.forEach(({ event }, index) => {
      if (!(causes[index] & left & ~event)) left &= ~event;
    });
  }
  return left;
}
