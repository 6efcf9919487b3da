import { lacksMemory, memoryError } from '../source/exhaustion.js';
import { LIMITS } from '../source/limits.js';
import { limitError, placeIn } from './line.js';
import type { Located } from './macros.js';

export const BYTES_A_TOKEN = 128;

/** What one reading of a program has expanded to so far. */
export class Effort {
  /** Conditions, and repeats whose count is computed. */
  decisions = 0;
  private statements = 0;
  private tokens = 0;
  private text = 0;

  spend(count: number, located: Located): void {
    const { statement, line } = located;
    check((this.statements += count), (this.tokens += statement.tokens.length), located);
    if (lacksMemory(BYTES_A_TOKEN * (statement.tokens.length + 1))) throw memoryError(placeIn(line, statement));
  }

  spendText(length: number, { statement, line }: Located): void {
    if ((this.text += length) > LIMITS.assemblyText.most) throw limitError(line, statement.head, LIMITS.assemblyText);
  }

  /** `turn` says whether to go on. Without a decision every turn costs what the first did, so an excess shows at once. */
  repeat(count: number, opening: Located, turn: () => boolean): void {
    this.spend(Math.floor(count / 4), opening);
    const { statements, tokens, decisions } = this;
    for (let done = 0; done < count && turn(); done++) {
      if (done > 0 || this.decisions > decisions) continue;
      check(statements + count * (this.statements - statements), tokens + count * (this.tokens - tokens), opening);
    }
  }
}

function check(statements: number, tokens: number, { statement, line }: Located): void {
  if (statements > LIMITS.statements.most) throw limitError(line, statement, LIMITS.statements);
  if (tokens > LIMITS.operandTokens.most) throw limitError(line, statement, LIMITS.operandTokens);
}
