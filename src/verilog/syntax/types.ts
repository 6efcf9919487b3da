import type { Declarator } from '../syntax.js';
import type { Expression, Identifier, Node, Unsupported } from './expressions.js';

export type DataType =
  ImplicitType | IntegerType | RealType | StringType | NamedType | EnumType | StructType | Unsupported;

export type Signing = 'signed' | 'unsigned';

/** No type keyword: `signed [7:0]`, `[3:0]`, or nothing at all (and then its span is empty). */
export interface ImplicitType extends Node {
  readonly kind: 'implicit';
  readonly signing?: Signing;
  readonly packed: readonly Dimension[];
}

export interface IntegerType extends Node {
  readonly kind: 'integer';
  readonly keyword: 'reg' | 'logic' | 'bit' | 'byte' | 'shortint' | 'int' | 'longint' | 'integer' | 'time';
  readonly signing?: Signing;
  readonly packed: readonly Dimension[];
}

/** `real`, `shortreal` or `realtime`. Real designs use them in parameters. */
export interface RealType extends Node {
  readonly kind: 'realType';
}

export interface StringType extends Node {
  readonly kind: 'stringType';
}

export interface NamedType extends Node {
  readonly kind: 'named';
  readonly name: string;
  readonly package?: string;
  readonly packed: readonly Dimension[];
}

export interface EnumType extends Node {
  readonly kind: 'enum';
  /** `int` where undefined. */
  readonly base?: DataType;
  readonly members: readonly EnumMember[];
  readonly packed: readonly Dimension[];
}

export interface EnumMember extends Node {
  readonly name: Identifier;
  /** `S[4]` stands for `S0` to `S3`, and `S[2:3]` for `S2` and `S3`. */
  readonly range?: Dimension;
  readonly value?: Expression;
}

export interface StructType extends Node {
  readonly kind: 'struct' | 'union';
  /** Written with the keyword `packed`. */
  readonly isPacked: boolean;
  readonly signing?: Signing;
  readonly members: readonly { readonly type: DataType; readonly declarators: readonly Declarator[] }[];
  readonly packed: readonly Dimension[];
}

/** Queues, dynamic and associative arrays are `Unsupported`. */
export type Dimension = Range | Size | Unsupported;

export interface Range extends Node {
  readonly kind: 'range';
  readonly left: Expression;
  readonly right: Expression;
}

/** `[size]`, which means `[0:size-1]`. */
export interface Size extends Node {
  readonly kind: 'size';
  readonly size: Expression;
}
