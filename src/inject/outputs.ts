// An output's fault is seen outside its module only. So the module works on a twin of the port, `q_sound`, and a buffer
// drives the port from that.
import type { ModuleInstance, Signal } from '../elaborate/design.js';
import { isUnpacked, type Type } from '../elaborate/types.js';
import type { OutputSite } from '../faults/sites.js';
import type * as Syntax from '../verilog/syntax.js';
import { contains, tokenAt, type Tokens } from './edits.js';
import type { Injector } from './injector.js';
import { bufferOf } from './reads.js';
import { commonShape, wordsOf } from './shapes.js';
import { type AnyNode, declarationsOf, declaratorsOf, nodesIn } from './syntax-walk.js';
import { boundsOf, relay, type Relay } from './tri-state.js';

type Redeclaration = Syntax.NetDeclaration | Syntax.VariableDeclaration;

const AS_NET: Partial<Record<Syntax.IntegerType['keyword'], string>> = {
  reg: 'wire',
  integer: 'wire signed [31:0]',
  time: 'wire [63:0]',
};

export const soundName = ({ names }: Injector, port: string): string => names.derived(port, 'sound');

export class Outputs {
  private readonly declarations: Syntax.PortDeclaration[];
  /** The name of each output's twin. */
  private readonly twins = new Map<string, string>();
  private readonly module: Syntax.Module;

  constructor(
    private readonly injector: Injector,
    private readonly instances: readonly ModuleInstance[],
  ) {
    this.module = instances[0].module;
    this.declarations = this.module.items
      .filter((item) => item.kind === 'port')
      .filter(({ direction }) => direction === 'output');
    for (const { name } of this.declarations.flatMap(declaratorsOf))
      this.twins.set(name.text, soundName(injector, name.text));
  }

  /** Comes before all other edits, which may copy these names. */
  renameUses(): void {
    const { injector, module, twins } = this;
    const nodes = [...nodesIn(module.items)];
    const hiding = nodes.flatMap((node) =>
      namesDeclaredBy(node)
        .filter((name) => twins.has(name))
        .map((name) => ({ name, node })),
    );
    const twinOf = (name: string | undefined, token: number): string | undefined =>
      hiding.some((each) => each.name === name && contains(each.node.span, token)) ? undefined : twins.get(name ?? '');
    const keys = new Set(nodes.flatMap((node) => (node.kind === 'pattern' ? node.entries.map(({ key }) => key) : [])));
    const rename = (name: string | undefined, token: number, implied: boolean): void => {
      const twin = twinOf(name, token);
      if (twin && implied) injector.imply(token, name!, () => twin);
      else if (twin) injector.edits.respell(token, twin);
    };
    for (const node of nodes) {
      const { firstToken, endToken } = node.span;
      if (node.kind === 'name' && !node.package && !keys.has(node)) {
        rename(node.name, firstToken, injector.edits.tokens.kind(firstToken - 1) === '.');
      } else if (node.kind === 'unsupported') {
        for (let token = firstToken; token < endToken; token++) rename(injector.edits.plainName(token), token, false);
      } else if (node.kind === 'instantiation') {
        for (const { name, token } of this.wildcardPorts(node)) rename(name, token, true);
      }
    }
    injector.edits.hiddenRenames.push({
      within: { ...module.span, firstToken: module.header.endToken - 1 },
      names: twins,
    });
  }

  /** Comes after the edits to expressions, since it moves initial values. */
  addBuffers(): void {
    const redeclarations = this.module.items.filter((item) => item.kind === 'net' || item.kind === 'variable');
    const redeclared = new Set(redeclarations.flatMap(declaratorsOf).map(({ name }) => name.text));
    for (const declaration of redeclarations) this.renameRedeclaration(declaration);
    for (const declaration of this.declarations) {
      this.declareTwins(
        declaration,
        declaration.declarators.filter(({ name }) => !redeclared.has(name.text)),
      );
      this.makeDrivable(
        declaration,
        declaration.declarators.some(({ name }) => redeclared.has(name.text)),
      );
      for (const { name } of declaration.declarators) this.addBuffer(name);
    }
  }

  private wildcardPorts(item: Syntax.Instantiation): { name?: string; token: number }[] {
    return item.instances.flatMap(({ wildcard, connections }) => {
      if (!wildcard) return [];
      const child = this.injector.design.unit.modules.find(({ name }) => name.text === item.module.text);
      return (child?.ports ?? [])
        .filter((port) => !connections.some(({ name }) => name?.text === port.name?.text))
        .map(({ name }) => ({ name: name?.text, token: wildcard.firstToken }));
    });
  }

  private signalsOf(name: string): Signal[] {
    return this.instances.map(({ ports }) => ports.find(({ signal }) => signal.name === name)!.signal);
  }

  /** `output [7:0] q; reg q;` says together what the twin's declaration now has to say alone. */
  private renameRedeclaration(declaration: Redeclaration): void {
    const { edits } = this.injector;
    const { type, declarators } = declaration;
    for (const { name } of declarators) {
      if (this.twins.has(name.text)) edits.respell(name.span.firstToken, this.twins.get(name.text)!);
    }
    if (type.kind !== 'implicit' && (type.kind !== 'integer' || !/^(reg|logic)$/.test(type.keyword))) return;
    const keyword = declaration.kind === 'net' ? declaration.netType : 'reg';
    this.split(declaration, (name) => {
      const port = this.declarations.find((each) => each.declarators.some((one) => one.name.text === name))?.type;
      if (
        port?.kind !== 'implicit' ||
        ((port.signing === 'signed') <= (type.signing === 'signed') && port.packed.length <= type.packed.length)
      ) {
        return undefined;
      }
      return `${keyword} ${this.vectorText(name, port.packed.length > 0 ? port : type)}`;
    });
  }

  private vectorText(name: string, { packed }: { packed: readonly Syntax.Dimension[] }): string {
    const sign = this.signalsOf(name)[0].type.signed ? 'signed ' : '';
    return sign + packed.map(({ span }) => this.injector.edits.copy(span)).join('');
  }

  /** Gives each name a declaration of its own, if any needs another head than the shared one. */
  private split(
    declaration: Redeclaration | Syntax.PortDeclaration,
    headOf: (name: string) => string | undefined,
  ): void {
    const { edits } = this.injector;
    const { declarators, span } = declaration;
    const heads = declarators.map(({ name }) => headOf(name.text));
    if (!heads.some(Boolean)) return;
    const head: Tokens = { firstToken: span.firstToken, endToken: declarators[0].span.firstToken };
    const shared = edits.copy(head);
    declarators.forEach((declarator, place) => {
      if (place === 0) edits.replace(head, heads[0] ?? shared);
      else edits.replace(tokenAt(declarator.span.firstToken - 1), `; ${heads[place] ?? shared} `);
    });
  }

  private declareTwins(declaration: Syntax.PortDeclaration, declarators: readonly Syntax.Declarator[]): void {
    if (declarators.length === 0) return;
    const { edits } = this.injector;
    const { type, netType, variable, span } = declaration;
    const kind = netType ?? (variable ? 'var' : type.kind === 'implicit' ? 'wire' : '');
    const twins = declarators.map(({ name, value, unpacked, span: { endToken } }) => {
      const text = this.twins.get(name.text)! + edits.copy({ firstToken: name.span.endToken, endToken });
      if (value) edits.replace({ firstToken: (unpacked.at(-1) ?? name).span.endToken, endToken }, '');
      return text;
    });
    const text = `${[kind, edits.copy(type.span), twins.join(', ')].filter(Boolean).join(' ')};`;
    if (this.module.ansi) this.injector.within(this.module).start.add(text);
    else edits.append(edits.find(';', span.endToken - 1), ` ${text}`);
  }

  /** A continuous assignment can drive a net, or a variable of SystemVerilog. */
  private makeDrivable(declaration: Syntax.PortDeclaration, redeclared: boolean): void {
    const { edits } = this.injector;
    const { type, netType, span } = declaration;
    if (type.kind === 'enum') edits.replace(type.span, type.base ? edits.copy(type.base.span) : 'int');
    const net = type.kind === 'integer' && !netType && !declaration.variable && AS_NET[type.keyword];
    if (net) edits.respell(type.span.firstToken, net);
    if (type.kind !== 'implicit' || !redeclared) return;
    if (!netType) edits.respell(span.firstToken, 'output wire');
    if (type.signing === 'signed') return;
    this.split(declaration, (name) =>
      this.signalsOf(name)[0].type.signed ? `output wire ${this.vectorText(name, type)}` : undefined,
    );
  }

  private boundsOf(name: string, twin: string, { kind }: Type): Relay['bounds'] {
    if (kind === 'bit') return undefined;
    const dimensions = this.module.items.flatMap((item) =>
      'type' in item && 'packed' in item.type && declaratorsOf(item).some((each) => each.name.text === name)
        ? item.type.packed
        : [],
    );
    return boundsOf(this.injector, dimensions.at(0)) ?? [`$bits(${twin}) - 1`, '0'];
  }

  private addBuffer(name: Syntax.Identifier): void {
    const { injector } = this;
    const { addresses } = injector;
    const [port, twin] = [injector.edits.spelling(name.span.firstToken), this.twins.get(name.text)!];
    const signals = this.signalsOf(name.text);
    const sites = signals.flatMap((signal) => (injector.portSites.get(signal) as OutputSite | undefined) ?? []);
    const [site, stem] = [sites.at(0), sites.find((each) => each.stem)?.stem].map((each) => addresses.keyText(each));
    const types = signals.map(({ type }) => type);
    const widest = types.reduce((a, b) => (b.width > a.width ? b : a));
    const isArray = isUnpacked(widest);
    for (const { select, offset, type } of wordsOf(isArray ? commonShape(types, name.span) : widest)) {
      const selector = { site, stem, low: String(offset) };
      const items = relay(injector, {
        ...{ from: twin + select, to: port + select, selector, buffer: bufferOf(selector), width: type.width },
        spot: { region: signals[0].region, token: name.span.firstToken },
        bounds: this.boundsOf(name.text, twin, widest),
        triState: !isArray && signals.some((signal) => injector.triStateNets.has(signal)),
        floats: sites.some(({ floats }) => floats),
      });
      injector.within(this.module).end.add(items.join('\n  '));
    }
  }
}

function namesDeclaredBy(node: AnyNode): string[] {
  if (node.kind === 'foreach') return node.variables.flatMap((name) => name?.text ?? []);
  return declarationsOf(node)
    .flatMap(declaratorsOf)
    .map(({ name }) => name.text);
}
