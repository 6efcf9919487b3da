import type { TokenSpan } from '../token-stream.js';
import type { DataType } from './types.js';

export interface Node {
  readonly span: TokenSpan;
}

/** An escaped name has lost its backslash and closing space, so `\\a ` and `a` are the same. */
export interface Identifier extends Node {
  readonly text: string;
}

/**
 * Valid code that describes no hardware, or none that we model. It may stand for an item, a declaration, a statement,
 * an expression, a type or a dimension, and is an error only when it is elaborated.
 */
export interface Unsupported extends Node {
  readonly kind: 'unsupported';
  /** Completes "... is not supported": `a fork block`, `'force'`. */
  readonly what: string;
}

/**
 * Parentheses leave no node. Brackets nest at most a few hundred deep, but a chain of binary operators (to the left)
 * or of conditionals (through `otherwise`) is as deep as it is long.
 */
export type Expression =
  | NumberLiteral
  | FillLiteral
  | RealLiteral
  | StringLiteral
  | Name
  | Member
  | Index
  | Slice
  | Unary
  | Binary
  | Conditional
  | Inside
  | Concatenation
  | Replication
  | Streaming
  | Call
  | SystemCall
  | Cast
  | Pattern
  | TypeExpression
  | Unsupported;

/** Already cut or extended to `width`. A bit is set in at most one of `value`, `x` and `z`; `?` is `z`. */
export interface NumberLiteral extends Node {
  readonly kind: 'number';
  /** For an unsized number 32, or more where its digits need more. */
  readonly width: number;
  /** An unsized number whose top bit is `x` or `z` extends with that bit to the width of its context. */
  readonly sized: boolean;
  readonly signed: boolean;
  readonly value: bigint;
  readonly x: bigint;
  readonly z: bigint;
}

/** `'0`, `'1`, `'x` or `'z`. */
export interface FillLiteral extends Node {
  readonly kind: 'fill';
  readonly bit: '0' | '1' | 'x' | 'z';
}

export interface RealLiteral extends Node {
  readonly kind: 'real';
  readonly value: number;
}

export interface StringLiteral extends Node {
  readonly kind: 'string';
  /** With its escapes resolved. */
  readonly value: string;
}

/** Where the grammar cannot tell a type's name from a value's (`$bits(t)`, `#(.T(t))`, `t'(x)`), it is a `Name`. */
export interface Name extends Node {
  readonly kind: 'name';
  readonly name: string;
  /** The `p` of `p::name`; it may be `$unit`. */
  readonly package?: string;
}

/** A field of a structure, or a step of a hierarchical name. */
export interface Member extends Node {
  readonly kind: 'member';
  readonly base: Expression;
  readonly member: Identifier;
}

export interface Index extends Node {
  readonly kind: 'index';
  readonly base: Expression;
  readonly index: Expression;
}

/** `base[left:right]`, `base[left+:right]` or `base[left-:right]`. */
export interface Slice extends Node {
  readonly kind: 'slice';
  readonly base: Expression;
  readonly mode: ':' | '+:' | '-:';
  readonly left: Expression;
  readonly right: Expression;
}

/** `^~` is always given as `~^`. */
export type UnaryOperator = '+' | '-' | '!' | '~' | '&' | '~&' | '|' | '~|' | '^' | '~^';

// prettier-ignore
export type BinaryOperator =
  | '**' | '*' | '/' | '%' | '+' | '-' | '<<' | '>>' | '<<<' | '>>>' | '<' | '<=' | '>' | '>='
  | '==' | '!=' | '===' | '!==' | '==?' | '!=?' | '&' | '^' | '~^' | '|' | '&&' | '||';

export interface Unary extends Node {
  readonly kind: 'unary';
  readonly operator: UnaryOperator;
  readonly operand: Expression;
}

export interface Binary extends Node {
  readonly kind: 'binary';
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

export interface Conditional extends Node {
  readonly kind: 'conditional';
  readonly condition: Expression;
  readonly then: Expression;
  readonly otherwise: Expression;
}

export interface Inside extends Node {
  readonly kind: 'inside';
  readonly subject: Expression;
  readonly set: readonly (Expression | ValueRange)[];
}

/** `[low:high]` in a set. A bound written `$` is undefined. */
export interface ValueRange extends Node {
  readonly kind: 'valueRange';
  readonly low?: Expression;
  readonly high?: Expression;
}

export interface Concatenation extends Node {
  readonly kind: 'concatenation';
  readonly parts: readonly Expression[];
}

export interface Replication extends Node {
  readonly kind: 'replication';
  readonly count: Expression;
  readonly parts: readonly Expression[];
}

/** `{<< size {parts}}`. */
export interface Streaming extends Node {
  readonly kind: 'streaming';
  readonly direction: '<<' | '>>';
  readonly size?: Expression;
  readonly parts: readonly Expression[];
}

export interface Call extends Node {
  readonly kind: 'call';
  readonly callee: Name | Member;
  readonly args: readonly Connection[];
}

/** A port connection, a parameter value or an argument. */
export interface Connection extends Node {
  /** Undefined where it goes by position. */
  readonly name?: Identifier;
  /** Undefined where it is left open. */
  readonly value?: Expression;
  /** Written `.name` alone: `value` is that name, with the same span. */
  readonly implicit?: boolean;
}

export interface SystemCall extends Node {
  readonly kind: 'systemCall';
  /** With its `$`. */
  readonly name: string;
  /** Empty places, as in `$display(a,,b)`, are left out. */
  readonly args: readonly Expression[];
}

/** `to'(operand)`. An expression that names no type is a width. */
export interface Cast extends Node {
  readonly kind: 'cast';
  readonly to: Expression | 'signed' | 'unsigned';
  readonly operand: Expression;
}

/** `'{a, b}`, `'{count{a, b}}`, `'{field: a, default: b}` or `type'{...}`. */
export interface Pattern extends Node {
  readonly kind: 'pattern';
  readonly type?: Expression;
  readonly count?: Expression;
  /** All have a key, or none has. A key is a field's name, an index or a type. */
  readonly entries: readonly { readonly key?: Expression | 'default'; readonly value: Expression }[];
}

/** A type that starts with a keyword, where a value could stand: `$bits(logic [3:0])`, `int'(x)`. */
export interface TypeExpression extends Node {
  readonly kind: 'type';
  readonly type: DataType;
}
