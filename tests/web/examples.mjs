// The scripts of the docs and of the example graphs, and some awkward ones.

import { existsSync, readFileSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from './workbench.mjs';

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
  "MATCH (a:Person) CREATE (a)-[:tagged {n: 1 + 1}]->('x'), ('x':Tag) MERGE (a)-[:is]->('y') SET a:Seen, a.t += {1} REMOVE a:Studio",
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

export function allRuns() {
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
