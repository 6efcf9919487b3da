// Preloaded into a run, it ends each of the engine's worker threads in the middle of a window, in the way that CRASH names.
const { isMainThread, workerData } = process.getBuiltinModule('node:worker_threads');

const ENDINGS = {
  throw() {
    throw new RangeError('out of memory');
  },
  // No handler of the thread's gets to run.
  vanish() {
    process.removeAllListeners('exit');
    process.exit(1);
  },
};

if (!isMainThread && workerData?.layout) {
  const { Instance } = WebAssembly;
  WebAssembly.Instance = function (module, imports) {
    const { exports } = new Instance(module, imports);
    const runFaults = () => {
      // It takes faults from the queue, and never simulates them.
      Atomics.add(new Int32Array(workerData.memory.buffer, workerData.layout.control, 1), 0, 64);
      ENDINGS[process.env.CRASH]();
    };
    return { exports: { ...exports, runFaults } };
  };
}
