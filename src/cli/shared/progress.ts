import { notify } from './caller.js';
import { tell } from './console.js';

/** How far a long step is: a share from 0 to 1 where that is known, and a few words. */
export type ShowProgress = (share: number | undefined, text: string) => void;

interface Display {
  readonly show: ShowProgress;
  stop(): void;
}

/** A log gets a line this often, so that a long run in CI is seen to be alive. */
const LOG_INTERVAL_MS = 10_000;
const CALLER_INTERVAL_MS = 100;
const RESTORE_CURSOR = '\x1b8';

function logLines(label: string, atOnce: boolean): Display {
  let last = atOnce ? 0 : Date.now();
  const show: ShowProgress = (_, text) => {
    if (Date.now() - last < LOG_INTERVAL_MS) return;
    last = Date.now();
    tell(`${label}: ${text}`);
  };
  return { show, stop: () => {} };
}

async function terminalBar(label: string): Promise<Display> {
  const { Format, Presets, SingleBar } = (await import('cli-progress')).default;
  // The bar would end by putting the cursor back where it began, which is on top of any warning given since.
  const write = (text: string): boolean => text === RESTORE_CURSOR || process.stderr.write(text);
  const bar = new SingleBar(
    {
      format: (options, _, { share, text }: { share?: number; text: string }) => {
        const drawn = share === undefined ? '' : `${Format.BarFormat(Math.min(share, 1), options)} `;
        return `${label} ${drawn}${text}`.slice(0, (process.stderr.columns || 80) - 1);
      },
      stream: { isTTY: true, write } as NodeJS.WriteStream,
      barsize: 20,
      clearOnComplete: true,
      // Changing no mode of the terminal leaves nothing to restore after Ctrl-C.
      linewrap: true,
    },
    Presets.shades_classic,
  );
  bar.start(1, 0, { text: '' });
  return { show: (share, text) => bar.update(0, { share, text }), stop: () => bar.stop() };
}

/** `long` work shows in a log from its first step; other work only once it has taken a while. */
export async function withProgress<T>(
  label: string,
  work: (show: ShowProgress) => T | Promise<T>,
  { long = false } = {},
): Promise<T> {
  const display = process.stderr.isTTY ? await terminalBar(label) : logLines(label, long);
  let notified = 0;
  try {
    return await work((done, text) => {
      display.show(done, text);
      if (Date.now() - notified < CALLER_INTERVAL_MS) return;
      notified = Date.now();
      notify({ progress: { step: label, done, text } });
    });
  } finally {
    display.stop();
  }
}
