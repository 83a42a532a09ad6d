// The Graph and Plan views ask the server with scripts derived from the user's. Those of every example must run, and
// the graphs of the matches, one by one, must add up to the graph of the whole answer.

import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { allRuns } from './examples.mjs';
import { ROOT, exampleData, requirePackage, startServer } from './workbench.mjs';

const MOST_MATCHES = 40;
const MOST_EDGES = 5000;

const { outputFiles } = requirePackage('esbuild').buildSync({
  stdin: {
    contents: "export * from './drawing/derive'; export * from './drawing/model'; export * from './api/values';",
    resolveDir: path.join(ROOT, 'client/web/src'),
  },
  bundle: true,
  format: 'esm',
  write: false,
});
const page = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);

async function resultsOf(server, script, literals = {}) {
  const { results, error } = await server.post({ script, literal_parameters: literals, read_only: true });
  assert.equal(error?.message, undefined, script);
  return results;
}

const edgesIn = (results) => results.flatMap(({ rows }) => rows.map((row) => JSON.stringify(row)));

/** Returns how many matches it stepped through. */
async function checkGraph(server, { definitions, sheets }) {
  let stepped = 0;
  for (const sheet of sheets) {
    const whole = edgesIn(await resultsOf(server, page.graphScript({ definitions, sheets: [sheet] }, MOST_EDGES)));
    const { list, graph, variables } = page.steppingOf(definitions, sheet, MOST_MATCHES, MOST_EDGES);
    if (!variables.length) continue;
    const [{ rows }] = await resultsOf(server, list);
    if (rows.length === MOST_MATCHES || !rows.flat().every(page.hasLiteral)) continue;
    const parts = [];
    for (const row of rows) {
      const literals = Object.fromEntries(row.map((value, i) => [`match_${i}`, page.spell(value)]));
      parts.push(...edgesIn(await resultsOf(server, graph, literals)));
    }
    assert.deepEqual([...new Set(parts)].sort(), whole.sort(), graph);
    stepped += rows.length;
  }
  return stepped;
}

async function checkPlan(server, drawing, index) {
  const explanation = page.explanationOf(drawing, index, true);
  if (!explanation) return;
  const { plan } = (await resultsOf(server, explanation.script)).at(-1);
  assert.ok(plan.expression.length && plan.code.length, explanation.script);
  for (const { nodes, edges } of plan.steps) {
    assert.ok(
      edges.every(({ from, to }) => from in nodes && to in nodes),
      explanation.script,
    );
  }
}

test('the graph and the plan of each example', async (t) => {
  let stepped = 0;
  for (const { name, example, scripts } of allRuns()) {
    await t.test(name, async (part) => {
      const server = await startServer(part, example && exampleData(example));
      for (const script of scripts) {
        if ((await server.post({ script, dry_run: true })).error) continue;
        const drawing = await server.post({ script }, 'drawing');
        for (const [index, statement] of drawing.statements.entries()) {
          await checkPlan(server, drawing, index);
          if (page.statementWrites(statement)) break;
          if (!statement.sheets.some(page.defines)) stepped += await checkGraph(server, page.subjectOf(drawing, index));
        }
        await server.post({ script });
      }
    });
  }
  assert.ok(stepped > 100, `only ${stepped} matches were stepped through`);
});
