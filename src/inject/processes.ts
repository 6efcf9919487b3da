// What goes between the event list of a process and its body.
import type { Process, Reference } from '../elaborate/design.js';
import type { Site } from '../faults/sites.js';
import type * as Syntax from '../verilog/syntax.js';
import { groupBy } from './collections.js';
import { Cones } from './cones.js';
import { stretch } from './edits.js';
import type { Injector } from './injector.js';
import { selectorOf, type TargetReads } from './reads.js';

/** The event list of a process, and the statements that run after it. */
export function partsOfProcess({ body }: Syntax.Process): {
  events: readonly Syntax.Event[];
  statements: Syntax.Statement[];
} {
  const [first, ...rest] = body.kind === 'block' ? body.statements : [body];
  if (first?.kind !== 'eventControl') return { events: [], statements: [body] };
  return { events: first.events === '*' ? [] : first.events, statements: [first.body, ...rest] };
}

/** The only edge of a process, where it is a plain read. It is left alone, and the body is skipped while it is stuck. */
export function loneClock({ edges }: Process): Reference | undefined {
  const only = edges.length === 1 ? edges[0].signal : undefined;
  return only?.kind === 'read' && only.reference.steps.every(({ index }) => !index) ? only.reference : undefined;
}

/** The sites that can make an edge as their fault comes on. */
export interface Timing {
  /** For each module, those in front of its clocks. Its processes let such an edge pass. */
  readonly clocks: Map<Syntax.Module, Set<Site>>;
  /** In front of any asynchronous reset, and of no clock. Such an edge is needed. */
  readonly resets: Set<Site>;
}

export function guardProcesses(injector: Injector, clockReads: TargetReads): Timing {
  const { edits, macros } = injector;
  const cones = new Cones(injector);
  const clocked = injector.census.processes.filter(({ edges }) => edges.length > 0);
  const edgesOf = (processes: readonly Process[], asynchronous: boolean): Process['edges'][number]['signal'][] =>
    processes.flatMap(({ edges }) =>
      edges.filter((edge) => edge.asynchronous === asynchronous).map(({ signal }) => signal),
    );
  const timing: Timing = { clocks: new Map(), resets: new Set(cones.of(edgesOf(clocked, true)).sites) };

  for (const [syntax, copies] of groupBy(clocked, (process) => process.syntax)) {
    const { module } = copies[0].region.instance;
    const cone = cones.of(edgesOf(copies, false));
    const clock = loneClock(copies[0]);
    const reads = clock && clockReads.get(clock.syntax);
    const conditions = [];
    if (reads) {
      const { site, stem, low } = selectorOf(injector, reads);
      conditions.push(`!${macros.use(['STUCK', site, stem, low])}`);
    }
    const upstream = [...cone.sites].filter((site) => !reads?.some((read) => actsOn(injector, site, read)));
    if (upstream.length > 0 || cones.of(edgesOf(copies, true)).sites.size > 0) {
      conditions.push(macros.use(['AWAKE', resetIsActive(injector, copies[0])]));
      timing.clocks.set(module, new Set([...(timing.clocks.get(module) ?? []), ...upstream]));
    }
    for (const site of cone.sites) timing.resets.delete(site);

    const { statements } = partsOfProcess(syntax);
    const [open, close] = statements.length > 1 ? ['begin ', ' end'] : ['', ''];
    if (conditions.length > 0) edits.wrap(stretch(statements), `if (${conditions.join(' && ')}) ${open}`, close);
    // A clock from a register races with that register's neighbours, and buffers must not decide who wins.
    if (!cone.registered) continue;
    edits.prepend(statements[0].span.firstToken, `${macros.use(['SETTLE'])} `);
    edits.respell(syntax.span.firstToken, 'always');
  }
  return timing;
}

function actsOn({ readSites, portSites }: Injector, site: Site, read: Reference): boolean {
  return [readSites.get(read), readSites.get(read)?.stem, portSites.get(read.signal)].some((each) => each === site);
}

function resetIsActive({ edits }: Injector, { syntax, edges }: Process): string {
  const resets = partsOfProcess(syntax).events.flatMap(({ edge, signal }, place) =>
    edge !== 'edge' && edges[place].asynchronous
      ? `(${edits.copy(signal.span)}) === 1'b${Number(edge === 'posedge')}`
      : [],
  );
  return resets.join(' || ') || "1'b0";
}

/** Verilator takes a process for plain logic only if its list names all that it reads. */
export function widenSensitivity(injector: Injector): void {
  const { edits, census } = injector;
  for (const syntax of new Set(
    census.processes.flatMap((process) => (process.edges.length > 0 ? [] : process.syntax)),
  )) {
    const last = partsOfProcess(syntax).events.at(-1);
    if (!last) continue;
    edits.append(last.span.endToken - 1, injector.own(' or fs_site or fs_bit or fs_value'));
    if (edits.tokens.kind(last.span.firstToken - 1) === '@') edits.wrap(last.span, '(', ')');
  }
}
