import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { readCsv, resultOf } from '../cli/command.js';
import { ACCUMULATOR, ACCUMULATOR_VECTORS } from '../cli/designs.js';
import { missing, scratch } from '../support/tools.js';

const MARKUP = '</script><img/src=x/onerror=window.broken=1><!--';
const PADDING = 100;

const folder = scratch({
  'acc.v': `${'\n'.repeat(PADDING)}${ACCUMULATOR}`,
  'acc.txt': ACCUMULATOR_VECTORS,
  'markup.v': `module inner(input a, output y); assign y = ~a; endmodule // ${MARKUP}
module \\${MARKUP} (input a, output y); inner \\${MARKUP} (a, y); endmodule`,
  'gates.v': 'module m(input a, b, output y); and (y, a, b); endmodule',
  'm.v': 'module m(input a, b, output y); assign y = a & b; endmodule',
  'wide.v': 'module wide(input [33333:0] a, b, output [33333:0] y); assign y = a & b; endmodule',
});

describe.skipIf(missing('chromium'))('report.html', () => {
  let browser;
  beforeAll(async () => {
    const executablePath = process.env.PATH.split(delimiter)
      .map((path) => join(path, 'chromium'))
      .find(existsSync);
    browser = await chromium.launch({ executablePath });
  });
  afterAll(() => browser?.close());

  /** Runs a command, and then `look` on its report, which must cause no error and no request. */
  async function withReport(args, look) {
    const result = resultOf(folder, `${args} --out out`);
    const url = pathToFileURL(join(folder, 'out', 'report.html')).href;
    const page = await browser.newPage({ offline: true });
    const [errors, requests] = [[], []];
    page.on('console', (message) => errors.push(message.text()));
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('request', (request) => requests.push(request.url()));
    await page.goto(url);
    await look(page, result);
    expect([errors, requests]).toEqual([[], [url]]);
    await page.close();
  }

  const shownIds = (page) => page.locator('#faults tbody td:first-child').allTextContents();

  it('filters the table, and follows a fault to its source line', () =>
    withReport('grade acc.v --vectors acc.txt', async (page, { coverage }) => {
      expect(await page.locator('.card strong').textContent()).toBe(`${coverage.toFixed(2)}%`);
      expect(await page.locator('.chart svg').count()).toBe(3);

      const wanted = readCsv(folder, 'out/faults.csv').filter(
        (row) => row.instance === 'acc.hold' && row.status !== 'detected',
      );
      await page.getByLabel('Filter faults').fill('HOLD');
      await page.getByLabel('Status').selectOption({ label: 'Undetected' });
      expect(wanted.length).toBeGreaterThan(0);
      expect(await shownIds(page)).toEqual(wanted.map(({ id }) => id));

      const { line, site, stuck } = wanted.at(-1);
      await page.locator('#faults .link').last().click();
      const cells = await page.locator('#source [aria-selected=true] td').allTextContents();
      expect([cells[0], cells[2]]).toEqual([line, ACCUMULATOR.split('\n')[line - PADDING - 1]]);
      expect(await page.locator('.detail').textContent()).toMatch(new RegExp(`${site}(\\[.*\\])? stuck at ${stuck}`));
    }));

  it("keeps the user's names and comments as text", () =>
    withReport('estimate markup.v --model variable --random 4', async (page) => {
      await page
        .locator('#modules .chart')
        .last()
        .hover({ position: { x: 300, y: 200 } });
      await page.locator('#modules .chart strong').first().waitFor();
      expect(await page.title()).toContain(MARKUP);
      for (const part of ['h1', '#source', '#faults']) expect(await page.locator(part).textContent()).toContain(MARKUP);
      expect([await page.locator('img').count(), await page.evaluate('window.broken')]).toEqual([0, undefined]);
    }));

  it('switches between the tests and models of a comparison', () =>
    withReport('compare m.v --netlist gates.v --random 1 --random 50', async (page) => {
      expect(await page.locator('#faults output').textContent()).toBe('4 of 4 faults');
      await page.getByLabel('Fault model').selectOption({ label: 'variable' });
      await page.getByLabel('Status').selectOption({ label: 'detected' });
      expect(await page.locator('#faults output').textContent()).toMatch(/^[123] of 6 faults/);
      await page.getByLabel('Test', { exact: true }).selectOption({ index: 1 });
      expect(await page.locator('#faults output').textContent()).toBe('6 of 6 faults');
    }));

  it('holds only the rows in view of 200,000 faults, and reaches the last', () =>
    withReport('grade wide.v --random 2', async (page, { faults }) => {
      expect(faults.total).toBe(200_004);
      await page.locator('#faults .virtual').evaluate((rows) => rows.scrollTo(0, rows.scrollHeight));
      await page.getByRole('cell', { name: '200003', exact: true }).waitFor();
      expect((await shownIds(page)).length).toBeLessThan(50);
    }));

  it('calls upsets failing, and shows their registers in place of coverage', () =>
    withReport('grade acc.v --vectors acc.txt --fault seu', async (page, { seu }) => {
      expect(await page.locator('nav a').allTextContents()).toEqual(['Summary', 'Registers', 'Faults']);
      expect(await page.locator('#registers tbody tr').count()).toBe(seu.registers.length);
      expect(await page.locator('.keys button').first().textContent()).toMatch(`${seu.failing}failing`);
    }));

  it('says which way a transition fault is slow', () =>
    withReport('grade acc.v --vectors acc.txt --fault transition', async (page) => {
      expect(await page.locator('#faults').textContent()).toMatch(/Slow to.*rise.*fall/);
    }));
});
