import { InputError } from '../source/diagnostic.js';
import type { Locate } from './board.js';
import type { BusPlan } from './bus.js';
import type { Sink, Source } from './pins.js';
import type { BusSettings } from './schema.js';
import type { Signals } from './signals.js';

/** Byte addresses stay exact in a double. */
const MAX_ADDRESS_BITS = 48;

type SignalKey = 'address' | 'read' | 'write' | 'byteEnables' | 'fetch' | 'writeData' | 'readData' | 'acknowledge';

export function planBus(
  settings: BusSettings,
  locate: Locate,
  signals: Signals,
  { space, bigEndian, alone }: { space: number; bigEndian: boolean; alone: boolean },
): BusPlan {
  checkKeys(settings, locate);
  const source = (key: SignalKey): Source | undefined =>
    settings[key] === undefined ? undefined : signals.source(settings[key], locate([key]));
  const sink = (key: SignalKey): Sink | undefined =>
    settings[key] === undefined ? undefined : signals.sink(settings[key], locate([key]), `a bus's '${key}'`);
  const [readData, writeData] = [sink('readData'), source('writeData')];
  const plan: BusPlan = {
    protocol: settings.protocol,
    carries: settings.carries ?? (alone || settings.fetch ? 'both' : writeData ? 'data' : 'code'),
    addressing: settings.addressing ?? 'byte',
    space,
    width: (readData ?? writeData)!.pins.length / 8,
    bigEndian: settings.byteOrder ? settings.byteOrder === 'big' : bigEndian,
    latency: latencyOf(settings),
    address: source('address')!,
    request: [settings.request ?? []].flat().map((text, index) => signals.source(text, locate(['request', index]))),
    read: source('read'),
    write: source('write'),
    byteEnables: source('byteEnables'),
    fetch: source('fetch'),
    writeData,
    readData,
    acknowledge: sink('acknowledge'),
  };
  checkWidths(plan, locate);
  return plan;
}

function latencyOf({ protocol, waitStates }: BusSettings): number {
  if (protocol === 'synchronous') return 1;
  return waitStates ?? (protocol === 'wishbone' || protocol === 'four-phase' ? 1 : 0);
}

function checkKeys(bus: BusSettings, locate: Locate): void {
  const handshakes = bus.protocol !== 'asynchronous' && bus.protocol !== 'synchronous';
  const need = (holds: unknown, key: keyof BusSettings, message: string, hint?: string): void => {
    if (!holds) throw new InputError(message, locate([key]), hint);
  };
  need(bus.readData || (bus.writeData && bus.carries === 'data'), 'address', "the bus has no 'readData'");
  need(!bus.writeData || bus.write, 'writeData', "the bus has no 'write'", 'Name its write enable or byte strobes.');
  need(!bus.write || bus.writeData, 'write', "the bus has no 'writeData'");
  need(!bus.byteEnables || bus.write, 'byteEnables', "the bus has no 'write'", "Byte strobes go under 'write'.");
  need(!handshakes || bus.acknowledge, 'protocol', `a ${bus.protocol} bus needs 'acknowledge'`);
  need(!handshakes || bus.request || bus.read, 'protocol', `a ${bus.protocol} bus needs 'request' or 'read'`);
  need(handshakes || !bus.waitStates, 'waitStates', 'only a handshake can wait', "Use 'protocol: valid-ready'.");
}

function checkWidths(plan: BusPlan, locate: Locate): void {
  const { width } = plan;
  if (!Number.isInteger(Math.log2(width)) || width < 1) {
    const at = locate([plan.readData ? 'readData' : 'writeData']);
    throw new InputError(
      `the data bus has ${width * 8} bits`,
      at,
      'It needs 8, 16, 32, 64...: slice it, or use an adapter.',
    );
  }
  if (plan.address.pins.length > MAX_ADDRESS_BITS) {
    const hint = 'Name a slice of it, such as address[31:0].';
    throw new InputError(`the address has more than ${MAX_ADDRESS_BITS} bits`, locate(['address']), hint);
  }
  const expect = (key: string, signal: Source | Sink | undefined, ...allowed: number[]): void => {
    if (!signal || allowed.includes(signal.pins.length)) return;
    const wanted = [...new Set(allowed)].join(' or ');
    throw new InputError(`'${key}' has ${signal.pins.length} bits, but needs ${wanted}`, locate([key]));
  };
  for (const request of plan.request) expect('request', request, 1);
  for (const key of ['read', 'fetch', 'acknowledge'] as const) expect(key, plan[key], 1);
  expect('writeData', plan.writeData, width * 8);
  expect('write', plan.write, 1, plan.byteEnables ? 1 : width);
  expect('byteEnables', plan.byteEnables, width);
}
