import type { EChartsCoreOption } from 'echarts/core';
import { Status } from '../../project/status.js';
import { formatCount, formatPercent, plural } from '../summary.js';
import { tooltip } from './chart.js';
import { element } from './dom.js';
import { COVERAGE_SCALE, coverageColour, STATUS_STYLES } from './palette.js';
import { coverageOf, type Run, simulated, sumTallies, type Tally } from './run.js';

interface Tile {
  readonly name: string;
  readonly instance: number;
  readonly tally: Tally;
  readonly value: number;
  readonly itemStyle: object;
  readonly label: object;
  readonly children?: readonly Tile[];
}

/** Frames alternate in shade by depth, so that the nesting shows. */
const FRAMES = ['#f1f4f8', '#d3dae5', '#eef1f6', '#c6cfdd'];
/** Below this coverage a tile is dark, and its label white. */
const DARK_BELOW = 35;

function leaf(name: string, instance: number, tally: Tally): Tile {
  const coverage = simulated(tally) > 0 ? coverageOf(tally) : undefined;
  const itemStyle = {
    color: coverage === undefined ? STATUS_STYLES[Status.NotSimulated].colour : coverageColour(coverage),
  };
  const label = { color: (coverage ?? 100) < DARK_BELOW ? 'white' : '#101828' };
  return { name, instance, tally, value: simulated(tally) + tally[Status.NotSimulated], itemStyle, label };
}

function frame(name: string, instance: number, children: readonly Tile[], depth: number): Tile {
  const itemStyle = { borderColor: FRAMES[depth % FRAMES.length], borderWidth: 4, gapWidth: 4, borderRadius: 4 };
  return { ...leaf(name, instance, sumTallies(children.map(({ tally }) => tally))), itemStyle, children };
}

function tiles(run: Run, tallies: readonly Tally[]): Tile[] {
  const childrenOf = run.instances.map((): number[] => []);
  const roots: number[] = [];
  run.instances.forEach(({ parent }, index) => (parent < 0 ? roots : childrenOf[parent]).push(index));
  const build = (index: number, depth: number): Tile => {
    const { path, parent } = run.instances[index];
    const name = parent < 0 ? path : path.slice(run.instances[parent].path.length + 1);
    const children = childrenOf[index].map((child) => build(child, depth + 1)).filter(({ value }) => value > 0);
    if (children.length === 0) return leaf(name, index, tallies[index]);
    return frame(name, index, [...children, leaf('own logic', index, tallies[index])], depth);
  };
  return roots.map((root) => build(root, 0));
}

const coverageText = (tally: Tally): string => (simulated(tally) ? formatPercent(coverageOf(tally)) : 'not sampled');

/** The design as nested tiles: area is faults, colour is coverage. */
export function hierarchyMap(run: Run, tallies: readonly Tally[]): EChartsCoreOption {
  // ECharts adds a root of its own, which has no tally.
  const caption =
    (separator: string) =>
    ({ data: { name, tally } }: { data: Partial<Tile> }): string =>
      tally ? `${name}${separator}${coverageText(tally)}` : '';
  const describe = ({ data: { instance, tally } }: { data: Partial<Tile> }): HTMLElement | string => {
    if (instance === undefined || !tally) return '';
    const { path, module } = run.instances[instance];
    const counts = `${formatCount(tally[Status.Detected])} of ${plural(simulated(tally), 'fault')} detected`;
    return tooltip(path, [`module ${module}`, `${coverageText(tally)}: ${counts}`]);
  };
  const series = {
    type: 'treemap',
    ...{ left: 0, right: 0, top: 0, bottom: 0 },
    roam: false,
    nodeClick: false,
    breadcrumb: { show: false },
    label: { lineHeight: 17, formatter: caption('\n') },
    upperLabel: { show: true, height: 24, color: '#344054', fontWeight: 600, formatter: caption('  ') },
    emphasis: { disabled: true },
    levels: [{ upperLabel: { show: false } }],
    data: tiles(run, tallies),
  };
  return { tooltip: { formatter: describe }, series: [series] };
}

export function coverageLegend(): HTMLElement {
  const stops = COVERAGE_SCALE.map(([at]) => `${coverageColour(at)} ${at}%`).join(',');
  const ramp = element('i', { style: `background:linear-gradient(90deg,${stops})` });
  return element('span', { class: 'scale' }, '0%', ramp, '100%');
}
