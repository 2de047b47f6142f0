// The page and the report reword the readers' messages by pattern. These tests provoke the real messages, so that
// changing one without its pattern fails here.
import { beforeAll, expect, test } from 'vitest';
import { forecast } from '../../src/forecast/forecast.js';
import { schedulerFor } from '../../src/forecast/scheduler.js';
import { parsePlan } from '../../src/formats/parse-plan.js';
import { nothingUncertain } from '../../src/report/answer-phrases.js';
import { changesNoFigure, isAboutOrderings } from '../../src/report/html/assumptions.js';
import { clientWords, REWORDINGS } from '../../src/report/html/client-words.js';
import { offerIn, pageWords, WORDINGS } from '../../src/web/offers.js';
import { isNoProject } from '../../src/web/project/messages.js';
import { activity, primavera, project, relation } from '../formats/project/files.js';

const LIST = 'ID,Task,Duration (days),Predecessors\n1,Dig,3,\n2,Pour,4,1\n';
const SHARED = 'ID,Days,Pred,Assigned To\n1,4,,Ann\n2,5,,Ann\n';
const BOTH_WAYS = `resources: { crane: 1 }
activities: [{ name: a, duration: 4, uses: crane }, { name: b, duration: 4, uses: crane }]
constraints: [{ from: a.start, to: b.end, min: 0 }, { from: b.start, to: a.end, min: 1 }]`;
const twoProjects = (export_flag) =>
  primavera([activity(1, 2), activity(2, 3, { proj_id: 2 })], [], {
    PROJECT: [project(), project({ proj_id: 2, proj_short_name: 'P2', export_flag })],
  });

/** A file and its options, by what is amiss. */
const CASES = {
  'no header': ['A,3,\nB,4,A\nC,2,A\n'],
  'columns in doubt': ['ID,Task,Foo,Bar,Predecessors\n1,Dig,3,5,\n2,Pour,4,6,1\n'],
  'no predecessors': ['Task,Duration\nDig,3\nPour,4\n'],
  'unknown predecessor': ['Task,Days,Pred\nDig,3,\nPour,4,X9\n'],
  'bad start': [LIST, { start: 'soon' }],
  'bad calendar': [LIST, { calendar: 'most days' }],
  'bad column': [LIST, { columns: 'after=Nothing' }],
  'no calendar': [LIST, { start: '2026-03-02' }],
  'date with no start': ['ID,Task,Duration,Predecessors,Deadline\n1,Dig,3,,2026-03-09\n2,Pour,4,1,\n'],
  'elapsed time with no start': [LIST.replace('4,1', '4ed,1')],
  'guessed encoding': [Buffer.from(LIST.replace('Dig', '\xca\xee\xef\xe0\xf2\xfc'), 'latin1')],
  'two exported projects': [twoProjects('Y')],
  'another project': [twoProjects('N')],
  overbooked: [SHARED],
  levelled: [SHARED, { resources: 'use' }],
  'capacity raised': [
    primavera([activity(1, 2)], [], {
      RSRC: [{ rsrc_id: 1, rsrc_name: 'crane', rsrc_type: 'RT_Equip' }],
      RSRCRATE: [{ rsrc_id: 1, max_qty_per_hr: 1 }],
      TASKRSRC: [{ task_id: 1, rsrc_id: 1, remain_qty_per_hr: 3 }],
    }),
  ],
  'stale dates': [
    primavera([activity(1, 2, { early_start_date: '2026-03-02 08:00', early_end_date: '2026-03-20 17:00' })]),
  ],
  'as late as possible': [
    primavera(
      [activity(1, 2, { cstr_type: 'CS_ALAP' }), activity(2, 5), activity(3, 1)],
      [relation(1, 3), relation(2, 3)],
    ),
    { spread: [1, 1, 2] },
  ],
  'only its finish waits': [
    'ID,Task,Min,Likely,Max,Predecessors\n1,Dig,8,9,10,\n2,Pour,1,2,3,1FF\n3,Cure,1,2,3,2SS\n',
  ],
  'overdue work': [
    `origin: go
activities: [{ name: dig, estimate: [1, 2, 3] }]
progress: { now: 4, happened: { go: 0, dig.start: 0 } }`,
  ],
  latency: ['activities: [{ name: dig, estimate: [1, 2, 3], latency: 1 }]'],
  cycle: [
    'activities: [{ name: a, duration: 1 }, { name: b, duration: 1 }]\nconstraints: [{ from: a.end, to: b.start, min: 0 }, { from: b.end, to: a.start, min: 0 }]',
  ],
};

/** Every note, warning and refusal of each case. */
const said: Record<string, string[]> = {};
const messages = () => Object.values(said).flat();

beforeAll(async () => {
  for (const [name, [text, options]] of Object.entries(CASES)) {
    said[name] = [];
    try {
      const plan = parsePlan(text, { ...options, file: 'a' });
      said[name].push(...plan.warnings, ...(plan.notes ?? []), ...nothingUncertain(plan).slice(0, 1));
      said[name].push(...((await forecast(plan, { runs: 2 })).notes ?? []));
    } catch ({ message }) {
      said[name].push(message);
    }
  }
  // Only the priority rule gives up, and a forecast chooses that rule only for a large plan or after a trial.
  try {
    schedulerFor(parsePlan(BOTH_WAYS), { method: 'priority' });
  } catch ({ message }) {
    said['cannot be levelled'] = [message];
  }
});

/** The patterns that change no message, when each is applied after those before it. */
function unused(wordings, texts) {
  return wordings.flatMap(([pattern, words]) => {
    const before = texts;
    texts = texts.map((text) => text.replace(pattern, words));
    return texts.join() === before.join() ? [pattern] : [];
  });
}

test("each of the page's patterns meets its message, and no flag or command is left", () => {
  expect(unused(WORDINGS, messages())).toEqual([]);
  expect(
    messages()
      .map((message) => pageWords(message, 'a'))
      .filter((text) => /--|"rehearse/.test(text)),
  ).toEqual([]);
});

test("each of the report's patterns meets its message, and no flag is left", () => {
  expect(
    unused(
      REWORDINGS,
      messages().map((message) => message.replace(/^a(:\d+)*: /, '')),
    ),
  ).toEqual([]);
  expect(
    messages()
      .map((message) => clientWords(message, ['a']))
      .filter((text) => text.includes('--')),
  ).toEqual([]);
});

test.each([
  ['no header', 'columns', expect.stringContaining('duration=2')],
  ['no predecessors', 'columns', 'after=none'],
  ['date with no start', 'columns', 'ignore=Deadline'],
  ['two exported projects', 'project', 'P1'],
  ['another project', 'project', 'P2'],
  ['overbooked', 'resources', 'use'],
  ['cannot be levelled', 'resources', 'ignore'],
  ['no calendar', 'calendar', 'mon-fri'],
])('for "%s", a button sets %s', (name, key, value) => {
  const offers = said[name].flatMap((message) => offerIn(message) ?? []);
  expect(offers.map(({ key, choices }) => [key, choices[0][0]])).toContainEqual([key, value]);
});

test('the messages that the page and the report sort by their words are recognised', () => {
  const casesOf = (isOne) => Object.keys(said).filter((name) => said[name].some(isOne));
  expect(casesOf((message) => isNoProject(new Error(message)))).toEqual(['latency']);
  expect(casesOf(isAboutOrderings)).toEqual(['levelled']);
  expect(casesOf((message) => changesNoFigure({ ignoresResources: true }, message))).toEqual([
    'guessed encoding',
    'capacity raised',
  ]);
});
