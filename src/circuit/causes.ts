import { FALSE, type Literal, type Logic, nodeOf, Op, TRUE, X } from './circuit.js';
import { behindSites, type Flat } from './flatten.js';

/** A set of events, a bit each: the three below, then one for each action. */
export type Events = bigint;
export const INPUTS_APPLIED: Events = 1n;
export const CLOCK_RISES: Events = 2n;
export const CLOCK_FALLS: Events = 4n;

/** One way in which storage changes: all that one signal's rise triggers, or one latch following its data. */
export interface Action {
  readonly event: Events;
  readonly control: Literal;
  /** Only a latch has it. */
  readonly data?: Literal;
  /** Whether it acts on a control that is already true at power-up. */
  readonly atPowerUp: boolean;
  /** The storage elements that it changes, each with the index of the trigger, or `LEVEL`. */
  readonly targets: { readonly element: number; readonly trigger: number }[];
}

export const LEVEL = -1;

export function findActions({ nodes, storage }: Flat): Action[] {
  const actions = new Map<string, Action>();
  const add = (key: string, control: Literal, atPowerUp: boolean, data?: Literal): Action => {
    const event = CLOCK_FALLS << BigInt(actions.size + 1);
    if (!actions.has(key)) actions.set(key, { event, control, data, atPowerUp, targets: [] });
    return actions.get(key)!;
  };
  const rise = (signal: Literal, atPowerUp: boolean): Action => {
    const control = behindSites(nodes, signal);
    return actions.get(`${control} ${atPowerUp}`) ?? add(`${control} ${atPowerUp}`, control, atPowerUp);
  };
  storage.forEach(({ triggers, level }, element) => {
    triggers.forEach(({ edge, asynchronous }, trigger) => rise(edge, asynchronous).targets.push({ element, trigger }));
    if (!level) return;
    const constant = behindSites(nodes, level.data) <= TRUE;
    const action = constant ? rise(level.enable, true) : add(`${element}`, level.enable, true, level.data);
    action.targets.push({ element, trigger: LEVEL });
  });
  return [...actions.values()];
}

/** A signal's value, where that is fixed, and the events that can make it rise and fall. */
interface Motion {
  readonly value: Logic;
  readonly up: Events;
  readonly down: Events;
}

const STILL: readonly Motion[] = ([0, 1, X] as const).map((value) => ({ value, up: 0n, down: 0n }));
const DATA_INPUT: Motion = { value: X, up: INPUTS_APPLIED, down: INPUTS_APPLIED };
/** The clock held low, held high, and moving. */
const CLOCKS: readonly Motion[] = [STILL[0], STILL[1], { value: X, up: CLOCK_RISES, down: CLOCK_FALLS }];

const inverted = ({ value, up, down }: Motion): Motion =>
  value === X ? { value, up: down, down: up } : STILL[1 - value];

function choice(select: Motion, high: Motion, low: Motion): Motion {
  if (select.value !== X) return select.value ? high : low;
  if (high.value !== X && high.value === low.value) return high;
  let [up, down] = [high.up | low.up, high.down | low.down];
  if (high.value !== 0 && low.value !== 1) [up, down] = [up | select.up, down | select.down];
  if (high.value !== 1 && low.value !== 0) [up, down] = [up | select.down, down | select.up];
  return { value: X, up, down };
}

/** For each action, the events that can set it off in the next round: with the clock low, and with it high. */
export type Causes = readonly [readonly Events[], readonly Events[]];

/** The logic in front of edges, enables and latches. */
export class ControlLogic {
  private readonly motions: Motion[];
  /** The nodes that the clock reaches, in order. All others are evaluated once. */
  private readonly tree: number[] = [];

  constructor(
    private readonly flat: Flat,
    private readonly actions: readonly Action[],
  ) {
    const { op, a, b, c } = flat.nodes;
    this.motions = new Array<Motion>(op.length);
    this.moveStorage();
    const needed = this.cone();
    const clocked = new Uint8Array(op.length);
    clocked[flat.clock] = 1;
    for (let node = 0; node < op.length; node++) {
      if (!needed[node]) continue;
      if (op[node] > Op.State) clocked[node] = clocked[nodeOf(a[node])];
      if (op[node] > Op.State && op[node] !== Op.Site)
        clocked[node] |= clocked[nodeOf(b[node])] | clocked[nodeOf(c[node])];
      if (!clocked[node]) this.motions[node] ??= this.evaluate(node);
      else if (node !== flat.clock) this.tree.push(node);
    }
  }

  /** The labels of the sites on the clock tree. */
  clockSites(): number[] {
    const { op, c } = this.flat.nodes;
    return [...new Set(this.tree.filter((node) => op[node] === Op.Site).map((node) => c[node]))];
  }

  /**
   * The causes in the fault-free design, then under each fault that adds one. Only a site on the clock tree can: any
   * other is taken to pass an unknown value, and to hold it is then merely to move less.
   */
  *scenarios(): Generator<Causes> {
    const sound = this.causes();
    yield sound;
    const seen = new Set<string>();
    for (const fault of this.clockSites().flatMap((label) => [0, 1].map((stuck) => ({ label, stuck })))) {
      const causes = this.causes(fault);
      if (!causes.some((list, level) => list.some((events, index) => events & ~sound[level][index]))) continue;
      const key = causes
        .flatMap((list, level) => list.map((events, index) => (events ^ sound[level][index]).toString(16)))
        .join();
      if (!seen.has(key)) yield causes;
      seen.add(key);
    }
  }

  private causes(fault?: { label: number; stuck: number }): Causes {
    const { op, a, c } = this.flat.nodes;
    const [low, high, moving] = CLOCKS.map((clock) => {
      this.motions[this.flat.clock] = clock;
      for (const node of this.tree) {
        if (op[node] !== Op.Site) this.motions[node] = this.evaluate(node);
        else this.motions[node] = c[node] === fault?.label ? STILL[fault.stuck] : this.motion(a[node]);
      }
      return this.actions.map((action) => this.causesOf(action));
    });
    const join = (held: (Events | undefined)[], edge: Events): Events[] =>
      held.map((events, index) => (events === undefined ? 0n : events | ((moving[index] ?? 0n) & edge)));
    return [join(low, CLOCK_FALLS), join(high, CLOCK_RISES)];
  }

  /** Undefined where the control is false. */
  private causesOf({ control, data, atPowerUp }: Action): Events | undefined {
    const { value, up } = this.motion(control);
    const first = atPowerUp ? INPUTS_APPLIED : 0n;
    // A site in front of a reset that is tied off may be stuck active.
    if (data === undefined) return value === 0 && !atPowerUp ? undefined : up | first;
    return value === 0 ? undefined : up | first | this.motion(data).up | this.motion(data).down;
  }

  private moveStorage(): void {
    for (const { event, targets } of this.actions) {
      for (const { element, trigger } of targets) {
        const { state, triggers, level } = this.flat.storage[element];
        const { data } = trigger === LEVEL ? level! : triggers[trigger];
        const { up, down } = this.motions[nodeOf(state)] ?? STILL[X];
        this.motions[nodeOf(state)] = {
          value: X,
          up: data === FALSE ? up : up | event,
          down: data === TRUE ? down : down | event,
        };
      }
    }
  }

  private cone(): Uint8Array {
    const { op, a, b, c } = this.flat.nodes;
    const needed = new Uint8Array(op.length).fill(1, 0, 2);
    for (const { control, data = FALSE } of this.actions) needed[nodeOf(control)] = needed[nodeOf(data)] = 1;
    for (let node = op.length - 1; node > 1; node--) {
      if (!needed[node] || op[node] <= Op.State) continue;
      needed[nodeOf(a[node])] = 1;
      if (op[node] !== Op.Site) needed[nodeOf(b[node])] = needed[nodeOf(c[node])] = 1;
    }
    return needed;
  }

  private motion(literal: Literal): Motion {
    const motion = this.motions[nodeOf(literal)];
    return literal & 1 ? inverted(motion) : motion;
  }

  private evaluate(node: number): Motion {
    const { op, a, b, c } = this.flat.nodes;
    if (op[node] === Op.Input) return DATA_INPUT;
    if (op[node] <= Op.State) return node === nodeOf(FALSE) ? STILL[0] : STILL[X];
    const first = this.motion(a[node]);
    if (op[node] === Op.Site) return first.value === X ? first : STILL[X];
    const second = this.motion(b[node]);
    if (op[node] === Op.And) return choice(first, second, STILL[0]);
    return op[node] === Op.Xor ? choice(first, inverted(second), second) : choice(this.motion(c[node]), first, second);
  }
}
