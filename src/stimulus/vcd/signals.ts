import { bitCount } from '../../circuit/circuit.js';
import { InputError } from '../../source/diagnostic.js';
import { LIMITS } from '../../source/limits.js';
import { didYouMean } from '../../source/suggest.js';
import { describeFields, type Field, fieldsOf, plural } from '../bits.js';
import { type Pins, portNames } from '../stimulus.js';
import type { Header, Scope, Variable } from './header.js';
import type { Code } from './words.js';

/** Where the design's ports are in a dump. A sample holds the inputs, then the outputs, then the clocks. */
export interface Signals {
  readonly scope: string;
  /** The parts of a sample that each identifier code writes. */
  readonly targets: ReadonlyMap<Code, readonly Field[]>;
  readonly inputBits: number;
  readonly outputBits: number;
  /** A name for each clock bit. */
  readonly clocks: readonly string[];
  /** The outputs that the dump lacks. */
  readonly unrecorded: readonly Field[];
}

const LISTED_SCOPES = 8;

/** The flip-flops of a `.bench` netlist have a clock that is no port, so a dump calls it what it likes. */
export function impliedClockNames(pins: Pins): string[] {
  if (pins.clocks.length > 0 || pins.registers.length === 0) return [];
  const ports = new Set(portNames(pins));
  return ['clk', 'clock', 'ck', 'CLK', 'CLOCK', 'CK'].filter((name) => !ports.has(name));
}

export const wantedNames = (pins: Pins): Set<string> =>
  new Set([...portNames(pins), ...pins.clocks, ...impliedClockNames(pins)]);

/** The variables that make up a port, most significant first. */
function partsOf(scope: Scope, name: string): Variable[] {
  const all = scope.variables.get(name) ?? [];
  const whole = all.find(({ index }) => index === undefined);
  if (whole) return [whole];
  return all.length === 1 ? all : all.filter(({ width }) => width === 1).sort((a, b) => b.index! - a.index!);
}

const widthIn = (scope: Scope, name: string): number => partsOf(scope, name).reduce((sum, { width }) => sum + width, 0);
const holds = (scope: Scope, { name, width }: Field): boolean => widthIn(scope, name) === width;

export function findSignals(header: Header, pins: Pins, path: string, named: string | undefined): Signals {
  const inputs = fieldsOf(pins.inputs);
  const outputs = fieldsOf(pins.outputs);
  const candidates = named === undefined ? header.scopes : scopesNamed(header.scopes, named, path);
  const scope = chooseScope(candidates, pins, path);
  checkPorts(scope, pins, path);

  const targets = new Map<Code, Field[]>();
  const bind = (name: string, start: number): void => {
    let offset = start;
    for (const { code, width } of partsOf(scope, name)) {
      targets.set(code, [...(targets.get(code) ?? []), { name, offset, width }]);
      offset += width;
    }
  };
  const [inputBits, outputBits] = [bitCount(pins.inputs), bitCount(pins.outputs)];
  for (const { name, offset } of inputs) bind(name, offset);
  for (const field of outputs) if (holds(scope, field)) bind(field.name, inputBits + field.offset);
  const clocks: string[] = [];
  const implied = impliedClockNames(pins).filter((name) => widthIn(scope, name) === 1);
  for (const name of [...pins.clocks, ...implied.slice(0, 1)]) {
    const width = LIMITS.clockBits.check(
      widthIn(scope, name),
      { path, line: partsOf(scope, name)[0].line },
      `'${name}'`,
    );
    bind(name, inputBits + outputBits + clocks.length);
    for (let bit = 0; bit < width; bit++) clocks.push(name);
  }
  return {
    scope: scope.path,
    targets,
    inputBits,
    outputBits,
    clocks,
    unrecorded: outputs.filter((field) => !holds(scope, field)),
  };
}

const listScopes = (paths: readonly string[]): string =>
  paths.slice(0, LISTED_SCOPES).join(', ') + (paths.length > LISTED_SCOPES ? ', ...' : '');

/** The paths that `--scope` names: itself, or else those that end in it, since simulators add levels on top. */
export function matchingPaths(paths: readonly string[], named: string): string[] {
  const wanted = named.replaceAll('/', '.').replace(/^\./, '');
  return paths.includes(wanted) ? [wanted] : paths.filter((path) => path.endsWith(`.${wanted}`));
}

function scopesNamed(scopes: readonly Scope[], named: string, path: string): Scope[] {
  const paths = scopes.map((scope) => scope.path);
  const found = new Set(matchingPaths(paths, named));
  if (found.size > 0) return scopes.filter((scope) => found.has(scope.path));
  const hint = didYouMean(named, paths) ?? (paths.length > 0 ? `These have some: ${listScopes(paths)}.` : undefined);
  throw new InputError(`the dump has no scope '${named}' with ports of the design`, { path }, hint);
}

function best(scopes: readonly Scope[], score: (scope: Scope) => number): Scope[] {
  const scores = scopes.map(score);
  const top = scores.reduce((a, b) => Math.max(a, b), -Infinity);
  return scopes.filter((_, index) => scores[index] === top);
}

function chooseScope(scopes: readonly Scope[], pins: Pins, path: string): Scope {
  const inputs = fieldsOf(pins.inputs);
  const ports = [...inputs, ...fieldsOf(pins.outputs)];
  if (scopes.length === 0) {
    const hint = `Dump the design's instance, whose inputs are: ${describeFields(inputs)}.`;
    throw new InputError('no scope of the dump has the ports of the design', { path }, hint);
  }
  const driven = [...pins.clocks, ...inputs.map(({ name }) => name)];
  let found = best(scopes, (scope) => driven.filter((name) => scope.variables.has(name)).length);
  found = best(found, (scope) => ports.filter((field) => holds(scope, field)).length);
  if (driven.some((name) => !found[0].variables.has(name))) return found[0];
  // A testbench often has variables named like the ports, which need not be wired straight to them.
  found = best(found, (scope) => Number(!driven.some((name) => partsOf(scope, name)[0]?.isRegister)));
  // Verilator's TOP has the ports of the module that it was built for.
  found = best(found, (scope) => (scope.path === 'TOP' ? 2 : Number(/\./.test(scope.path.replace(/^TOP\./, '')))));
  const candidates = new Set(found.map((scope) => scope.path));
  const isInner = ({ path }: Scope): boolean =>
    [...path.matchAll(/\./g)].some(({ index }) => candidates.has(path.slice(0, index)));
  const outermost = found.filter((scope) => !isInner(scope));
  const codesIn = (scope: Scope): string => ports.map(({ name }) => partsOf(scope, name)[0]?.code).join();
  if (outermost.every((scope) => codesIn(scope) === codesIn(outermost[0]))) return outermost[0];
  const paths = listScopes(outermost.map((scope) => scope.path));
  throw new InputError(`several scopes have the ports of the design: ${paths}`, { path }, 'Choose one with --scope.');
}

function checkPorts(scope: Scope, pins: Pins, path: string): void {
  const inputs = fieldsOf(pins.inputs);
  const needed = [...pins.clocks.map((name) => ({ name, width: 1 })), ...inputs];
  const missing = needed.filter(({ name }) => widthIn(scope, name) === 0);
  if (missing.length > 0) {
    const hint = "Dump all the ports of the design's instance, and name it with --scope.";
    throw new InputError(`the scope '${scope.path}' lacks the inputs ${describeFields(missing)}`, { path }, hint);
  }
  for (const { name, width } of [...inputs, ...fieldsOf(pins.outputs)]) {
    const found = widthIn(scope, name);
    if (found === 0 || found === width) continue;
    const message = `'${scope.path}.${name}' has ${plural(found, 'bit')}, but the design's port has ${width}`;
    const hint = 'If the testbench sets parameters or macros, give the same with --param or -D.';
    throw new InputError(message, { path, line: partsOf(scope, name)[0].line }, hint);
  }
}
