// The syntax tree of Verilog-2005 and everyday SystemVerilog. It is the text's shape only: no name is resolved.
// Delays, strengths, attributes, `specify` blocks, assertions and end labels leave no node.
import type { SourceFile } from '../source/source-file.js';
import type { Connection, Expression, Identifier, Node, Unsupported } from './syntax/expressions.js';
import type { Assignment, Increment, Statement } from './syntax/statements.js';
import type { DataType, Dimension } from './syntax/types.js';
import type { TokenSpan, TokenStream } from './token-stream.js';

export type * from './syntax/expressions.js';
export type * from './syntax/statements.js';
export type * from './syntax/types.js';
export type { TokenSpan };

/** All the sources of one run. Macros carry over from file to file, as in simulators. */
export interface CompilationUnit {
  /** In source order. No two modules or primitives share a name. */
  readonly modules: readonly Module[];
  readonly primitives: readonly Primitive[];
  readonly packages: readonly Package[];
  /** Declared outside any module or package, and visible in all of them. */
  readonly declarations: readonly Declaration[];
  /** Every file that was read, included ones too, once each, in the order first met. */
  readonly files: readonly SourceFile[];
  /** The preprocessed text, with its macro expansions and includes. `TokenSpan` indexes it. */
  readonly tokens: TokenStream;
}

export interface Module extends Node {
  readonly kind: 'module';
  readonly name: Identifier;
  /** The `#(...)` list, or undefined without one. Where it exists, a `parameter` among the items is local. */
  readonly parameters: readonly (ParameterDeclaration | TypeParameterDeclaration)[] | undefined;
  /** Imports written between the name and the parameters. */
  readonly imports: readonly Import[];
  /** The header's ports in order, in either style. */
  readonly ports: readonly HeaderPort[];
  /** Ports declared in the header come first, as `PortDeclaration`s, so that both styles look alike. */
  readonly items: readonly Item[];
  /** The header declares the ports itself. */
  readonly ansi: boolean;
  /** From the keyword `module` to the header's semicolon. */
  readonly header: TokenSpan;
  /** The `default_nettype` in force. */
  readonly defaultNetType: NetType | 'none';
  /** It stands between `celldefine` and `endcelldefine`. */
  readonly cell: boolean;
}

/** `a` has both parts; `.a(b[1:0])` too; `{a, b}` and `a[3:0]` have no name; an empty place has neither. */
export interface HeaderPort extends Node {
  readonly name?: Identifier;
  readonly value?: Expression;
}

export interface Package extends Node {
  readonly kind: 'package';
  readonly name: Identifier;
  readonly items: readonly Declaration[];
}

/** A user-defined primitive. */
export interface Primitive extends Node {
  readonly kind: 'primitive';
  readonly name: Identifier;
  readonly output: Identifier;
  /** In header order, which is the order of the table's columns. */
  readonly inputs: readonly Identifier[];
  /** The output is a `reg`, and each row has a `state`. */
  readonly sequential: boolean;
  readonly initial?: Expression;
  readonly rows: readonly TableRow[];
}

/** All in lower case. A level is one of `0 1 x ? b`. An edge is one of `r f p n *`, or two levels: `(01)` is `'01'`. */
export interface TableRow extends Node {
  readonly inputs: readonly string[];
  readonly state?: string;
  /** `0`, `1`, `x`, or `-` for no change. */
  readonly output: string;
}

// Declarations

export type Declaration =
  | PortDeclaration
  | NetDeclaration
  | VariableDeclaration
  | ParameterDeclaration
  | TypeParameterDeclaration
  | Typedef
  | Import
  | Subroutine
  | Unsupported;

export type Direction = 'input' | 'output' | 'inout';

export type NetType =
  'wire' | 'uwire' | 'tri' | 'tri0' | 'tri1' | 'wand' | 'triand' | 'wor' | 'trior' | 'trireg' | 'supply0' | 'supply1';

/** One declared name: `memory [0:255]`, `count = 0`. */
export interface Declarator extends Node {
  readonly name: Identifier;
  readonly unpacked: readonly Dimension[];
  readonly value?: Expression;
}

/** Of a module or a subroutine. In the old style, a net or variable declaration may name the same port again. */
export interface PortDeclaration extends Node {
  readonly kind: 'port';
  readonly direction: Direction;
  readonly netType?: NetType;
  /** Declared with `var`. */
  readonly variable: boolean;
  readonly type: DataType;
  readonly declarators: readonly Declarator[];
}

/** A declarator's value is a continuous assignment. */
export interface NetDeclaration extends Node {
  readonly kind: 'net';
  readonly netType: NetType;
  readonly type: DataType;
  readonly declarators: readonly Declarator[];
}

export type Lifetime = 'automatic' | 'static';

/** A declarator's value is an initialiser. */
export interface VariableDeclaration extends Node {
  readonly kind: 'variable';
  readonly constant: boolean;
  readonly lifetime?: Lifetime;
  readonly type: DataType;
  readonly declarators: readonly Declarator[];
}

/** A declarator lacks its value only in a `#(...)` list. A `specparam` is a local parameter. */
export interface ParameterDeclaration extends Node {
  readonly kind: 'parameter';
  readonly local: boolean;
  readonly type: DataType;
  readonly declarators: readonly Declarator[];
}

export interface TypeParameterDeclaration extends Node {
  readonly kind: 'typeParameter';
  readonly local: boolean;
  readonly declarators: readonly { readonly name: Identifier; readonly type?: DataType }[];
}

export interface Typedef extends Node {
  readonly kind: 'typedef';
  readonly name: Identifier;
  readonly type: DataType;
  readonly unpacked: readonly Dimension[];
}

/** One node for each item of an `import`. Without `name` it is `package::*`. */
export interface Import extends Node {
  readonly kind: 'import';
  readonly package: Identifier;
  readonly name?: Identifier;
}

export interface Subroutine extends Node {
  readonly kind: 'function' | 'task';
  readonly name: Identifier;
  /** As written on the subroutine, or else on its module or package. */
  readonly automatic: boolean;
  /** Undefined for a task or a void function. */
  readonly returnType?: DataType;
  /** The arguments, in either style, are its `PortDeclaration`s in order; a declarator's value is the default. */
  readonly declarations: readonly Declaration[];
  readonly statements: readonly Statement[];
}

// Module items. `generate` and `endgenerate` leave no node: what they enclose joins the list around them.

export type Item =
  | Declaration
  | Genvar
  | ContinuousAssign
  | Process
  | Instantiation
  | GateInstantiation
  | Defparam
  | GenerateBlock
  | GenerateIf
  | GenerateCase
  | GenerateFor
  | ElaborationTask;

export interface Genvar extends Node {
  readonly kind: 'genvar';
  readonly names: readonly Identifier[];
}

export interface NetAssignment extends Node {
  readonly target: Expression;
  readonly value: Expression;
}

export interface ContinuousAssign extends Node {
  readonly kind: 'continuousAssign';
  readonly assignments: readonly NetAssignment[];
}

export interface Defparam extends Node {
  readonly kind: 'defparam';
  readonly assignments: readonly NetAssignment[];
}

/** In `always @(...) s`, the body is an `EventControl`. */
export interface Process extends Node {
  readonly kind: 'process';
  readonly keyword: 'always' | 'always_comb' | 'always_ff' | 'always_latch' | 'initial';
  readonly body: Statement;
}

/** Of a module or a user-defined primitive. `#5` gives one positional parameter: for a primitive it is a delay. */
export interface Instantiation extends Node {
  readonly kind: 'instantiation';
  readonly module: Identifier;
  readonly parameters: readonly Connection[];
  readonly instances: readonly Instance[];
}

export type GateType =
  | 'and'
  | 'nand'
  | 'or'
  | 'nor'
  | 'xor'
  | 'xnor'
  | 'buf'
  | 'not'
  | 'bufif0'
  | 'bufif1'
  | 'notif0'
  | 'notif1'
  | 'pullup'
  | 'pulldown'
  | 'nmos'
  | 'pmos'
  | 'rnmos'
  | 'rpmos'
  | 'cmos'
  | 'rcmos'
  | 'tran'
  | 'rtran'
  | 'tranif0'
  | 'tranif1'
  | 'rtranif0'
  | 'rtranif1';

export interface GateInstantiation extends Node {
  readonly kind: 'gate';
  readonly gate: GateType;
  readonly instances: readonly Instance[];
}

export interface Instance extends Node {
  /** Gates and primitives may have none. */
  readonly name?: Identifier;
  /** Not empty for an array of instances. */
  readonly dimensions: readonly Dimension[];
  /** All named or all positional. `()` has none. */
  readonly connections: readonly Connection[];
  /** Where it exists, it gives the same as `connections` without keeping the nodes in memory. */
  readConnections?(): readonly Connection[];
  /** Where `.*` stands, if it does. */
  readonly wildcard?: TokenSpan;
}

export interface GenerateBlock extends Node {
  readonly kind: 'generateBlock';
  readonly name?: Identifier;
  /** One item, or a lone semicolon, written without `begin` and `end`. */
  readonly bare: boolean;
  readonly items: readonly Item[];
}

/** `else if` adds a branch, so a long chain is not a deep tree. */
export interface GenerateIf extends Node {
  readonly kind: 'generateIf';
  readonly branches: readonly { readonly condition: Expression; readonly body: GenerateBlock }[];
  readonly otherwise?: GenerateBlock;
}

export interface GenerateCase extends Node {
  readonly kind: 'generateCase';
  readonly subject: Expression;
  readonly items: readonly { readonly labels: readonly Expression[]; readonly body: GenerateBlock }[];
  readonly otherwise?: GenerateBlock;
}

export interface GenerateFor extends Node {
  readonly kind: 'generateFor';
  readonly variable: Identifier;
  /** Written `for (genvar i = ...`. */
  readonly declares: boolean;
  readonly start: Expression;
  readonly condition: Expression;
  readonly step: Assignment | Increment;
  readonly body: GenerateBlock;
}

/** `$error("...");` and its like, standing among module items. */
export interface ElaborationTask extends Node {
  readonly kind: 'elaborationTask';
  /** With its `$`. */
  readonly name: string;
  readonly args: readonly Expression[];
}
