import { type Circuit, type Literal, nodeOf, Op } from '../../circuit/circuit.js';
import { GateBuilder } from '../../circuit/gate-builder.js';
import type { Board } from '../board.js';
import type { BusPlan } from '../bus.js';
import type { Source } from '../pins.js';
import { type BitsOf, requestOf } from './bus-gates.js';

const sourcesOf = (plan: BusPlan): Source[] =>
  [plan.address, ...plan.request, plan.read, plan.write, plan.byteEnables, plan.fetch, plan.writeData].filter(
    (source) => source !== undefined,
  );

const onCore = ({ pins }: Source): boolean => pins.every((pin) => (pin & 1) === 0);

/**
 * The core with just the outputs that matter to memory or come back to it: an address only during an access, and data
 * only while it is written. Until these differ, a faulty core receives the fault-free inputs.
 */
export function effectiveCore({ core, buses, links, haltSignal }: Board): Circuit {
  const gates = new GateBuilder(core.op.length);
  // Node for node, so that the ports, the registers and every snapshot stay valid.
  for (let node = 2; node < core.op.length; node++) {
    gates.origin = core.origin[node];
    gates.node(core.op[node], core.a[node], core.b[node], core.c[node]);
  }
  gates.origin = -1;
  const outputs = core.outputs.flatMap((port) => port.bits);
  const bitsOf: BitsOf = ({ pins, inverted }) => pins.map((pin) => outputs[pin >> 1] ^ Number(inverted));

  const effectsOf = (plan: BusPlan): Literal[] => {
    const { reads, fetches, writes, strobes, data, address } = requestOf(gates, plan, bitsOf);
    const written = strobes.map((strobe) => gates.and(writes, strobe));
    return [
      ...[reads, fetches, writes, ...written],
      ...address.map((bit) => gates.and(gates.or(reads, writes), bit)),
      ...data.map((bit, index) => gates.and(written[index >> 3], bit)),
    ];
  };
  // A bus that passes through the adapter is strobed by state that is not the core's, so all of it counts.
  const isDirect = (plan: BusPlan): boolean => sourcesOf(plan).every(onCore);
  const whole = [
    ...buses.filter((plan) => !isDirect(plan)).flatMap(sourcesOf),
    ...links.map(({ from }) => from),
    ...(haltSignal ? [haltSignal] : []),
  ];
  const bits = [...buses.filter(isDirect).flatMap(effectsOf), ...whole.filter(onCore).flatMap(bitsOf)];
  const { op, ...operands } = gates.nodes();
  const varying = [...new Set(bits)].filter((bit) => op[nodeOf(bit)] !== Op.Constant);
  return { ...core, op, ...operands, outputs: [{ name: 'effects', bits: varying }] };
}
