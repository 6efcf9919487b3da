import type { EChartsCoreOption } from 'echarts/core';
import type { Curve, SearchPoint } from '../page-data.js';
import { formatCount, formatPercent } from '../summary.js';
import { AXIS, LEGEND, PERCENT_AXIS } from './chart.js';
import { seriesColour } from './palette.js';

const GRID = { left: 56, right: 32, top: 40, bottom: 52 };
const BOTTOM_AXIS = { ...AXIS, nameLocation: 'middle', nameGap: 28, max: 'dataMax' };

export function coverageCurves(curves: readonly Curve[], logarithmic: boolean): EChartsCoreOption {
  return {
    grid: GRID,
    legend: LEGEND,
    tooltip: { trigger: 'axis', valueFormatter: formatPercent, axisPointer: { label: { precision: 0 } } },
    xAxis: { ...BOTTOM_AXIS, name: 'Cycles', type: logarithmic ? 'log' : 'value', minInterval: 1 },
    yAxis: PERCENT_AXIS,
    series: curves.map(({ name, points }) => ({
      name,
      type: 'line',
      showSymbol: false,
      z: name === 'estimate' ? 4 : 3,
      color: seriesColour(name),
      lineStyle: { width: name === 'gate' ? 4 : 2, type: name === 'estimate' ? 'dashed' : 'solid' },
      areaStyle: curves.length === 1 ? { opacity: 0.08 } : undefined,
      data: logarithmic ? points.filter(([cycles]) => cycles > 0) : points,
    })),
  };
}

export function searchCurves(search: readonly SearchPoint[]): EChartsCoreOption {
  const line = { type: 'line', step: 'end', showSymbol: false };
  return {
    grid: { ...GRID, right: 64 },
    legend: LEGEND,
    tooltip: { trigger: 'axis' },
    xAxis: { ...BOTTOM_AXIS, name: 'Seconds of search', type: 'value' },
    yAxis: [PERCENT_AXIS, { ...AXIS, type: 'value', splitLine: { show: false } }],
    series: [
      {
        ...line,
        name: 'coverage',
        color: seriesColour('estimate'),
        areaStyle: { opacity: 0.08 },
        tooltip: { valueFormatter: formatPercent },
        data: search.map(({ seconds, coverage }) => [seconds, coverage]),
      },
      {
        ...line,
        name: 'program cycles (right axis)',
        color: seriesColour('gate'),
        yAxisIndex: 1,
        tooltip: { valueFormatter: formatCount },
        data: search.map(({ seconds, cycles }) => [seconds, cycles]),
      },
    ],
  };
}
