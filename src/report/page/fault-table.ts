import { Status } from '../../project/status.js';
import type { PageFile } from '../page-data.js';
import { formatCount, plural } from '../summary.js';
import { button, dropdown, element, panel, setOptions } from './dom.js';
import { instanceTest, queryTest } from './fault-filter.js';
import { sortableHead } from './overview.js';
import { STATUS_STYLES, statusBadge } from './palette.js';
import { baseName, effectText, effectTitle, isUndetected, type Run } from './run.js';
import { VirtualRows } from './virtual-rows.js';

const WIDTHS = ['90px', 'auto', 'auto', '70px', '100px', '150px', '110px', 'auto'];
const STATUS_GROUPS = ['Any status', 'Undetected'];

/** Each name's place in alphabetical order, so that sorting faults compares only numbers. */
function ranks(names: readonly string[]): Int32Array {
  const order = names.map((_, index) => index).sort((a, b) => (names[a] < names[b] ? -1 : 1));
  const rank = new Int32Array(names.length);
  order.forEach((name, place) => (rank[name] = place));
  return rank;
}

function sortKeys(run: Run, column: number): readonly number[] {
  const byName = (names: readonly string[], indices: readonly number[]): number[] => {
    const rank = ranks(names);
    return indices.map((index) => rank[index]);
  };
  const paths = run.instances.map(({ path }) => path);
  const keys = [
    () => run.id,
    () => byName(paths, run.instance),
    () => byName(run.siteNames, run.site),
    () => run.bit,
    () => run.stuck,
    () => run.status,
    () => run.cycle,
    () => run.file.map((file, fault) => file * 2 ** 32 + run.line[fault]),
  ];
  return keys[column]();
}

export class FaultTable {
  readonly root: HTMLElement;
  private readonly query = element('input', {
    type: 'search',
    'aria-label': 'Filter faults',
    placeholder: 'Filter by site, instance, file:line or id',
  });
  private readonly status = dropdown('Status', [...STATUS_GROUPS, ...STATUS_STYLES.map(({ label }) => label)], () =>
    this.filter(),
  );
  private readonly instance = dropdown('Instance', [], () => this.filter());
  private readonly count = element('output', { class: 'hint' });
  private readonly rows: VirtualRows;
  private sorting = { column: 0, sign: 1 };
  private order: number[] = [];
  private shown: number[] = [];

  constructor(
    private run: Run,
    private readonly files: readonly PageFile[],
    private readonly onFollow: (fault: number) => void,
  ) {
    const titles = ['Id', 'Instance', 'Site', 'Bit', effectTitle(run), 'Status', 'First cycle', 'Source'];
    const [unfitFrom, unfitTo] =
      run.type === 'seu' ? [Status.NotObserved, Status.Untestable] : [Status.Latent, Status.Masked];
    for (let status = unfitFrom; status <= unfitTo; status++)
      this.status.options[STATUS_GROUPS.length + status].hidden = true;
    const head = sortableHead(titles, (column, sign) => {
      this.sorting = { column, sign };
      this.sort();
    });
    this.rows = new VirtualRows((index) => this.row(this.shown[index]), 16, 30, { widths: WIDTHS, head });
    this.query.addEventListener('input', () => this.filter());
    this.root = panel('Fault list', [this.count, this.query, this.status, this.instance], this.rows.root);
  }

  show(run: Run): void {
    this.run = run;
    setOptions(this.instance, ['Any instance', ...run.instances.map(({ path }) => path)]);
    this.sort();
  }

  /** Replaces the reader's filters, and brings the table into view. */
  pick({ status, instance, query = '' }: { status?: number; instance?: number; query?: string }): void {
    this.query.value = query;
    this.status.selectedIndex = status === undefined ? 0 : STATUS_GROUPS.length + status;
    this.instance.selectedIndex = instance === undefined ? 0 : instance + 1;
    this.filter();
    this.root.scrollIntoView();
  }

  private sort(): void {
    const { column, sign } = this.sorting;
    const keys = sortKeys(this.run, column);
    this.order = keys.map((_, fault) => fault).sort((a, b) => sign * (keys[a] - keys[b]));
    this.filter();
  }

  private filter(): void {
    const { run } = this;
    const choice = this.status.selectedIndex;
    const wanted = STATUS_STYLES.map(
      (_, status) => choice === 0 || (choice === 1 ? isUndetected(status) : choice === STATUS_GROUPS.length + status),
    );
    const inInstance = this.instance.selectedIndex > 0 ? instanceTest(run, this.instance.selectedIndex - 1) : undefined;
    const matches = queryTest(run, this.files, this.query.value);
    this.shown = this.order.filter(
      (fault) => wanted[run.status[fault]] && (!inInstance || inInstance(fault)) && matches(fault),
    );
    this.count.textContent = `${formatCount(this.shown.length)} of ${plural(this.order.length, 'fault')}`;
    this.rows.show(this.shown.length);
  }

  private row(fault: number): HTMLElement {
    const { run } = this;
    const name = (text: string): HTMLElement => element('td', { title: text }, text);
    const file = this.files[run.file[fault]];
    const place = file && `${baseName(file.path)}:${run.line[fault]}`;
    return element(
      'tr',
      {},
      element('td', {}, String(run.id[fault])),
      name(run.instances[run.instance[fault]].path),
      name(run.siteNames[run.site[fault]]),
      element('td', {}, String(run.bit[fault])),
      element('td', {}, effectText(run, fault)),
      element('td', {}, statusBadge(run.status[fault])),
      element('td', {}, run.cycle[fault] >= 0 && formatCount(run.cycle[fault])),
      element(
        'td',
        {},
        place && (run.type === 'seu' ? place : button({ class: 'link' }, () => this.onFollow(fault), place)),
      ),
    );
  }
}
