import { Worker } from 'node:worker_threads';
import { packagePath } from '../source/package-path.js';
import { Control, runShare, waitWhile, type WorkerSetup } from './crew-protocol.js';
import type { Heap } from './heap.js';
import { instantiate, type Kernel, kernelModule, type Layout } from './kernel.js';
import { threadLayout } from './layout.js';

/**
 * The threads that share a window's faults, the caller's among them. They meet every 128 cycles, too often for a task
 * pool's messages, so they keep step through shared memory. Nobody waits for a worker that is still starting.
 */
export class Crew {
  /** The calling thread's kernel. */
  readonly kernel: Kernel;
  private readonly control: Int32Array;
  private readonly layout: Layout;
  private readonly workers: Worker[] = [];

  constructor(
    private readonly heap: Heap,
    layout: Layout,
  ) {
    this.control = heap.words(Control.Size);
    this.layout = { ...layout, control: this.control.byteOffset };
    this.kernel = instantiate(kernelModule(), heap.memory, threadLayout(heap, this.layout));
  }

  /** A very large circuit gets fewer threads, since each needs its own tables and half the memory is kept for faults. */
  growTo(threads: number): void {
    const { heap } = this;
    while (this.workers.length + 1 < threads && heap.fullness < 0.5) {
      const layout = threadLayout(heap, this.layout);
      const workerData: WorkerSetup = { module: kernelModule(), memory: heap.memory, layout };
      const worker = new Worker(packagePath('dist', 'engine.worker.js'), { workerData, execArgv: [] });
      // A worker that cannot start leaves its share to the others.
      worker.on('error', () => {}).unref();
      this.workers.push(worker);
    }
  }

  /** Lists of wrong registers alternate between two areas by this number. */
  nextWindowNumber(): number {
    return Atomics.add(this.control, Control.Window, 1) + 1;
  }

  /** Lets the workers start on a window. The caller may prepare the next one before it calls `finish`. */
  begin(faults: number, window: number, length: number, cycle: number): void {
    const { control } = this;
    control[Control.Cursor] = 0;
    control[Control.Faults] = faults;
    control[Control.Address] = window;
    control[Control.Length] = length;
    control[Control.Cycle] = cycle;
    Atomics.store(control, Control.Open, control[Control.Window] + 1);
    this.nextWindowNumber();
    Atomics.notify(control, Control.Window);
  }

  finish(): void {
    const { control } = this;
    runShare(this.kernel, control);
    Atomics.store(control, Control.Open, 0);
    for (let busy; (busy = Atomics.load(control, Control.Busy)) > 0;) waitWhile(control, Control.Busy, busy);
    if (control[Control.Failed]) throw new Error('a simulation thread failed, most likely for lack of memory');
  }

  close(): void {
    for (const worker of this.workers.splice(0)) void worker.terminate();
  }
}
