import { InputError } from '../../source/diagnostic.js';
import { claimMemory } from '../../source/exhaustion.js';
import { LIMITS } from '../../source/limits.js';
import type { Span } from '../../source/source-file.js';
import { NET_X, type Netlist } from '../netlist.js';

const BYTES_A_NET = 128;

/** The names that assignments and port connections give to one net. The first that was declared stands for all. */
export class Nets {
  private readonly parents: number[];

  constructor(private readonly netlist: Netlist) {
    this.parents = netlist.netNames.map((_, net) => net);
  }

  add(name: string, span: Span): number {
    LIMITS.nets.check(this.parents.length, span, 'the design');
    claimMemory(BYTES_A_NET, span);
    this.parents.push(this.parents.length);
    return this.netlist.addNet(name);
  }

  nameOf(net: number): string {
    return this.netlist.netNames[net];
  }

  join(a: number, b: number, span: Span): void {
    const [first, second] = [this.find(a), this.find(b)].sort((x, y) => x - y);
    if (first !== second && second <= NET_X) throw new InputError('this ties a net to two different constants', span);
    this.parents[second] = first;
  }

  find(net: number): number {
    const { parents } = this;
    for (; parents[net] !== net; net = parents[net]) parents[net] = parents[parents[net]];
    return net;
  }

  /** Makes the netlist use one number for each net. */
  finish(): void {
    const { pinNets, initialValues, aliases, netNames } = this.netlist;
    pinNets.forEach((net, pin) => (pinNets[pin] = this.find(net)));
    for (const [net, value] of [...initialValues]) initialValues.set(this.find(net), value);
    this.parents.forEach((parent, net) => parent !== net && aliases.push([netNames[net], this.find(net)]));
  }
}
