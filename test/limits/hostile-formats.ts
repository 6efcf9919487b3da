// Every format but Verilog.
import { LIMITS } from '../../src/source/limits.js';
import { TINY_PROCESSOR } from '../cli/designs.js';
import { casesOf, DEEP, doublingFiles, type Hostile, levels, nest, slow } from './hostile.js';

const PAGE = '\n\n<!DOCTYPE html>\n<html lang="en">\n<head><title>c17.bench</title></head>\n</html>\n';

const bench = casesOf('bad.bench', 'grade bad.bench --random 1');
const list = casesOf('bad.f', 'faults -f bad.f');
const liberty = casesOf('bad.lib', 'faults cells.v --liberty bad.lib');
const dump = casesOf('bad.vcd', 'grade flop.v --vcd bad.vcd --jobs 1');
const vectors = casesOf('bad.txt', 'grade good.bench --vectors bad.txt --jobs 1');
const csv = casesOf('bad.csv', 'grade good.bench --vectors bad.csv --jobs 1');
const assembly = casesOf('bad.s', 'assemble mips --program bad.s --out p.hex');
const intel = casesOf('bad.asm', 'assemble 8051 --program bad.asm --out p.hex');
const image = casesOf('bad.hex', 'assemble mips --program bad.hex --out p.bin');
const faultList = casesOf('bad.txt', 'grade good.bench --random 1 --jobs 1 --fault-list bad.txt');
const result = casesOf('bad.json', 'merge bad.json');
const project = casesOf('bad.yaml', 'faults bad.yaml');
const isa = casesOf('bad.yaml', 'assemble own.yaml --program halt.s --out p.hex', {
  'own.yaml': TINY_PROCESSOR['tiny.yaml'].replace('mcs51', 'bad.yaml'),
});
const library = casesOf('bad.yaml', 'generate own.yaml --evaluations 1 --jobs 1 --out out', {
  'own.yaml': TINY_PROCESSOR['tiny.yaml'].replace('macros.yaml', 'bad.yaml'),
});
const macro = (name: string, code: () => string, cause: Hostile['cause']): Hostile =>
  library(
    name,
    () =>
      `${TINY_PROCESSOR['macros.yaml']}${code().replace(/^/gm, '      ')}\nsnippets: { again: { code: '@again' } }\n`,
    cause,
  );

const cell = (pins: string): string => `library (l) { cell (BUF) { pin (A) { direction : input; } ${pins} } }`;
const output = (name: string, logic: string): string => `pin (${name}) { direction : output; function : "${logic}"; }`;

const HEADER = `$version a simulator $end
$scope module flop $end
$var wire 1 ! clk $end
$var wire 1 " d $end
$var wire 1 # q $end
$upscope $end
$enddefinitions $end
`;
const DUMP = `${HEADER}#0\n$dumpvars\n0!\nb0 "\n0#\n$end\n#5\n1!\n#10\n0!\nb1 "\n#15\n1!\n`;
const cutAfter = (text: string): string => DUMP.slice(0, DUMP.indexOf(text) + text.length);
const TRUNCATED = /truncated/;

const ISA =
  'format: 1\nname: own\nbyteOrder: big\naddressBits: 16\nwordBytes: 2\nunitBytes: 1\ninstructions: { nop: "00000000" }\n';

const endless = (command: string): Hostile => ({
  name: `a file without an end: ${command}`,
  files: () => ({}),
  cause: LIMITS.fileBytes,
  command,
  slow: true,
});

export const HOSTILE_FORMATS: readonly Hostile[] = [
  ...[bench, list, liberty, dump, vectors, csv, assembly, image, result, project].map((of) =>
    of('an HTML page', PAGE, /an HTML page/),
  ),
  bench('a Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\noid sha256:0\n', /Git LFS/),
  endless('faults /dev/zero'),
  endless('grade good.bench --vectors /dev/zero'),

  bench('part of an HTML page', '<div class="blob">INPUT(a)</div>\n', /expected/),
  bench('brackets', () => `INPUT(a)\nOUTPUT(y)\ny = NOT${nest('(', 'a', ')')}\n`, /expected a name/),
  bench('gates in gates', () => `INPUT(a)\nOUTPUT(y)\ny = ${nest('NOT(', 'a', ')')}\n`, /expected/),
  bench(
    'a gate with 200,000 inputs',
    () => `INPUT(a)\nOUTPUT(y)\ny = AND(${'a, '.repeat(DEEP)}a)\n`,
    LIMITS.cellInputs,
  ),
  bench('a gate that reads itself', 'INPUT(a)\nOUTPUT(y)\ny = AND(a, y)\n', /loop/),

  list('a list that names itself', '-f ./bad.f', /names itself/),
  {
    ...list('two lists that name each other', '', /names itself/),
    files: () => ({ 'bad.f': '-F bad2.f', 'bad2.f': '-f bad.f' }),
  },
  {
    ...slow(list('lists that double', '', LIMITS.listWords)),
    files: () => doublingFiles('.f', (name) => `-f ${name}\n`, 'flop.v'),
    command: 'faults -f bad40.f',
  },
  list('brackets', () => nest('(', '', ')'), /cannot read/),
  list('comments that never close', () => '/* '.repeat(DEEP), /never closed/),

  liberty('groups', () => `library (l) { ${nest('cell (c) {', '', '}')} }`, LIMITS.libertyDepth),
  liberty('groups that are skipped', () => `library (l) { ${nest('timing () {', '', '}')} }`, LIMITS.libertyDepth),
  liberty('brackets in a function', () => cell(output('Y', nest('(', 'A', ')'))), LIMITS.libertyTokens),
  liberty('brackets in a name', () => `library ${nest('(', 'l', ')')} {}`, /expected/),
  liberty('a function that names itself', cell(output('Y', 'Y')), /depends on itself/),
  liberty(
    'functions that double',
    cell(output('Y0', 'A') + levels(60, (n) => output(`Y${n}`, `Y${n - 1} Y${n - 1}`)) + output('Y', 'B')),
    /no pin 'B'/,
  ),
  liberty(
    'functions that each need the next',
    () => cell(levels(9999, (n) => output(`Y${n}`, `Y${n + 1}`))),
    /nested too deeply/,
  ),
  liberty(
    'a bus of two billion bits',
    cell('type (t) { bit_width : 2000000000; } bus (Y) { bus_type : t; }'),
    LIMITS.busBits,
  ),
  liberty('a bank of two billion bits', cell('ff_bank (P, Q, 2000000000) {}'), LIMITS.bankBits),

  dump('cut in a declaration', cutAfter('$var wire 1 "'), TRUNCATED),
  dump('cut between declarations', cutAfter('d $end\n'), TRUNCATED),
  dump('cut after the header', HEADER, /no cycle/),
  dump('cut in $dumpvars', cutAfter('0#\n'), TRUNCATED),
  dump('cut in a time', DUMP.slice(0, -5), TRUNCATED),
  dump('cut in a value', cutAfter('b1'), TRUNCATED),
  dump('cut before a line end', DUMP.slice(0, -1), TRUNCATED),
  dump('cut, and filled with zeros', cutAfter('#15') + '\0'.repeat(4096), TRUNCATED),
  dump('empty', '', TRUNCATED),
  dump('scopes', () => '$scope module m $end\n'.repeat(DEEP), LIMITS.dumpDepth),
  dump('a port of two billion bits', DUMP.replace('1 " d', '2000000000 " d'), /has 2000000000 bits/),
  dump('a clock of two billion bits', DUMP.replace('1 ! clk', '2000000000 ! clk'), LIMITS.clockBits),

  vectors('brackets', () => nest('(', '101', ')'), /expected 0, 1 or x/),
  vectors('one endless line', () => '1'.repeat(20_000_000), LIMITS.lineBytes),
  csv('brackets', () => `a,b,c\n1,1,${nest('(', '1', ')')}\n`, /not a value/),
  csv('a title full of blanks', () => `a,b,c${' '.repeat(DEEP)}d\n`, /no column/),
  csv('a value of two billion bits', "a,b,c\n1,1,2000000000'd1\n", /not a value/),

  assembly('a macro that calls itself', '.macro m\nm\nm\n.endm\nm', LIMITS.assemblyDepth),
  intel('a macro that calls itself', 'm macro\nm\nendm\nm', LIMITS.assemblyDepth),
  assembly('an include that names itself', '.include "bad.s"', LIMITS.assemblyDepth),
  slow(
    assembly(
      'a long include that names itself',
      () => `.include "bad.s"\n${'nop\n'.repeat(DEEP)}`,
      /over the limit|more memory/,
    ),
  ),
  {
    ...slow(assembly('includes that double', '', LIMITS.assemblyText)),
    files: () => doublingFiles('.s', (name) => `.include "${name}"\n`, ''),
    command: 'assemble mips --program bad40.s --out p.hex',
  },
  assembly('an argument that doubles', '.macro m a\nm \\a\\a\n.endm\nm x', LIMITS.assemblyLine),
  slow(
    assembly(
      'macros that double',
      `.macro m0\nnop\n.endm\n${levels(60, (n) => `.macro m${n}\nm${n - 1}\nm${n - 1}\n.endm`)}m60`,
      LIMITS.statements,
    ),
  ),
  assembly('two billion repeats', '.rept 2000000000\nnop\n.endr', LIMITS.statements),
  assembly('empty repeats of repeats', nest('.rept 99999\n', '', '.endr\n', 9), LIMITS.statements),
  assembly('repeats of repeats', nest('.rept 999\n', 'li $2, 0x12345678\n', '.endr\n', 9), LIMITS.statements),
  assembly('repeats of a long line', `.rept 999999\n.byte ${'x - x, '.repeat(99)}0\n.endr\nx:`, /over the limit/),
  assembly('a symbol that names itself', '.equ a, b\n.equ b, a\n.word a', /in terms of itself/),
  assembly('brackets', () => `li $2, ${nest('(', '1', ')')}`, LIMITS.terms),
  intel('brackets', () => `mov a,#${nest('(', '1', ')')}`, LIMITS.terms),
  assembly('a chain of operators', () => `.word ${'1 + '.repeat(DEEP)}1`, LIMITS.terms),
  slow(assembly('conditions', () => nest('.if 1\n', '', '.endif\n'), /over the limit/)),
  assembly('two billion bytes', '.space 2000000000', LIMITS.imageBytes),
  slow(assembly('repeats of a binary file', '.rept 99999\n.incbin "tiny.v"\n.endr', LIMITS.imageBytes)),
  assembly('two billion words', '.fill 2000000000, 4, 1', LIMITS.imageBytes),
  image('brackets', () => nest('[', '0', ']'), /expected a hexadecimal/),

  faultList('brackets in a fault list', () => `FaultList ${nest('{', '', '}')}`, /expected/),
  faultList('a long name', () => `${nest('(', 'a', ')')} /0`, /has no fault/),
  faultList('a range of two billion bits', 'FaultList { NA 0 {PORT "a[2000000000:0]"} }', LIMITS.rangedFaults),
  faultList('ranges times cycles', `FaultList { NA ~ (${'1,'.repeat(999)}1) {FLOP "a[9999:0]"} }`, LIMITS.rangedFaults),
  result('brackets', () => `{"format": 1, "top": ${nest('[', '', ']')}}`, /not the result/),

  project('brackets', () => `sources: ${nest('[', 'a', ']')}`, LIMITS.yamlDepth),
  project('braces', () => nest('{a: ', 'b', '}'), LIMITS.yamlDepth),
  project('lists in lists', () => `${'- '.repeat(DEEP)}a`, LIMITS.yamlDepth),
  project('closing brackets', () => ']'.repeat(DEEP), /bad YAML/),
  project('brackets in a glob', () => `format: 1\nsources: "${nest('{', '*', '}')}"`, LIMITS.globCharacters),
  project(
    'brackets in a pattern',
    () => `format: 1\nsources: flop.v\ninclude: "${nest('{', '*', '}')}"`,
    LIMITS.globCharacters,
  ),
  project('braces that double', () => `format: 1\nsources: "${'{a,b}'.repeat(60)}"`, /no file matches/),
  project(
    'stars that backtrack',
    () => `format: 1\nsources: flop.v\ninclude: "${'*'.repeat(3)}${'?*'.repeat(99)}x"`,
    /no instance/,
  ),
  project(
    'aliases that double',
    `a0: &a0 [x]\n${levels(60, (n) => `a${n}: &a${n} [*a${n - 1}, *a${n - 1}]`)}`,
    LIMITS.yamlValues,
  ),
  project(
    'merges that double',
    `a0: &a0 {x: 1}\n${levels(60, (n) => `a${n}: &a${n} {<<: [*a${n - 1}, *a${n - 1}]}`)}`,
    LIMITS.yamlValues,
  ),
  project(
    'aliases of a long text',
    () => `a: &a ${'x'.repeat(DEEP)}\nb: [${'*a, '.repeat(999)}]`,
    LIMITS.yamlCharacters,
  ),
  project('aliases in aliases', `a0: &a0 [x]\n${levels(200, (n) => `a${n}: &a${n} [*a${n - 1}]`)}`, LIMITS.yamlDepth),
  project('an alias that names itself', 'sources: &a [*a]', /contains itself/),
  slow(project('200,000 keys', () => levels(DEEP, (n) => `k${n}: 1`), LIMITS.yamlValues)),
  project('megabytes of text', () => '#'.repeat(3_000_000), LIMITS.yamlCharacters),

  isa('brackets in a function', () => `${ISA}functions: { f: "${nest('(', 'x', ')')}" }`, LIMITS.terms),
  isa(
    'functions that double',
    `${ISA}functions:\n  f0: x\n${levels(60, (n) => `  f${n}: f${n - 1}(f${n - 1}(x))`)}`,
    LIMITS.terms,
  ),
  isa('a pseudo-instruction that names itself', `${ISA}pseudo: { again: again }\nhalts: [again]`, LIMITS.pseudoSteps),

  macro('brackets in a formula', () => `mov a,#{${nest('(', '1', ')')}}`, LIMITS.formulaTokens),
  macro('braces', () => `mov a,#${nest('{', '1', '}')}`, /brace/),
  macro('blocks', () => nest('@if 1\n', '', '@end\n', 50_000), LIMITS.templateDepth),
  macro('a snippet that calls itself', () => '@again', LIMITS.templateDepth),
  macro('an endless loop', () => '@for i in 0..1 << 40\n@end', LIMITS.macroSteps),
  macro('a value that is squared', () => `@let n = 3\n${'@let n = n * n\n'.repeat(60)}`, LIMITS.formulaBits),
];
