// AssemblyScript. Lanes are cycles, so a register that keeps its value would need a pass for every cycle that it keeps it.
import { carriedForward, evaluate } from './lanes';
import { at, firstNext, firstState, holds } from './layout';

/**
 * The change to a register's lanes that removes `residual` if only its own hold loop reacts. It is a guess that the
 * next pass checks, but it always mends the first wrong lane. `spare` has room to save the loop's values.
 */
// @inline
export function correction(register: i32, residual: v128, gates: usize, values: usize, spare: usize): v128 {
  const start = <usize>load<u32>(holds + 4 * register);
  const end = <usize>load<u32>(holds + 4 * register, 4);
  if (start == end) return residual;
  const state = values + at(firstState + register);
  const nextGate = gates + 2 * at(firstNext + register);
  const present = v128.load(state);
  const before = evaluate(nextGate, values);
  v128.store(state, v128.not(present));
  for (let entry = start; entry < end; entry += 4) {
    const node = <usize>load<u32>(entry);
    v128.store(spare + 4 * (entry - start), v128.load(values + node));
    v128.store(values + node, evaluate(gates + 2 * node, values));
  }
  const holding = v128.xor(before, evaluate(nextGate, values));
  v128.store(state, present);
  for (let entry = start; entry < end; entry += 4) {
    v128.store(values + load<u32>(entry), v128.load(spare + 4 * (entry - start)));
  }
  return carriedForward(residual, holding);
}
