// The parameter that gives each instance its path, and the constants that number the passes of generate loops.
import { parameterNames } from '../elaborate/instances.js';
import type * as Syntax from '../verilog/syntax.js';
import { type Placement, TOP_PATH } from './addresses.js';
import { groupBy } from './collections.js';
import { tokenAt } from './edits.js';
import type { Injector } from './injector.js';
import { spelled } from './names.js';

/** It comes after the module's own parameters, which so keep their positions. */
export function declarePath(injector: Injector, module: Syntax.Module): void {
  const { edits, design } = injector;
  const text = injector.own(`parameter fs_path = 32'd${module === design.top.module ? TOP_PATH : 0}`);
  const listed = module.parameters?.at(-1);
  if (listed) return edits.append(listed.span.endToken - 1, `, ${text}`);
  if (module.parameters) return edits.append(edits.find('#', module.name.span.endToken) + 1, text);
  const last = module.items.findLast(
    (item) => (item.kind === 'parameter' || item.kind === 'typeParameter') && !item.local,
  );
  if (last) edits.append(edits.find(';', last.span.endToken - 1), ` ${text};`);
  else injector.within(module).start.add(`${text};`);
}

export function passPaths(injector: Injector, module: Syntax.Module): void {
  const { edits, addresses } = injector;
  for (const [{ item }, placements] of groupBy(addresses.placements.get(module)!, ({ leaf }) => leaf)) {
    if (item.kind !== 'instantiation') continue;
    const path = (placement: Placement): string =>
      injector.own(`.fs_path(`) + `${addresses.pathText(module, placement)})`;
    nameParameters(injector, item);
    const given = item.parameters.filter(({ name, value }) => name ?? value);
    const head = `${edits.copy(item.module.span)} #(${given.map(({ span }) => `${edits.copy(span)}, `).join('')}`;
    // Each instance needs a list of its own.
    for (const placement of placements.slice(1)) {
      edits.replace(tokenAt(placement.syntax.span.firstToken - 1), `; ${head}${path(placement)}) `);
    }
    if (placements.length > 1) injector.beside(placements[0].leaf);
    addParameter(injector, item, given.at(-1), path(placements[0]));
  }
}

/** Values by position would need all the positions before ours. */
function nameParameters({ edits, design }: Injector, item: Syntax.Instantiation): void {
  const names = parameterNames(design.unit.modules.find(({ name }) => name.text === item.module.text)!);
  item.parameters.forEach(({ name, value, span }, place) => {
    if (!name && value && place < names.length) edits.wrap(span, `.${spelled(names[place])}(`, ')');
    if (!name && !value && place > 0) edits.replace(tokenAt(span.firstToken - 1), '');
  });
}

function addParameter(
  { edits }: Injector,
  item: Syntax.Instantiation,
  last: Syntax.Connection | undefined,
  text: string,
): void {
  const next = item.module.span.endToken;
  if (edits.tokens.kind(next) !== '#') return edits.append(next - 1, ` #(${text})`);
  if (!last) return edits.append(next + 1, text);
  edits.append(last.span.endToken - 1, `, ${text}`);
  if (edits.tokens.kind(next + 1) !== '(') edits.wrap(last.span, '(', ')');
}

/** Comes after everything that is added to the loops' bodies. */
export function numberPasses({ edits, addresses }: Injector, module: Syntax.Module): void {
  // Inner loops first, as later edits go outside.
  for (const loop of [...addresses.outlines.get(module)!.loops.values()].reverse()) {
    for (const { body, variable } of loop.syntax) {
      const text = addresses.passDeclaration(module, loop, edits.spelling(variable.span.firstToken));
      if (body.bare) edits.wrap(body.span, `begin ${text} `, ' end');
      else {
        const begin = edits.find('begin', body.span.firstToken);
        edits.append(edits.tokens.kind(begin + 1) === ':' ? begin + 2 : begin, ` ${text}`);
      }
    }
  }
}
