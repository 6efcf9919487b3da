import { BarChart, LineChart, ScatterChart, TreemapChart } from 'echarts/charts';
import { GridComponent, LegendComponent, TooltipComponent } from 'echarts/components';
import { type EChartsCoreOption, type EChartsType, init, use } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';
import { element } from './dom.js';

use([BarChart, LineChart, ScatterChart, TreemapChart, GridComponent, LegendComponent, TooltipComponent, SVGRenderer]);

const MUTED = '#667085';

export const AXIS = {
  axisLine: { lineStyle: { color: '#cfd5de' } },
  axisTick: { show: false },
  axisLabel: { color: MUTED },
  nameTextStyle: { color: MUTED },
  splitLine: { lineStyle: { color: '#eef0f4' } },
};

export const PERCENT_AXIS = {
  ...AXIS,
  type: 'value',
  min: 0,
  max: 100,
  axisLabel: { color: MUTED, formatter: '{value}%' },
};

export const LEGEND = { top: 4, icon: 'roundRect', itemWidth: 12, itemHeight: 8, textStyle: { color: MUTED } };

/** An element rather than a string, which ECharts would read as HTML. */
export function tooltip(title: string, lines: readonly string[]): HTMLElement {
  return element('div', {}, element('strong', {}, title), ...lines.map((line) => element('div', {}, line)));
}

export class Chart {
  readonly root = element('div', { class: 'chart' });
  private instance: EChartsType | undefined;

  constructor(private readonly onClick?: (item: unknown) => void) {}

  /** The root must be in the document by now, since ECharts measures it. */
  draw(option: EChartsCoreOption, height: number): void {
    this.root.style.height = `${height}px`;
    this.instance ??= this.create();
    this.instance.resize();
    const textStyle = { fontFamily: getComputedStyle(this.root).fontFamily };
    this.instance.setOption({ animation: false, textStyle, ...option }, { notMerge: true });
  }

  private create(): EChartsType {
    const instance = init(this.root, null, { renderer: 'svg' });
    instance.on('click', ({ data }) => this.onClick?.(data));
    new ResizeObserver(() => instance.resize()).observe(this.root);
    return instance;
  }
}
