// Verilator resolves a `z` at the first net that it reaches. So where we put a net of ours behind a tri-state driver, we
// find out bit by bit whether it is driven, and drive the user's net with gates.
import type { Design, Expression, Signal } from '../elaborate/design.js';
import { operandsOf } from '../elaborate/walk.js';
import type * as Syntax from '../verilog/syntax.js';
import { NOWHERE, type Spot } from './addresses.js';
import type { Injector } from './injector.js';
import type { Buffer } from './macros.js';
import type { Selector } from './reads.js';

export function canFloat(value: Expression): boolean {
  for (; value.kind === 'conditional'; value = value.otherwise) if (canFloat(value.then)) return true;
  if (value.kind === 'constant') return value.bits.includes('z');
  return ['concatenation', 'resize', 'select'].includes(value.kind) && operandsOf(value).some(canFloat);
}

/** The nets with a driver that can let go. */
export function triStateNets({ instances }: Design): Set<Signal> {
  const nets = new Set<Signal>();
  for (const item of instances.toReversed().flatMap(({ items }) => items)) {
    if (item.kind !== 'assignment' && item.kind !== 'output' && item.kind !== 'inout') continue;
    const floats = item.kind === 'assignment' ? canFloat(item.value) : item.ports.some((port) => nets.has(port));
    for (const { signal } of floats ? item.target : []) nets.add(signal);
  }
  return nets;
}

/** A net of ours, and what it stands in for. */
export interface Relay {
  readonly from: string;
  readonly to: string;
  readonly spot: Spot;
  readonly selector: Selector;
  /** For a value whose bits are all driven. */
  readonly buffer: Buffer;
  /** The largest, in any instance. */
  readonly width: number;
  readonly triState: boolean;
  /** Of `from`, unless it is a scalar. */
  readonly bounds?: readonly [string, string];
  /** A fault leaves a floating bit floating. */
  readonly floats: boolean;
}

/** The items that drive `to` from `from`. */
export function relay(
  injector: Injector,
  { from, to, spot, selector, buffer, width, triState, bounds, floats }: Relay,
): string[] {
  const { macros } = injector;
  const { site, stem, low } = selector;
  const kept: Buffer = floats ? ['FLOAT', injector.keeper(width, spot), site, stem, low] : buffer;
  const plain = `assign ${to} = ${macros.use([...kept, from])};`;
  if (!triState) return [plain];
  const [driven, value, bit, gates] = ['driven', 'value', 'bit', 'gates'].map((name) =>
    injector.own(`fs_${name}${spot.token}`),
  );
  const [left, right] = (bounds ?? ['0', '0']).map((bound) => `(${bound})`);
  const forced = floats || site === NOWHERE ? '' : ` || ${macros.use(['STUCK', site, stem, bit])}`;
  const select = `[${left} < ${right} ? ${right} - ${bit} : ${right} + ${bit}]`;
  const head = `for (${bit} = 0; ${bit} <= (${left} < ${right} ? ${right} - ${left} : ${left} - ${right}); ${bit} = ${bit} + 1)`;
  return [
    '`ifdef VERILATOR',
    `wire [${left}:${right}] ${driven}, ${value}; assign ${value} = ${macros.use([...buffer, from])}; genvar ${bit};`,
    `${head} assign ${driven}${select} = ${from}${bounds ? select : ''} !== 1'bz${forced};`,
    `bufif1 ${gates} [${left}:${right}] (${to}, ${value}, ${driven});`,
    `\`else ${plain} \`endif`,
  ];
}

export function boundsOf({ edits }: Injector, dimension: Syntax.Dimension | undefined): Relay['bounds'] {
  if (dimension?.kind === 'size') return [`(${edits.copy(dimension.size.span)}) - 1`, '0'];
  return dimension?.kind === 'range' ? [edits.copy(dimension.left.span), edits.copy(dimension.right.span)] : undefined;
}
