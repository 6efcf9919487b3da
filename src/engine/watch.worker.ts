import { workerData } from 'node:worker_threads';
import { Control, type WatchSetup } from './crew-protocol.js';

const { lifelines, control } = workerData as WatchSetup;

// A thread that never started has taken no faults, so its end is no loss.
for (const lifeline of lifelines) {
  let started = false;
  lifeline.on('message', () => (started = true));
  lifeline.on('close', () => {
    if (started) Atomics.store(control, Control.Failed, 1);
  });
}
