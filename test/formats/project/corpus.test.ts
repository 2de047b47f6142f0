import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { floatsOf } from '../../../src/explain/floats.js';
import { parsePlan } from '../../../src/formats/parse-plan.js';
import { check } from '../../../src/pipeline/check.js';
import { corpusFolder, describeCorpus } from '../../support/corpus.js';

const filesIn = (tool) =>
  readdirSync(`${corpusFolder}/projects/${tool}`).map((name) => `${corpusFolder}/projects/${tool}/${name}`);
const schedules = () => ['msproject', 'primavera'].flatMap(filesIn).filter((file) => !file.endsWith('.tsv'));

describeCorpus("other people's schedules", () => {
  test('get the early dates and float that their tools stored, with or without a spread', () => {
    let compared = 0;
    for (const file of schedules().filter((file) => existsSync(`${file}.tsv`))) {
      const rows = readFileSync(`${file}.tsv`, 'utf8').split('\n').slice(1).filter(Boolean);
      for (const spread of [undefined, [0.8, 1, 1.5]]) {
        const floats = floatsOf(parsePlan(readFileSync(file), { spread }));
        for (const [id, earlyStartDate, earlyFinishDate, float] of rows.map((row) => row.split('\t'))) {
          const stored = { earlyStartDate, earlyFinishDate, ...(float && { totalFloat: Number(float) }) };
          expect(
            floats.find((one) => one.id === id),
            `${file} ${id}`,
          ).toMatchObject(stored);
          compared++;
        }
      }
    }
    expect(compared).toBeGreaterThan(600);
  }, 60_000);

  test('or else a warning that says so', () => {
    for (const file of schedules().filter((file) => !existsSync(`${file}.tsv`))) {
      const project = file.includes('ozbuild') ? 'OZB-07' : undefined;
      if (project) expect(() => parsePlan(readFileSync(file))).toThrow('--project');
      const warnings = parsePlan(readFileSync(file), { project }).warnings.join('\n');
      // These have several calendars, and we get every finish that they store.
      const isReproduced = /aspose-cloud|ozbuild/.test(file);
      expect(/another finish than the file stores|on another project/.test(warnings), file).toBe(
        !isReproduced,
      );
    }
  }, 60_000);
});

const rowsIn = (file) =>
  readFileSync(file, 'utf8')
    .split('\n')
    .slice(1)
    .filter(Boolean)
    .map((row) => row.split('\t'));

/** An XER file with every date and float that Primavera computed left blank. */
function withoutResults(bytes) {
  let results = [];
  const lines = bytes
    .toString('latin1')
    .split('\n')
    .map((line) => {
      const cells = line.split('\t');
      if (cells[0] === '%F')
        results = cells.map((name) =>
          /^(early|late|rem_late|restart|reend|target_(start|end))_|_float_/.test(name),
        );
      return cells[0] === '%R' ? cells.map((cell, at) => (results[at] ? '' : cell)).join('\t') : line;
    });
  return Buffer.from(lines.join('\n'), 'latin1');
}

describeCorpus('schedules of several calendars, with their stored dates blanked', () => {
  test('get the finish, the early finishes and the floats that Primavera stored', () => {
    for (const [name, , , project, , , finish] of rowsIn(`${corpusFolder}/schedules/schedules.tsv`)) {
      const file = `${corpusFolder}/schedules/${name}`;
      const plan = parsePlan(withoutResults(readFileSync(file)), { project: project || undefined });
      const floats = new Map(floatsOf(plan).map((one) => [one.id, one]));
      const rows = rowsIn(`${file}.tsv`);
      const wrongFinishes = rows.filter(
        ([id, , , date, , reproduced]) => reproduced === 'yes' && floats.get(id).earlyFinishDate !== date,
      );
      const wrongFloats = rows.filter(
        ([id, , , , float]) => float && Math.abs(floats.get(id).totalFloat - float) > 0.02,
      );
      expect(
        [...floats.values()]
          .map((one) => one.earlyFinishDate)
          .sort()
          .at(-1),
        name,
      ).toBe(finish);
      expect(wrongFinishes, name).toEqual([]);
      // Some durations in many-leads were changed after it was last scheduled. In housing, Primavera ties the remaining
      // work of six running tasks to running successors, where we take a start-to-start dependency as met.
      expect(wrongFloats.length, name).toBe({ 'many-leads.xer': 24, 'housing.xer': 6 }[name] ?? 0);
      if (name === 'hotel.xer') expect(check(plan).controllable).toBe(true);
    }
  }, 120_000);
});
