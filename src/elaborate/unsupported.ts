import { InputError } from '../source/diagnostic.js';
import type { Span } from '../source/source-file.js';

export function unsupported(what: string, at: Span, hint?: string): InputError {
  return new InputError(
    `${what} is not supported`,
    at,
    hint ?? "If it is for simulation only, put it between '// synthesis translate_off' and 'translate_on'.",
  );
}
