import { InputError } from '../../source/diagnostic.js';
import { LIMITS } from '../../source/limits.js';
import type { Span } from '../../source/source-file.js';
import type { Process, Statement } from '../../verilog/syntax.js';
import { type Fn, ONE, ZERO } from '../bdd.js';
import { CellFunction } from '../cell-function.js';
import { NET_0, NET_1, NET_X } from '../netlist.js';
import { independentOf } from '../state-table.js';
import { notInNetlist } from './scope.js';
import { FLOATING, HELD, type Term, type TermReader } from './terms.js';

/** What one assignment or process does to one bit. It becomes one cell, with a pin for each net that it reads. */
export interface Behaviour {
  readonly value: Term;
  /** What must rise for the process to run. */
  readonly edges: readonly Term[];
}

/** By the net that it assigns. */
export function readProcess({ body, span }: Process, terms: TermReader): Map<number, Behaviour> {
  const events = body.kind === 'eventControl' && body.events !== '*' ? body.events : [];
  const edges = events.flatMap(({ edge, signal, guard, span }): Term[] => {
    if (edge === 'edge' || guard || !edge !== !events[0].edge) throw notInNetlist('this event', span);
    if (!edge) return [];
    const [bit] = terms.bits(signal);
    return [edge === 'posedge' ? bit : ['not', bit]];
  });
  const values = new Execution(terms, span).run(body.kind === 'eventControl' ? body.body : body, new Map());
  return new Map([...values].map(([net, value]) => [net, { value, edges }]));
}

/** In bits of work, for each term that is copied. */
const COPY_COST = 16;

type Values = Map<number, Term>;

class Execution {
  private readonly blocking = new Set<number>();

  constructor(
    private readonly terms: TermReader,
    private readonly span: Span,
  ) {}

  run(statement: Statement | undefined, values: Values): Values {
    const { terms } = this;
    if (!statement) return values;
    terms.scope.spend(values.size, statement.span);
    switch (statement.kind) {
      case 'empty':
        return values;
      case 'delay':
        return this.run(statement.body, values);
      case 'block':
        if (statement.declarations.length > 0) break;
        return statement.statements.reduce((before, inner) => this.run(inner, before), values);
      case 'callStatement':
        if (statement.call.kind !== 'systemCall') break;
        return values;
      case 'assignment': {
        if (statement.operator) break;
        const targets = terms.targets(statement.target);
        const bits = terms.sized(statement.value, targets.length).map((bit) => this.current(bit, values));
        if (statement.blocking) for (const net of targets) this.blocking.add(net);
        return new Map([...values, ...targets.map((net, bit) => [net, bits[bit]] as const)]);
      }
      case 'if': {
        const choices = statement.branches.map(({ condition, body }) => ({ when: terms.condition(condition), body }));
        return this.choose(choices, statement.otherwise, values);
      }
      case 'case': {
        if (statement.match !== 'case') break;
        const choices = statement.items.flatMap(({ labels, body }) =>
          labels.flatMap((label) => {
            if (label.kind === 'valueRange') throw notInNetlist('a range', label.span);
            if (label.kind === 'number' && (label.x | label.z) !== 0n) return [];
            return [{ when: terms.equal(statement.subject, label), body }];
          }),
        );
        return this.choose(choices, statement.otherwise, values);
      }
    }
    throw notInNetlist('this statement', statement.span);
  }

  private choose(choices: { when: Term; body: Statement }[], otherwise: Statement | undefined, before: Values): Values {
    const selects = choices.map(({ when }) => this.current(when, before));
    const outcomes = choices.map(({ body }) => this.run(body, before));
    return outcomes.reduceRight(
      (rest, taken, choice) => {
        const merged = new Map(rest);
        for (const net of new Set([...taken.keys(), ...rest.keys()])) {
          const [high, low] = [taken.get(net) ?? HELD, rest.get(net) ?? HELD];
          merged.set(net, high === low ? high : ['mux', selects[choice], high, low]);
        }
        return merged;
      },
      this.run(otherwise, before),
    );
  }

  /** A read sees what a blocking assignment has written. */
  private current(term: Term, values: Values): Term {
    return this.replace(term, (net) => {
      const written = this.blocking.has(net) ? values.get(net) : undefined;
      return written === undefined ? net : this.replace(written, (leaf) => (leaf === HELD ? net : leaf));
    });
  }

  private replace(term: Term, change: (net: number) => Term): Term {
    this.terms.scope.spend(COPY_COST, this.span);
    if (typeof term === 'number') return change(term);
    const [operation, ...operands] = term;
    return [operation, ...operands.map((operand) => this.replace(operand, change))];
  }
}

/** The nets that a behaviour reads, and a text that is the same for all that differ only in those nets. */
export function shapeOf({ value, edges }: Behaviour, target: number, span: Span): { nets: number[]; shape: string } {
  const nets: number[] = [];
  let size = 0;
  function describe(term: Term): string {
    LIMITS.cellTerms.check(++size, span);
    if (typeof term !== 'number') return `${term[0]}(${(term.slice(1) as Term[]).map(describe).join()})`;
    if (term <= NET_X) return String(term);
    if (term === target) return String(HELD);
    if (!nets.includes(term)) LIMITS.cellInputs.check(nets.push(term), span);
    return `#${nets.indexOf(term)}`;
  }
  return { nets, shape: [value, ...edges].map(describe).join() };
}

/** The cell for a behaviour, whose inputs are `nets`. */
export function behaviourCell({ value, edges }: Behaviour, nets: number[], target: number, span: Span): CellFunction {
  const pins = nets.map((_, pin) => `A${pin + 1}`);
  const cell = new CellFunction('expression', pins, span);
  const state = cell.addState();

  function functionOf(term: Term): Fn {
    if (term === HELD || term === target) return state.value;
    if (term === NET_0 || term === NET_1) return term === NET_1 ? ONE : ZERO;
    if (typeof term === 'number') return term <= NET_X ? cell.unknown : cell.input(nets.indexOf(term));
    const [a, b, c, ...rest] = (term.slice(1) as Term[]).map(functionOf);
    if (term[0] === 'not') return cell.not(a);
    if (term[0] === 'mux') return cell.mux(a, b, c);
    return cell[term[0]](...[a, b, c, ...rest].slice(0, term.length - 1));
  }

  function driven(term: Term): Fn {
    if (typeof term === 'number' || term[0] !== 'mux') return term === FLOATING ? ZERO : ONE;
    return cell.mux(functionOf(term[1]), driven(term[2]), driven(term[3]));
  }

  const next = functionOf(value);
  const support = cell.support(next);
  const settled = independentOf(cell, state, next);
  const rising = edges.map(functionOf).filter((edge) => edge > ONE);
  if (edges.length === 0 && settled === ONE) {
    cell.states.pop();
    return cell.addOutput('Y', next, driven(value));
  }
  const [fromZero, fromOne] = [0, 1].map((stored) => cell.cofactor(next, cell.top(state.value), stored));
  if (edges.length === 0 && cell.and(fromZero, cell.not(fromOne)) !== ZERO) {
    throw new InputError('combinational loop: this inverts its own result', span);
  }
  const clocks = rising.filter((edge) => !support.includes(cell.top(edge)));
  if (rising.length > 0 && clocks.length !== 1) {
    throw new InputError(
      'cannot tell which edge is the clock',
      span,
      'Exactly one edge must go unread in the process.',
    );
  }
  const forcing = edges.length === 0 ? ONE : cell.or(...rising.filter((edge) => edge !== clocks[0]));
  cell.force(state, cell.and(forcing, settled), fromZero);
  state.triggers = clocks.map((edge) => ({ edge, data: next }));
  return cell.addOutput('Q', state.value);
}
