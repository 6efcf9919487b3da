// A function or task with faults takes the chosen fault as arguments. That lets a package's function act for the
// instance that calls it, and makes `@*` and continuous assignments notice the choice. It is renamed, and a sound copy
// keeps its name, for constant expressions, `initial` blocks and testbenches.
import type { Call, Subroutine } from '../elaborate/design.js';
import { isUnpacked } from '../elaborate/types.js';
import type * as Syntax from '../verilog/syntax.js';
import { inexpressible } from './addresses.js';
import { censusOf } from './census.js';
import { groupBy } from './collections.js';
import { stretch } from './edits.js';
import type { Injector } from './injector.js';
import { spelled } from './names.js';
import { hasFault, readOfTarget, type TargetReads } from './reads.js';
import { nodesIn } from './syntax-walk.js';

const FORMALS = ['input integer fs_site', 'input integer fs_bit', 'input fs_value'];
const ACTUALS = 'fs_site, fs_bit, fs_value';

export class Subroutines {
  /** The text of each faulty subroutine, before any buffer is in it. */
  private readonly sound = new Map<Syntax.Subroutine, string>();

  constructor(private readonly injector: Injector) {
    const { census, edits } = injector;
    const isFaulty = ({ body, formals }: Subroutine): boolean => {
      if (injector.table.model === 'variable' && formals.some(({ direction }) => direction === 'inout')) return true;
      const { reads, assignments } = censusOf([body]);
      return (
        [...reads].some((read) => hasFault(injector, read)) ||
        [...assignments].some((each) => injector.assignmentSites.has(each))
      );
    };
    for (const [syntax, copies] of groupBy(census.subroutines, (subroutine) => subroutine.syntax)) {
      if (copies.some(isFaulty)) this.sound.set(syntax, edits.copy(syntax.span));
    }
  }

  /** Comes before the buffers, which may copy these names. */
  redirect(): void {
    const { census, design } = this.injector;
    for (const syntax of this.sound.keys()) this.rename(syntax);
    for (const [call] of groupBy(census.calls, ({ syntax }) => syntax).values()) {
      if (this.sound.has(call.subroutine.syntax)) this.redirectCall(call);
    }
    const { modules, packages, declarations } = design.unit;
    if (!packages.some(({ items }) => items.some((item) => this.sound.has(item as Syntax.Subroutine)))) return;
    for (const node of nodesIn([modules, packages, declarations])) if (node.kind === 'import') this.widenImport(node);
  }

  /** An `inout` actual can have no buffer round it, so its buffered value is passed as well. */
  passInouts(reads: TargetReads): void {
    const { injector } = this;
    for (const [{ syntax, args, subroutine }] of groupBy(injector.census.calls, (call) => call.syntax).values()) {
      for (const { value, target } of args) {
        if (!value || !target || syntax.kind !== 'call' || !this.sound.has(subroutine.syntax)) continue;
        if (isUnpacked(target[0].type))
          throw inexpressible(
            "this array is an 'inout' argument",
            target[0].syntax.span,
            "Pass it as an 'input' and an 'output'.",
          );
        const parts = target.map((part) => readOfTarget(injector, reads, part.syntax));
        injector.edits.append(
          syntax.callee.span.endToken,
          `${parts.length > 1 ? `{${parts.join(', ')}}` : parts[0]}, `,
        );
      }
    }
  }

  finish(): void {
    const { injector } = this;
    for (const [syntax, text] of this.sound) {
      const { start, end } = injector.within(syntax);
      this.addFormals(syntax, [...start]);
      const leaf = [...injector.addresses.outlines.values()]
        .map((outline) => outline.leafAt(syntax.span.firstToken))
        .find(Boolean);
      if (leaf) injector.beside(leaf).after.add(text);
      else injector.edits.append(syntax.span.endToken - 1, ['', text, ...end].join(' '));
    }
  }

  private faultyName({ name }: Syntax.Subroutine): string {
    return this.injector.names.derived(name.text, 'faulty');
  }

  /** Within itself its name is also its result, and what `disable` leaves. */
  private rename(syntax: Syntax.Subroutine): void {
    const { edits } = this.injector;
    const { name, span } = syntax;
    for (let token = name.span.firstToken; token < span.endToken; token++) {
      const called = token > name.span.firstToken && edits.tokens.kind(token + 1) === '(';
      if (edits.plainName(token) === name.text && !called) edits.respell(token, this.faultyName(syntax));
    }
  }

  private redirectCall({ syntax, subroutine }: Call): void {
    const { edits } = this.injector;
    const token = (syntax.kind === 'call' ? syntax.callee : syntax).span.endToken - 1;
    const [name, actuals] = [this.faultyName(subroutine.syntax), this.injector.own(ACTUALS)];
    if (edits.tokens.kind(token + 1) !== '(') return edits.respell(token, `${name}(${actuals})`);
    edits.respell(token, name);
    edits.respell(token + 1, `(${actuals}${edits.tokens.kind(token + 2) === ')' ? '' : ', '}`);
  }

  private widenImport({ package: from, name }: Syntax.Import): void {
    const items = this.injector.design.unit.packages.find((each) => each.name.text === from.text)?.items ?? [];
    const imported = [...this.sound.keys()].find((each) => each.name.text === name?.text && items.includes(each));
    if (imported)
      this.injector.edits.append(name!.span.firstToken, `, ${spelled(from.text)}::${this.faultyName(imported)}`);
  }

  /** Gives the formals that `passInouts` fills, and copies them in. */
  private takeInouts(syntax: Syntax.Subroutine): string[] {
    const { injector } = this;
    const copies = [...injector.census.subroutines].filter((subroutine) => subroutine.syntax === syntax);
    return copies[0].formals.flatMap(({ direction, declared }, place) => {
      if (direction !== 'inout') return [];
      const width = copies.reduce((widest, { formals }) => Math.max(widest, formals[place].type.width), 0);
      const [formal, name] = [injector.own(`fs_in${place}`), injector.edits.spelling(declared.span.firstToken)];
      const copyIn = `begin if (${injector.own('fs_site')} > 0) ${name} = ${formal}; `;
      if (syntax.statements.length > 0) injector.edits.wrap(stretch(syntax.statements), copyIn, ' end');
      return `input [${width - 1}:0] ${formal}`;
    });
  }

  private addFormals(syntax: Syntax.Subroutine, declarations: readonly string[]): void {
    const { edits } = this.injector;
    const { name } = syntax;
    const formals = [...FORMALS.map((formal) => this.injector.own(formal)), ...this.takeInouts(syntax)];
    const next = name.span.endToken;
    const listed = edits.tokens.kind(next) === '(';
    if (listed) {
      // A first formal without a direction would take ours, and our type with it.
      const first = edits.tokens.kind(next + 1)!;
      edits.append(
        next,
        formals.join(', ') + (first === ')' ? '' : /^(input|output|inout)$/.test(first) ? ', ' : ', input '),
      );
    }
    const added = [...(listed ? [] : formals.map((formal) => `${formal};`)), ...declarations];
    edits.append(edits.find(';', next), added.map((text) => ` ${text}`).join(''));
  }
}
