import type { Fault, NamedDesign } from '../faults/fault.js';
import { Status } from '../project/status.js';
import { Catalogue, type Member, plainPath } from './catalogue.js';
import type { ListFormat } from './entry.js';

/** Only those of Z01X's built-in statuses that say no more than we know. */
const Z01X_STATUSES: Record<Status, string> = {
  [Status.Detected]: 'DD',
  [Status.Potential]: 'PD',
  [Status.NotObserved]: 'NO',
  [Status.NotExcited]: 'NC',
  [Status.NotExecuted]: 'NC',
  [Status.Untestable]: 'UR',
  [Status.NotSimulated]: 'NA',
  [Status.Latent]: 'NO',
  [Status.Masked]: 'NO',
};

/** Whether a reader would take this name for another fault as well, or instead. */
const isAmbiguous = (catalogue: Catalogue, name: string, format: ListFormat, { stuck, fault }: Member): boolean =>
  catalogue.named(name, format).some((other) => other.stuck === stuck && other.fault !== fault);

/** `design` has all of its faults, and `faults` are some of them. */
export function* hopeList(design: NamedDesign, faults: readonly Fault[]): Generator<string> {
  const catalogue = new Catalogue(design);
  for (const { id, stuck } of faults) {
    const [own] = catalogue.classOf(id);
    // HOPE must be able to read the list of a .bench netlist. There, two pins of one name are interchangeable.
    const isBenchBranch = own.site.includes('->');
    const mark = !isBenchBranch && isAmbiguous(catalogue, own.nets, 'hope', own) ? `->@${id}` : '';
    yield `${own.nets}${mark} /${stuck}\n`;
  }
}

/** As `hopeList`. Each fault is followed by its equivalents. `scope` stands for the top module. */
export function* z01xList(
  design: NamedDesign,
  faults: readonly Fault[],
  status: ArrayLike<Status> = [],
  scope = plainPath(design.instances[0].path),
): Generator<string> {
  const catalogue = new Catalogue(design);
  const { type, names, faults: all } = design;
  const location = type === 'seu' ? 'FLOP' : names ? 'PORT' : 'VARI';
  yield 'FaultList {\n';
  for (const [index, { id, upset }] of faults.entries()) {
    for (const member of catalogue.classOf(upset ? id % all.length : id)) {
      const head = member.isOwn ? Z01X_STATUSES[status[index] ?? Status.NotSimulated] : '--';
      const kind = upset ? `~ (${upset.cycle})` : (type ? 'RF' : '01')[member.stuck];
      const path = plainPath(member.path);
      const mark = isAmbiguous(catalogue, path, 'z01x', member) ? ` (* "faultsmith"->id=${id}; *)` : '';
      yield `    ${head} ${kind} {${location} "${scope}.${path}"}${mark}\n`;
    }
  }
  yield '}\n';
}
