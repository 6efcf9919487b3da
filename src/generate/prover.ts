import { PASSED, type Verdict } from '../processor/self-check.js';
import { InputError } from '../source/diagnostic.js';
import type { Draft } from './draft.js';
import type { Frame } from './frame.js';
import type { Code } from './macros/expand.js';
import type { Failure, Piece, Rig } from './rig.js';
import type { Check, Signature } from './signature.js';

export const NO_VERDICT: Failure = 'does not leave the verdict that it should';

/** Ample for setting or checking the signature. */
const PART_CYCLES = 1000;

/** Finds out what code does with the signature, by running it on the fault-free core and reading the verdict. */
export class Prover {
  /** One bit at either end of the signature, which may lie in two registers. */
  private readonly ends: number[];

  constructor(
    private readonly rig: Rig,
    private readonly frame: Frame,
    private readonly signature: Signature,
  ) {
    this.ends = [1, 2 ** (8 * signature.verdict.bytes - 1)];
  }

  /** The check that a piece passes, given the one that it has: a check that fails reports what it should expect. */
  seal(draft: Draft, piece: Piece, { number, expected }: Check): Check | Failure {
    const trial = this.rig.try(draft.system, piece);
    if (typeof trial === 'string') return trial;
    const { status, signature } = trial.verdict!;
    return status === (signature === expected ? PASSED : number) ? { number, expected: signature } : NO_VERDICT;
  }

  /** Fragments that overwrite the signature would mask what all before them have found. */
  objection(draft: Draft, fragments: readonly Code[], piece: Piece): Failure | undefined {
    if (this.signature.style === 'record') return undefined;
    const seen = new Set<number>();
    for (const flipped of [0, ...this.ends]) {
      const verdict = this.run(draft, [this.signature.seed(flipped), ...fragments], piece);
      if (typeof verdict === 'string') return verdict;
      if (seen.has(verdict.signature)) return 'overwrites the signature';
      seen.add(verdict.signature);
    }
    return undefined;
  }

  /** Fails unless the library's parts set, report and compare the whole signature. A check that cannot fail is none. */
  proveParts(root: Draft): void {
    const { signature } = this;
    const leaves = (codes: Code[], status: number, flipped: number): boolean => {
      // What does not assemble is an error at its own line.
      this.frame.assemble(codes, root.frontier);
      const verdict = this.run(root, [signature.seed(flipped), ...codes], {
        mayTrap: false,
        deadline: root.size.cycles,
      });
      return typeof verdict !== 'string' && verdict.status === status && verdict.signature === signature.first(flipped);
    };
    if (!this.ends.every((flipped) => leaves([], PASSED, flipped))) throw signature.misreports();
    if (signature.style !== 'check') return;
    const number = 0x102;
    const check = signature.check({ number, expected: signature.first() });
    if (!leaves([check], PASSED, 0)) throw signature.error('check', "'check' does not let a right signature pass");
    if (!this.ends.every((flipped) => leaves([check], number, flipped)))
      throw signature.error('check', "'check' and 'fail' do not report a wrong signature with the check's number");
  }

  signatureOf(draft: Draft): number {
    const verdict = this.run(draft, [], { mayTrap: true, deadline: draft.size.cycles });
    if (typeof verdict === 'string') throw this.signature.misreports();
    return verdict.signature;
  }

  private run(draft: Draft, codes: readonly Code[], like: Pick<Piece, 'mayTrap' | 'deadline'>): Verdict | Failure {
    const code = this.frame.tryAssemble(codes, draft.frontier);
    if (code instanceof InputError) return code.message;
    const trial = this.rig.try(draft.system, { ...code, mayTrap: like.mayTrap, deadline: like.deadline + PART_CYCLES });
    return typeof trial === 'string' ? trial : trial.verdict!;
  }
}
