// Saves a picture of each view, to be looked at: `node tests/web/screenshots.mjs FOLDER`.

import path from 'node:path';
import { test } from 'node:test';
import { exampleData, openWorkbench } from './workbench.mjs';

async function shoot({ page }, name) {
  // Layouts and estimates arrive in their own time.
  await page.waitForTimeout(1500);
  await page.screenshot({ path: path.join(process.argv[2], `${name}.png`) });
}

test('routes', async (t) => {
  const bench = await openWorkbench(t);
  await shoot(bench, 'empty');
  await bench.click('Load routes');
  await shoot(bench, 'examples');
  await bench.ask(
    "// Where does one airline take me from\n// Toronto, but only with a change?\nMATCH ('Toronto')-[:flight{airline: w}+]->(city),\n      ('Toronto')-[:flight [0]]->(city)\nRETURN city, w",
  );
  await bench.clickEdge('airline');
  await shoot(bench, 'table');
  await bench.click('Graph');
  await shoot(bench, 'graph');
  await bench.click('Next match');
  await bench.click('Next match');
  await shoot(bench, 'workbench');
  await bench.click('Plan');
  await bench.click('Measure real sizes');
  await shoot(bench, 'plan');
  await bench.click('Next step');
  await bench.click('Next step');
  await shoot(bench, 'step');
  await bench.click('Notation and keys');
  await shoot(bench, 'help');
  await bench.click('Close');
  await bench.page.locator('input[type=file]').setInputFiles({
    name: 'cities.csv',
    mimeType: 'text/csv',
    buffer: Buffer.from('id,name,people,founded\nyyz,Toronto,2794356,1793-08-27\nlim,Lima,10092000,1535-01-18\n'),
  });
  await shoot(bench, 'load');
});

test('dependencies', async (t) => {
  const bench = await openWorkbench(t, exampleData('dependencies'));
  await bench.ask('MATCH (a)-[]->(b) RETURN GRAPH');
  await shoot(bench, 'springs');
});

test('films', async (t) => {
  const bench = await openWorkbench(t, exampleData('films'));
  await bench.ask(
    'MATCH (d:Person), { (d)-[:directed]->(m:Film)-[:won]->(w [1..]) } [1.. AS n],\n      (d)-[:acted]->(f [0..2])\nRETURN d, n, m',
  );
  await bench.node('m').click();
  await bench.click('Graph');
  await bench.clickGraphNode(await bench.onGraph((core) => core.nodes()[0].id()));
  await shoot(bench, 'counting');
  await bench.type(
    'MATCH (a:Person)-[x:acted]->(m)<-[:directed]-(d)\nCREATE (a)-[:workedFor]->(d)\nSET m.seen = true\nDELETE x',
  );
  await shoot(bench, 'update');
  await bench.click('Run');
  await shoot(bench, 'trial');
  await bench.click('Discard');
  await bench.type(
    'MATCH (a)-[:acted]->(m)<-[:acted]-(b),\n{ (a)-[:directed]->(f) UNION (b)-[:directed]->(f) }\nDEFINE (a)-[:costar]->(b);\nMATCH (a)-[:costr]->(b) RETURN a',
  );
  await shoot(bench, 'error');
  await bench.click('Previous picture');
  await shoot(bench, 'definition');
  await bench.click('Schema');
  await shoot(bench, 'schema');
});
