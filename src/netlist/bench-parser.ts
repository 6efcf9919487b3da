import { basename } from 'node:path';
import { InputError } from '../source/diagnostic.js';
import type { SourceFile, Span } from '../source/source-file.js';
import { ONE, ZERO } from './bdd.js';
import { CellFunction } from './cell-function.js';
import { type CellType, cellType } from './cell-type.js';
import { Netlist } from './netlist.js';
import { logicGate } from './primitives.js';

const BLANK = /(?:\s+|#.*)?/y;
const STATEMENT = /(\s*)(?:([^\s=(),#]+)[ \t]*=[ \t]*)?(\w+)[ \t]*(?:\(([^()=]*)\))?/y;
const NAME = /[^\s,]+/g;
const FORMS = 'A .bench file has lines like INPUT(a), OUTPUT(y) and y = NAND(a, b).';

const SYNONYMS = new Map([
  ['buff', 'buf'],
  ['inv', 'not'],
]);

export function parseBench(file: SourceFile): Netlist {
  return new BenchParser(file).parse();
}

class BenchParser {
  private readonly netlist = new Netlist();
  private readonly nets = new Map<string, number>();
  /** By the gate's name as written, then by its number of inputs. */
  private readonly types = new Map<string, CellType[]>();

  constructor(private readonly file: SourceFile) {}

  parse(): Netlist {
    const { netlist, file } = this;
    const name = basename(file.path).replace(/\.[^.]*$/, '');
    netlist.instances.push({ path: name, module: name, parent: -1 });
    for (let at = 0; at < file.text.length;) at = this.statement(at);
    if (netlist.outputs.length === 0) throw new InputError('the netlist has no OUTPUT', file.span(0), FORMS);
    return netlist;
  }

  /** Returns where the next one starts. */
  private statement(at: number): number {
    const { file } = this;
    STATEMENT.lastIndex = at;
    const match = STATEMENT.exec(file.text);
    if (!match) return this.skipBlank(at);
    const end = STATEMENT.lastIndex;
    const span = { file, start: at + match[1].length, end };
    const operands = match[4] === undefined ? [] : this.operands(match[4], span);
    if (match[2] === undefined) this.port(match[3], operands, span);
    else {
      const type = this.types.get(match[3])?.[operands.length] ?? this.addType(match[3], operands.length, span);
      operands.push(this.net(match[2]));
      this.netlist.addCell(type, match[2], operands, 0, span);
    }
    return end;
  }

  private skipBlank(at: number): number {
    BLANK.lastIndex = at;
    BLANK.test(this.file.text);
    if (BLANK.lastIndex === at) throw new InputError('expected a port or a gate', this.file.span(at), FORMS);
    return BLANK.lastIndex;
  }

  private operands(list: string, span: Span): number[] {
    const names = (list.includes('#') ? list.replace(/#.*/g, '') : list).match(NAME);
    if (!names) throw new InputError('expected a net between the brackets', span, FORMS);
    const nets: number[] = [];
    for (let index = 0; index < names.length; index++) nets.push(this.net(names[index]));
    return nets;
  }

  private port(keyword: string, nets: number[], span: Span): void {
    const side = keyword.toLowerCase();
    if ((side !== 'input' && side !== 'output') || nets.length !== 1) {
      throw new InputError('expected a port or a gate', span, FORMS);
    }
    this.netlist.addPort(side, this.netlist.netNames[nets[0]], nets, span);
  }

  private net(name: string): number {
    let net = this.nets.get(name);
    if (net === undefined) this.nets.set(name, (net = this.netlist.addNet(name)));
    return net;
  }

  private addType(name: string, inputCount: number, span: Span): CellType {
    if (!this.types.has(name)) this.types.set(name, []);
    return (this.types.get(name)![inputCount] = cellType(benchGate(name, inputCount, span)));
  }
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
