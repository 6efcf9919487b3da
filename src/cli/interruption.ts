import { tell } from './console.js';

const INTERRUPTED = 130;
/** One Ctrl-C arrives twice under `npm start`, which passes on its own. */
const ECHO_MS = 1000;

/** Aborts at Ctrl-C, or when a job scheduler asks the process to end. A second Ctrl-C ends it at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let first = 0;
  const onSignal = (): void => {
    if (controller.signal.aborted) return Date.now() - first > ECHO_MS ? process.exit(INTERRUPTED) : undefined;
    first = Date.now();
    tell('Stopping, and writing the best program so far.');
    controller.abort();
  };
  process.on('SIGINT', onSignal).on('SIGTERM', onSignal);
  return controller.signal;
}
