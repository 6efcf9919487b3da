import { FALSE, type Literal, nodeOf, Op, TRUE, UNKNOWN } from './circuit.js';
import { extractEnables, extractResets, separateResets } from './control-pins.js';
import { type Flat, flatten } from './flatten.js';
import type { Network, Storage } from './network.js';
import { simplifyLocally } from './simplify.js';

/** Each pass can only reach one register further down a pipeline, and a deeper one is merely left less lean. */
const MAX_PASSES = 64;

/**
 * Takes out of a network what any synthesis tool would. The result behaves the same, except that a register without
 * an initialiser which only ever takes one constant holds it from power-up. The network's only sites are marks on the
 * selects of `exclusive` terms.
 */
export function lean(network: Network): Flat {
  let flat = flatten(network, []);
  const after = (pass: (flat: Flat) => void): void => {
    pass(flat);
    flat = flatten(flat.network, []);
  };
  const mergeAll = (): void => {
    for (let pass = 0; pass < MAX_PASSES && mergeRegisters(flat); pass++) flat = flatten(flat.network, []);
  };
  if (flat.storage.some(({ level, triggers }) => level && triggers.length > 0)) after(separateResets);
  after((each) => {
    extractEnables(each, network.originTable);
    dropMarks(each.network);
  });
  mergeAll();
  after((each) => extractResets(each, network.originTable));
  after(simplifyLocally);
  return flat;
}

function dropMarks(network: Network): void {
  const { op, a } = network.nodes();
  for (let node = op.indexOf(Op.Site); node >= 0; node = op.indexOf(Op.Site, node + 1)) network.replace(node, a[node]);
}

/** Replaces constant registers, and all but one of those that are wired alike. Returns whether there were any. */
function mergeRegisters({ network, storage }: Flat): boolean {
  const firsts = new Map<string, Literal>();
  let merged = false;
  for (const element of storage) {
    const { state, initial, triggers, level } = element;
    if (triggers.length === 0 && !level) continue;
    const pins = triggers.map(({ edge, enable, data, asynchronous }) => `${edge} ${enable} ${data} ${asynchronous}`);
    const wiring = `${initial} ${level?.enable} ${level?.data} ${pins}`;
    const same = constantOf(element) ?? firsts.get(wiring);
    if (same === undefined) firsts.set(wiring, state);
    else network.replace(nodeOf(state), same);
    merged ||= same !== undefined;
  }
  return merged;
}

function constantOf({ state, initial, triggers, level }: Storage): Literal | undefined {
  const loads = [...triggers.filter(({ edge }) => edge > TRUE), ...(level ? [level] : [])];
  const taken = loads.filter(({ enable }) => enable !== FALSE).map(({ data }) => data);
  const values = new Set([...taken.filter((data) => data !== state), ...(initial === undefined ? [] : [initial])]);
  const [value = UNKNOWN] = values;
  return values.size <= 1 && nodeOf(value) <= nodeOf(UNKNOWN) ? value : undefined;
}
