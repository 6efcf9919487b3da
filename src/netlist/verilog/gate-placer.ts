import type { Span } from '../../source/source-file.js';
import { type CellType, cellType } from '../cell-type.js';
import type { Netlist } from '../netlist.js';
import { type Behaviour, behaviourCell, shapeOf } from './behaviour.js';
import type { Nets } from './nets.js';
import type { Scope } from './scope.js';
import { FLOATING, type Term } from './terms.js';

/** Turns assignments into connections, or into a cell each, sharing one type among those of one shape. */
export class GatePlacer {
  private readonly types = new Map<string, CellType>();

  constructor(
    private readonly netlist: Netlist,
    private readonly nets: Nets,
  ) {}

  assign(target: number, value: Term, scope: Scope, span: Span): void {
    if (typeof value !== 'number') this.place(target, { value, edges: [] }, scope, span);
    else if (value !== FLOATING) this.nets.join(target, value, span);
  }

  /** The cell is named after the net that it drives. */
  place(target: number, behaviour: Behaviour, scope: Scope, span: Span): void {
    const { nets, shape } = shapeOf(behaviour, target, span);
    scope.spend(shape.length, span);
    let type = this.types.get(shape);
    if (!type) this.types.set(shape, (type = cellType(behaviourCell(behaviour, nets, target, span))));
    this.netlist.addCell(type, scope.nameOf(target), [...nets, target], scope.instance, span);
  }

  /** A net for a connection, which may be an expression or open. */
  netOf(value: Term, name: string, scope: Scope, span: Span): number {
    if (typeof value === 'number' && value !== FLOATING) return value;
    const net = scope.addHidden(name, span);
    this.assign(net, value, scope, span);
    return net;
  }
}
