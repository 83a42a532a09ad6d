// Every TQL example goes from text to drawing and back, and must give the same answer and make the same changes.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { allRuns } from './examples.mjs';
import { exampleData, openWorkbench, startServer } from './workbench.mjs';

/** In the page: opens a script, changes each picture and changes it back, and gives the text that the drawing wrote. */
async function redraw(script) {
  const pause = () => new Promise((resolve) => setTimeout(resolve));
  const until = async (find) => {
    while (!find()) await pause();
    return find();
  };
  const button = (label) => document.querySelector(`button[aria-label="${label}"]`);
  location.hash = new URLSearchParams({ q: script });
  await until(() => !location.hash);
  await pause();
  await until(() => document.querySelector('.drawing[aria-busy=false]'));
  if (document.querySelector('.canvas.behind')) return undefined;

  const picker = () => document.querySelector('.sheet-picker [role=status]')?.textContent;
  const turn = async (label) => {
    const before = picker();
    if (button(label)?.disabled ?? true) return false;
    button(label).click();
    return until(() => picker() !== before);
  };
  while (await turn('Previous picture'));
  if (picker() === '') await turn('Next picture');
  do {
    const box = () =>
      [...document.querySelectorAll('label')].find((each) => each.textContent === 'All nodes differ')?.control;
    for (let i = 0; i < 2 && box(); i++) {
      const before = box().checked;
      box().click();
      await until(() => box().checked !== before);
    }
  } while (await turn('Next picture'));

  button('Share').click();
  const link = new URL((await until(() => document.querySelector('input[aria-label=Link]'))).value);
  button('Close').click();
  return new URLSearchParams(link.hash.slice(1)).get('q');
}

/** What a script does, without times, positions, generated keys and the order of unordered rows. */
async function outcome(server, script) {
  const { results, changes, error } = await server.post({ script, dry_run: true });
  if (error) return { error: error.code };
  const tables = results.map(({ columns, rows }) => {
    const lines = /EXPLAIN/i.test(script) ? [] : rows.map((row) => JSON.stringify(row));
    return { columns, rows: /ORDER BY/i.test(script) ? lines : lines.sort() };
  });
  return { tables, changes };
}

test('text to drawing and back', { timeout: 600_000 }, async (t) => {
  const { page } = await openWorkbench(t);
  await page.locator('.canvas').waitFor();
  let rewritten = 0;
  for (const { name, example, scripts, mustRun } of allRuns()) {
    await t.test(name, async (part) => {
      const server = await startServer(part, example && exampleData(example));
      for (const script of scripts) {
        const expected = await outcome(server, script);
        const written = await page.evaluate(redraw, script);
        if (mustRun || written === undefined) assert.equal('error' in expected, !mustRun, script);
        if (written === undefined) continue;
        const found = await outcome(server, written);
        assert.deepEqual(
          found,
          expected,
          `${script}\nbecame\n${written}\nand gave ${JSON.stringify(found).slice(0, 300)}`,
        );
        if (written !== script) rewritten++;
        await server.post({ script });
      }
    });
  }
  assert.ok(rewritten > 30, `the drawing wrote only ${rewritten} scripts anew`);
});
