// Zhang and Williams's evaluation: their Table 1, and the two checkers' times.
import { mkdirSync, writeFileSync } from 'node:fs';
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { bucketElimination } from '../../dist/lib/check/bucket-elimination.js';
import { findCycle, isControllable } from '../../dist/lib/check/decide.js';
import { buildDistanceGraph } from '../../dist/lib/check/distance-graph.js';
import { generated, mean, show, timedInTurn } from './support.js';

/** Controllable plans of 100, by the number of activities. */
const TABLE_1 = { 10: 58, 20: 32, 30: 24, 40: 9, 50: 7, 60: 2, 70: 1, 80: 0, 90: 0, 100: 0 };
const SAMPLE = 2000;
const CONTROLLABLE_SAMPLE = 20;
const CHECKERS = { bucket: 'bucket elimination', morris: 'Morris 2014' };

export default function paper({ plots }) {
  const sizes = Object.keys(TABLE_1).map((activities) => measure(Number(activities)));
  show(
    `The paper's experiment: ${SAMPLE} plans a size; mean µs a check`,
    [
      'activities',
      'controllable %: paper',
      'ours',
      'all: bucket',
      'Morris',
      'controllable: bucket',
      'Morris',
    ],
    sizes.map(({ activities, share, all, controllable }) => [
      ...[activities, TABLE_1[activities], 100 * share],
      ...[all.bucket, all.morris, controllable.bucket, controllable.morris],
    ]),
  );
  const points = scatter(sizes.flatMap(({ examples }) => examples));
  console.log(
    `  Correlation of time with triangulations, over the controllable plans: ${correlation(points).toFixed(2)}`,
  );
  if (plots) draw(plots, sizes, points);
}

function measure(activities) {
  const [all, controllable] = [[], []];
  // Large controllable plans are rare, so the search for them goes on past the sample.
  for (let seed = 0; seed < SAMPLE || controllable.length < CONTROLLABLE_SAMPLE; seed++) {
    const { network } = generated('paper', 2 * activities, seed);
    const verdict = isControllable(network);
    if (verdict !== (findCycle(network, 'morris') === null))
      throw new Error(`the checkers differ at seed ${seed}`);
    if (seed < SAMPLE) all.push(network);
    if (verdict) controllable.push(network);
  }
  const both = (networks) => {
    const jobs = Object.keys(CHECKERS).map(
      (algorithm) => () => networks.forEach((network) => findCycle(network, algorithm)),
    );
    const [bucket, morris] = timedInTurn(jobs, 30).map((each) => (1000 * each) / networks.length);
    return { bucket, morris };
  };
  return {
    activities,
    share: all.filter(isControllable).length / SAMPLE,
    all: both(all),
    controllable: both(controllable),
    examples: controllable.slice(0, CONTROLLABLE_SAMPLE),
  };
}

/** Each network's microseconds against its triangulations. */
function scatter(networks) {
  const times = timedInTurn(
    networks.map((network) => () => findCycle(network)),
    5,
  );
  return networks.map((network, at) => ({
    x: bucketElimination(buildDistanceGraph(network)).triangulations,
    y: 1000 * times[at],
  }));
}

function correlation(points) {
  const [x, y] = ['x', 'y'].map((axis) => mean(points.map((point) => point[axis])));
  const moment = (term) => mean(points.map((point) => term(point.x - x, point.y - y)));
  return moment((a, b) => a * b) / Math.sqrt(moment((a) => a * a) * moment((_, b) => b * b));
}

function draw(folder, sizes, points) {
  const save = (name, options) => {
    const frame = {
      document: parseHTML('<!doctype html><html></html>').document,
      width: 420,
      height: 280,
      marginRight: 30,
      marginTop: 30,
      marginBottom: 40,
    };
    const svg = Plot.plot({ ...frame, y: { label: 'µs a check', grid: true, zero: true }, ...options });
    svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
    svg.setAttribute('style', 'background:white;color:#222');
    writeFileSync(`${folder}/paper-${name}.svg`, `${svg.outerHTML.replace(/(\.\d\d)\d+/g, '$1')}\n`);
  };
  mkdirSync(folder, { recursive: true });
  for (const plans of ['all', 'controllable']) {
    const lines = Object.entries(CHECKERS).flatMap(([algorithm, label], index) => {
      const series = sizes.map((size) => [size.activities, size[plans][algorithm]]);
      const stroke = ['#0b62a4', '#b4500a'][index];
      return [
        Plot.line(series, { stroke, marker: 'circle', strokeDasharray: index ? '5 4' : undefined }),
        Plot.text([label], {
          fill: stroke,
          frameAnchor: 'top-left',
          dx: 10,
          dy: 6 + 14 * index,
          fontSize: 12,
        }),
      ];
    });
    save(plans, { x: { label: `activities (${plans} plans)` }, marks: lines });
  }
  save('triangulations', {
    x: { label: 'triangulations', zero: true },
    marks: [Plot.dot(points, { x: 'x', y: 'y', r: 2, fill: '#0b62a4' })],
  });
}
