import { hex } from '../isa/image.js';
import { InputError } from '../source/diagnostic.js';
import { type Field, rangeText } from './limits.js';
import type { Module, Routine } from './module.js';
import { elsewhere } from './placement.js';
import { without } from './ranges.js';
import type { Violation } from './rules.js';
import { type Setting, Tester, type Trial } from './trial.js';

/** What running a routine showed. */
export interface Measured extends Routine {
  readonly signature: number;
  /** With the call. */
  readonly cycles: number;
  /** In bytes, with a return address that the call puts there. */
  readonly stack: number;
}

export interface Breach extends Violation {
  readonly routine: string;
}

export const isViolation = (result: object): result is Violation => 'limit' in result;

/** Holds routines to the field's limits by running them, under callers that have nothing in common. */
export class Checker {
  readonly tester: Tester;
  /** What `kept` holds after a caller that calls nothing. */
  private readonly untouched = new Map<string, readonly number[]>();
  private unknownWorks: boolean | undefined;

  constructor(private readonly field: Field) {
    this.tester = new Tester(field);
  }

  /** Every routine alone, then all in one order and in the other. */
  library(module: Module): { routines: Measured[]; breaches: Breach[] } {
    const results = module.routines.map((routine) => this.routine(module, routine));
    const routines = results.filter((result): result is Measured => !isViolation(result));
    const breaches = results.flatMap((result, index) =>
      isViolation(result) ? { ...result, routine: module.routines[index].name } : [],
    );
    return { routines, breaches: breaches.length > 0 ? breaches : this.inSequence(module, routines) };
  }

  routine(module: Module, routine: Routine): Measured | Violation {
    const { field } = this;
    const [outside] = without([module.area], field.code);
    if (outside && outside.from < module.area.from + routine.offset + routine.bytes)
      return {
        limit: 'code',
        problem: `reaches ${hex(outside.from)}, outside ${field.code.map(rangeText).join(', ')}`,
      };
    const home = module.area.from;
    const [near, far] = field.relocatable ? elsewhere(field, module.bytes.length) : [home, home];
    const first = this.once(module, routine, { address: home, background: 'pattern' });
    if (isViolation(first)) return first;
    const others: Setting[] = [{ address: near, background: 'complement' }];
    others.push({ address: far, background: this.canFollowUnknown(module) ? 'unknown' : 'pattern' });
    let { cycles, stack } = first;
    for (const setting of others) {
      const other = this.once(module, routine, setting);
      if (isViolation(other) || other.signature !== first.signature) return this.blame(module, first, setting, other);
      [cycles, stack] = [Math.max(cycles, other.cycles), Math.max(stack, other.stack)];
    }
    return { ...first, cycles, stack };
  }

  /** Whether the address or the caller's state made the difference. */
  private blame(
    module: Module,
    first: Measured,
    { address, background }: Setting,
    other: Measured | Violation,
  ): Violation {
    const moved = this.once(module, first, { address, background: 'pattern' });
    const returns = ({ signature }: Measured): string => `returns ${hex(signature)}, not ${hex(first.signature)}`;
    if (isViolation(moved) || moved.signature !== first.signature) {
      const problem = `is not relocatable: at ${hex(address)} it ${isViolation(moved) ? moved.problem : returns(moved)}`;
      return { limit: 'relocatable', problem };
    }
    if (isViolation(other)) return other;
    const how = background === 'unknown' ? 'bits of its signature come from them' : `it also ${returns(other)}`;
    return { limit: 'independence', problem: `depends on its caller's registers or RAM: ${how}` };
  }

  private once(module: Module, routine: Routine, setting: Setting): Measured | Violation {
    const { field } = this;
    const trial = this.tester.run(module, setting, [routine], setting.background !== 'unknown');
    if (isViolation(trial)) return trial;
    const stack = setting.background === 'unknown' ? trial.stack : this.compareState(module, setting, trial);
    if (typeof stack !== 'number') return stack;
    const [[signature], [cycles]] = [trial.signatures, trial.cycles];
    if (cycles > field.routineCycles)
      return { limit: 'routineCycles', problem: `takes ${cycles} cycles, more than ${field.routineCycles}` };
    if (stack > field.stack)
      return { limit: 'stack', problem: `takes ${stack} bytes of stack, more than ${field.stack}` };
    return { ...routine, signature, cycles, stack };
  }

  /** Gives the depth of the stack, which inside the core shows only in the bytes that have changed. */
  private compareState(module: Module, setting: Setting, { state, stack, top }: Trial): number | Violation {
    const { convention, reserved } = this.field;
    const id = `${setting.background} ${top}`;
    if (!this.untouched.has(id)) this.untouched.set(id, this.idle(module, setting).state);
    const before = this.untouched.get(id)!;
    for (const [index, { key, name }] of this.tester.kept.entries()) {
      if (Object.is(state[index], before[index])) continue;
      const depth = typeof key === 'number' && key !== convention.stackPointer.key ? key - top : 0;
      if (depth > 0 && depth <= convention.stack.limit) stack = Math.max(stack, depth);
      else if ([...reserved, ...convention.reserved].some((other) => other.key === key))
        return { limit: 'reserved', problem: `changes ${name}, which is reserved` };
      else return { limit: 'convention', problem: `changes ${name}, which ${convention.title} makes it keep` };
    }
    return stack;
  }

  private idle(module: Module, setting: Setting): Trial {
    const trial = this.tester.run(module, setting, [], true);
    if (!isViolation(trial)) return trial;
    throw new InputError(`the code that calls the library ${trial.problem}`, this.field.processor.locate([]));
  }

  /** On some cores, three-valued logic cannot follow even a caller that sets nothing. */
  private canFollowUnknown(module: Module): boolean {
    try {
      const setting = { address: module.area.from, background: 'unknown' } as const;
      return (this.unknownWorks ??= !isViolation(this.tester.run(module, setting, [], false)));
    } catch (error) {
      if (error instanceof InputError) return (this.unknownWorks = false);
      throw error;
    }
  }

  /** Each routine now meets what the others leave, in registers, RAM and any state that C cannot name. */
  private inSequence(module: Module, routines: readonly Measured[]): Breach[] {
    const calls = [...routines, ...routines.toReversed()];
    const trial = this.tester.run(module, { address: module.area.from, background: 'pattern' }, calls, false);
    if (isViolation(trial)) return [{ ...trial, routine: calls[trial.call].name }];
    const index = calls.findIndex(({ signature }, call) => signature !== trial.signatures[call]);
    if (index < 0) return [];
    const problem = `depends on the order of calls: after ${calls[index - 1].name} it returns ${hex(trial.signatures[index])}`;
    return [{ limit: 'independence', problem, routine: calls[index].name }];
  }
}
