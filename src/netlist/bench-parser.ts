import { basename } from 'node:path';
import { InputError } from '../source/diagnostic.js';
import { claimMemory } from '../source/exhaustion.js';
import type { SourceFile, Span } from '../source/source-file.js';
import { ONE, ZERO } from './bdd.js';
import { END, mark, scanBench } from './bench-scanner.js';
import { CellFunction } from './cell-function.js';
import { type CellType, cellType } from './cell-type.js';
import { Netlist } from './netlist.js';
import { logicGate } from './primitives.js';

const FORMS = 'A .bench file has lines like INPUT(a), OUTPUT(y) and y = NAND(a, b).';

const [OPEN, CLOSE, COMMA, EQUALS] = [...'(),='].map(mark);

const BYTES_A_GATE = 256;
const SYNONYMS = new Map([
  ['buff', 'buf'],
  ['inv', 'not'],
]);

export function parseBench(file: SourceFile): Netlist {
  const { tokens, starts, words } = scanBench(file.text);
  const netlist = new Netlist();
  const nets = new Int32Array(words.length);
  /** By the word that names a gate, then by its number of inputs. */
  const types = new Map<number, CellType[]>();

  function expected(what: string, at: number): InputError {
    if (tokens[at] !== END) return new InputError(`expected ${what}`, file.span(starts[at]), FORMS);
    return new InputError(`expected ${what}, but the file ends`, file.span(starts[at - 1]), FORMS);
  }

  function netAt(at: number): number {
    const word = tokens[at];
    if (word < 0) throw expected('a name', at);
    return (nets[word] ||= netlist.addNet(words[word]));
  }

  function addType(word: number, inputCount: number, span: Span): CellType {
    if (!types.has(word)) types.set(word, []);
    return (types.get(word)![inputCount] = cellType(benchGate(words[word], inputCount, span)));
  }

  /** Each of these takes the token that its statement starts with, and returns the one after it. */
  function port(at: number): number {
    const side = words[tokens[at]]?.toLowerCase();
    if ((side !== 'input' && side !== 'output') || tokens[at + 1] !== OPEN) throw expected('a port or a gate', at);
    const net = netAt(at + 2);
    if (tokens[at + 3] !== CLOSE) throw expected("')'", at + 3);
    netlist.addPort(side, {
      name: netlist.netNames[net],
      nets: [net],
      span: file.span(starts[at], starts[at + 3] + 1),
    });
    return at + 4;
  }

  function gate(first: number): number {
    const output = netAt(first);
    const kind = tokens[first + 2];
    if (kind < 0) throw expected('a gate', first + 2);
    const firstPin = netlist.pinNets.length;
    let last = first + 2;
    if (tokens[last + 1] === OPEN) {
      for (last++; last === first + 3 || tokens[last] === COMMA; last += 2) netlist.pinNets.push(netAt(last + 1));
      if (tokens[last] !== CLOSE) throw expected("',' or ')'", last);
    }
    const span = { file, start: starts[first], end: starts[last] + 1 };
    claimMemory(BYTES_A_GATE, span);
    const inputCount = netlist.pinNets.push(output) - 1 - firstPin;
    const type = types.get(kind)?.[inputCount] ?? addType(kind, inputCount, span);
    netlist.cells.push({ type, name: words[tokens[first]], instance: 0, span, firstPin });
    return last + 1;
  }

  const name = basename(file.path).replace(/\.[^.]*$/, '');
  netlist.instances.push({ path: name, module: name, parent: -1 });
  for (let at = 0; tokens[at] !== END;) at = tokens[at + 1] === EQUALS ? gate(at) : port(at);
  if (netlist.outputs.length === 0) throw new InputError('the netlist has no OUTPUT', file.span(0), FORMS);
  return netlist;
}

function benchGate(written: string, inputCount: number, span: Span): CellFunction {
  const name = SYNONYMS.get(written.toLowerCase()) ?? written.toLowerCase();
  const require = (count: number): void => {
    if (inputCount === count) return;
    throw new InputError(`${written} takes ${count} input${count === 1 ? '' : 's'}, not ${inputCount}`, span, FORMS);
  };
  if (name === 'vdd' || name === 'gnd') {
    require(0);
    return new CellFunction(name, []).addOutput('Y', name === 'vdd' ? ONE : ZERO);
  }
  if (name === 'dff') {
    require(1);
    const cell = new CellFunction(name, ['D']);
    const state = cell.addState();
    state.triggers.push({ edge: ONE, data: cell.pin('D') });
    return cell.addOutput('Q', state.value);
  }
  const gate = logicGate(name, inputCount, span);
  if (!gate) {
    const hint = 'The gates are AND, NAND, OR, NOR, XOR, XNOR, NOT, BUFF and DFF.';
    throw new InputError(`unknown gate '${written}'`, span, hint);
  }
  if (name === 'buf' || name === 'not' || inputCount === 0) require(1);
  return gate;
}
