import { InputError } from '../source/diagnostic.js';
import type { SourceFile } from '../source/source-file.js';
import type { Entry } from './entry.js';

const COMMENT = /^\s*(?:[*#]|\/\/)/;
/** What may follow a line's last fault. HOPE's log has the two words. */
const REST = /^\s*(?:$|[*#]|\/\/|potential detected)/;
const FORMS = "A line has a stem's fault as `net /0`, or a branch's as `from->to /1`.";

/** A line may hold several faults, as in the ISCAS lists of equivalent ones. */
export function readHope(file: SourceFile): Entry[] {
  const entries: Entry[] = [];
  for (const { 0: line, index: start } of file.text.matchAll(/^.+$/gm)) {
    if (COMMENT.test(line)) continue;
    const fault = /(\s*)(\S.*?)\/([01])(?=\s|$)/y;
    for (let at = 0; !REST.test(line.slice(at)); at = fault.lastIndex) {
      const [, blank, text, stuck] = fault.exec(line) ?? [];
      if (text === undefined)
        throw new InputError('expected a fault', file.span(start + at, start + line.length), FORMS);
      const written = text.trimEnd();
      const from = start + at + blank.length;
      const spelt = written
        .split('->')
        .map((part) => part.trim())
        .join('->');
      const [, name = spelt, id] = /^(.+)->@(\d+)$/.exec(spelt) ?? [];
      const place = file.span(from, from + written.length);
      entries.push({ at: place, name, id: id === undefined ? undefined : Number(id), stuck: stuck === '1' ? 1 : 0 });
    }
  }
  return entries;
}
