import { InputError, type Warn } from '../source/diagnostic.js';
import { withinStack } from '../source/exhaustion.js';
import { LIMITS } from '../source/limits.js';
import { SourceFile } from '../source/source-file.js';
import { didYouMean } from '../source/suggest.js';
import { checkHierarchy } from '../verilog/hierarchy.js';
import { parseSources } from '../verilog/parse.js';
import type * as Syntax from '../verilog/syntax.js';
import type { Override } from './declarations.js';
import type { Design, ModuleInstance } from './design.js';
import { withOwnEffort } from './effort.js';
import { Elaboration } from './elaboration.js';
import { forecast, FORECAST_SIZE } from './forecast.js';
import { instantiate, parameterNames } from './instances.js';
import { Interpreter } from './interpreter.js';
import { loadMemory } from './memory-file.js';
import { findTop } from './top.js';

export interface ElaborateOptions {
  /** Needed only where several modules could be the top. */
  readonly top?: string;
  /** Values for the top's parameters, as Verilog text. */
  readonly parameters?: Readonly<Record<string, string>>;
  /** Where `$readmemh` looks for a file that is neither beside its source nor in the working folder. */
  readonly dataDirs?: readonly string[];
  readonly warn?: Warn;
}

export function elaborate(unit: Syntax.CompilationUnit, options: ElaborateOptions = {}): Design {
  const { warn = () => {}, parameters = {}, dataDirs = [] } = options;
  const module = findTop(unit, options.top);
  const { text: name, span: at } = module.name;
  const build = (elaboration: Elaboration): ModuleInstance => {
    const overrides = topOverrides(module, parameters, elaboration);
    return instantiate(elaboration, { module, name, overrides, defparams: [], at });
  };
  const elaboration = new Elaboration(unit, warn, (count) => count === FORECAST_SIZE && forecast(unit, build));
  checkHierarchy(module, elaboration.modules, { depth: LIMITS.hierarchyDepth, size: LIMITS.scopes, weight: () => 1 });
  return withinStack(at, () =>
    withOwnEffort(() => {
      const top = build(elaboration);
      powerUp(elaboration, ['.', ...dataDirs], warn);
      return { unit, top, instances: elaboration.instances, bitCount: elaboration.bitCount };
    }),
  );
}

function topOverrides(
  module: Syntax.Module,
  parameters: Readonly<Record<string, string>>,
  elaboration: Elaboration,
): Map<string, Override> {
  const names = parameterNames(module);
  const outside: ModuleInstance = { index: -1, name: '', path: '', module, ports: [], signals: [], items: [] };
  return new Map(
    Object.entries(parameters).map(([name, text]) => {
      if (!names.includes(name)) {
        const message = `module '${module.name.text}' has no parameter '${name}' that can be set`;
        throw new InputError(message, module.name.span, didYouMean(name, names));
      }
      const scope = elaboration.package('$unit', outside, module.name.span);
      return [name, { value: parseValue(name, text), scope }];
    }),
  );
}

function parseValue(name: string, text: string): Syntax.Expression {
  const { declarations } = parseSources([new SourceFile(`parameter ${name}.sv`, `parameter value =\n${text}\n;`)]);
  const [only] = declarations;
  const value = only?.kind === 'parameter' && declarations.length === 1 ? only.declarators[0].value : undefined;
  if (!value) throw new InputError(`'${text}' is not a value for parameter '${name}'`);
  return value;
}

/** Runs the initialisers and `initial` blocks, and keeps what they leave in each variable. */
function powerUp({ initialisers, initialBlocks }: Elaboration, folders: readonly string[], warn: Warn): void {
  const interpreter = new Interpreter((load, self) => loadMemory(load, self, folders, warn));
  for (const statement of [...initialisers, ...initialBlocks]) interpreter.runInitial(statement);
  for (const [signal, bits] of interpreter.values)
    if (signal.kind === 'variable') signal.initial = bits.toString('latin1');
}
