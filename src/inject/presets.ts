// A fault in a condition can lead a process or a function past every assignment to a bit. The bit is then 0, and does
// not hold. Only a fault in that very code clears anything, so the sound design never sees the extra assignment.
import type { Signal, Statement, Subroutine } from '../elaborate/design.js';
import { usesOf } from '../elaborate/walk.js';
import type { Preset, Site } from '../faults/sites.js';
import type * as Syntax from '../verilog/syntax.js';
import type { Spot } from './addresses.js';
import { censusOf } from './census.js';
import { addTo, groupBy, type Interval, withinText } from './collections.js';
import { stretch } from './edits.js';
import type { Injector } from './injector.js';
import { spelled } from './names.js';
import { soundName } from './outputs.js';
import { partsOfProcess } from './processes.js';
import { wordsOf } from './shapes.js';
import { declarationsOf, declaratorsOf, nodesIn } from './syntax-walk.js';

type Cleared = Pick<Preset, 'signal' | 'blocking'> & { readonly bits?: readonly number[] };

/** One copy of a process or subroutine. */
interface Body extends Spot {
  readonly body: Statement;
  readonly cleared: readonly Cleared[];
}

export function addPresets(injector: Injector): void {
  const { table, census } = injector;
  const byProcess = groupBy(table.presets, ({ process }) => process);
  for (const [syntax, copies] of groupBy(census.processes, (process) => process.syntax)) {
    if (!copies.some((process) => byProcess.has(process))) continue;
    const bodies = copies.map((process) => ({
      ...process,
      token: syntax.span.firstToken,
      cleared: byProcess.get(process) ?? [],
    }));
    clearAtStart(injector, syntax, partsOfProcess(syntax).statements, bodies);
  }
  for (const [syntax, copies] of groupBy(census.subroutines, (subroutine) => subroutine.syntax)) {
    if (![...nodesIn(syntax)].some(({ kind }) => BRANCHES.has(kind))) continue;
    const bodies = copies.flatMap((subroutine) => {
      const [region, token] = [subroutine.locals.at(0)?.region, syntax.span.firstToken];
      return region ? { region, token, body: subroutine.body, cleared: unsetLocals(subroutine) } : [];
    });
    clearAtStart(injector, syntax, syntax.statements, bodies);
  }
}

const BRANCHES = new Set(['if', 'case', 'for', 'while', 'repeat']);

/** Those that have no value on entry, apart from what the head of a loop declares. */
function unsetLocals({ locals, syntax, result }: Subroutine): Cleared[] {
  const declarations = [...nodesIn(syntax)].flatMap((node) => ('declarations' in node ? node.declarations : []));
  const unset = new Set(
    declarations
      .flatMap((each) => (each.kind === 'variable' || each.kind === 'port' ? each.declarators : []))
      .flatMap(({ name, value }) => (value ? [] : name)),
  );
  return locals
    .filter(
      (signal) => signal === result || (unset.has(signal.declared) && (signal.direction ?? 'output') === 'output'),
    )
    .map((signal) => ({ signal, blocking: true }));
}

function clearAtStart(
  injector: Injector,
  owner: Syntax.Process | Syntax.Subroutine,
  outermost: readonly Syntax.Statement[],
  bodies: readonly Body[],
): void {
  const { addresses, edits } = injector;
  const blocks = [...nodesIn(owner)].filter((node) => node.kind === 'block');
  const scopeOf = ({ declared }: Signal): readonly Syntax.Statement[] =>
    blocks.find((block) =>
      declarationsOf(block)
        .flatMap(declaratorsOf)
        .some(({ name }) => name === declared),
    )?.statements ?? outermost;
  const guarded = new Map<readonly Syntax.Statement[], (Spot & { text: string })[]>();
  for (const copy of bodies) {
    const chosen = withinText(injector.own('fs_site'), keysWithin(injector, copy));
    for (const [scope, cleared] of chosen ? groupBy(copy.cleared, ({ signal }) => scopeOf(signal)) : []) {
      const assignments = cleared.flatMap((each) => clearing(injector, each, copy));
      addTo(guarded, scope, {
        ...copy,
        text: `${chosen.includes('||') ? `(${chosen})` : chosen}) begin ${assignments.join(' ')} end`,
      });
    }
  }
  for (const [scope, copies] of guarded) {
    const byPass = groupBy(bodies, (copy) => addresses.passCondition(copy));
    const statements = [...groupBy(copies, (copy) => addresses.passCondition(copy))].flatMap(([pass, same]) => {
      const alike = same.length === byPass.get(pass)!.length && same.every(({ text }) => text === same[0].text);
      const inModule = addresses.leafAt(same[0]);
      return same.map(
        (copy) =>
          `if (${[pass, !alike && inModule && addresses.pathCondition(copy), copy.text].filter(Boolean).join(' && ')}`,
      );
    });
    edits.wrap(stretch(scope.map(({ span }) => ({ span }))), `begin ${[...new Set(statements)].join(' ')} `, ' end');
  }
}

/** The keys of the faults that can lead this code astray. The stem of a signal from outside shows alike in all tests. */
function keysWithin({ addresses, readSites, assignmentSites }: Injector, { body }: Body): Interval[] {
  const { reads, assignments } = censusOf([body]);
  const written = new Set([...assignments].flatMap(({ target }) => target.map(({ signal }) => signal)));
  const sites: (Site | undefined)[] = [...assignments].map((assignment) => assignmentSites.get(assignment));
  for (const read of reads) {
    const site = readSites.get(read);
    sites.push(site, written.has(read.signal) || read.signal.kind === 'local' ? site?.stem : undefined);
  }
  return sites.flatMap((site) => (site ? [[addresses.key(site), addresses.key(site)] as const] : []));
}

function clearing(injector: Injector, { signal, bits, blocking }: Cleared, copy: Body): string[] {
  const wanted = bits && new Set(bits);
  return wordsOf(signal.type, (bit) => wanted?.has(bit) ?? true).map(({ select, type }) => {
    const target = nameIn(injector, signal, copy.body) + select;
    if (!blocking || !type.enumerators) return `${target} ${blocking ? '=' : '<='} 0;`;
    injector.needSpare(copy);
    return `${injector.macros.use(['ENUM', target])} = 0;`;
  });
}

/** As the code itself names it, which may be through generate blocks. */
function nameIn(injector: Injector, signal: Signal, body: Statement): string {
  const { edits, table } = injector;
  const { declared } = signal;
  const write = signal.kind === 'local' ? undefined : usesOf(body).writes.find((each) => each.signal === signal);
  const root = write && (write.steps[0]?.syntax.base ?? write.syntax);
  if (root?.kind === 'member') return edits.copy({ ...root.base.span }) + `.${spelled(declared.text)}`;
  if (signal.kind !== 'local' && signal.direction === 'output' && table.model === 'variable')
    return soundName(injector, declared.text);
  return edits.byToken.get(declared.span.firstToken)?.text ?? edits.spelling(declared.span.firstToken);
}
