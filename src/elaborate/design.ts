// The elaborated design: names resolved, generate blocks expanded, constants folded, every width and sign explicit.
// Each instance, and each pass of a generate loop, has nodes of its own, which point back at the shared syntax.
import type { Span } from '../source/source-file.js';
import type * as Syntax from '../verilog/syntax.js';
import type { Type } from './types.js';

export interface Design {
  readonly unit: Syntax.CompilationUnit;
  readonly top: ModuleInstance;
  /** Parents come before their children. */
  readonly instances: readonly ModuleInstance[];
  /** The bits of all signals together. */
  readonly bitCount: number;
}

export interface ModuleInstance {
  readonly index: number;
  /** Within its parent, with any generate blocks and array index: `lane[2].adder`. */
  readonly name: string;
  /** Dotted, from the top module's name. */
  readonly path: string;
  readonly module: Syntax.Module;
  readonly parent?: ModuleInstance;
  /** In header order. */
  readonly ports: Port[];
  readonly signals: Signal[];
  readonly items: Item[];
}

export interface Port {
  readonly name: string;
  readonly direction: Syntax.Direction;
  readonly signal: Signal;
}

/** One copy of a piece of text: an instance, and the values of the generate loops around the text, outermost first. */
export interface Region {
  readonly instance: ModuleInstance;
  readonly genvars: readonly { readonly name: string; readonly value: number }[];
}

export interface Signal {
  /** Within its instance, with the blocks around it: `lane[2].sum`. */
  readonly name: string;
  /** A `local` lives only while its subroutine or block runs. */
  readonly kind: 'net' | 'variable' | 'local';
  readonly netType?: Syntax.NetType;
  readonly direction?: Syntax.Direction;
  readonly type: Type;
  readonly region: Region;
  readonly declared: Syntax.Identifier;
  /** The number of its least significant bit among all the bits of the design. */
  readonly firstBit: number;
  /** From its initialiser and `initial` blocks. */
  initial?: Bits;
  /** Something other than those writes it. */
  assigned: boolean;
  /** The condition or count of a loop reads it. */
  steersLoop: boolean;
}

/** A constant: one of `0 1 x z` for each bit, most significant first. */
export type Bits = string;

/**
 * One select. It sees its operand as `size` elements of `stride` bits, and takes `count` of them, upwards from
 * position `bias + direction * index`. What lies outside reads as `x` and ignores writes.
 */
export interface Step {
  /** Undefined where it is constant, and so part of `bias`. */
  readonly index?: Expression;
  readonly direction: 1 | -1;
  readonly bias: number;
  readonly stride: number;
  readonly size: number;
  readonly count: number;
  /** It picks words of an array, and no bits of a word. */
  readonly unpacked: boolean;
  /** The type that it selects from. */
  readonly from: Type;
  readonly syntax: Syntax.Index | Syntax.Slice | Syntax.Member;
}

/** A signal with its selects, as it stands once in the text. */
export interface Reference {
  readonly signal: Signal;
  readonly steps: readonly Step[];
  readonly type: Type;
  readonly region: Region;
  readonly syntax: Syntax.Expression;
}

/** The parts of a concatenation, most significant first. */
export type Target = readonly Reference[];

export const widthOf = (target: Target): number => target.reduce((sum, part) => sum + part.type.width, 0);

// Expressions. Operands that take their width from the context already have the width of their operator.

export type Expression =
  Constant | Read | Select | Resize | Unary | Binary | Conditional | Concatenation | Inside | Call;

interface Value {
  readonly width: number;
  readonly signed: boolean;
  readonly span: Span;
  /** Where the value is more than a plain vector. */
  readonly type?: Type;
}

export interface Constant extends Value {
  readonly kind: 'constant';
  readonly bits: Bits;
  /** Like `'1` and `'bx`, it repeats its top bit to fill its context. */
  readonly fills?: boolean;
}

export interface Read extends Value {
  readonly kind: 'read';
  readonly reference: Reference;
}

/** A select from something other than a signal. */
export interface Select extends Value {
  readonly kind: 'select';
  readonly operand: Expression;
  readonly steps: readonly Step[];
}

/** Cuts its operand, or extends it: with its top bit if `signExtends`, else with zeros. */
export interface Resize extends Value {
  readonly kind: 'resize';
  readonly operand: Expression;
  readonly signExtends: boolean;
}

export interface Unary extends Value {
  readonly kind: 'unary';
  readonly operator: Syntax.UnaryOperator;
  readonly operand: Expression;
}

export type BinaryOperator = Exclude<Syntax.BinaryOperator, '==?' | '!=?'>;

export interface Binary extends Value {
  readonly kind: 'binary';
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

export interface Conditional extends Value {
  readonly kind: 'conditional';
  readonly condition: Expression;
  readonly then: Expression;
  readonly otherwise: Expression;
}

export interface Concatenation extends Value {
  readonly kind: 'concatenation';
  readonly parts: readonly Expression[];
  readonly count: number;
}

/** As wide as the subject that it is matched against. */
export type Label = Expression | { readonly kind: 'range'; readonly low?: Expression; readonly high?: Expression };

export interface Inside extends Value {
  readonly kind: 'inside';
  readonly subject: Expression;
  readonly labels: readonly Label[];
}

export interface Call extends Value {
  readonly kind: 'call';
  readonly subroutine: Subroutine;
  /** One for each formal: what is copied in, and where it is copied out. */
  readonly args: readonly { readonly value?: Expression; readonly target?: Target }[];
  readonly syntax: Syntax.Expression;
  readonly region: Region;
}

export interface Subroutine {
  readonly name: string;
  readonly syntax: Syntax.Subroutine;
  readonly formals: Signal[];
  /** The formals, the result and all other variables. */
  readonly locals: Signal[];
  result?: Signal;
  body: Statement;
  /** It, or something that it calls, reads or writes signals outside itself. */
  readsOutside: boolean;
  writesOutside: boolean;
}

// Statements

export type Statement = Block | Assignment | If | Case | Loop | Repeat | Jump | Invoke | Clear | LoadMemory;

/** Something that a jump can leave: a named block, a loop, one pass of a loop, or a subroutine. */
export interface Exit {
  used: boolean;
}

export interface Block {
  readonly kind: 'block';
  readonly statements: readonly Statement[];
  readonly exit?: Exit;
}

export interface Assignment {
  readonly kind: 'assignment';
  readonly target: Target;
  /** As wide as the target. */
  readonly value: Expression;
  readonly blocking: boolean;
  readonly region: Region;
  /** A declarator for `wire a = b`, and an instance for a gate. */
  readonly syntax:
    Syntax.Assignment | Syntax.Increment | Syntax.Return | Syntax.NetAssignment | Syntax.Declarator | Syntax.Instance;
}

export interface If {
  readonly kind: 'if';
  readonly branches: readonly { readonly condition: Expression; readonly body: Statement }[];
  readonly otherwise: Statement;
  readonly span: Span;
}

export interface Case {
  readonly kind: 'case';
  readonly match: Syntax.Case['match'];
  readonly subject: Expression;
  readonly items: readonly { readonly labels: readonly Label[]; readonly body: Statement }[];
  readonly otherwise: Statement;
  readonly span: Span;
}

export interface Loop {
  readonly kind: 'loop';
  readonly condition: Expression;
  /** False for `do ... while`. */
  readonly testsFirst: boolean;
  readonly body: Statement;
  readonly step: Statement;
  /** What a `for` assigns in its steps; in other loops, what the condition reads and the body assigns. */
  readonly counters: readonly Signal[];
  readonly span: Span;
}

export interface Repeat {
  readonly kind: 'repeat';
  readonly count: Expression;
  readonly body: Statement;
  readonly span: Span;
}

export interface Jump {
  readonly kind: 'jump';
  readonly exit: Exit;
}

export interface Invoke {
  readonly kind: 'invoke';
  readonly call: Call;
}

/** An automatic variable comes to life. */
export interface Clear {
  readonly kind: 'clear';
  readonly signal: Signal;
}

/** `$readmemh` or `$readmemb`. */
export interface LoadMemory {
  readonly kind: 'loadMemory';
  readonly radix: 2 | 16;
  readonly file: Expression;
  readonly memory: Reference;
  readonly bounds: readonly Expression[];
  readonly span: Span;
}

// What an instance holds

export type Item = Assignment | Process | Connection | Pull;

export interface Edge {
  readonly rising: boolean;
  readonly signal: Expression;
  /** A set or a reset, not a clock. */
  readonly asynchronous: boolean;
}

export interface Process {
  readonly kind: 'process';
  /** Empty for combinational logic and latches. */
  readonly edges: readonly Edge[];
  readonly body: Statement;
  readonly region: Region;
  readonly syntax: Syntax.Process;
}

/**
 * The same port of one child, or of each child in an array of instances, left to right. The parent's side is as wide
 * as all of them together, or else each has the whole of it.
 */
export type Connection = { readonly ports: readonly Signal[]; readonly span: Span } & (
  | { readonly kind: 'input'; readonly value: Expression }
  | { readonly kind: 'output' | 'inout'; readonly target: Target }
);

/** `pullup` or `pulldown`. */
export interface Pull {
  readonly kind: 'pull';
  readonly target: Target;
  readonly up: boolean;
}
