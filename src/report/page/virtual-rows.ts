import { element } from './dom.js';

/** Browsers cap the height of an element; beyond this a pixel of scrolling is more than a pixel of rows. */
const MAX_HEIGHT = 8_000_000;

/** A scrolling table that holds only the rows in view, so that its speed does not depend on its length. */
export class VirtualRows {
  readonly root: HTMLElement;
  private readonly track: HTMLElement;
  private readonly body = element('tbody');
  private count = 0;

  constructor(
    private readonly row: (index: number) => HTMLElement,
    private readonly visible: number,
    private readonly rowHeight: number,
    { widths, head }: { widths: readonly string[]; head?: HTMLElement },
  ) {
    const columns = element('colgroup', {}, ...widths.map((width) => element('col', { style: `width:${width}` })));
    const table = element('table', {}, columns, head && element('thead', {}, head), this.body);
    this.track = element('div', {}, table);
    const style = `--row:${rowHeight}px;height:${(visible + (head ? 1 : 0)) * rowHeight}px`;
    this.root = element('div', { class: 'virtual', tabindex: '0', style }, this.track);
    this.root.addEventListener('scroll', () => this.draw());
  }

  /** Shows `count` rows, with row `centre` in view. */
  show(count: number, centre = 0): void {
    this.count = count;
    this.track.style.height = `calc(100% + ${this.hidden() * this.step()}px)`;
    this.root.scrollTop = Math.max(0, centre - (this.visible >> 1)) * this.step();
    this.draw();
  }

  draw(): void {
    const first = Math.max(0, Math.min(this.hidden(), Math.round(this.root.scrollTop / this.step())));
    const length = Math.min(this.visible, this.count);
    this.body.replaceChildren(...Array.from({ length }, (_, offset) => this.row(first + offset)));
  }

  private hidden(): number {
    return Math.max(0, this.count - this.visible);
  }

  private step(): number {
    return Math.min(this.rowHeight, MAX_HEIGHT / this.hidden());
  }
}
