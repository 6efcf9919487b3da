import type { EChartsCoreOption } from 'echarts/core';
import { Status } from '../../project/status.js';
import type { Versus } from '../page-data.js';
import { formatCell, formatCount } from '../summary.js';
import { AXIS, LEGEND, PERCENT_AXIS, tooltip } from './chart.js';
import { seriesColour, STATUS_STYLES } from './palette.js';
import { type Run, shortPath, simulated, type Tally } from './run.js';

const MAX_MISSED_ROWS = 12;
export const MAX_VERSUS_ROWS = 40;
const SYMBOLS = ['diamond', 'circle', 'triangle', 'rect'];
const GRID = { left: 16, right: 32, top: 40, bottom: 28, outerBoundsMode: 'same' };

function instanceAxis(paths: readonly string[]): object {
  const formatter = (path: string): string => shortPath(path).replace(/^.+(.{27})$/, '…$1');
  return { ...AXIS, type: 'category', inverse: true, data: paths, axisLabel: { color: '#344054', formatter } };
}

/** The instances with the most undetected faults, split by cause. */
export function missedByInstance(run: Run, tallies: readonly Tally[]): EChartsCoreOption {
  const rows = tallies
    .map((tally, index) => ({ tally, index, missed: simulated(tally) - tally[Status.Detected] }))
    .filter(({ missed }) => missed > 0)
    .sort((a, b) => b.missed - a.missed)
    .slice(0, MAX_MISSED_ROWS);
  const causes = [Status.Potential, Status.NotObserved, Status.NotExcited, Status.NotExecuted, Status.Untestable];
  return {
    grid: GRID,
    legend: LEGEND,
    tooltip: { trigger: 'axis', axisPointer: { type: 'shadow' }, valueFormatter: formatCount },
    xAxis: { ...AXIS, type: 'value', minInterval: 1 },
    yAxis: instanceAxis(rows.map(({ index }) => run.instances[index].path)),
    series: causes
      .filter((status) => rows.some(({ tally }) => tally[status] > 0))
      .map((status) => ({
        name: STATUS_STYLES[status].label,
        color: STATUS_STYLES[status].colour,
        type: 'bar',
        stack: 'missed',
        barMaxWidth: 18,
        data: rows.map(({ tally, index }) => ({ value: tally[status], instance: index })),
      })),
  };
}

/** The gate figure is a bar, and each other figure a mark that should lie at its end. */
export function versusGates({ series, rows: all }: Versus): EChartsCoreOption {
  const rows = all.slice(0, MAX_VERSUS_ROWS);
  const describe = ([{ dataIndex }]: { dataIndex: number }[]): HTMLElement => {
    const { instance, values } = rows[dataIndex];
    const lines = series.map((name, index) => `${name}: ${formatCell(values[index], 'percent')}`);
    return tooltip(instance, lines);
  };
  return {
    grid: GRID,
    legend: { ...LEGEND, icon: undefined, itemHeight: 10 },
    tooltip: { trigger: 'axis', axisPointer: { type: 'shadow' }, formatter: describe },
    xAxis: PERCENT_AXIS,
    yAxis: instanceAxis(rows.map(({ instance }) => instance)),
    series: series.map((name, index) => ({
      name,
      data: rows.map(({ values }) => values[index]),
      ...(index === 0
        ? { type: 'bar', barMaxWidth: 14, color: '#c3ccda' }
        : {
            type: 'scatter',
            symbol: SYMBOLS[index - 1],
            symbolSize: index === 1 ? 14 : 9,
            z: index === 1 ? 4 : 3,
            color: seriesColour(name),
          }),
    })),
  };
}
