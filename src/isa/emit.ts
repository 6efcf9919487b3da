import { LIMITS } from '../source/limits.js';
import { encode, wordToBytes } from './encoding.js';
import type { Scope } from './evaluate.js';
import { hex } from './image.js';
import type { Hazard, Instruction, Pseudo } from './isa.js';
import { limitError, lineError, type Range, type SourceLine } from './line.js';
import { candidatesOf } from './match.js';
import type { ListingEntry, Pass } from './pass.js';
import { choose, operandValue, scopeOf, type Choice } from './select.js';
import type { Statement } from './statement.js';

/** The expansion of one statement. */
interface Expansion {
  readonly pass: Pass;
  readonly statement: Range;
  /** Where its own instructions start in the listing. */
  first: number;
  steps: number;
}

function emitInstruction(pass: Pass, { form, args, values }: Choice, range: Range, scope: Scope): void {
  const { isa, section } = pass;
  const { line, address } = scope;
  const instruction = form as Instruction;
  const { operands, size } = instruction;
  if ((address - (section.absolute ? 0 : section.base)) % isa.unitBytes !== 0) {
    const message = `an instruction cannot start at ${hex(address)}, which is not a multiple of ${isa.unitBytes}`;
    throw lineError(line, range, message, `Put '.balign ${isa.unitBytes}' before it.`);
  }
  if (section.alignment < isa.unitBytes) section.alignment = isa.unitBytes;
  const bytes = pass.emit(size, line, range);
  const offset = bytes.length - size;
  const entry: ListingEntry = { address, bytes, instruction, values: values.map(({ known }) => Number(known)), line };
  pass.listing.push(entry);
  const run = (): void => {
    for (let at = 0; at < operands.length; at++) {
      entry.values[at] = operandValue(operands[at], values[at], size, args[at], scope, isa);
    }
    entry.bytes = wordToBytes(encode(instruction, entry.values), size, isa.unitBytes, pass.byteOrder);
    for (let at = 0; at < size; at++) bytes[offset + at] = entry.bytes[at];
  };
  pass.fixups.push({ line, range, run });
}

/** The instruction that lies `back` instructions before the current address, if only instructions lie between. */
function preceding({ listing, section }: Pass, back: number): ListingEntry | undefined {
  let address = section.address;
  for (let index = listing.length - 1; index >= 0; index--) {
    const entry = listing[index];
    if (entry.address + entry.instruction.size !== address) return undefined;
    if (index === listing.length - back) return entry;
    address = entry.address;
  }
  return undefined;
}

function conflicts({ after, before }: Hazard, earlier: ListingEntry, { form, values }: Choice): boolean {
  if (!after.includes(earlier.instruction.mnemonic)) return false;
  if (before) return before.includes(form.mnemonic);
  const result = earlier.instruction.operands.findIndex(({ written }) => written);
  const registers = earlier.instruction.operands[result]?.registers;
  const reads = (index: number): boolean => Number(values[index].known) === earlier.values[result];
  return !!registers && form.operands.some((use, index) => use.registers === registers && !use.written && reads(index));
}

function nopsNeeded(pass: Pass, choice: Choice): number {
  let count = 0;
  for (const hazard of pass.isa.hazards) {
    for (let back = 1; back <= hazard.gap; back++) {
      const earlier = preceding(pass, back);
      if (earlier && conflicts(hazard, earlier, choice)) count = Math.max(count, hazard.gap + 1 - back);
    }
  }
  return preceding(pass, 1)?.instruction.delaySlot ? 0 : count;
}

function chooseNop(pass: Pass, line: SourceLine, range: Range): Choice {
  const { isa } = pass;
  const { candidates } = isa.nop!;
  return choose(candidates!, range, pass.scope(line), isa);
}

/** The bytes of the instruction that pads code. */
export function nopBytes(pass: Pass, line: SourceLine, range: Range): number[] {
  const { form, values } = chooseNop(pass, line, range);
  const instruction = form as Instruction;
  const word = encode(
    instruction,
    values.map(({ known }) => Number(known)),
  );
  return wordToBytes(word, instruction.size, pass.isa.unitBytes, pass.byteOrder);
}

function insertNop(pass: Pass, line: SourceLine, range: Range): void {
  const message = "without '.set noreorder', a nop fills each delay slot and separates each hazard, as with 'as -O1'";
  pass.warn(line, range, message, "Start the program with '.set noreorder' to get exactly what is written.");
  emitInstruction(pass, chooseNop(pass, line, range), range, pass.scope(line));
}

function expand(expansion: Expansion, { form, values }: Choice, scope: Scope): void {
  const { pass, statement } = expansion;
  const { temporary } = pass.isa;
  for (const step of (form as Pseudo).steps) {
    if (++expansion.steps > LIMITS.pseudoSteps.most)
      throw limitError(scope.line, statement, LIMITS.pseudoSteps, `'${form.syntax}'`);
    if (!pass.modes.temporary && step.tokens.some(({ lower }) => lower === temporary)) {
      const message = `this form of '${form.mnemonic}' needs ${temporary}, which '.set noat' has reserved`;
      throw lineError(scope.line, statement, message, "Write the instructions out, or put '.set at' before it.");
    }
    emitStep(expansion, step, (address) => scopeOf(form, values, scope, address, statement, pass.isa));
  }
}

function emitStep(expansion: Expansion, step: Statement, scopeAt: (address: number) => Scope): void {
  const { pass, statement } = expansion;
  const { address } = pass.section;
  const scope = scopeAt(address);
  const choice = choose(candidatesOf(step, scope.line, pass.isa), statement, scope, pass.isa);
  if ('steps' in choice.form) return expand(expansion, choice, scope);
  if (!(pass.modes.reorder || pass.reordered) || nopsNeeded(pass, choice) === 0) {
    return emitInstruction(pass, choice, statement, scope);
  }
  insertNop(pass, scope.line, statement);
  if (pass.listing.length === expansion.first + 1) expansion.first++;
  pass.symbols.moveLabels(address, pass.section.address);
  emitStep(expansion, step, scopeAt);
}

/** Assembles an instruction or a pseudo-instruction. */
export function emitStatement(pass: Pass, statement: Statement, line: SourceLine): void {
  const { listing } = pass;
  const inDelaySlot = preceding(pass, 1)?.instruction.delaySlot;
  const expansion = { pass, statement, first: listing.length, steps: 0 };
  emitStep(expansion, statement, () => pass.scope(line));
  if (inDelaySlot && listing.length > expansion.first + 1) {
    const message = `'${statement.head.text}' becomes several instructions, and only the first is in the delay slot`;
    pass.warn(line, statement, message, 'Move it before the branch.');
  }
  pass.reordered = pass.modes.reorder;
  if (pass.reordered && preceding(pass, 1)?.instruction.delaySlot) insertNop(pass, line, statement);
}
