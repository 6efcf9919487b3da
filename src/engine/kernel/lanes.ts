// AssemblyScript. A v128 as 128 one-bit lanes.
import { HIGH, INVERT, LOW, SELECT } from './layout';

export const LANES: i32 = 128;

// @inline
export function none(): v128 {
  return i64x2(0, 0);
}

// @inline
export function all(bit: i32): v128 {
  return i32x4.splat(-bit);
}

// @inline
export function lanesBelow(count: i32): v128 {
  const low: i64 = count >= 64 ? -1 : ((<i64>1) << count) - 1;
  const high: i64 = count >= 128 ? -1 : count <= 64 ? 0 : ((<i64>1) << (count - 64)) - 1;
  return i64x2.replace_lane(i64x2.splat(low), 1, high);
}

/** None where `lane` is -1. */
// @inline
export function onlyLane(lane: i32): v128 {
  return lane < 0 ? none() : v128.xor(lanesBelow(lane + 1), lanesBelow(lane));
}

/** `LANES` where none is set. */
// @inline
export function firstLane(lanes: v128): i32 {
  const low = i64x2.extract_lane(lanes, 0);
  return <i32>select<i64>(ctz(low), 64 + ctz(i64x2.extract_lane(lanes, 1)), low != 0);
}

// @inline
export function laneAt(address: usize, lane: i32): i32 {
  return (load<u8>(address + (lane >> 3)) >> ((<u8>lane) & 7)) & 1;
}

// @inline
function lowHalfUp(lanes: v128): v128 {
  return v128.shuffle<i64>(none(), lanes, 0, 2);
}

/** Each lane moves to the next cycle, and `first` enters. */
// @inline
export function delayed(lanes: v128, first: i32): v128 {
  const carry = i64x2.shr_u(v128.shuffle<i64>(i64x2.splat((<i64>first) << 63), lanes, 0, 2), 63);
  return v128.or(i64x2.shl(lanes, 1), carry);
}

/** Solves `change[t] = residual[t] ^ (holding[t - 1] & change[t - 1])` by a prefix scan. */
// @inline
export function carriedForward(residual: v128, holding: v128): v128 {
  let sum = residual;
  let stops = v128.not(delayed(holding, 0));
  sum = v128.xor(sum, v128.andnot(i64x2.shl(sum, 1), stops));
  stops = v128.or(stops, i64x2.shl(stops, 1));
  sum = v128.xor(sum, v128.andnot(i64x2.shl(sum, 2), stops));
  stops = v128.or(stops, i64x2.shl(stops, 2));
  sum = v128.xor(sum, v128.andnot(i64x2.shl(sum, 4), stops));
  stops = v128.or(stops, i64x2.shl(stops, 4));
  sum = v128.xor(sum, v128.andnot(i64x2.shl(sum, 8), stops));
  stops = v128.or(stops, i64x2.shl(stops, 8));
  sum = v128.xor(sum, v128.andnot(i64x2.shl(sum, 16), stops));
  stops = v128.or(stops, i64x2.shl(stops, 16));
  sum = v128.xor(sum, v128.andnot(i64x2.shl(sum, 32), stops));
  stops = v128.or(stops, i64x2.shl(stops, 32));
  const carry = i64x2.sub(none(), i64x2.shr_u(lowHalfUp(sum), 63));
  return v128.xor(sum, v128.andnot(carry, stops));
}

// @inline
export function evaluate(gate: usize, values: usize): v128 {
  const high = v128.xor(v128.load(values + load<u32>(gate, HIGH)), v128.load32_splat(gate, INVERT));
  return v128.bitselect(high, v128.load(values + load<u32>(gate, LOW)), v128.load(values + load<u32>(gate, SELECT)));
}
