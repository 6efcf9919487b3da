import { InputError } from '../../source/diagnostic.js';
import { claimMemory, withinStack } from '../../source/exhaustion.js';
import { LIMITS } from '../../source/limits.js';
import type { Span } from '../../source/source-file.js';
import type { Direction, Identifier, Instantiation, Item, Module, Process } from '../../verilog/syntax.js';
import type { TokenStream } from '../../verilog/token-stream.js';
import type { LibraryCell } from '../library-cell.js';
import { NET_0, NET_1, Netlist, type OpenNetlist, type TopPort } from '../netlist.js';
import { readProcess } from './behaviour.js';
import { addCell, addGate, type Bound, connectionsOf, copiesOf, type Place } from './connect.js';
import { GatePlacer } from './gate-placer.js';
import { initAttribute } from './init-attribute.js';
import { isLogic } from './modules.js';
import { Nets } from './nets.js';
import { indicesOf, notInNetlist, Scope } from './scope.js';
import { delayedSignals, type Terminal } from './specify.js';
import { type Term, TermReader } from './terms.js';

const BYTES_AN_INSTANCE = 512;
const PLAIN_NETS = ['wire', 'tri', 'uwire', 'supply0', 'supply1'];

/** What an instantiation names. `order` is that of a cell's positional connections, where that is known. */
export type Definition =
  { readonly cell: LibraryCell; readonly order?: readonly string[] } | { readonly module: Module };

type Declaration = Extract<Item, { kind: 'port' | 'net' | 'variable' }>;

const isDeclaration = (item: Item): item is Declaration =>
  item.kind === 'port' || item.kind === 'net' || item.kind === 'variable';

export function flatten(top: Module, define: (name: Identifier) => Definition, tokens: TokenStream): OpenNetlist {
  return new Flattener(define, tokens).run(top);
}

class Flattener {
  private readonly netlist = new Netlist();
  private readonly nets = new Nets(this.netlist);
  private readonly placer = new GatePlacer(this.netlist, this.nets);
  private depth = 0;

  constructor(
    private readonly define: (name: Identifier) => Definition,
    private readonly tokens: TokenStream,
  ) {}

  run(top: Module): OpenNetlist {
    const { netlist, nets } = this;
    netlist.instances.push({ path: top.name.text, module: top.name.text, parent: -1 });
    const ports = this.module(top, '').map((port) => ({ ...port, nets: port.nets.map((net) => nets.find(net)) }));
    nets.finish();
    return { netlist, ports };
  }

  /** Fills the instance that was added last. */
  private module(module: Module, prefix: string): TopPort[] {
    const { netlist, placer } = this;
    const scope = new Scope(this.nets, netlist.instances.length - 1, prefix, module.defaultNetType !== 'none');
    const place: Place = { netlist, placer, scope, terms: new TermReader(scope) };
    for (const item of [...(module.parameters ?? []), ...module.items]) {
      if (item.kind === 'parameter') {
        for (const { name, value } of item.declarators) if (value) scope.parameters.set(name.text, value);
      } else if (isDeclaration(item)) this.declare(item, scope);
    }
    for (const item of module.items) withinStack(item.span, () => this.item(item, place));
    scope.nextStatement();
    const netOf = ({ name, index }: Terminal): number[] =>
      index === undefined ? scope.bits(name, module.span) : scope.slice(name, index, index, module.span);
    for (const [delayed, signal] of delayedSignals(module, this.tokens)) {
      this.assign(netOf(delayed), netOf(signal), scope, module.span);
    }
    return portsOf(module, place);
  }

  private declare(item: Declaration, scope: Scope): void {
    const netType = item.kind === 'variable' ? undefined : item.netType;
    if (netType && !PLAIN_NETS.includes(netType)) throw notInNetlist(`'${netType}'`, item.span);
    scope.nextStatement();
    const digits = initAttribute(item.span);
    for (const { name, unpacked } of item.declarators) {
      if (unpacked.length > 0) throw notInNetlist('an array', name.span);
      scope.declare(name, item.type);
      if (digits.length > 0) {
        const values = digits.map((digit) => '01'.indexOf(digit));
        scope.bits(name.text, name.span).forEach((net, bit) => this.initialise(net, values[bit]));
      }
      if (netType?.startsWith('supply')) {
        for (const net of scope.bits(name.text, name.span))
          this.nets.join(net, netType === 'supply1' ? NET_1 : NET_0, name.span);
      }
    }
  }

  private item(item: Item, place: Place): void {
    const { scope, terms } = place;
    scope.nextStatement();
    if (isDeclaration(item)) {
      for (const { name, value, span } of item.declarators) {
        if (!value) continue;
        const targets = scope.bits(name.text, span);
        const bits = terms.sized(value, targets.length);
        if (item.kind === 'net') this.assign(targets, bits, scope, span);
        else targets.forEach((net, bit) => this.initialise(net, bits[bit]));
      }
    } else if (item.kind === 'continuousAssign') {
      for (const { target, value, span } of item.assignments) {
        const targets = terms.targets(target);
        this.assign(targets, terms.sized(value, targets.length), scope, span);
      }
    } else if (item.kind === 'gate') {
      for (const instance of item.instances)
        for (const copy of copiesOf(instance, scope)) addGate(item.gate, copy, place);
    } else if (item.kind === 'instantiation') this.instantiate(item, place);
    else if (item.kind === 'process') this.process(item, place);
    else if (item.kind !== 'parameter') throw notInNetlist(item.kind === 'unsupported' ? item.what : 'this', item.span);
  }

  private assign(targets: number[], bits: Term[], scope: Scope, span: Span): void {
    targets.forEach((net, bit) => this.placer.assign(net, bits[bit], scope, span));
  }

  private initialise(net: number, value: Term): void {
    if (value === NET_0 || value === NET_1) this.netlist.initialValues.set(net, value);
  }

  private process(process: Process, { scope, terms }: Place): void {
    for (const [net, behaviour] of readProcess(process, terms)) {
      if (process.keyword === 'initial') this.initialise(net, behaviour.value);
      else this.placer.place(net, behaviour, scope, process.span);
    }
  }

  private instantiate({ module: name, parameters, instances }: Instantiation, place: Place): void {
    const { cells, instances: all } = this.netlist;
    const definition = this.define(name);
    // On a cell, a value by position is a delay.
    const override = parameters.find((parameter) => parameter.name || 'module' in definition);
    if (override) throw notInNetlist('setting a parameter', override.span);
    for (const instance of instances) {
      place.scope.nextStatement();
      for (const copy of copiesOf(instance, place.scope)) {
        LIMITS.cells.check(cells.length + all.length, instance.span, 'the design');
        if ('module' in definition) this.descend(definition.module, copy, place);
        else addCell(name, definition.cell, definition.order, copy, place);
      }
    }
  }

  private descend(module: Module, copy: Bound, place: Place): void {
    const { instances } = this.netlist;
    const { scope } = place;
    const { name = '', span } = copy;
    LIMITS.netlistDepth.check(++this.depth, span);
    claimMemory(BYTES_AN_INSTANCE, span);
    instances.push({
      path: `${instances[scope.instance].path}.${name}`,
      module: module.name.text,
      parent: scope.instance,
    });
    const ports = new Map(this.module(module, `${scope.prefix}${name}.`).map((port) => [port.name, port]));
    this.depth--;
    const widthOf = (port: string): number | undefined => ports.get(port)?.nets.length;
    for (const [port, bits] of connectionsOf(module.name.text, [...ports.keys()], widthOf, copy, place)) {
      const { nets, direction } = ports.get(port)!;
      if (direction === 'output' && !module.items.some(isLogic)) {
        const hint = 'Give its Liberty file with --liberty, or a Verilog model.';
        throw new InputError(`'${module.name.text}' is a black box: it has ports but no logic`, span, hint);
      }
      bits.forEach((bit, index) => {
        const outer = this.placer.netOf(bit, `${name}.${port}`, scope, span);
        this.nets.join(nets[nets.length - 1 - index], outer, span);
      });
    }
  }
}

function portsOf(module: Module, { scope, terms }: Place): TopPort[] {
  const directions = new Map<number, { direction: Direction; span: Span }>();
  for (const item of module.items) {
    if (item.kind !== 'port') continue;
    for (const { name } of item.declarators) {
      for (const net of scope.bits(name.text, name.span))
        directions.set(net, { direction: item.direction, span: name.span });
    }
  }
  return module.ports.map(({ name, value, span }, position) => {
    const nets = value ? terms.targets(value).reverse() : [];
    const declared = directions.get(nets[0]);
    if (value && !declared)
      throw new InputError('this port has no direction', span, 'Declare it as an input or an output.');
    const bounds = value?.kind === 'name' ? scope.boundsOf(value.name) : undefined;
    return {
      name: name?.text ?? `port ${position + 1}`,
      direction: 'input',
      ...declared,
      nets,
      indices: bounds && indicesOf(bounds),
    };
  });
}
