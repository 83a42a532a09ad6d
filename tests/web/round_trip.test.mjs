// Every TQL example goes from text to drawing and back, and must give the same answer and make the same changes.

import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { ROOT, exampleData, openWorkbench, startServer } from './workbench.mjs';

/** Forms that a drawing could easily lose, on the films example. */
const AWKWARD = [
  'MATCH (a:Person), (b:Film), (b)<-[:acted]-(a) RETURN *',
  'MATCH (a)-[:acted]->(m)<-[:directed]-(d), (a {sex: n}) RETURN *',
  'MATCH { (p)-[:acted]->(m:Film) } [2.. AS n], (p:Person) RETURN *',
  'MATCH (p:Person), { (p {sex: n})-[:acted]->(m) UNION (p)-[:directed]->(m), (p {sex: n}) } [1..] RETURN p, m',
  'MATCH (m:Film), { (m)<-[:acted]-(a), { (a)-[:directed]->() } [0] } [1.. AS n] RETURN m, n',
  'MATCH (a:Person) WHERE true OR false MATCH (a)-[:acted]->(m) WHERE false OR a = m RETURN count(*)',
  'MATCH (a)-[:(acted/^acted){1,2}]-(b), (b)-[:(acted)|(directed)]->(_) RETURN DISTINCT a, b',
  'MATCH (a)-[:((acted)|(^acted))+]->(b)-[:!acted?]->(c) RETURN count(*) AS `how many`',
  'MATCH DIFFERENT NODES (a)-[ACYCLIC :_+ YIELD min(length) AS d, count(*) AS n]->(b) RETURN a, b, d, n',
  'MATCH (`match`:Person)-->() RETURN `match` UNION MATCH (m:Film) RETURN m ORDER BY `match` DESC SKIP 1 LIMIT 3',
  'MATCH (a)-[x:acted [1..] WHERE (1 + 2) * 3 > 8]->(m) RETURN a, m, count( x )',
  "MATCH (a:Person) CREATE (a)-[:tagged {n: 1 + 1}]->('x'), ('x':Tag) MERGE (a)-[:is]->('y') SET a:Seen, a.t += {1} REMOVE a:Person",
];

/** Runs of examples that share a database, as docs/developing.md describes. */
function runsOf(file) {
  const runs = [{ name: file, scripts: [] }];
  const marks = /^<!-- example: (\w+) -->$|^```(.*)\n([^]*?)^```$/gm;
  for (const [, example, language, code] of readFileSync(path.join(ROOT, file), 'utf8').matchAll(marks)) {
    if (example)
      runs.push({ name: `${file}, on ${example}`, example: example === 'empty' ? undefined : example, scripts: [] });
    if (language === 'tql') runs.at(-1).scripts.push(code);
  }
  return runs.filter(({ scripts }) => scripts.length);
}

function allRuns() {
  const pages = readdirSync(path.join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
  const files = ['README.md', ...pages.map((name) => `docs/${name}`)].filter((file) =>
    existsSync(path.join(ROOT, file)),
  );
  const queriesOf = (name) => readFileSync(path.join(ROOT, 'examples', name, 'queries.tql'), 'utf8').split('\n\n');
  const graphs = readdirSync(path.join(ROOT, 'examples')).filter((name) =>
    existsSync(path.join(ROOT, 'examples', name, 'queries.tql')),
  );
  return [
    ...files.flatMap(runsOf),
    ...graphs.map((name) => ({ name: `examples/${name}`, example: name, scripts: queriesOf(name) })),
    { name: 'awkward forms', example: 'films', scripts: AWKWARD, mustRun: true },
  ];
}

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
