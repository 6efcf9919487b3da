import { InputError } from '../../source/diagnostic.js';
import { LIMITS } from '../../source/limits.js';
import type { Span } from '../../source/source-file.js';
import { type Cursor, NAME, SPACE } from './cursor.js';

interface Condition {
  readonly opened: Span;
  /** A branch has been chosen, or the whole condition stands in skipped text. */
  decided: boolean;
  active: boolean;
  sawElse: boolean;
}

export function readMacroName(cursor: Cursor, directive: string, space: RegExp = SPACE): string {
  const end = cursor.at;
  cursor.match(space);
  const name = cursor.match(NAME);
  if (name) return name;
  cursor.at = end;
  throw cursor.error(`\`${directive} needs a macro name`);
}

/** The open `ifdef`s. */
export class Conditions {
  private readonly open: Condition[] = [];

  constructor(private readonly isDefined: (name: string) => boolean) {}

  get active(): boolean {
    return this.open.at(-1)?.active ?? true;
  }

  /** Follows a directive if it is of the `ifdef` family, and says whether it was. */
  follow(directive: string, cursor: Cursor): boolean {
    if (directive === 'ifdef' || directive === 'ifndef') {
      const holds = this.isDefined(readMacroName(cursor, directive)) === (directive === 'ifdef');
      const { active } = this;
      LIMITS.brackets.check(this.open.length + 1, cursor.span());
      this.open.push({ opened: cursor.span(), decided: holds || !active, active: holds && active, sawElse: false });
    } else if (directive === 'elsif' || directive === 'else') {
      const condition = this.innermost(directive, cursor);
      if (condition.sawElse) throw cursor.error(`\`${directive} cannot follow \`else`, 'An `endif may be missing.');
      condition.sawElse = directive === 'else';
      const holds = condition.sawElse || this.isDefined(readMacroName(cursor, directive));
      condition.active = holds && !condition.decided;
      condition.decided ||= holds;
    } else if (directive === 'endif') {
      this.innermost(directive, cursor);
      this.open.pop();
    } else return false;
    return true;
  }

  checkClosed(): void {
    const condition = this.open.at(-1);
    if (condition) throw new InputError('this condition is never closed', condition.opened, 'End it with `endif.');
  }

  private innermost(directive: string, cursor: Cursor): Condition {
    const condition = this.open.at(-1);
    if (!condition) throw cursor.error(`\`${directive} has no \`ifdef before it`);
    return condition;
  }
}
