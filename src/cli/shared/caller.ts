import { CALLER, type Event } from '../../api/events.js';
import type { Message } from '../../api/options.js';
import { type Diagnostic, placeOf } from '../../source/diagnostic.js';

const isCalled = process.env[CALLER] !== undefined;
// A command that this one starts has no such caller.
delete process.env[CALLER];

/** Tells the library function that runs this command, if one does. A caller that has gone is no error. */
export function notify(event: Event): void {
  if (isCalled) process.send?.(event, () => {});
}

export function messageOf({ message, at, hint }: Diagnostic): Message {
  const place = at && placeOf(at);
  return { message, file: place?.path, line: place?.line, column: place?.column, hint };
}
