import { workerData } from 'node:worker_threads';
import { Control, runShare, waitWhile, type WorkerSetup } from './crew-protocol.js';
import { instantiate } from './kernel.js';

const { module, memory, layout, lifeline } = workerData as WorkerSetup;
const kernel = instantiate(module, memory, layout);
const control = new Int32Array(memory.buffer, layout.control, Control.Size);
lifeline.postMessage('started');

for (let done = 0; ; waitWhile(control, Control.Window, done)) {
  Atomics.add(control, Control.Busy, 1);
  // An open window is not replaced while this thread is busy, so its parameters stay as they are.
  const window = Atomics.load(control, Control.Window);
  try {
    if (window !== done && Atomics.load(control, Control.Open) === window) runShare(kernel, control);
  } catch {
    Atomics.store(control, Control.Failed, 1);
  }
  done = window;
  Atomics.sub(control, Control.Busy, 1);
  Atomics.notify(control, Control.Busy);
}
