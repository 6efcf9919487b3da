import type { PageData, PageTest } from '../page-data.js';
import { Chart } from './chart.js';
import { coverageCurves, searchCurves } from './curves.js';
import { type Child, dropdown, element, hint, panel } from './dom.js';
import { FaultTable } from './fault-table.js';
import { coverageLegend, hierarchyMap } from './hierarchy.js';
import { MAX_VERSUS_ROWS, missedByInstance, versusGates } from './module-charts.js';
import { figures, masthead, statusBreakdown, tablePanel } from './overview.js';
import { styleFor } from './palette.js';
import { type Run, sumTallies, tallyBy } from './run.js';
import { SourceView } from './source-view.js';
import './layout.css';
import './tables.css';
import './source.css';

const data = JSON.parse(document.getElementById('data')?.textContent ?? '') as PageData;
const [{ type }] = data.faultLists;
styleFor(type);

const testNames = data.tests.map(({ name }) => name);
const models = data.faultLists.map(({ model }) => model);
const testChoice = dropdown('Test', testNames, showRun);
const modelChoice = dropdown('Fault model', models, showRun);
const scaleChoice = dropdown('Scale of cycles', ['Linear', 'Logarithmic'], drawCurves);

const currentTest = (): PageTest => data.tests[testChoice.selectedIndex];
const currentRun = (): Run => ({
  ...data.faultLists[modelChoice.selectedIndex],
  ...currentTest().runs[modelChoice.selectedIndex],
});

const source = new SourceView(currentRun(), data.files, (query) => table.pick({ query }));
const table: FaultTable = new FaultTable(currentRun(), data.files, (fault) => source.follow(fault));
const pickInstance = (item: unknown): void => table.pick({ instance: (item as { instance?: number }).instance });
const breakdown = element('div', { class: 'breakdown' });
const breakdownModel = hint('');
const charts = {
  curves: new Chart(),
  missed: new Chart(pickInstance),
  versus: new Chart(),
  hierarchy: new Chart(pickInstance),
  search: new Chart(),
};

function drawCurves(): void {
  charts.curves.draw(coverageCurves(currentTest().curves, scaleChoice.selectedIndex === 1), 360);
}

function showRun(): void {
  const run = currentRun();
  const { versus } = currentTest();
  const tallies = tallyBy(run, run.instance, run.instances.length);
  breakdownModel.textContent = `${run.model} model`;
  breakdown.replaceChildren(...statusBreakdown(sumTallies(tallies), (status) => table.pick({ status })));
  if (type === 'seu') return table.show(run);
  drawCurves();
  charts.missed.draw(missedByInstance(run, tallies), 360);
  if (versus) charts.versus.draw(versusGates(versus), 90 + 26 * Math.min(versus.rows.length, MAX_VERSUS_ROWS));
  charts.hierarchy.draw(hierarchyMap(run, tallies), run.instances.length > 1 ? 440 : 120);
  source.show(run);
  table.show(run);
}

function programPanels(listing: string): Child[] {
  const lines = listing.split(/((?:[#;]|\/\/)(?: .*)?$)/m);
  const text = element('pre', { class: 'listing' });
  lines.forEach((part, index) => text.append(index % 2 ? element('span', { class: 'comment' }, part) : part));
  return [element('div', { class: 'pair' }, panel('Search', [], charts.search.root), panel('Listing', [], text))];
}

function sections(): [string, Child[]][] {
  const { versus } = currentTest();
  const versusTitle = versus?.series[0] === 'gate' ? 'RTL against gates' : 'RTL against estimated gate coverage';
  const cut = versus && versus.rows.length > MAX_VERSUS_ROWS && hint(`The ${MAX_VERSUS_ROWS} largest instances`);
  const pair = element(
    'div',
    { class: 'pair' },
    panel('Coverage over cycles', [scaleChoice], charts.curves.root),
    panel('Where most faults are missed', [], charts.missed.root),
  );
  const headlines = data.summary.tables
    .filter(({ headline }) => headline)
    .map(tablePanel)
    .reverse();
  const outcomes = panel('Faults by outcome', [breakdownModel], breakdown);
  // The other views are of coverage, which upsets do not have.
  if (type === 'seu') {
    return [
      ['Summary', [...figures(data.summary), outcomes]],
      ['Registers', headlines],
      ['Faults', [table.root]],
    ];
  }
  const mapTools = [hint('Area is faults; click a tile to list them'), coverageLegend()];
  const modules = [
    versus && panel(versusTitle, [cut], charts.versus.root),
    panel('Hierarchy', mapTools, charts.hierarchy.root),
    ...data.summary.tables.filter(({ headline }) => !headline).map(tablePanel),
  ];
  return [
    ['Summary', [...figures(data.summary), ...headlines, outcomes, pair]],
    ['Program', data.listing === undefined ? [] : programPanels(data.listing)],
    ['Modules', modules],
    ['Source', [source.root]],
    ['Faults', [table.root]],
  ];
}

function layOut(): void {
  const shown = sections().filter(([, content]) => content.length > 0);
  const links = shown.map(([name]) => element('a', { href: `#${name.toLowerCase()}` }, name));
  const choices = [testChoice, modelChoice]
    .filter((choice) => choice.length > 1)
    .map((choice) => element('label', {}, choice.ariaLabel ?? '', choice));
  const content = shown.map(([name, parts]) => element('section', { id: name.toLowerCase() }, ...parts));
  document.body.append(
    masthead(data.summary),
    element('nav', {}, ...links, element('div', { class: 'tools' }, ...choices)),
    element('main', {}, ...content),
  );
}

layOut();
showRun();
if (data.search) charts.search.draw(searchCurves(data.search), 420);
