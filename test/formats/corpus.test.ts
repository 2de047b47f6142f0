import { expect, test } from 'vitest';
import { corpus, corpusPlan, describeCorpus } from '../support/corpus.js';

describeCorpus("other people's files", () => {
  test('every one loads, with a line for each constraint', () => {
    for (const { file } of corpus) {
      expect(
        corpusPlan(file).constraints.filter(({ line }) => !line),
        file,
      ).toEqual([]);
    }
  }, 120_000);
});
