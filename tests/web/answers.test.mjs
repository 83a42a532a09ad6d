// Answers, plans, the schema, loading, links and tokens.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { eventually, exampleData, openPage, openWorkbench, startServer } from './workbench.mjs';

const litEdges = (bench) =>
  bench.onGraph((core) =>
    core
      .edges('.lit')
      .map((edge) => `${edge.source().id()} ${edge.target().id()}`)
      .sort(),
  );

async function drop(bench, name, text) {
  const dataTransfer = await bench.page.evaluateHandle(
    ([fileName, content]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([content], fileName));
      return transfer;
    },
    [name, text],
  );
  await bench.page.locator('.canvas').dispatchEvent('drop', { dataTransfer });
}

test('the graph steps through matches along their paths, and a node shows its facts', async (t) => {
  const bench = await openWorkbench(
    t,
    `CREATE (Town#a {name: 'Alta', people: 21000})-[:road]->(Town#b)-[:road]->(Town#c), (Town#z)-[:ferry]->(Town#a)`,
  );
  await bench.ask('MATCH (Town#a)-[:road+]->(t) RETURN t');
  await bench.click('Graph');
  await bench.answer.getByText('3 nodes, 2 edges').waitFor();
  const seen = {};
  for (const position of [1, 2]) {
    await bench.click('Next match');
    await bench.answer.getByText(`Match ${position} of 2`).waitFor();
    await bench.page.locator('.graph-view[aria-busy=false]').waitFor();
    seen[await bench.answer.locator('.bindings').textContent()] = await litEdges(bench);
  }
  assert.deepEqual(seen, { 't = Town#b': ['Town#a Town#b'], 't = Town#c': ['Town#a Town#b', 'Town#b Town#c'] });

  await bench.clickGraphNode('Town#a');
  const details = bench.page.getByRole('complementary', { name: 'Node details' });
  await details.getByText('21000').waitFor();
  await details.getByRole('button', { name: 'Town#z' }).click();
  await details.getByRole('heading', { name: 'Town#z' }).waitFor();
  assert.equal(await bench.onGraph((core) => core.nodes().length), 4);
  assert.equal((await bench.download('Download a picture')).subarray(1, 4).toString(), 'PNG');
});

test('markup stays text in every view, and a formula in a download', async (t) => {
  const markup = '<img src=x onerror=alert(1)><b>bold</b>';
  const name = '`<i>edge</i>`';
  const bench = await openWorkbench(
    t,
    `CREATE (\`<u>C</u>\`#1 {name: '${markup}', sum: '=1+1', big: 9007199254740993})-[:${name}]->('${markup}')`,
  );
  const expectNoMarkup = async () =>
    assert.equal(await bench.page.locator('img[src=x], b, u, i:not(:empty)').count(), 0);

  await bench.ask(`MATCH (a)-[:${name}]->('${markup}') RETURN a.name, a.sum, a.big`);
  await bench.expectRows([[markup, '=1+1', '9007199254740993']]);
  await bench.node(`'${markup}'`).waitFor();
  await expectNoMarkup();
  assert.equal((await bench.download('CSV')).toString(), `a.name,a.sum,a.big\r\n${markup},'=1+1,9007199254740993\r\n`);

  await bench.click('Graph');
  await bench.clickGraphNode('`<u>C</u>`#1');
  await bench.page.getByRole('definition').getByText(markup).waitFor();
  await expectNoMarkup();
  await bench.click('Plan');
  await bench.page.getByLabel('Tarski expression').getByText('<i>edge</i>').waitFor();
  await expectNoMarkup();
  await bench.click('Schema');
  await bench.page.locator('.class-card').getByText('<u>C</u>').waitFor();
  await expectNoMarkup();
});

test('an answer of 2,000 nodes is drawn whole and takes clicks, and a larger one is capped', async (t) => {
  const edges = Array.from({ length: 1999 }, (_, i) => `(${i >> 2})-[:next]->(${i + 1})`);
  const bench = await openWorkbench(t, `CREATE ${edges.join(', ')}`);
  await bench.ask('MATCH (a)-[:next]->(b) RETURN a, b ORDER BY b');
  await bench.answer.getByText('1,999 rows').waitFor();
  assert.ok((await bench.answer.getByRole('row').count()) < 100, 'only the rows in sight are in the page');
  await bench.answer.locator('.rows').hover();
  await bench.page.mouse.wheel(0, 100_000);
  await bench.answer.getByRole('cell', { name: '1999', exact: true }).waitFor();

  await bench.click('Graph');
  await bench.answer.getByText('2,000 nodes, 1,999 edges').waitFor();
  await bench.click('Next match');
  await eventually(async () => assert.equal((await litEdges(bench)).length, 1));
  await bench.clickGraphNode(await bench.onGraph((core) => core.nodes('.lit')[0].id()));
  await bench.page.getByRole('heading', { name: 'Neighbours' }).waitFor();
  await bench.onGraph((core) => void core.zoom(1).center(core.getElementById('1999')));
  await eventually(async () =>
    assert.equal(await bench.onGraph((core) => core.getElementById('1999').style('label')), '1999'),
  );

  await bench.click('Table');
  await bench.ask('MATCH (a)-[:next]->(), (b) WHERE b < 30 RETURN a, b');
  await bench.answer.getByText('Showing the first 10,000 of 15,000 rows').waitFor();
  assert.equal((await bench.download('CSV')).toString().split('\r\n').length, 15_002);
  await bench.server.rows('MATCH (a)-[:next]->(b) CREATE (b)-[:twin]->([a, b])');
  await bench.ask('MATCH (a)-[]->(b) RETURN GRAPH');
  await bench.answer.getByText('Capped at 2,500 nodes').waitFor();
});

test('the plan shows before running, shrinks to one node, and gains real sizes', async (t) => {
  const bench = await openWorkbench(t, exampleData('persons'));
  await bench.type('MATCH (p)-[:child]->(c), (p)-[:name]->(n), (c)-[:name]->(n) RETURN p, c');
  await bench.page.getByRole('button', { name: /^About \d+ match/ }).click();
  const nodes = bench.page.locator('.reduction .pattern-node');
  await eventually(async () => assert.equal(await nodes.count(), 3));
  const next = bench.page.getByRole('button', { name: 'Next step' });
  while (await next.isEnabled()) await next.click();
  await eventually(async () => assert.equal(await nodes.count(), 1));
  assert.match(await bench.page.getByLabel('Tarski expression').textContent(), /child/);
  await bench.click('Measure real sizes');
  await bench.page.getByRole('columnheader', { name: 'Real' }).waitFor();
});

test('cancelling stops the query in the server', async (t) => {
  const numbers = Array.from({ length: 30 }, (_, i) => `(${i}:N)`);
  const bench = await openWorkbench(t, `CREATE ${numbers.join(', ')}; MATCH (a:N), (b:N) CREATE (a)-[:e]->(b)`);
  await bench.ask('MATCH (0)-[ACYCLIC :e+ YIELD count(*) AS ways]->(1) RETURN ways');
  await eventually(() => assert.match(bench.server.tarski('status'), /ACYCLIC/));
  await bench.click('Cancel');
  await bench.answer.getByText('The query was cancelled').waitFor();
  await eventually(() => assert.doesNotMatch(bench.server.tarski('status'), /ACYCLIC/));
});

test('an empty database offers the examples, with queries to start from', async (t) => {
  const bench = await openWorkbench(t);
  await bench.click('Load persons');
  await bench.click('Parents and children with the same name');
  await bench.answer.getByRole('cell', { name: 'Jim' }).waitFor();
  await bench.click('Schema');
  await bench.page.locator('.class-card', { hasText: 'Person' }).getByText('born').waitFor();
  await bench.page.locator('.arrow-label', { hasText: 'child' }).waitFor();
});

test('a dropped file is previewed, and loaded only when asked', async (t) => {
  const bench = await openWorkbench(t);
  await drop(bench, 'towns.csv', '\ufeffid;name;people\r\n1;"Alta; north";21000\r\n2;Bodø;53000\r\n');
  await bench.expectRows(
    [
      ['Towns#1', '1', 'Alta; north', '21000'],
      ['Towns#2', '2', 'Bodø', '53000'],
    ],
    'Preview',
  );
  assert.deepEqual(await bench.server.rows('MATCH (n) RETURN count(*)'), [[0]]);
  await bench.click('Load');
  await bench.click('Done');

  await drop(bench, 'road.csv', 'from,to\n1,2\n');
  for (const end of ['From class', 'To class']) {
    await bench.dialog.getByLabel(end).fill('Towns');
    await bench.page.keyboard.press('Enter');
  }
  await bench.expectRows([['Towns#1', 'Towns#2']], 'Preview');
  await bench.click('Load');
  await bench.click('Done');
  await bench.ask('MATCH (a)-[:road]->(b) RETURN a.name, b.people');
  await bench.expectRows([['Alta; north', '53000']]);

  await drop(bench, 'broken.csv', 'id,name\n1,"never closed\n');
  await bench.dialog.getByRole('alert').getByText('line 2').waitFor();
  assert.ok(await bench.dialog.getByRole('button', { name: 'Load', exact: true }).isDisabled());
});

test('a link carries the query and its parameters, and runs nothing', async (t) => {
  const bench = await openWorkbench(t, exampleData('persons'));
  await bench.type('MATCH (p {name: $who}) SET p.born = 1 + 2 // & more');
  await bench.page.getByRole('textbox', { name: '$who' }).fill("'Brian'");
  await bench.click('Share');
  const link = new URL(await bench.dialog.getByLabel('Link').inputValue());

  const other = await openPage(t, bench.server, link.hash);
  await other.expectText('MATCH (p {name: $who}) SET p.born = 1 + 2 // & more');
  await other.page.getByRole('button', { name: /^About/ }).waitFor();
  assert.deepEqual(await bench.server.rows('RETURN Person#1.born'), [[1921]]);
  await other.click('Run');
  await other.click('Commit');
  await eventually(async () => assert.deepEqual(await bench.server.rows('RETURN Person#1.born'), [[3]]));
});

test('the page asks for a token, and keeps to its role', async (t) => {
  const server = await startServer(t, exampleData('persons'));
  const admin = server.tarski('token', 'create', 'root', '--role', 'admin').trim();
  const reader = server.tarski('--token', admin, 'token', 'create', 'guest', '--role', 'read').trim();
  const bench = await openPage(t, server);
  await bench.dialog.getByLabel('Token', { exact: true }).fill('wrong');
  await bench.click('Continue');
  await bench.dialog.getByText('did not accept').waitFor();
  await bench.dialog.getByLabel('Token', { exact: true }).fill(reader);
  await bench.click('Continue');
  await bench.ask('MATCH (p:Person) RETURN count(*)');
  await bench.expectRows([['7']]);
  await bench.ask('MATCH (p:Person) DELETE p');
  await bench.answer.getByRole('alert').getByText('write').waitFor();
});
