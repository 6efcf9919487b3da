import { InputError } from '../source/diagnostic.js';
import type * as Syntax from '../verilog/syntax.js';
import type { Edge, ModuleInstance, Reference, Statement } from './design.js';
import type { Elaboration } from './elaboration.js';
import { bindOperand, bindSelf } from './expressions.js';
import type { Scope } from './scope.js';
import { bindStatement, hasEffect } from './statements.js';
import { isUnpacked } from './types.js';
import { unsupported } from './unsupported.js';
import { deepUsesOf, usesOf } from './walk.js';
import { overlap } from './window.js';

export function bindProcess(syntax: Syntax.Process, scope: Scope): void {
  if (!hasEffect(syntax.body)) return;
  if (syntax.keyword === 'initial') {
    scope.elaboration.initialBlocks.push(bindStatement(syntax.body, { scope, blocks: [], initial: true }));
    return;
  }
  const { events, body: text } = splitHead(syntax);
  const body = bindStatement(text, { scope, blocks: [] });
  const edges = events === '*' ? [] : markResets(bindEdges(events, scope), body);
  if (events !== '*' && edges.length === 0) checkSensitivity(events, body, scope);
  for (const { signal } of deepUsesOf(body).writes) signal.assigned = true;
  scope.region.instance.items.push({ kind: 'process', edges, body, region: scope.region, syntax });
}

/** What one clocked process assigns with `=`, another may see before or after, as the simulator pleases. */
export function warnOfRaces({ items }: ModuleInstance, { warn }: Elaboration): void {
  const clocked = items.flatMap((item) => (item.kind === 'process' && item.edges.length > 0 ? usesOf(item.body) : []));
  const immediate = new Set(clocked.flatMap((uses) => uses.blockingWrites).map(({ signal }) => signal));
  for (const { reads, writes } of immediate.size > 0 ? clocked : []) {
    const own = new Set(writes.map(({ signal }) => signal));
    const race = reads.find(({ signal }) => immediate.has(signal) && !own.has(signal));
    if (!race) continue;
    warn('races between processes', {
      message: `another clocked process assigns '${race.signal.name}' with '=', so this read is a race`,
      at: race.syntax.span,
      hint: "It is taken to see the value from before the edge, as in synthesis. Assign it with '<='.",
    });
  }
}

function splitHead({ keyword, body, span }: Syntax.Process): Pick<Syntax.EventControl, 'events' | 'body'> {
  if (keyword === 'always_comb' || keyword === 'always_latch') return { events: '*', body };
  if (body.kind === 'eventControl') return body;
  const [first, ...rest] = body.kind === 'block' ? body.statements : [];
  if (body.kind === 'block' && first?.kind === 'eventControl') {
    return { events: first.events, body: { ...body, statements: [first.body, ...rest] } };
  }
  const hint = 'If this module is a testbench, name the design itself with --top.';
  throw unsupported("an 'always' block without an event list", { ...span, end: span.start + keyword.length }, hint);
}

function bindEdges(events: readonly Syntax.Event[], scope: Scope): Edge[] {
  const guard = events.find((event) => event.guard)?.guard;
  if (guard) throw unsupported("'iff' in an event list", guard.span, "Test the condition with an 'if' instead.");
  if (events.every(({ edge }) => !edge)) return [];
  return events.flatMap(({ edge, signal, span }) => {
    if (!edge) throw new InputError('an event list cannot mix edges and levels', span, "Add 'posedge' or 'negedge'.");
    const value = bindSelf(signal, scope);
    return (edge === 'edge' ? [true, false] : [edge === 'posedge']).map((rising) => ({
      rising,
      signal: value,
      asynchronous: false,
    }));
  });
}

/** Among several edges, those that the body tests are resets. Of the others only one signal is the clock. */
function markResets(edges: readonly Edge[], body: Statement): readonly Edge[] {
  if (edges.length < 2) return edges;
  const { reads } = deepUsesOf(body);
  const sources = (edge: Edge): Reference[] => usesOf(edge.signal).reads;
  const uses = (edge: Edge, others: readonly Reference[]): boolean =>
    sources(edge).some((source) => others.some((other) => overlap(source, other)));
  const untested = edges.filter((edge) => !uses(edge, reads));
  const named = (untested.length > 0 ? untested : edges).filter((edge) =>
    sources(edge).some(({ signal }) => /cl(oc)?k/i.test(signal.name)),
  );
  const clocks = (named.length > 0 ? named : untested.slice(0, 1)).flatMap(sources);
  return edges.map((edge) => ({ ...edge, asynchronous: !uses(edge, clocks) }));
}

function checkSensitivity(events: readonly Syntax.Event[], body: Statement, scope: Scope): void {
  const values = events.map(({ signal }) => bindOperand(signal, scope)).filter((value) => value.kind !== 'real');
  const { reads, writes } = deepUsesOf(body);
  const covered = [...values.flatMap((value) => usesOf(value).reads), ...writes];
  const missing = reads
    .filter((read) => read.signal.kind !== 'local' && !isUnpacked(read.signal.type))
    .filter((read) => !covered.some((other) => overlap(read, other)))
    .map(({ signal }) => signal);
  if (missing.length === 0) return;
  const names = [...new Set(missing.map(({ name }) => `'${name}'`))].sort();
  scope.elaboration.warn('incomplete sensitivity lists', {
    message: `this sensitivity list lacks ${names.slice(0, 4).join(', ')}${names.length > 4 ? ' and more' : ''}`,
    at: events[0].span,
    hint: "It is taken as complete, as synthesis takes it, so a simulator may differ. Write '@*'.",
  });
}
