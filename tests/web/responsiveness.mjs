// How long the page takes over an answer of 2,000 nodes: `node tests/web/responsiveness.mjs [FOLDER]`.

import { test } from 'node:test';
import { openWorkbench } from './workbench.mjs';

/** In the page: keeps the gaps between frames, which are how long a click would have to wait. */
function watchFrames() {
  window.gaps = [];
  let last = performance.now();
  const frame = () => {
    window.gaps.push(performance.now() - last);
    last = performance.now();
    requestAnimationFrame(frame);
  };
  requestAnimationFrame(frame);
}

test('2,000 nodes', async (t) => {
  const tree = Array.from({ length: 1999 }, (_, i) => `(Part#${i >> 2})-[:holds]->(Part#${i + 1})`);
  const bench = await openWorkbench(t, `CREATE ${tree.join(', ')}`);
  const { page } = bench;
  await bench.type('MATCH (a)-[:holds]->(b) RETURN a, b');
  await page.evaluate(watchFrames);
  const shoot = (name) => process.argv[2] && page.screenshot({ path: `${process.argv[2]}/${name}.png` });
  const measure = async (name, act) => {
    await page.waitForTimeout(500);
    await page.evaluate(() => (window.gaps = []));
    const start = performance.now();
    await act();
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    const took = Math.round(performance.now() - start);
    await page.waitForTimeout(300);
    const longest = Math.round(await page.evaluate(() => Math.max(...window.gaps)));
    console.log(`${name}: ${took} ms, longest frame ${longest} ms`);
  };

  await measure('table', async () => {
    await bench.click('Run');
    await bench.answer.getByText('1,999 rows').waitFor();
  });
  await measure('graph', async () => {
    await bench.click('Graph');
    await bench.onGraph((core) => core.nodes().length);
  });
  await shoot('large');
  const { x, y } = await page.locator('.graph-canvas').boundingBox();
  await measure('pan', () => bench.drag([x + 10, y + 10], [x + 90, y + 40]));
  await measure('zoom', () => page.mouse.wheel(0, -300));
  for (const name of ['first match', 'next match']) {
    await measure(name, async () => {
      await bench.click('Next match');
      await page.locator('.graph-view[aria-busy=false]').waitFor();
    });
  }
  await measure('node details', async () => {
    await bench.clickGraphNode(await bench.onGraph((core) => core.nodes('.lit')[0].id()));
    await page.getByRole('heading', { name: 'Neighbours' }).waitFor();
  });
  await shoot('large-match');
});
