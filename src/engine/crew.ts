import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import { packagePath } from '../source/package-path.js';
import { RunError } from '../source/run-error.js';
import { Control, runShare, waitWhile, type WatchSetup, type WorkerSetup } from './crew-protocol.js';
import type { Heap } from './heap.js';
import { instantiate, type Kernel, kernelModule, type Layout } from './kernel.js';
import { threadLayout } from './layout.js';

/** How long the caller waits for a thread before it has somebody look whether that is still alive. */
const PATIENCE_MS = 1000;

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
  /** Of the workers that nobody watches yet. */
  private readonly lifelines: MessagePort[] = [];
  private readonly watchers: Worker[] = [];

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
      const { port1, port2: lifeline } = new MessageChannel();
      const workerData: WorkerSetup = { module: kernelModule(), memory: heap.memory, layout, lifeline };
      const options = { workerData, transferList: [lifeline], execArgv: [] };
      const worker = new Worker(packagePath('dist', 'engine.worker.js'), options);
      // A worker that cannot start leaves its share to the others.
      worker.on('error', () => {}).unref();
      this.workers.push(worker);
      this.lifelines.push(port1);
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
    for (let busy; (busy = Atomics.load(control, Control.Busy)) > 0 && !Atomics.load(control, Control.Failed);) {
      if (!waitWhile(control, Control.Busy, busy, PATIENCE_MS)) this.watch();
    }
    if (!control[Control.Failed]) return;
    const hint = 'Most likely memory ran out. Earlier results are unchanged; try again with fewer --jobs.';
    throw new RunError('a worker thread of the simulator crashed', hint);
  }

  close(): void {
    for (const worker of [...this.workers.splice(0), ...this.watchers.splice(0)]) void worker.terminate();
    for (const lifeline of this.lifelines.splice(0)) lifeline.close();
  }

  /** Only an event loop hears of a thread's death, and the caller's stands still for the whole run. */
  private watch(): void {
    const lifelines = this.lifelines.splice(0);
    if (lifelines.length === 0) return;
    const workerData: WatchSetup = { lifelines, control: this.control };
    const options = { workerData, transferList: lifelines, execArgv: [] };
    const watcher = new Worker(packagePath('dist', 'watch.worker.js'), options);
    watcher.on('error', () => {}).unref();
    this.watchers.push(watcher);
  }
}
