// AssemblyScript. The kernel's exports; ../kernel.ts gives their TypeScript side.
export { clockBatch, closeBatch, openBatch, writeProgram } from './batch';
export { dropDetected, measurePeak, runFaults } from './dispatch';
export { runFaultFree, watchSites } from './fault-free';
export {
  alone,
  armedOffset,
  batch,
  control,
  faults,
  firstGate,
  firstNext,
  firstOutput,
  firstPassive,
  firstState,
  gates,
  holds,
  marks,
  nextPosition,
  nodeCount,
  outputPosition,
  ownGates,
  pending,
  pinMasks,
  positionCount,
  program,
  queue,
  rails,
  rows,
  rowsEnd,
  rowPins,
  slotCount,
  slots,
  slow,
  summary,
  touched,
  trail,
  upsets,
  values,
} from './layout';
export { traceObservability } from './observability';
export { runProgram } from './program';
export { recordBefore } from './transition';
