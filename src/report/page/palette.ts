import { element } from './dom.js';
import { Status } from '../../project/status.js';
import type { PageFaults } from '../page-data.js';
import { formatPercent } from '../summary.js';

interface StatusStyle {
  label: string;
  colour: string;
  meaning: string;
}

/** Indexed by `Status`. */
export const STATUS_STYLES: readonly StatusStyle[] = [
  { label: 'detected', colour: '#2a9d8f', meaning: 'An output differed from the fault-free one.' },
  { label: 'potential', colour: '#5b8def', meaning: 'An output was unknown where the fault-free one was known.' },
  { label: 'not observed', colour: '#e9b949', meaning: 'The fault changed a value, but no output showed it.' },
  { label: 'not excited', colour: '#ee8446', meaning: 'The bit never took the value opposite to the stuck one.' },
  { label: 'not executed', colour: '#c9424f', meaning: 'Its statement never ran.' },
  { label: 'untestable', colour: '#8c96a5', meaning: 'No test can detect it: the logic is unused, tied or blocked.' },
  { label: 'latent', colour: '#e9b949', meaning: 'No output showed it, but a flip-flop was still wrong at the end.' },
  { label: 'masked', colour: '#2a9d8f', meaning: 'No output showed it, and it left no trace.' },
  { label: 'not simulated', colour: '#d5dae1', meaning: 'It was not in the sample.' },
];

/** All faults of a page are of one type. */
export function styleFor(type: PageFaults['type']): void {
  if (type === 'seu') Object.assign(STATUS_STYLES[Status.Detected], { label: 'failing', colour: '#c9424f' });
  if (type === 'transition') STATUS_STYLES[Status.NotExcited].meaning = 'The bit never made the slow change.';
}

const SERIES_COLOURS: Record<string, string> = {
  gate: '#22344f',
  estimate: '#2a9d8f',
  structural: '#5b8def',
  variable: '#ee8446',
  statement: '#a56cc1',
};

export const seriesColour = (name: string): string => SERIES_COLOURS[name] ?? SERIES_COLOURS.gate;

/** Most of the range lies above 50%, where designs differ. It ends in blue-green, which the colour-blind can tell from red. */
export const COVERAGE_SCALE: readonly (readonly [number, readonly number[]])[] = [
  [0, [201, 66, 79]],
  [50, [238, 132, 70]],
  [75, [233, 185, 73]],
  [90, [150, 190, 120]],
  [100, [42, 157, 143]],
];

export function coverageColour(percent: number): string {
  const upper = Math.max(
    1,
    COVERAGE_SCALE.findIndex(([at]) => at >= Math.min(percent, 100)),
  );
  const [[from, low], [to, high]] = [COVERAGE_SCALE[upper - 1], COVERAGE_SCALE[upper]];
  const share = (percent - from) / (to - from);
  return `rgb(${low.map((channel, index) => Math.round(channel + (high[index] - channel) * share)).join(',')})`;
}

export function statusBadge(status: number, text: string = STATUS_STYLES[status].label): HTMLElement {
  const { colour, meaning } = STATUS_STYLES[status];
  return element('span', { class: 'status', style: `--colour:${colour}`, title: meaning }, text);
}

export function coverageMeter(percent: number): HTMLElement {
  const fill = element('i', { style: `width:${percent}%;background:${coverageColour(percent)}` });
  return element('span', { class: 'meter' }, element('span', {}, fill), formatPercent(percent));
}
