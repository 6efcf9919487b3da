// The end of each module: it reads `+fault=ID`, and if the fault is its own, works out the site, bit and value.
import type { ModuleInstance } from '../elaborate/design.js';
import { listFaults, type Site, STUCK_AT_0, STUCK_AT_1 } from '../faults/sites.js';
import { placeOf } from '../source/diagnostic.js';
import type * as Syntax from '../verilog/syntax.js';
import { groupBy, type Interval, withinText } from './collections.js';
import type { Injector } from './injector.js';
import type { Timing } from './processes.js';
import { firstBitOf } from './reads.js';

const BOTH = STUCK_AT_0 | STUCK_AT_1;
/** Of the end of an instance's name, which is where its indices are. */
const NAME_LENGTH = 512;

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
const faultsAt = (kinds: number): number => (kinds === BOTH ? 2 : Number(kinds > 0));

export class Decoder {
  private readonly ids = new Map<Site, Interval>();
  private readonly byInstance: ReadonlyMap<ModuleInstance, Site[]>;
  private readonly total: number;

  constructor(
    private readonly injector: Injector,
    private readonly timing: Timing,
    private readonly parameters: Readonly<Record<string, string>>,
  ) {
    let next = 0;
    for (const site of injector.table.sites) {
      const first = next;
      for (const kinds of site.stuck) next += faultsAt(kinds);
      this.ids.set(site, [first, next - 1]);
    }
    this.total = next;
    this.byInstance = groupBy(injector.table.sites, ({ region }) => region.instance);
  }

  /** What the buffers read. */
  variables({ module }: ModuleInstance): string {
    const cleared = this.injector.macros.use(['CLEARED']);
    const early = this.timing.clocks.has(module) ? ', fs_early' : '';
    return this.injector.own(`integer fs_site ${cleared}, fs_bit; reg fs_value${early};`);
  }

  lines(instances: readonly ModuleInstance[]): string[] {
    const own = (lines: string[]): string[] => lines.map((line) => this.injector.own(line));
    const { module, parent } = instances[0];
    const faulty = instances.filter((instance) => this.byInstance.has(instance));
    const tables = [...groupBy(faulty, (instance) => this.rows(instance).join('\n'))];
    const clocks = [...(this.timing.clocks.get(module) ?? [])].map((site) => this.ids.get(site)!);
    const guarded = this.timing.clocks.has(module);
    const late = faulty.some((instance) => this.byInstance.get(instance)!.some((site) => this.timing.resets.has(site)));
    const indexed = faulty.some((instance) => this.indicesOf(instance) !== '');
    return [
      ...own(['integer fs_id, fs_table, fs_nth;', 'reg [98:0] fs_row;']),
      ...own(indexed ? [`reg [8*${NAME_LENGTH}-1:0] fs_name, fs_indices;`] : []),
      ...(parent ? [] : this.expectedParameters(module).map(({ declaration }) => declaration)),
      ...own(guarded ? ['always @(fs_id) fs_early <= 0;'] : []),
      ...own(late ? ['`ifdef VERILATOR', 'always @(fs_id) if (fs_row[2]) fs_site <= fs_row[66:35];', '`endif'] : []),
      ...own([
        'initial begin',
        '  fs_row = 0;',
        ...(guarded ? ['  `ifdef VERILATOR fs_early = 1; `endif'] : []),
        '  if ($value$plusargs("fault=%d", fs_id)) begin',
      ]),
      ...indented(
        indented([
          ...(parent ? [] : this.checks(module)),
          ...own(clocks.length > 0 ? [`if (fs_path != 0 && (${withinText('fs_id', clocks)})) fs_early = 1;`] : []),
          ...own([...(indexed ? INDICES : []), 'fs_table = 0;']),
          ...tables.flatMap(([, same], table) => same.map((instance) => this.claim(instance, table + 1))),
          ...tables.flatMap(([rows], table) => [
            ...own([`if (fs_table == ${table + 1}) begin`]),
            ...indented(rows.split('\n')),
            'end',
          ]),
          ...own(['if (fs_table != 0) begin', ...indented(choice(late)), 'end']),
        ]),
      ),
      '  end',
      'end',
    ];
  }

  private claim(instance: ModuleInstance, table: number): string {
    const { injector } = this;
    const sites = this.byInstance.get(instance)!;
    const [first, last] = [this.ids.get(sites[0])![0], this.ids.get(sites.at(-1)!)![1]];
    const indices = this.indicesOf(instance);
    const element = indices && ` && fs_indices[${8 * indices.length - 1}:0] == "${indices}"`;
    const condition = `${withinText('fs_id', [[first, last]])} && fs_path == ${injector.addresses.path(instance)}${element}`;
    return `${injector.own(`if (${condition}) begin fs_table = ${table}; fs_nth = fs_id - ${first}; end`)} // ${remark(instance.path)}`;
  }

  /** The indices in an instance's name, from the outermost array of instances on. Only they tell its elements apart. */
  private indicesOf(instance: ModuleInstance): string {
    let from = instance.path.length;
    for (let at = instance; at.parent; at = at.parent)
      if (this.injector.addresses.isElement(at)) from = at.parent.path.length;
    return (instance.path.slice(from).match(/\[-?\d+\]/g) ?? []).join('');
  }

  /** One for each run of bits that have the same faults. The last that applies is the one. */
  private rows(instance: ModuleInstance): string[] {
    const { injector } = this;
    let nth = 0;
    return this.byInstance.get(instance)!.flatMap((site) => {
      const [key, low] = [injector.addresses.key(site), site.kind === 'read' ? firstBitOf(site) : 0];
      const rows: string[] = [];
      site.stuck.forEach((kinds, bit) => {
        if (kinds && kinds !== site.stuck[bit - 1]) {
          const flags = `3'b${Number(this.timing.resets.has(site))}${kinds.toString(2).padStart(2, '0')}`;
          rows.push(
            injector.own(`if (fs_nth >= ${nth}) fs_row = {32'd${nth}, 32'd${key}, 32'd${low + bit}, ${flags}};`),
          );
        }
        nth += faultsAt(kinds);
      });
      const [{ site: name }] = listFaults([{ ...site, stuck: site.stuck.slice(0, site.stuck.findIndex(Boolean) + 1) }]);
      return rows.with(0, `${rows[0]} // line ${placeOf(site.span).line}: ${site.kind} ${name}`);
    });
  }

  /** Fault numbers hold for the parameters that the design was injected with, and a testbench may set others. */
  private expectedParameters({
    parameters,
    items,
  }: Syntax.Module): { name: string; expected: string; declaration: string }[] {
    const { edits } = this.injector;
    return (parameters ?? items).flatMap((item) => {
      if (item.kind !== 'parameter' || item.local) return [];
      return item.declarators.flatMap(({ name, value, unpacked }) => {
        if (unpacked.length > 0 || item.type.kind === 'stringType' || item.type.kind === 'enum') return [];
        const expected = this.injector.own(`fs_parameter${name.span.firstToken}`);
        const text = Object.hasOwn(this.parameters, name.text) ? this.parameters[name.text] : edits.copy(value!.span);
        const declaration = ['localparam', edits.copy(item.type.span), expected, `= ${text};`]
          .filter(Boolean)
          .join(' ');
        return { name: edits.spelling(name.span.firstToken), expected, declaration };
      });
    });
  }

  private checks(top: Syntax.Module): string[] {
    const unknown = `$display("faultsmith: error: +fault needs a number from 0 to ${this.total - 1}")`;
    return [
      this.injector.own(`if ((fs_id < ${this.total}) !== 1'b1) begin ${unknown}; $finish; end`),
      ...this.expectedParameters(top).map(({ name, expected }) => {
        const warning = `faultsmith: warning: faults were numbered for another value of ${name.replace(/[\\"%]/g, '').trim()}`;
        return `if (${name} != ${expected}) $display("${warning}");`;
      }),
    ];
  }
}

/** Simulators act on comments that start with their name. */
const remark = (path: string): string => `in ${path}`;

/** Keeps the brackets of the instance's own name and what is in them, since simulators name unnamed blocks differently. */
const INDICES = [
  '$sformat(fs_name, "%m");',
  'fs_indices = 0;',
  'fs_table = 0;',
  `for (fs_nth = ${NAME_LENGTH - 1}; fs_nth >= 0; fs_nth = fs_nth - 1) begin`,
  '  if (fs_name[8*fs_nth +: 8] == "[") fs_table = 1;',
  '  if (fs_table == 1) fs_indices = {fs_indices, fs_name[8*fs_nth +: 8]};',
  '  if (fs_name[8*fs_nth +: 8] == "]") fs_table = 0;',
  'end',
];

/** A row is: its first fault, its site, its first bit, whether it is in front of a reset, and the values it sticks at. */
const choice = (late: boolean): string[] => [
  'fs_nth = fs_nth - fs_row[98:67];',
  'fs_bit = fs_row[34:3] + (&fs_row[1:0] ? fs_nth / 2 : fs_nth);',
  'fs_value = &fs_row[1:0] ? fs_nth[0] : fs_row[1];',
  // Verilator sees no edge in what an `initial` block does, so there a stuck reset comes on just after.
  `${late ? '`ifdef VERILATOR if (!fs_row[2]) `endif ' : ''}fs_site = fs_row[66:35];`,
];
