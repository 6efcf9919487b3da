// AssemblyScript. One backward pass tells, for every fault at once, in which cycles it could matter.
import { all, lanesBelow } from './lanes';
import {
  alone,
  at,
  caredOf,
  criticalOf,
  firstGate,
  firstNext,
  firstOutput,
  firstPassive,
  gates,
  HIGH,
  INVERT,
  LOW,
  nodeCount,
  PROBES_END,
  PROBES_START,
  rails,
  SELECT,
  slow,
  strobesOf,
} from './layout';
import { justLeft } from './transition';

// @inline
function include(address: usize, lanes: v128): void {
  v128.store(address, v128.or(v128.load(address), lanes));
}

/** For each output, the cycles in which a difference detects, and those in which it only makes the output unknown. */
function setStrobes(window: usize, valid: v128): void {
  for (let output = 0; output < firstNext - firstOutput; output++) {
    let known = valid;
    let detects = valid;
    if (rails == 2) {
      const must = v128.load(window + at(firstOutput + (output & ~1)));
      const may = v128.load(window + at(firstOutput + (output | 1)));
      known = v128.andnot(valid, v128.xor(must, may));
      detects = v128.and(known, output & 1 ? must : v128.not(may));
    }
    v128.store(strobesOf(window) + 2 * at(output), detects);
    v128.store(strobesOf(window) + 2 * at(output), v128.andnot(known, detects), 16);
  }
}

/**
 * The cared nodes of a cycle suffice to fix every output and next state, so any number of differences elsewhere are
 * harmless. Critical is narrower and holds for one difference: it follows exact sensitivity up to the next stem.
 */
export function traceObservability(window: usize, length: i32): void {
  const valid = lanesBelow(length);
  const cared = caredOf(window);
  const critical = criticalOf(window);
  setStrobes(window, valid);
  memory.fill(cared, 0, 2 * at(nodeCount));
  for (let node = firstOutput; node < firstPassive; node++) v128.store(cared + at(node), valid);

  for (let node = firstPassive - 1; node >= firstGate; node--) {
    const care = v128.load(cared + at(node));
    if (!v128.any_true(care)) continue;
    const exact = v128.bitselect(v128.load(critical + at(node)), care, all(load<u8>(alone + node)));
    v128.store(critical + at(node), exact);

    const gate = gates + 2 * at(node);
    const selectAt = load<u32>(gate, SELECT);
    const highAt = load<u32>(gate, HIGH);
    const lowAt = load<u32>(gate, LOW);
    const selected = v128.load(window + selectAt);
    const high = v128.xor(v128.load(window + highAt), v128.load32_splat(gate, INVERT));
    const differ = v128.xor(high, v128.load(window + lowAt));
    // Where the chosen operand equals a constant on the other side, the select does not matter.
    const besideConstant = v128.bitselect(all(<i32>(lowAt < 32)), all(<i32>(highAt < 32)), selected);
    include(cared + selectAt, v128.andnot(care, v128.andnot(besideConstant, differ)));
    include(cared + highAt, v128.and(care, selected));
    include(cared + lowAt, v128.andnot(care, selected));
    include(critical + selectAt, v128.and(exact, differ));
    include(critical + highAt, v128.and(exact, selected));
    include(critical + lowAt, v128.andnot(exact, selected));
  }
}

/** False where a fault that starts the window in the fault-free state provably changes nothing in it. */
// @inline
export function canMatter(fault: usize, window: usize): bool {
  const end = load<u32>(fault, PROBES_END);
  for (let probe = load<u32>(fault, PROBES_START); probe < end; probe += 16) {
    const source = load<i32>(probe);
    const side = load<i32>(probe, 4);
    const excited = slow
      ? justLeft(window, source & ~1, source & 1)
      : v128.xor(v128.load(window + (source & ~1)), all(source & 1));
    const sides = v128.xor(v128.load(window + (side & ~1)), v128.load(window + load<u32>(probe, 8)));
    const passed = v128.and(excited, v128.xor(sides, all(side & 1)));
    if (v128.any_true(v128.and(passed, v128.load(window + load<u32>(probe, 12))))) return true;
  }
  return false;
}
