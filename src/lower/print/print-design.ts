// The elaborated design as plain word-level Verilog-2005, for tools that cannot read the user's SystemVerilog.
import type { Connection, Design, Item, ModuleInstance, Process, Signal, Subroutine } from '../../elaborate/design.js';
import { indexAt, sizeOf, wordOf } from '../../elaborate/types.js';
import { unsupported } from '../../elaborate/unsupported.js';
import { withinStack } from '../../source/exhaustion.js';
import { ExpressionPrinter, literal } from './expressions.js';
import { escaped, Names } from './names.js';
import { StatementPrinter } from './statements.js';

/** The text needs no other file. Ports, instances and signals keep their names; `top` is a plain identifier. */
export function printDesign({ instances }: Design): { text: string; top: string } {
  const children = instances.map((): ModuleInstance[] => []);
  for (const instance of instances) if (instance.parent) children[instance.parent.index].push(instance);
  // Instances whose text comes out the same share a module.
  const nameOfBody = new Map<string, string>();
  const moduleNames: string[] = [];
  for (const instance of instances.toReversed()) {
    const { text, span } = instance.module.name;
    const body = withinStack(span, () => new ModulePrinter(instance, children[instance.index], moduleNames).print());
    if (!nameOfBody.has(body)) nameOfBody.set(body, `m${nameOfBody.size}_${text.replace(/\W/g, '_')}`);
    moduleNames[instance.index] = nameOfBody.get(body)!;
  }
  return { text: [...nameOfBody].map(([body, name]) => `module ${name} ${body}`).join('\n'), top: moduleNames[0] };
}

class ModulePrinter {
  private readonly names: Names;
  private readonly expressions: ExpressionPrinter;
  private readonly actuals = new Map<Signal, string>();

  constructor(
    private readonly instance: ModuleInstance,
    private readonly children: readonly ModuleInstance[],
    private readonly moduleNames: readonly string[],
  ) {
    this.names = new Names(
      instance,
      children.map(({ name }) => name),
    );
    this.expressions = new ExpressionPrinter(this.names);
  }

  print(): string {
    const { instance, names } = this;
    const locals = new Set([...names.subroutines].flatMap((subroutine) => subroutine.locals));
    const signals = instance.signals.filter((signal) => !locals.has(signal));
    const lines = [
      `(${instance.ports.map(({ name }) => escaped(name)).join(', ')});`,
      ...instance.ports.map(({ direction, signal }) => `${direction} ${this.shaped(signal)};`),
      ...signals.map((signal) => `${this.keywordOf(signal)} ${this.shaped(signal)};`),
      ...signals.flatMap((signal) => this.initialValues(signal)),
      ...[...names.subroutines].map((subroutine) => this.subroutine(subroutine)),
      ...instance.items.flatMap((item) => this.item(item)),
      ...this.children.map((child) => this.child(child)),
    ];
    for (const width of this.expressions.cuts) {
      lines.push(
        `function [${width - 1}:0] cut$${width} (input [${width - 1}:0] value); cut$${width} = value; endfunction`,
      );
    }
    return `${lines.join('\n')}\nendmodule\n`;
  }

  private shaped(signal: Signal): string {
    const { names } = this;
    const [word, ...dimensions] = [names.rangeOf(signal), ...names.dimensionsOf(signal)].map(
      ({ left, right }) => `[${left}:${right}]`,
    );
    return `${signal.type.signed ? 'signed ' : ''}${word} ${names.of(signal, signal.name)}${dimensions.join('')}`;
  }

  private keywordOf(signal: Signal): string {
    if (this.isRegister(signal)) return 'reg';
    if (/^(tri[01]|supply[01])$/.test(signal.netType ?? '')) {
      if (signal.netType!.startsWith('supply')) return signal.netType!;
      throw unsupported('synthesising a net with a pull', signal.declared.span, 'Give gates with --netlist.');
    }
    return /and$/.test(signal.netType ?? '') ? 'wand' : /or$/.test(signal.netType ?? '') ? 'wor' : 'wire';
  }

  private isRegister(signal: Signal): boolean {
    return this.names.procedural.has(signal) || (signal.kind !== 'net' && !signal.assigned);
  }

  private initialValues(signal: Signal): string[] {
    const { type, kind } = signal;
    const bits = signal.initial ?? (type.twoState && kind === 'variable' ? '0'.repeat(type.width) : undefined);
    if (!bits || !this.isRegister(signal)) return [];
    const dimensions = this.names.dimensionsOf(signal);
    const width = dimensions.length > 0 ? wordOf(type).width : type.width;
    return Array.from({ length: type.width / width }, (_, word) => {
      const value = bits.slice(type.width - (word + 1) * width, type.width - word * width);
      const indices = dimensions.map(
        (range) => `[${indexAt(range, Math.floor((word * width) / range.element.width) % sizeOf(range))}]`,
      );
      return /^x+$/.test(value)
        ? []
        : `initial ${this.names.of(signal, signal.name)}${indices.join('')} = ${literal(value)};`;
    }).flat();
  }

  private subroutine(subroutine: Subroutine): string {
    const { result, formals, locals, name } = subroutine;
    const statements = new StatementPrinter(this.expressions);
    const body = statements.print(subroutine.body);
    const copies = formals
      .filter(({ direction }) => direction === 'inout')
      .map((formal) => `${this.names.of(formal, formal.name)} = ${this.incoming(formal)};`);
    return [
      result ? `function automatic ${this.shaped(result)};` : `task automatic ${this.names.of(subroutine, name)};`,
      ...formals.map((formal) => this.formal(formal)),
      ...(formals.length === 0 ? ['input unused$;'] : []),
      ...locals
        .filter((local) => local !== result && !formals.includes(local))
        .map((local) => `reg ${this.shaped(local)};`),
      ...statements.flags.map((flag) => `reg ${flag};`),
      `begin ${copies.join(' ')}`,
      body,
      'end',
      result ? 'endfunction' : 'endtask',
    ].join('\n');
  }

  /** Yosys does not copy an `inout` argument in, so it becomes an input and an output. */
  private formal(formal: Signal): string {
    if (formal.direction !== 'inout') return `${formal.direction} ${this.shaped(formal)};`;
    return `input [${formal.type.width - 1}:0] ${this.incoming(formal)}; output ${this.shaped(formal)};`;
  }

  private incoming({ declared, name }: Signal): string {
    return this.names.of(declared, `${name.replaceAll('.', '$')}$in`);
  }

  private item(item: Item): string[] {
    const { expressions } = this;
    if (item.kind === 'assignment')
      return [`assign ${expressions.target(item.target)} = ${expressions.assigned(item.value)};`];
    if (item.kind === 'process') return this.process(item);
    if (item.kind === 'pull')
      throw unsupported('synthesising a pull', item.target[0].syntax.span, 'Give gates with --netlist.');
    item.ports.forEach((port, place) => this.actuals.set(port, this.actual(item, place)));
    return [];
  }

  private process({ edges, body }: Process): string[] {
    const statements = new StatementPrinter(this.expressions);
    const events = edges.map(({ rising, signal }) => {
      const text =
        signal.kind === 'read' ? this.expressions.reference(signal.reference) : this.expressions.print(signal);
      return `${rising ? 'posedge' : 'negedge'} ${text}`;
    });
    const text = `always @(${events.join(' or ') || '*'}) ${statements.print(body)}`;
    return [...statements.flags.map((flag) => `reg ${flag};`), text];
  }

  private actual(connection: Connection, place: number): string {
    const { expressions } = this;
    const { ports } = connection;
    const { width } = ports[0].type;
    const low = (ports.length - 1 - place) * width;
    if (connection.kind === 'input') {
      const { value } = connection;
      return value.width === width ? expressions.print(value) : expressions.slice(value, `${low}`, width);
    }
    if (ports.length === 1) return expressions.target(connection.target);
    const bits = connection.target
      .toReversed()
      .flatMap((part) => Array.from({ length: part.type.width }, (_, bit) => expressions.reference(part, bit)));
    return `{${(bits.length === width ? bits : bits.slice(low, low + width)).reverse().join(', ')}}`;
  }

  private child({ index, name, ports }: ModuleInstance): string {
    const connections = ports.map((port) => `.${escaped(port.name)}(${this.actuals.get(port.signal) ?? ''})`);
    return `${this.moduleNames[index]} ${escaped(name)}(${connections.join(', ')});`;
  }
}
