import type { Warn } from '../source/diagnostic.js';
import {
  type Action,
  CLOCK_FALLS,
  CLOCK_RISES,
  type Events,
  findActions,
  findCauses,
  INPUTS_APPLIED,
} from './causes.js';
import type { Flat } from './flatten.js';

/** Feedback is followed for this many rounds of a phase. A chain without feedback is followed to its end. */
const FEEDBACK_ROUNDS = 24;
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
  const plan: Schedule = { apply: [], raise: [], lower: [] };
  let cut: Action | undefined;
  for (const [low, high] of findCauses(flat, actions)) {
    const cuts = [
      follow(actions, low, INPUTS_APPLIED, plan.apply),
      follow(actions, high, CLOCK_RISES, plan.raise),
      follow(actions, low, CLOCK_FALLS, plan.lower),
    ];
    cut ??= cuts.find((action) => action);
  }
  if (cut) {
    warn?.({
      message: `feedback that reaches '${flat.storage[cut.targets[0].element].name}' is followed for only ${FEEDBACK_ROUNDS} rounds of a clock phase`,
      hint: 'A fault that keeps a loop of latches or derived clocks running for longer may be graded wrongly.',
    });
  }
  return plan;
}

/**
 * Follows every chain of cause and effect from `start`, and adds its actions to `rounds`. A chain holds each edge
 * once, and between two edges each latch once: anything more is an oscillator. Returns an action that it had to cut.
 */
function follow(
  actions: readonly Action[],
  causes: readonly Events[],
  start: Events,
  rounds: Rounds,
): Action | undefined {
  const edges = union(actions.filter(({ data }) => data === undefined).map(({ event }) => event));
  let active = [{ event: start, chains: [0n] }];
  let looped = 0n;
  let cut: Action | undefined;
  for (let round = 0; active.length > 0; round++) {
    if (round === FEEDBACK_ROUNDS) looped = behindFeedback(actions, causes);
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
