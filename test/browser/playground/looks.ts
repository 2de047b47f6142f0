import { expect, test } from 'vitest';
import { WAIT } from '../plans.js';
import {
  button,
  choose,
  open,
  openFile,
  overflowsSideways,
  settled,
  shows,
  slider,
  tab,
  violations,
} from '../support.js';

/** Two agents' chains of ten events, each with a domain, as HEATlab writes them. */
const HEATLAB = JSON.stringify({
  num_agents: 2,
  nodes: Array.from({ length: 20 }, (_, at) => ({
    node_id: at + 1,
    owner_id: at < 10 ? 0 : 1,
    min_domain: 0,
    max_domain: 25565 + at,
  })),
  constraints: Array.from({ length: 19 }, (_, at) => ({
    ...{ first_node: at === 9 ? 3 : at + 1, second_node: at + 2 },
    ...{ min_duration: 100 * at, max_duration: at % 3 ? 'inf' : 4000 },
  })),
});

/** The labels that a line of the drawing passes through. */
const coveredLabels = (panel) =>
  panel.locator('.drawing > svg').evaluate((svg) => {
    const points = [...svg.querySelectorAll('.line')].flatMap((line) =>
      Array.from({ length: line.getTotalLength() / 3 }, (_, at) => line.getPointAtLength(3 * at)),
    );
    const isCrossed = ({ x, y, width, height }) =>
      points.some((point) => point.x > x && point.x < x + width && Math.abs(point.y - y - height / 2) < 5);
    const labels = [...svg.querySelectorAll('.edge .label')];
    if (points.length === 0 || labels.length === 0) throw new Error('The drawing has no lines or no labels.');
    return labels.filter((label) => isCrossed(label.getBBox())).map((label) => label.textContent);
  });

async function isInSight(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  const screen = locator.page().viewportSize();
  return x >= 0 && y >= 0 && x + width <= screen.width && y + height <= screen.height;
}

export function looks() {
  test.each([
    [1366, 'light'],
    [390, 'dark'],
  ])(
    'at %i wide and in %s colours, every tab fits and axe-core finds nothing',
    async (width, colorScheme) => {
      const page = await open(
        WAIT,
        { tab: 'run', policy: 'greedy' },
        { viewport: { width, height: 768 }, colorScheme },
      );
      // Where only the panel has changed, the rest of the page is not examined again.
      const PANEL = '#views';
      const isClean = async (name, within = 'html') => {
        await settled(page);
        expect(await violations(page, within), name).toEqual([]);
        expect(await overflowsSideways(page), name).toBe(false);
        expect(
          await page.getByRole('tabpanel').evaluate((panel) => panel.scrollWidth - panel.clientWidth),
          name,
        ).toBe(0);
      };
      await isClean('a failed run');
      await button(await tab(page, 'Be nature'), 'Step').click();
      await isClean('Be nature', PANEL);
      await (await tab(page, 'Rehearse')).getByLabel('Runs', { exact: true }).fill('200');
      await button(page.locator('#rehearse'), 'Rehearse').click();
      await shows(page.locator('.findings'), 'Policy: fixed');
      await isClean('Rehearse', PANEL);
      await button(await tab(page, 'Lesson'), '7 Network').click();
      await shows(page.locator('.story'), 'as a network');
      await isClean('Lesson', PANEL);

      await choose(page, 'kitchen.yaml');
      await isClean('Network');
      await button(page, 'Hide editor').click();
      await tab(page, 'Bounds');
      await isClean('Bounds');
      const panel = await tab(page, 'Algorithm');
      await panel.getByRole('slider').fill('2');
      await isClean('Algorithm', PANEL);
      const [graph, frame] = await Promise.all(
        ['.drawing > svg > g', '.drawing > svg'].map((part) => panel.locator(part).boundingBox()),
      );
      expect([graph.x >= frame.x, graph.x + graph.width <= Math.min(width, frame.x + frame.width)]).toEqual([
        true,
        true,
      ]);
    },
  );

  test("on a phone, the lesson's three verdicts are in sight beside the slider that flips one", async () => {
    const page = await open(
      WAIT,
      { tab: 'lesson', step: '4', notice: '1' },
      { viewport: { width: 390, height: 664 } },
    );
    const dial = slider(page, 'Guests need notice of');
    await dial.evaluate((input) => input.scrollIntoView({ block: 'center' }));
    await shows(page.locator('.verdict-strip'), /✗ Timetable\s+✗ Reacting\s+✓ Foresight/);
    expect([await isInSight(dial), await isInSight(page.locator('.verdict-strip'))]).toEqual([true, true]);
  });

  test("on a laptop, Souffle's fixes and cycle are in sight, and lines keep clear of labels", async () => {
    const page = await open(WAIT);
    await choose(page, 'kitchen.yaml');
    const fixes = await page.getByRole('button', { name: /^Apply/ }).all();
    expect(await Promise.all(fixes.map(isInSight))).toEqual([true, true, true, true]);
    expect(await coveredLabels(page.locator('#network'))).toEqual([]);

    const dashed = (panel) =>
      panel
        .locator('.drawing .line')
        .evaluateAll((lines) =>
          lines
            .filter((line) => getComputedStyle(line).strokeDasharray !== 'none')
            .map((line) => line.parentNode.getAttribute('class')),
        );
    expect(await dashed(page.locator('#network'))).toEqual(['edge link', 'edge link conflict']);
    const panel = await tab(page, 'Algorithm');
    for (const step of ['1', '2', '3']) {
      await panel.getByRole('slider').fill(step);
      await settled(page);
      expect([await coveredLabels(panel), await dashed(panel)]).toEqual([[], []]);
      expect(await panel.locator('.drawing').textContent()).toMatch(/^[^-]*−5[^-]*$/);
    }
    expect(await isInSight(panel.locator('.unwound'))).toBe(true);
  });

  test('a HEATlab plan of 21 events can be read, and its graph pans and zooms', async () => {
    const page = await open(WAIT);
    await openFile(page, 'heatlab.json', HEATLAB);
    const panel = page.locator('#network');
    await shows(page.locator('#headline'), '21 events');
    expect(await coveredLabels(panel)).toEqual([]);
    const box = () => panel.locator('.drawing .node .label').nth(3).boundingBox();
    const whole = await box();
    expect(whole.height).toBeGreaterThan(11);

    await button(panel, 'Zoom in').click();
    const zoomed = await box();
    expect(zoomed.height / whole.height).toBeCloseTo(1.5, 0);
    await page.mouse.move(800, 400);
    await page.mouse.down();
    await page.mouse.move(860, 440);
    await page.mouse.up();
    expect((await box()).x - zoomed.x).toBeCloseTo(60, 0);
    await panel.getByRole('img').press('ArrowRight');
    expect((await box()).x).toBeLessThan(zoomed.x + 50);
    await button(panel, 'Fit').click();
    expect((await box()).x).toBe(whole.x);
  });
}
