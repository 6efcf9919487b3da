import { tell } from './console.js';

/**
 * Aborts at Ctrl-C, or when a job scheduler asks the process to end. A repeat must not cost the result: under
 * `npm start` one Ctrl-C arrives twice.
 */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const onSignal = (): void => {
    if (!controller.signal.aborted) tell('Stopping, and writing the best program so far.');
    controller.abort();
  };
  process.on('SIGINT', onSignal).on('SIGTERM', onSignal);
  return controller.signal;
}
