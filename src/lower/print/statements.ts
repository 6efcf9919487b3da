import type { Assignment, Block, Case, Exit, Loop, Statement } from '../../elaborate/design.js';
import { type ExpressionPrinter, literal } from './expressions.js';

/** Prints one process or subroutine. Yosys has no `disable`, so each jump sets a flag that guards what follows. */
export class StatementPrinter {
  /** To be declared as one-bit variables. */
  readonly flags: string[] = [];
  private readonly open: string[] = [];

  constructor(private readonly expressions: ExpressionPrinter) {}

  print(node: Statement): string {
    const { expressions } = this;
    switch (node.kind) {
      case 'block':
        return this.block(node);
      case 'assignment':
        return `${this.assignment(node)};`;
      case 'if': {
        const branches = node.branches.map(
          ({ condition, body }) => `if (${expressions.print(condition)}) begin\n${this.print(body)}\nend`,
        );
        return [...branches, this.print(node.otherwise)].join(' else ');
      }
      case 'case':
        return this.case(node);
      case 'loop':
        return this.loop(node);
      case 'repeat':
        return `repeat (${expressions.print(node.count)}) ${this.guarded(this.print(node.body))}`;
      case 'jump':
        return `${this.flagOf(node.exit)} = 1'b1;`;
      case 'invoke':
        return node.call.subroutine.result
          ? `if (${expressions.print(node.call)}) ;`
          : `${expressions.call(node.call)};`;
      case 'clear': {
        const { signal } = node;
        if (expressions.names.dimensionsOf(signal).length > 0) return 'begin end';
        return `${expressions.names.of(signal, signal.name)} = ${signal.type.twoState ? '0' : "'bx"};`;
      }
      case 'loadMemory':
        return 'begin end';
    }
  }

  private assignment({ target, value, blocking }: Assignment): string {
    return `${this.expressions.target(target)} ${blocking ? '=' : '<='} ${this.expressions.assigned(value)}`;
  }

  private flagOf(exit: Exit): string {
    return this.expressions.names.of(exit, 'left$');
  }

  private guarded(text: string): string {
    return this.open.length > 0 ? `if (!(${this.open.join(' || ')})) begin\n${text}\nend` : text;
  }

  private block({ statements, exit }: Block): string {
    const flag = exit?.used ? this.flagOf(exit) : undefined;
    if (flag) this.flags.push(flag);
    if (flag) this.open.push(flag);
    const lines = statements.flatMap((statement, place) => {
      const [before, after] = [statements[place - 1], statements[place + 1]];
      if (after?.kind === 'loop' && starts(statement, after)) return [];
      if (statement.kind === 'loop' && starts(before, statement)) return this.loop(statement, before);
      return place === 0 ? this.print(statement) : this.guarded(this.print(statement));
    });
    if (flag) this.open.pop();
    return ['begin', ...(flag ? [`${flag} = 1'b0;`] : []), ...lines, 'end'].join('\n');
  }

  private loop(node: Loop, start?: Assignment): string {
    const [condition, body] = [this.expressions.print(node.condition), this.print(node.body)];
    if (start)
      return `for (${this.assignment(start)}; ${condition}; ${this.assignment(stepOf(node)!)}) ${this.guarded(body)}`;
    const pass = `${body}\n${this.guarded(this.print(node.step))}`;
    const goesOn = [condition, ...this.open.map((flag) => `!${flag}`)].join(' && ');
    return `begin\n${node.testsFirst ? '' : pass}\nwhile (${goesOn}) begin\n${pass}\nend\nend`;
  }

  private case({ match, subject, items, otherwise }: Case): string {
    const { expressions } = this;
    const tested = match === 'inside' && items.some(({ labels }) => labels.some(({ kind }) => kind !== 'constant'));
    const arms = items.map(({ labels, body }) => {
      const texts = labels.map((label) => {
        if (tested || label.kind === 'range') return expressions.matches(subject, [label]);
        return match === 'inside' && label.kind === 'constant'
          ? literal(label.bits.replaceAll('x', 'z'))
          : expressions.print(label);
      });
      return `${texts.join(', ')}: ${this.print(body)}`;
    });
    const head = tested ? "case (1'b1)" : `${match === 'inside' ? 'casez' : match} (${expressions.print(subject)})`;
    return [head, ...arms, `default: ${this.print(otherwise)}`, 'endcase'].join('\n');
  }
}

function stepOf({ step }: Loop): Assignment | undefined {
  const all = step.kind === 'block' ? step.statements : [step];
  return all.length === 1 && all[0].kind === 'assignment' ? all[0] : undefined;
}

/** Yosys unrolls only a `for` whose start and step assign the same variable. */
function starts(statement: Statement | undefined, loop: Loop): statement is Assignment {
  return statement?.kind === 'assignment' && statement.target[0].signal === stepOf(loop)?.target[0].signal;
}
