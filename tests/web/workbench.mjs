// A real tarskid, and its page in a real Chromium, worked as a user would. To run one file by hand:
//
//     node tests/web/drawing.test.mjs

import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { after } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ROOT = path.resolve(fileURLToPath(import.meta.url), '../../..');
const BIN = process.env.TARSKI_BIN ?? path.join(ROOT, 'build/bin');
const ENVIRONMENT = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('TARSKI_')));
const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 30_000);
export const requirePackage = createRequire(path.join(ROOT, 'client/web/package.json'));
const { chromium } = requirePackage('playwright-core');

export const exampleData = (name) => readFileSync(path.join(ROOT, 'examples', name, 'data.tql'), 'utf8');

/** Repeats a check until it no longer throws. */
export async function eventually(check) {
  for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(30)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Starts a server on free loopback ports, with `data` as its first script. It ends with the test `t`. */
export async function startServer(t, data) {
  const folder = mkdtempSync(path.join(tmpdir(), 'tarski-test-'));
  const flags = ['--db', folder, '--listen', '127.0.0.1:0', '--http', '127.0.0.1:0'];
  const child = spawn(path.join(BIN, 'tarskid'), flags, { env: ENVIRONMENT, stdio: ['ignore', 'ignore', 'pipe'] });
  const ended = once(child, 'exit');
  t.after(async () => {
    child.kill('SIGKILL');
    await ended;
    rmSync(folder, { recursive: true });
  });
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  await eventually(() => assert.match(log, /listening on \S+\n/));

  const url = /serving (\S+)/.exec(log)[1];
  const address = /listening on (\S+)/.exec(log)[1];
  const server = {
    url,
    post: async (body, call = 'query') =>
      (await fetch(`${url}api/${call}`, { method: 'POST', body: JSON.stringify(body) })).json(),
    async rows(script) {
      const reply = await server.post({ script });
      assert.equal(reply.error, undefined);
      return reply.results.at(-1)?.rows;
    },
    tarski: (...words) =>
      execFileSync(path.join(BIN, 'tarski'), ['--server', address, ...words], {
        env: ENVIRONMENT,
        encoding: 'utf8',
        stdio: 'pipe',
      }),
  };
  if (data) await server.rows(data);
  return server;
}

let launched;
after(async () => (await launched)?.close());

class Workbench {
  constructor(page, server) {
    this.page = page;
    this.server = server;
    this.inspector = page.getByRole('complementary', { name: 'Inspector' });
    this.answer = page.getByRole('region', { name: 'Answer panel' });
    this.dialog = page.getByRole('dialog');
  }

  click(name, within = this.page) {
    return within.getByRole('button', { name, exact: true }).click();
  }

  /** Clicks a button in one section of the inspector. */
  pick(section, name) {
    return this.click(name, this.inspector.getByRole('region', { name: section, exact: true }));
  }

  async fill(label, text) {
    await this.inspector.getByRole('textbox', { name: label, exact: true }).click();
    await this.page.keyboard.press('Control+A');
    await this.page.keyboard.type(text);
    await this.page.keyboard.press('Enter');
  }

  node(term) {
    return this.page.locator('.canvas').getByLabel(`Node ${term}`, { exact: true });
  }

  /** A point of the canvas, by its shares of the width and the height. */
  async spot(across, down) {
    const { x, y, width, height } = await this.page.locator('.canvas').boundingBox();
    return [x + width * across, y + height * down];
  }

  async centre(locator) {
    const { x, y, width, height } = await locator.boundingBox();
    return [x + width / 2, y + height / 2];
  }

  async addNode(across, down) {
    await this.page.mouse.dblclick(...(await this.spot(across, down)));
  }

  async drag(from, to) {
    await this.page.mouse.move(...from);
    await this.page.mouse.down();
    await this.page.mouse.move(...to, { steps: 6 });
    await this.page.mouse.up();
  }

  /** Drags from a node's port to another node, or to a point. */
  async connect(from, to) {
    await this.node(from).hover();
    await this.drag(
      await this.centre(this.node(from).locator('.port')),
      Array.isArray(to) ? to : await this.centre(this.node(to)),
    );
  }

  async clickEdge(label) {
    await this.page.mouse.click(...(await this.centre(this.page.locator('.canvas .arrow-label', { hasText: label }))));
  }

  /** Replaces the text, and waits for the drawing. */
  async type(text) {
    await this.page.getByLabel('TQL text').click();
    await this.page.keyboard.press('Control+A');
    await this.page.keyboard.insertText(text);
    await this.page.locator('.drawing[aria-busy=false]').waitFor();
  }

  async ask(text) {
    await this.type(text);
    await this.click('Run');
  }

  /** The text, with each run of white space as one blank. */
  expectText(expected) {
    return eventually(async () => {
      const lines = await this.page.locator('.cm-line').allTextContents();
      assert.equal(lines.join(' ').replace(/\s+/g, ' ').trim(), expected);
    });
  }

  /** The rows of a table, in any order. */
  expectRows(expected, label = 'Answer') {
    const cellsOf = (rows) => rows.map((row) => [...row.querySelectorAll('.cell')].map((cell) => cell.textContent));
    return eventually(async () => {
      const rows = await this.page.locator(`table[aria-label=${label}] tbody tr:has(.cell)`).evaluateAll(cellsOf);
      assert.deepEqual(rows.sort(), [...expected].sort());
    });
  }

  /** Asks the graph's Cytoscape instance, whose canvas has no elements to look at. */
  async onGraph(question, argument) {
    await this.page.locator('.graph-view[aria-busy=false]').waitFor();
    const core = await this.page.locator('.graph-canvas').evaluateHandle((element) => element._cyreg.cy);
    return core.evaluate(question, argument);
  }

  async clickGraphNode(id) {
    const { x, y } = await this.onGraph((core, wanted) => core.getElementById(wanted).renderedPosition(), id);
    await this.page.locator('.graph-canvas').click({ position: { x, y } });
  }

  async download(name) {
    const [file] = await Promise.all([this.page.waitForEvent('download'), this.click(name)]);
    return readFileSync(await file.path());
  }
}

/** Opens the page at laptop size. The test fails on any uncaught error, policy violation or outside request. */
export async function openPage(t, server, fragment = '') {
  launched ??= chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
  const page = await (await launched).newPage({ viewport: { width: 1366, height: 768 } });
  page.setDefaultTimeout(PATIENCE_MS);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.stack));
  page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
  page.on('request', (request) => request.url().includes(server.url) || faults.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(server.url + fragment);
  return new Workbench(page, server);
}

export async function openWorkbench(t, data) {
  return openPage(t, await startServer(t, data));
}
