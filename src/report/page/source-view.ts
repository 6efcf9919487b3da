import { Status } from '../../project/status.js';
import type { PageFile } from '../page-data.js';
import { formatCount, plural } from '../summary.js';
import { button, type Child, element, hint, panel } from './dom.js';
import { highlightLines, type Piece } from './highlight.js';
import { faultsByLine, type Miss, misses } from './line-faults.js';
import { coverageMeter, STATUS_STYLES, statusBadge } from './palette.js';
import { baseName, coverageOf, emptyTally, isUndetected, type Run, simulated, type Tally, tallyBy } from './run.js';
import { VirtualRows } from './virtual-rows.js';

const MAX_NOTED = 4;
const MAX_DETAILED = 100;

const missedCount = (tally: Tally): number => simulated(tally) - tally[Status.Detected];

/** The user's files, each line with what it leaves undetected and why. */
export class SourceView {
  readonly root: HTMLElement;
  private readonly fileList = element('div', { class: 'files' });
  private readonly detail = element('div', { class: 'detail' });
  private readonly rows = new VirtualRows((index) => this.row(index + 1), 24, 21, {
    widths: ['62px', '90px', 'auto', '36%'],
  });
  private readonly fileButtons = new Map<number, HTMLElement>();
  private file = -1;
  private lines: Piece[][] = [];
  private faults = new Map<number, number[]>();
  /** One line can hold a whole multiplier, so its faults are grouped only once. */
  private readonly missed = new Map<number, Miss[]>();
  private selected = 0;

  constructor(
    private run: Run,
    private readonly files: readonly PageFile[],
    private readonly onList: (place: string) => void,
  ) {
    const tools = [
      hint('Next to each line: faults detected, of those on it'),
      button({ class: 'action' }, () => this.step(-1), 'Previous undetected'),
      button({ class: 'action' }, () => this.step(1), 'Next undetected'),
    ];
    const code = element('div', { class: 'code' }, this.rows.root, this.detail);
    this.root = panel('Annotated source', tools, element('div', { class: 'source' }, this.fileList, code));
  }

  show(run: Run): void {
    this.run = run;
    const listed = tallyBy(run, run.file, this.files.length)
      .map((tally, file) => ({ tally, file }))
      .filter(({ tally }) => tally.some((count) => count > 0))
      .sort((a, b) => missedCount(b.tally) - missedCount(a.tally));
    this.fileButtons.clear();
    for (const { tally, file } of listed) this.fileButtons.set(file, this.fileButton(file, tally));
    this.fileList.replaceChildren(...this.fileButtons.values());
    this.root.hidden = listed.length === 0;
    if (listed.length > 0) this.browse(listed[0].file);
  }

  follow(fault: number): void {
    this.open(this.run.file[fault]);
    this.goTo(this.run.line[fault]);
    this.root.scrollIntoView();
  }

  private fileButton(file: number, tally: Tally): HTMLElement {
    const { path } = this.files[file];
    const meter = simulated(tally) > 0 && coverageMeter(coverageOf(tally));
    return button({ title: path }, () => this.browse(file), element('b', {}, baseName(path)), meter);
  }

  private browse(file: number): void {
    this.open(file);
    this.goTo(this.undetectedLines()[0] ?? 1);
  }

  private open(file: number): void {
    if (file !== this.file) this.lines = highlightLines(this.files[file]);
    this.file = file;
    this.faults = faultsByLine(this.run, file);
    this.missed.clear();
    for (const [index, node] of this.fileButtons) node.ariaCurrent = String(index === file);
  }

  private undetectedLines(): number[] {
    const lines = [...this.faults].filter(([, faults]) => faults.some((fault) => isUndetected(this.run.status[fault])));
    return lines.map(([line]) => line).sort((a, b) => a - b);
  }

  private step(direction: 1 | -1): void {
    const lines = direction > 0 ? this.undetectedLines() : this.undetectedLines().reverse();
    if (lines.length > 0) this.goTo(lines.find((line) => (line - this.selected) * direction > 0) ?? lines[0]);
  }

  private goTo(line: number): void {
    this.select(line);
    this.rows.show(this.lines.length, line - 1);
  }

  private select(line: number): void {
    this.selected = line;
    const faults = this.faults.get(line) ?? [];
    const tally = this.tally(faults);
    const counts = `${formatCount(tally[Status.Detected])} of ${plural(simulated(tally), 'fault')} detected`;
    const { path } = this.files[this.file];
    const list =
      faults.length > 0 && button({ class: 'link' }, () => this.onList(`${baseName(path)}:${line}`), 'List them all');
    const title = element(
      'h4',
      {},
      `${path}:${line}`,
      hint(faults.length > 0 ? counts : 'No faults on this line'),
      list,
    );
    const rows = this.missesOn(line).slice(0, MAX_DETAILED);
    const entries = rows.map(({ status, instance, text }) => {
      const cells = [statusBadge(status), text, this.run.instances[instance].path, STATUS_STYLES[status].meaning];
      return element('tr', {}, ...cells.map((cell) => element('td', {}, cell)));
    });
    this.detail.replaceChildren(title, element('pre', {}, ...this.code(line)), element('table', {}, ...entries));
  }

  private tally(faults: readonly number[]): Tally {
    const tally = emptyTally();
    for (const fault of faults) tally[this.run.status[fault]]++;
    return tally;
  }

  private missesOn(line: number): Miss[] {
    if (!this.missed.has(line)) this.missed.set(line, misses(this.run, this.faults.get(line) ?? []));
    return this.missed.get(line)!;
  }

  private code(line: number): Child[] {
    return (this.lines[line - 1] ?? []).map(({ text, kind }) => (kind ? element('span', { class: kind }, text) : text));
  }

  private note(line: number, tally: Tally): Child[] {
    const causes = tally.map(
      (count, status) =>
        count > 0 &&
        isUndetected(status) &&
        statusBadge(status, `${formatCount(count)} ${STATUS_STYLES[status].label}`),
    );
    const texts = new Set(
      this.missesOn(line)
        .slice(0, MAX_NOTED)
        .map(({ text }) => text),
    );
    return [...causes, [...texts].join('; ')];
  }

  private row(line: number): HTMLElement {
    const faults = this.faults.get(line) ?? [];
    const tally = this.tally(faults);
    const [detected, total] = [tally[Status.Detected], simulated(tally)];
    const verdict = total === 0 ? 'plain' : detected === total ? 'all' : detected > 0 ? 'some' : 'none';
    const row = element(
      'tr',
      { class: verdict, 'aria-selected': String(line === this.selected) },
      element('td', {}, String(line)),
      element('td', {}, total > 0 && `${detected}/${total}`),
      element('td', { colspan: detected < total ? '1' : '2' }, ...this.code(line)),
      detected < total && element('td', {}, ...this.note(line, tally)),
    );
    row.addEventListener('click', () => {
      this.select(line);
      for (const other of row.parentElement?.children ?? []) other.ariaSelected = String(other === row);
    });
    return row;
  }
}
