import type { Message, Progress } from './options.js';

/** Set for a command that a function of the library runs, which then also sends these events. */
export const CALLER = 'FAULTSMITH_CALLER';

export type Event = { readonly warning: Message } | { readonly error: Message } | { readonly progress: Progress };
