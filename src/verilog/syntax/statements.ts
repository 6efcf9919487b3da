import type { Declaration, VariableDeclaration } from '../syntax.js';
import type { Call, Expression, Identifier, Node, SystemCall, Unsupported, ValueRange } from './expressions.js';

/** The span of a simple statement includes its semicolon, except in the head of a `for`. */
export type Statement =
  | Empty
  | Block
  | Assignment
  | Increment
  | If
  | Case
  | For
  | Foreach
  | While
  | Repeat
  | Forever
  | Jump
  | Return
  | Disable
  | CallStatement
  | EventControl
  | Delay
  | Unsupported;

/** A lone semicolon, or an assertion. */
export interface Empty extends Node {
  readonly kind: 'empty';
}

export interface Block extends Node {
  readonly kind: 'block';
  readonly name?: Identifier;
  readonly declarations: readonly Declaration[];
  readonly statements: readonly Statement[];
}

export type CompoundOperator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>' | '<<<' | '>>>';

export interface Assignment extends Node {
  readonly kind: 'assignment';
  readonly blocking: boolean;
  readonly target: Expression;
  /** The `+` of `+=`. */
  readonly operator?: CompoundOperator;
  readonly value: Expression;
}

/** `i++` or `--i`, as a statement. */
export interface Increment extends Node {
  readonly kind: 'increment';
  readonly target: Expression;
  readonly operator: '+' | '-';
}

export type Qualifier = 'unique' | 'unique0' | 'priority';

/** `else if` adds a branch, so a long chain is not a deep tree. */
export interface If extends Node {
  readonly kind: 'if';
  readonly qualifier?: Qualifier;
  readonly branches: readonly { readonly condition: Expression; readonly body: Statement }[];
  readonly otherwise?: Statement;
}

export interface Case extends Node {
  readonly kind: 'case';
  readonly qualifier?: Qualifier;
  /** Only `inside` has labels that are ranges. */
  readonly match: 'case' | 'casez' | 'casex' | 'inside';
  readonly subject: Expression;
  readonly items: readonly CaseItem[];
  /** The `default` item, wherever it stands. */
  readonly otherwise?: Statement;
}

export interface CaseItem extends Node {
  readonly labels: readonly (Expression | ValueRange)[];
  readonly body: Statement;
}

export interface For extends Node {
  readonly kind: 'for';
  /** A declaration here is automatic, and its declarators all have values. */
  readonly start: readonly (VariableDeclaration | Assignment)[];
  readonly condition?: Expression;
  readonly steps: readonly Statement[];
  readonly body: Statement;
}

export interface Foreach extends Node {
  readonly kind: 'foreach';
  readonly array: Expression;
  /** One for each dimension; undefined skips that dimension. */
  readonly variables: readonly (Identifier | undefined)[];
  readonly body: Statement;
}

export interface While extends Node {
  readonly kind: 'while' | 'doWhile';
  readonly condition: Expression;
  readonly body: Statement;
}

export interface Repeat extends Node {
  readonly kind: 'repeat';
  readonly count: Expression;
  readonly body: Statement;
}

export interface Forever extends Node {
  readonly kind: 'forever';
  readonly body: Statement;
}

export interface Jump extends Node {
  readonly kind: 'break' | 'continue';
}

export interface Return extends Node {
  readonly kind: 'return';
  readonly value?: Expression;
}

export interface Disable extends Node {
  readonly kind: 'disable';
  readonly target: Expression;
}

/** A task, a system task, or a function whose value is dropped. `name;` is a call without arguments. */
export interface CallStatement extends Node {
  readonly kind: 'callStatement';
  readonly call: Call | SystemCall;
}

export interface EventControl extends Node {
  readonly kind: 'eventControl';
  /** `'*'` for `@*`. */
  readonly events: readonly Event[] | '*';
  readonly body: Statement;
}

export interface Event extends Node {
  readonly edge?: 'posedge' | 'negedge' | 'edge';
  readonly signal: Expression;
  /** The condition after `iff`. */
  readonly guard?: Expression;
}

/** `#5 body`. The amount is dropped; the node stays so that `always #5 clk = ~clk;` can be told from logic. */
export interface Delay extends Node {
  readonly kind: 'delay';
  readonly body: Statement;
}
