import { decode } from '../isa/encoding.js';
import { hex } from '../isa/image.js';
import type { ListingEntry } from '../isa/assemble.js';
import type { ByteOrder } from '../isa/isa.js';
import { type Location, operandLocation } from './convention.js';
import type { Field } from './limits.js';

/** The key of the project file that sets a limit, or one of the rules that every library has. */
export type Limit =
  | 'routineCycles'
  | 'code'
  | 'ram'
  | 'stack'
  | 'reserved'
  | 'forbidden'
  | 'traps'
  | 'relocatable'
  | 'convention'
  | 'independence'
  | 'signature';

export interface Violation {
  readonly limit: Limit;
  /** The rest of a sentence about the routine. */
  readonly problem: string;
  /** It is not just late. */
  readonly hangs?: boolean;
  /** The instruction at fault, where that is known. */
  readonly line?: ListingEntry['line'];
}

type Encoded = Pick<ListingEntry, 'instruction' | 'values'> & Partial<Pick<ListingEntry, 'line'>>;

export const numberOf = (bytes: ArrayLike<number>, order: ByteOrder): number =>
  (order === 'big' ? Array.from(bytes) : Array.from(bytes).reverse()).reduce((sum, byte) => sum * 256 + byte, 0);

/** What a single instruction may not be or name. */
export class InstructionRules {
  private readonly forbidden: ReadonlySet<string>;
  private readonly reserved: ReadonlyMap<Location['key'], string>;

  constructor(private readonly field: Field) {
    const { convention } = field;
    this.forbidden = new Set([...convention.forbidden, ...field.forbidden]);
    this.reserved = new Map([...convention.reserved, ...field.reserved].map(({ key, name }) => [key, name]));
  }

  objection({ instruction, values, line }: Encoded): Violation | undefined {
    // A pseudo-instruction may be forbidden by its own name.
    const written = /^\s*(?:[\w.$]+::?\s*)*([\w.]*)/.exec(line?.text ?? '')![1].toLowerCase();
    const mnemonic = [instruction.mnemonic, written].find((name) => this.forbidden.has(name));
    if (mnemonic) return { limit: 'forbidden', problem: `runs '${mnemonic}', which is forbidden`, line };
    const name = this.locations({ instruction, values })
      .map(({ key }) => this.reserved.get(key))
      .find(Boolean);
    return name ? { limit: 'reserved', problem: `uses ${name}, which is reserved`, line } : undefined;
  }

  locations({ instruction, values }: Encoded): Location[] {
    const { processor, convention } = this.field;
    return instruction.operands.flatMap(
      (operand, index) => operandLocation(processor.isa, convention, operand, values[index]) ?? [],
    );
  }

  /** For an instruction that was written as data. Only where all have one size is it clear where one starts. */
  wordObjection(bytes: Uint8Array): Violation | undefined {
    const { isa, layout } = this.field.processor;
    if (isa.instructions.some(({ size }) => size !== isa.unitBytes)) return undefined;
    const word = numberOf(bytes, layout.byteOrder);
    const decoded = decode(isa, word, isa.unitBytes);
    const violation = decoded && this.objection(decoded);
    return violation && { ...violation, problem: `${violation.problem}, in the word ${hex(word)}` };
  }
}
