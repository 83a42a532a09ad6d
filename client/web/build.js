// Bundles the workbench into the one file that the programs embed: `node build.js FILE`.
// For each of the page's files it holds a line with the name and the size, and then the bytes.

import { build } from 'esbuild';
import { Buffer } from 'node:buffer';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import { fileURLToPath } from 'node:url';

const here = path.dirname(fileURLToPath(import.meta.url));
const read = (...names) => readFileSync(path.join(here, ...names), 'utf8');

/** An example begins with a comment that describes it, and each of its queries with one that names it. */
function examples() {
  const folder = '../../examples';
  const comment = (text) => /^\/\/ *(.*)/.exec(text)?.[1] ?? '';
  const names = readdirSync(path.join(here, folder)).filter((name) =>
    existsSync(path.join(here, folder, name, 'queries.tql')),
  );
  return names.map((name) => {
    const data = read(folder, name, 'data.tql');
    const queries = read(folder, name, 'queries.tql')
      .trim()
      .split(/\n\s*\n/);
    return { name, about: comment(data), data, queries: queries.map((text) => ({ title: comment(text), text })) };
  });
}

function licences(inputs) {
  const packages = new Set(inputs.flatMap((input) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const texts = [...packages].sort().map((folder) => {
    const { name, version, license } = JSON.parse(read(folder, 'package.json'));
    const file = readdirSync(path.join(here, folder)).find((each) => /^licen[cs]e/i.test(each));
    return `==== ${name} ${version} ====\n\n${file ? read(folder, file) : license}`;
  });
  return texts.join('\n\n');
}

const { outputFiles, metafile } = await build({
  absWorkingDir: here,
  entryPoints: { workbench: 'src/main.tsx', force: 'src/diagram/force.worker.ts' },
  outdir: 'page',
  assetNames: '[name]',
  loader: { '.woff2': 'file' },
  target: 'es2022',
  legalComments: 'none',
  bundle: true,
  minify: true,
  metafile: true,
  write: false,
});

const files = [
  ...outputFiles.map((file) => [path.basename(file.path), file.contents]),
  ['index.html', read('src/index.html')],
  ['icon.svg', read('src/icon.svg')],
  ['layers.js', read('node_modules/elkjs/lib/elk-worker.min.js')],
  ['examples.json', JSON.stringify(examples())],
  ['licenses.txt', licences(Object.keys(metafile.inputs))],
];
const parts = files.flatMap(([name, content]) => [`${name} ${Buffer.byteLength(content)}\n`, content]);
writeFileSync(process.argv[2], Buffer.concat(parts.map((part) => Buffer.from(part))));
