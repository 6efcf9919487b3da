// Every limit on input. Each is far above real designs, and turns a hang or an exhausted heap into a located error.
// A test keeps docs/limits.md equal to this table.
import { InputError, type Place } from './diagnostic.js';
import type { Span } from './source-file.js';

export class Limit {
  constructor(
    readonly most: number,
    /** What is counted, in the words of both the message and the manual. */
    readonly what: string,
    private readonly advice?: string,
  ) {}

  error(at: Span | Place | undefined, subject = 'this'): InputError {
    const message = `${subject} is over the limit of ${this.most.toLocaleString('en-US')} ${this.what}`;
    return new InputError(message, at, this.advice);
  }

  /** Returns `count`. */
  check(count: number, at: Span | Place | undefined, subject?: string): number {
    if (count <= this.most) return count;
    throw this.error(at, subject);
  }
}

const limit = (most: number, what: string, advice?: string): Limit => new Limit(most, what, advice);

const RIGHT_FILE = 'Check that it is the right file.';
const SPLIT = 'It is too large or nested too deeply. Split it into smaller parts.';
const RANGE = 'Check its range or count.';
const ENDLESS = 'It may never end. Check the condition that ends the loop or recursion.';
const WORK = 'Check the loops and widths around it.';
const SMALLER = 'Make its memories smaller, or leave them outside the top.';
const ITSELF = 'Check for one that uses itself, or that multiplies at each level.';

export const LIMITS = {
  // Files
  fileBytes: limit(500_000_000, 'bytes in a file that is read whole', RIGHT_FILE),
  lineBytes: limit(1 << 24, 'bytes in a line of vectors or of a dump', RIGHT_FILE),
  responseBytes: limit(1 << 24, 'bytes in a response to diagnose', 'Dump only the memory that the program writes.'),
  dumpDepth: limit(1000, 'nested scopes in a dump', 'The dump may be damaged. Write it again.'),
  clockBits: limit(4096, 'bits in a clock of a dump', 'The dump may be damaged. Write it again.'),
  listDepth: limit(64, 'nested file lists', ITSELF),
  listWords: limit(100_000, 'words and comments in a file list and those that it names', ITSELF),
  rangedFaults: limit(1 << 20, 'faults from the ranges and lists of cycles in a fault list', RANGE),
  yamlCharacters: limit(1 << 21, 'characters in a YAML file, with its aliases expanded', RIGHT_FILE),
  yamlValues: limit(100_000, 'values in a YAML file, with its aliases expanded', 'Use fewer, or nest fewer aliases.'),
  yamlAliases: limit(10_000, 'aliases in a YAML file'),
  yamlDepth: limit(100, 'nested levels in a YAML file', 'Check its brackets and indentation.'),
  globCharacters: limit(4096, 'characters in a glob'),

  // Verilog text
  includeDepth: limit(64, 'nested includes', 'A file cannot include itself.'),
  macroDepth: limit(256, 'nested macro uses', 'A macro cannot use itself.'),
  macroText: limit(4_000_000, 'characters from one macro use', ITSELF),
  scannedText: limit(200_000_000, 'characters read for all macro uses and repeated includes', ITSELF),
  generatedText: limit(1 << 24, 'characters from all macro uses and repeated includes', ITSELF),
  brackets: limit(2000, 'nested brackets, prefix operators or conditional directives', SPLIT),
  // Node's stack holds about 800.
  syntaxDepth: limit(640, 'levels of syntax, of which a nested block, brace, select or call takes 2 to 6', SPLIT),
  chain: limit(100_000, "operators in one expression, or branches in one chain of 'else if'", SPLIT),

  // RTL
  vectorBits: limit(1 << 20, 'bits in a vector or a number', RANGE),
  dimensions: limit(64, 'dimensions in one declaration'),
  arrayBits: limit(1 << 24, 'bits in an array', RANGE),
  // Each takes four gates, so more would only fail later.
  memoryBits: limit(2_000_000, 'bits that one write with a variable index can reach', SMALLER),
  designBits: limit(1 << 25, 'bits in all signals together', SMALLER),
  // A `Map` holds no more than 2^24 entries.
  drivenBits: limit(16_000_000, 'bits that continuous assignments and input ports drive', RANGE),
  elements: limit(1 << 20, 'elements in an assignment pattern, or slices in a stream', RANGE),
  rangeSize: limit(4096, 'gates in an array, or names in a range of an enumeration', RANGE),
  hierarchyDepth: limit(
    256,
    'nested instances',
    'A module that instantiates itself needs a generate condition that ends the recursion.',
  ),
  scopes: limit(1 << 17, 'instances and passes of generate loops', ENDLESS),
  callDepth: limit(256, 'nested calls', ENDLESS),
  constantSteps: limit(1 << 21, "loop passes and calls in a constant or an 'initial' block", ENDLESS),
  constantWork: limit(1 << 28, "bits computed in a constant or an 'initial' block", WORK),
  unrolledSteps: limit(1 << 17, 'loop passes and calls in one process', ENDLESS),
  undecidedPasses: limit(
    4096,
    'passes of a loop whose condition depends on signals',
    'A loop is unrolled, so its number of passes needs a bound that does not depend on signals.',
  ),
  work: limit(1 << 26, 'bits computed in one process, assignment or instance', WORK),
  designNodes: limit(1 << 22, 'operands, statements and signals in all instances together', ENDLESS),
  designWork: limit(1 << 30, 'bits computed in a whole design', WORK),
  gates: limit(1 << 23, 'gates before clocks are unrolled', `${WORK} Make large memories smaller.`),
  unrolledGates: limit(
    16_000_000,
    'gates in one unrolled clock cycle',
    'Simplify its clocking, for example by building it without clock gates.',
  ),

  // Netlists and cells
  cells: limit(5_000_000, 'cells and instances in a netlist', ITSELF),
  nets: limit(10_000_000, 'nets in a netlist', RANGE),
  netlistDepth: limit(500, 'nested instances, operators or parameters in a netlist', ITSELF),
  cellTerms: limit(100_000, 'terms in the expression for one bit of a netlist', SPLIT),
  cellInputs: limit(500, 'inputs of one gate or cell', 'Split it into gates.'),
  cellNodes: limit(1 << 20, "nodes in the decision diagram of a cell's function", 'Split it into gates.'),
  libertyDepth: limit(64, 'nested groups in a Liberty file'),
  libertyTokens: limit(2000, 'names, operators and brackets in a Liberty function'),
  busBits: limit(4096, 'bits in a Liberty bus', RANGE),
  bankBits: limit(256, 'bits in a Liberty bank', RANGE),

  // Programs, instruction sets and macro libraries
  imageBytes: limit(1 << 24, 'bytes in a program', 'Leave gaps out of it, in assembly with .org.'),
  statements: limit(1_000_000, 'statements in a program, with its macros and repeats expanded', ITSELF),
  operandTokens: limit(1 << 23, 'words and marks in the operands of all those statements', ITSELF),
  assemblyDepth: limit(100, 'nested macros, includes and blocks in assembly', ITSELF),
  assemblyLine: limit(1 << 14, 'characters in a line from an assembler macro', ITSELF),
  assemblyText: limit(1 << 24, 'characters from all assembler macros and repeated includes', ITSELF),
  terms: limit(500, 'terms in an expression of assembly or of an ISA file', SPLIT),
  forms: limit(5000, 'instructions and pseudo-instructions in an ISA file'),
  pseudoSteps: limit(200, 'steps in a pseudo-instruction', 'It may expand without end. Mend it in the ISA file.'),
  formulaTokens: limit(500, "names, operators and brackets in a macro's formula", "Split it with '@let'."),
  formulaBits: limit(4096, "bits in the value of a macro's formula", "Mask it with '&'."),
  templateDepth: limit(50, 'nested blocks, or nested calls of snippets, in a macro', ITSELF),
  macroSteps: limit(200_000, 'steps in one expansion of a macro', ITSELF),
  combinations: limit(10_000, "macros from one 'each'", "Draw from a kind with 'choice' instead."),
} as const;
