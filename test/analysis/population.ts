import { NOT_DETECTED } from '../../src/engine/types.js';

/** A design of `[faults, detected]` for each instance, with a test that detects the first faults of each. */
export function population(model, modules) {
  const instances = modules.map((_, index) => ({
    path: index ? `top.u${index}` : 'top',
    module: `m${index}`,
    parent: index ? 0 : -1,
  }));
  const faults = modules.flatMap(([count], instance) => Array.from({ length: count }, () => ({ instance })));
  const detectedAt = Int32Array.from(
    modules.flatMap(([count, detected]) =>
      Array.from({ length: count }, (_, index) => (index < detected ? index % 100 : NOT_DETECTED)),
    ),
  );
  const simulated = [];
  const simulate = (indices) => {
    simulated.push(...indices);
    return { cycles: 100, detectedAt: indices.map((index) => detectedAt[index]) };
  };
  return { design: { model, instances, faults }, cycles: 100, detectedAt, simulate, simulated };
}
