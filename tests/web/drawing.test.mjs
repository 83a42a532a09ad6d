// Queries drawn with the mouse and the keyboard, and the text that keeps in step with them.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { eventually, exampleData, openWorkbench } from './workbench.mjs';

const FAMILY = `CREATE CLASS Person (name STRING, born INT);
  CREATE (Person#1 {name: 'Jim', born: 1946}), (Person#2 {name: 'Jim'}), (Person#3 {name: 'Ann'}), (Person#4 {name: 'Bo'}),
    (Person#1)-[:child]->(Person#2), (Person#1)-[:child]->(Person#3), (Person#3)-[:child]->(Person#4)`;
const FLIGHTS = `CREATE EDGE flight (airline STRING);
  CREATE ('Oslo')-[:flight {airline: 'SK'}]->('Paris')-[:flight {airline: 'SK'}]->('Rome'),
    ('Paris')-[:flight {airline: 'AF'}]->('Lima')`;

/** Draws `(a:Person)-[:child]->(b)`. */
async function drawParent(bench) {
  await bench.addNode(0.25, 0.3);
  await bench.pick('Classes', 'Person');
  await bench.connect('a', await bench.spot(0.7, 0.3));
  await bench.pick('Edge', 'child');
}

test('the same-name query is drawn as in the IUGQL report', async (t) => {
  const bench = await openWorkbench(t, FAMILY);
  await drawParent(bench);
  await bench.addNode(0.48, 0.75);
  for (const person of ['a', 'b']) {
    await bench.connect(person, 'c');
    await bench.pick('Edge', 'name');
    await bench.node(person).click();
    await bench.click('Return');
  }
  await bench.expectText('MATCH (a:Person)-[:child]->(b), (a)-[:name]->(c)<-[:name]-(b) RETURN a, b');
  assert.equal(await bench.page.locator('.canvas .pattern-node.returned').count(), 2);
  await bench.click('Run');
  await bench.expectRows([['Person#1', 'Person#2']]);
});

test('a closure with a label variable is dashed, and stays with one airline', async (t) => {
  const bench = await openWorkbench(t, FLIGHTS);
  await bench.addNode(0.15, 0.5);
  await bench.fill('Name', "'Oslo'");
  await bench.connect("'Oslo'", await bench.spot(0.8, 0.5));
  await bench.pick('Edge', 'flight');
  await bench.click('Closure');
  await bench.pick('Attributes', 'airline');
  await bench.fill('airline', 'w');
  await bench.expectText("MATCH ('Oslo')-[:flight{airline: w}+]->(a) RETURN *");
  const dashes = await bench.page
    .locator('.canvas .arrow .line')
    .evaluate((line) => getComputedStyle(line).strokeDasharray);
  assert.notEqual(dashes, 'none');
  await bench.click('Run');
  await bench.expectRows([
    ['SK', 'Paris'],
    ['SK', 'Rome'],
  ]);
});

test('counts on a node, a crossed edge and a box choose the matches', async (t) => {
  const bench = await openWorkbench(t, FAMILY);
  await drawParent(bench);
  await bench.node('a').click();
  await bench.pick('Return', '.name');
  await bench.node('b').click();
  await bench.pick('Count', '2..');
  await bench.pick('Return', 'count');
  await bench.expectText('MATCH (a:Person)-[:child]->(b [2..]) RETURN a.name, count(b)');
  assert.equal(await bench.node('b').locator('.count').textContent(), '[2..]');
  await bench.click('Run');
  await bench.expectRows([['Jim', '2']]);

  await bench.pick('Count', 'Each');
  await bench.pick('Return', 'count');
  await bench.click('Box');
  await bench.click('Negate');
  await bench.expectText('MATCH (a:Person), { (a)-[:child]->(b) } [0] RETURN a.name');
  await bench.click('Run');
  await bench.expectRows([['Jim'], ['Bo']]);

  await bench.type('MATCH (a)-[:child+]->(b), (a)-[:name]->(n), (a)-[:child]->(b) RETURN n, b.name');
  await bench.clickEdge(/^child$/);
  await bench.click('Negate');
  assert.equal(await bench.page.locator('.canvas .arrow .cross').count(), 1);
  await bench.click('Run');
  await bench.expectRows([['Jim', 'Bo']]);
});

test('an update is drawn in colour, and shown before it commits', async (t) => {
  const bench = await openWorkbench(t, FAMILY);
  await drawParent(bench);
  await bench.pick('Edge', 'Delete');
  await bench.connect('b', 'a');
  await bench.pick('Edge', 'Create');
  await bench.fill('Type', 'parent');
  await bench.expectText('MATCH (a:Person)-[x:child]->(b) CREATE (b)-[:parent]->(a) DELETE x');
  assert.equal(await bench.page.locator('.canvas .arrow.added').count(), 1);
  assert.equal(await bench.page.locator('.canvas .arrow.deleted').count(), 1);

  await bench.click('Run');
  await bench.dialog.getByText('For 3 matches').waitFor();
  assert.deepEqual(await bench.dialog.getByRole('listitem').allTextContents(), [
    'childedge−3 links',
    'parentedgenew+3 links',
  ]);
  await bench.click('Discard');
  assert.deepEqual(await bench.server.rows('MATCH (a)-[:child]->(b) RETURN count(*)'), [[3]]);

  await bench.click('Run');
  await bench.dialog.waitFor();
  await bench.server.rows('CREATE (Person#5)');
  await bench.click('Commit');
  await bench.answer.getByText('The database changed after the preview').waitFor();

  await bench.click('Run');
  await bench.click('Commit');
  await bench.answer.getByText('Committed').waitFor();
  assert.deepEqual(await bench.server.rows('MATCH (a)-[:child]->(b) RETURN count(*)'), [[0]]);
  await bench.ask('MATCH (a)-[:parent]->(b) RETURN a.name, b.name');
  await bench.expectRows([
    ['Jim', 'Jim'],
    ['Ann', 'Jim'],
    ['Bo', 'Ann'],
  ]);
});

test('a bold edge defines, and only its own statement is rewritten', async (t) => {
  const bench = await openWorkbench(t, FAMILY);
  await bench.type(
    '// Two steps\nMATCH (a)-[:child/child]->(c) RETURN a;\nmatch (x)-[:grand]->(y) /* kept */ return y.name',
  );
  await bench.click('Previous picture');
  await bench.connect('a', 'c');
  await bench.pick('Edge', 'Define');
  await bench.fill('Type', 'grand');
  await bench.expectText(
    '// Two steps MATCH (a)-[:child/child]->(c) DEFINE (a)-[:grand]->(c); match (x)-[:grand]->(y) /* kept */ return y.name',
  );
  assert.equal(await bench.page.locator('.canvas .arrow.defined').count(), 1);
  await bench.click('Run');
  await bench.expectRows([['Bo']]);
});

test('a box covers its own nodes and no others', async (t) => {
  const bench = await openWorkbench(t, FAMILY);
  await bench.type('MATCH (a)-[:child]->(m)<-[:child]-(b), { (a)-[:name]->(f) UNION (b)-[:name]->(f) } RETURN a');
  await eventually(async () => {
    const { x, y, width, height } = await bench.page.locator('.pattern-box:not(.inner)').boundingBox();
    const covered = [];
    for (const node of await bench.page.locator('.canvas .pattern-node').all()) {
      const [across, down] = await bench.centre(node);
      if (across > x && across < x + width && down > y && down < y + height) covered.push(await node.innerText());
    }
    assert.deepEqual(covered, ['f', 'f']);
  });
});

test('the keyboard draws, runs, undoes and redoes', async (t) => {
  const bench = await openWorkbench(t, FAMILY);
  const press = async (...keys) => {
    for (const key of keys) await bench.page.keyboard.press(key);
  };
  await bench.page.locator('.canvas').waitFor();
  await press('n', 'r', 'e', 'c');
  await bench.expectText('MATCH (a)-[:_+]->(b) RETURN a');
  await press('Control+Enter');
  await bench.expectRows([['Person#1'], ['Person#3']]);
  await bench.node('b').focus();
  await press('Enter', 'Delete');
  await bench.expectText('MATCH (a) RETURN a');
  await press('Control+z', 'Control+z');
  await bench.expectText('MATCH (a)-[]->(b) RETURN a');
  await press('Control+Shift+z');
  await bench.expectText('MATCH (a)-[:_+]->(b) RETURN a');

  await bench.type('MATCH (p:Person) RETURN p');
  await press('Control+z');
  await bench.expectText('MATCH (a)-[:_+]->(b) RETURN a');
  await bench.node('b').waitFor();
});

test('a renamed variable changes wherever it is one, and a shared node gets a name', async (t) => {
  const bench = await openWorkbench(t, FAMILY);
  await bench.type("MATCH (name {name: n})-[:child]->() WHERE name.name <> 'name' RETURN name.name");
  await bench.node('name').click();
  await bench.fill('Name', 'p');
  await bench.expectText("MATCH (p {name: n})-[:child]->() WHERE p.name <> 'name' RETURN p.name");
  await bench.connect('p', await bench.spot(0.5, 0.85));
  await bench.connect('', await bench.spot(0.85, 0.85));
  await bench.expectText(
    "MATCH (p {name: n})-[:child]->(c), (p)-[]->(a), (c)-[]->(b) WHERE p.name <> 'name' RETURN p.name",
  );
});

test('typing completes from the schema, and errors are underlined where they are', async (t) => {
  const bench = await openWorkbench(t, exampleData('persons'));
  await bench.type('MATCH (p');
  await bench.page.keyboard.type(':Pe');
  await bench.page.getByRole('option', { name: 'Person' }).click();
  await bench.page.keyboard.type(') RETURN p');
  await bench.expectText('MATCH (p:Person) RETURN p');
  await bench.node('p').getByText('Person').waitFor();
  assert.deepEqual(await bench.page.locator('.tql-keyword').allTextContents(), ['MATCH', 'RETURN']);

  const underlined = (text) =>
    eventually(async () =>
      assert.equal((await bench.page.locator('.cm-lintRange-error').allTextContents()).join(''), text),
    );
  await bench.type("MATCH (p {name: 'Åsa 😀'})-[:chlid]->(c) RETURN c");
  await underlined('chlid');
  await bench.page.getByRole('alert').getByText('child').waitFor();
  await bench.type("MATCH (p {name: 'Åsa 😀'}) RETRUN p");
  await underlined('RETRUN');
  await bench.page.getByText('The drawing waits').waitFor();
});
