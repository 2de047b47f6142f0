import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toDraft } from '../../../../src/plan/construct/to-draft.js';
import { parsePlan } from '../../../../src/formats/parse-plan.js';
import { seeded } from '../../../support/random-plans.js';
import { refusal } from '../../samples.js';
import { activitiesIn, advisedColumns, spanOf, table, TASK_LISTS } from './lists.js';

const read = (rows, options?) => parsePlan(table(rows), options);
const namesIn = (plan) => activitiesIn(plan).map(({ name }) => name);
const LIST = 'ID,Task,Duration,Predecessors / 1,Dig,4, / 2,Pour,5,1';

test('says in one line how the columns were read', () => {
  const plan = read('#,Task,Cost,Duration (days),Depends on / 7,Dig,90,4, / 8,Pour,80,5,7', {
    file: 'a.csv',
  });
  expect(plan.notes).toEqual([
    'a.csv: read as a task list, with id = "#", name = "Task", duration = "Duration (days)", after = "Depends on"; ' +
      'not read: "Cost"; times are in d; 2 tasks',
  ]);
  expect([plan.unit, plan.warnings]).toEqual(['d', []]);
  expect(activitiesIn(plan)).toMatchObject([
    { id: '7', name: 'Dig', line: 2 },
    { id: '8', name: 'Pour', line: 3 },
  ]);
});

test('three estimates make PERT links', () => {
  const plan = parsePlan(TASK_LISTS['three-point list']);
  expect(spanOf(plan)).toEqual([9, 26]);
  expect(activitiesIn(plan).map(({ distribution }) => distribution)).toEqual(
    [4, 3, 7].map((mode) => ({ type: 'pert', mode })),
  );
});

test.each([
  'Tâche;Durée (j);Antériorités / A;4; / B;5;A',
  'N°;Nom de la tâche;Durée;Prédécesseurs / 1;Creuser;4 jours; / 2;Couler;4,5 jours;1FD+0,5 jour',
  'Nr.;Vorgangsname;Dauer;Vorgänger / 1;Graben;4 Tage; / 2;Gießen;7 Tage;1AA+2 Tage',
  'Id;Nombre de tarea;Duración;Predecesoras / 1;Cavar;4 días; / 2;Verter;8 días;1CC+1 día',
  'Ид.;Название задачи;Длительность;Предшественники / 1;Рыть;4 дня; / 2;Лить;7 дней;1НН+2 дня',
  '标识号,任务名称,工期,前置任务 / 1,挖,4 个工作日, / 2,浇,3 个工作日,1FS+2 个工作日',
  '作業,所要日数,先行作業 / A,4,なし / B,5,A',
  'Czynność;Czas trwania;Czynności poprzedzające / A;4;- / B;5;A',
  'No.,Aktivitas,Notasi,Durasi (Hari),Kegiatan Yang Mendahului / 1,Gali,A,4,- / 2,Cor,B,5,A',
  'Activity\tTime (weeks)\tImmediate Predecessor(s) / A\t4\t— / B\t5\tA',
  '| Task | Duration | Needs | / |---|---|---| / | A | 4 | | / | B | 5 | A |',
  'Project: House / Task,Duration,Successors / Dig,4,Pour / Pour,5,End',
  'Task,Duration,After / "Dig, then sift",4, / Mix,1, / Pour,5,"mix, Dig, then sift"',
  'name,duration,predecessors / Dig,4, / Pour,5,1',
  `taskId,duration,deps / 0,4,[] / 1,1,[] / 2,5,"['0', '1']"`,
  'id,duration,pred / 1,4,0 / 2,5,1.0',
  'id,duration,pred1,pred2 / 1,4,, / 2,3,, / 3,5,2,1',
  '#Task,dur,preds / A,4,na / B,1,na / C,5,B,A',
  'Code,Days,Preceded by / A,1,- / B,2,- / D,3,- / F,4,- / G,5,BDF',
  'Code,Days,Precedence / A,1, / B,4, / C,5,A & B / D,0,A and B / E,0,A B',
  'ID,Duration,Predecessor,Link type,Lag (days) / 1,4,,, / 2,1,,, / 3,7,2,FS,0 / 3,7,1,Start-to-Start,2',
  'ID,Duration,Predecessors,Predecessor Details,Successors / A10,4,,,A20 / A20,7,A10,A10: SS 2,',
  'ID,Duration,Predecessors / 1,4d, / 2,7d,1FS-50%',
  'ID,Duration,Predecessors / 1,32 hrs, / 2,1 wk?,1 / 3,0.5 days,1 / 4,0.5 days,1',
  'ID,Duration,Predecessors / 1,3:30, / 2,PT5H30M,1',
  'ID,Duration,Predecessors / A,1, / B,2,A / C,7,(SS+1)B',
  'From,To,Duration / 1,2,4 / 2,3,5 / 1,3,2',
  'Activity,Duration / 1-2,4 / 2-3,5 / 1-3,2',
  'Name,From,To,Days,After / Dig,2026-03-02,2026-03-05,4, / Pour,2026-03-06,2026-03-12,5,Dig',
  'Task,Normal Time,Crash Time,Min duration,Predecessors / A,4,2,2, / B,5,3,3,A',
  'ID,Active,Duration,Predecessors / 1,Yes,4, / 2,No,40,1 / 3,Yes,5,"1,2"',
  'ID,Duration,Predecessors,Not before / 1,1,, / 2,5,1,4',
  `${LIST} / ,Total,20,`,
  '| Task | Duration | Needs | / |:---:|:-:|:-:| / | A | 4 | | / | B | 5 | A |',
  'ID,Qty,Unit,Duration,Predecessors / 1,12,t,4, / 2,120,m,5,1',
  'ID,Duration,Predecessors,Relationship / 1,3,, / 2,5,1,SS+2 / 3,2,2,FS',
  'Nr;Dauer;Vorgänger;Anordnungsbeziehung / 1;3;; / 2;5;1;AA / 3;4;2;EA',
  'ID,Duration,Predecessors,Logic / 1,3,, / 2,5,1,Start-to-start / 3,4,2,Finish-to-start',
  'ID,Duration,FS Predecessors,SS Predecessors / 1,3,, / 2,5,,1 / 3,4,2,',
  'Activity,Mean,Predecessors / A,4, / B,5,A',
  `${LIST} / ,Total project duration (days),20,`,
  'Task,Predecessor,Days,Work Days / Dig,,4,4 / Pour,Dig,7,5',
  'ID,Duration,Optimistic,Most likely,Pessimistic,Predecessors / 1,4,0,0,0, / 2,5,0,0,0,1',
  'Task Name,Duration,Predecessors / Plan,3d, / Coat,2d,1 / Coat,2d,1 / Tile,5d,1 / Dry,1d,1 / Hand over,1d,4',
  'Task Name,Duration,Predecessors / Dig,9d, / Done,~0,1',
  'Id;Taaknaam;Duur;Voorafgaande taken / 1;Graven;4 dagen; / 2;Storten;1 sm;1',
  'ID,Name,Duration,Predecessors / 0,Dig,4, / 1,Pour,3,0-FS=P2D / 2,Cure,1,1-SS>P-1D;0',
])('takes 9: %s', (rows) => {
  const plan = read(rows);
  expect([spanOf(plan), plan.warnings]).toEqual([[9, 9], []]);
});

test.each([
  'Activity,Pred,a,m,b / A,,1,2,3 / B,A,2,3,7',
  'Activity,i,j,to,tm,tp / A,1,2,1,2,3 / B,2,3,2,3,7',
  'Task,Pred,Best case,Expected,Worst case / A,,1,2,3 / B,A,2,3,7',
  'Task,Pred,Min,Most likely,Max / A,,1,2,3 / B,A,2,3,7',
  'Task,Pred,Duration (min),Duration,Duration (max) / A,,1,2,3 / B,A,2,3,7',
  'Task,Pred,Optimistic time (a),Most probable (m),Pessimistic time (b),Expected time / A,,1,2,3,2 / B,A,2,3,7,3.5',
  'Actividad,Predecesora,Tiempo optimista,Tiempo más probable,Tiempo pesimista / A,,1,2,3 / B,A,2,3,7',
  'Task,Duration,,,Pred / ,Optimistic,Likely,Pessimistic, / A,1,2,3, / B,2,3,7,A',
  'Task,Estimate,Pred / A,1/2/3, / B,"[2, 3, 7]",A',
])('finds three estimates: %s', (rows) => {
  expect(toDraft(read(rows)).activities).toMatchObject([
    { name: 'A', estimate: [1, 2, 3] },
    { name: 'B', estimate: [2, 3, 7], after: ['A'] },
  ]);
});

test.each([
  ['Task,Pred,Duration / A,,2-4 days', { min: 2, max: 4, contingent: true }],
  ['Task,Pred,Mean,SD / A,,20,2', { distribution: { type: 'normal', mean: 20, sd: 2 } }],
  ['Task,Pred,o,m,p,Distribution / A,,1,2,4,Triangular', { distribution: { type: 'triangular', mode: 2 } }],
])('other uncertainty: %s', (rows, link) => {
  expect(activitiesIn(read(rows))).toMatchObject([link]);
});

describe('summaries', () => {
  test.each([
    'ID,Task,Duration,Pred,Outline Level / 1,Base,1,,1 / 2,Dig,4,,2 / 3,Pour,5,2,2 / 4,Done,0,1,1',
    'WBS,Task,Duration,Pred / 1.0,Base,30, / 1.1,Dig,4, / 1.2,Pour,5,1.1 / 2.0,Done,0,1.0',
    'ID,Task,Duration,Pred / A,Base,, / A1,Dig,4, / A2,Pour,5,A1 / B,Done,0,A',
    'ID,Task,Duration,Pred / 1,Base,30, / 2,  Dig,4, / 3,"  Pour",5,2 / 4,Done,0,1',
    'ID,Task,Duration,Pred,Parent / 1,Base,,, / 2,Dig,4,,1 / 3,Pour,5,2,1 / 4,Done,0,1,',
  ])('end with their last task: %s', (rows) => {
    const plan = read(`${rows} / 9,Cure,1,Done`);
    expect([namesIn(plan), spanOf(plan)[0]]).toEqual([['Dig', 'Pour', 'Done', 'Cure'], 10]);
    expect(plan.notes[0]).toContain('summaries: "Base"');
  });

  test.each([
    'Task,Duration,Pred / Dig,5, /    Pour,4,Dig',
    'Task,Duration,Pred,Level / Dig,5,,1 / Pour,4,Dig,2',
    'ID,Task,Duration,Pred,WBS / 1,Dig,9,,1 / 2,Pour,4,,1.1 / 3,Cure,1,2,1.1',
    'Task,Duration,Pred / Dig,9, /    mind the pipes,,',
  ])('never swallow a task: %s', (rows) => {
    expect(spanOf(read(rows))).toEqual([9, 9]);
  });
});

describe('stops with the --columns that settles it', () => {
  test.each([
    ['ac,pr,du / A,-,4 / B,A,5', 'id=ac,duration=du,after=pr'],
    ['Tehtävä;Kesto;Edeltäjät / A;4; / B;5;A / C;1;A', 'id=Tehtävä,duration=Kesto,after=Edeltäjät'],
    ['A;4;- / B;5;A / C;1;A', 'id=1,duration=2,after=3'],
    [
      '1, 1.1, Dig, 4, / 2, 1.2, Mix, 1, / 3, 2.1, Pour, 5, 1;2 / 4, 2.2, Done, 0, 3',
      'id=1,name=3,duration=4,after=5',
    ],
    ['Task,Duration,Waits for / Dig,4, / Pour,5,Dig', 'name=Task,duration=Duration,after=3'],
    ['Task,Duration,Dependents / Dig,4,Pour / Pour,5,', 'name=Task,duration=Duration,before=Dependents'],
    ['ID,Days,Pred,Also / A,4,, / B,1,, / C,5,B,A', 'id=ID,duration=Days,after=Pred,after=Also'],
    ['ID,Effort,Pred / A,4, / B,5,A', 'id=ID,duration=Effort,after=Pred'],
    ['ID,Days,Pred,Delay / A,4,, / B,3,A,2', 'id=ID,duration=Days,after=Pred,lag=Delay'],
    ['ID,Days,Pred,X,Y / A,3,,1,4 / B,3,A,2,5', 'id=ID,duration=Days,optimistic=X,pessimistic=Y,after=Pred'],
    ['ID,Days,Pred,Worst / A,3,,4 / B,3,A,5', 'id=ID,duration=Days,pessimistic=Worst,after=Pred'],
    ['ID,Duration 1,Duration 2,Pred / A,4,1, / B,5,9,A', 'id=ID,duration=2,after=Pred'],
    ['Task,Start,End,Days / A,1,2,4 / B,2,3,5', 'name=Task,duration=Days,from=Start,to=End'],
    ['Task,Duration / Dig,4 / Pour,9', 'after=none'],
  ])('%s', (rows, columns) => {
    expect(advisedColumns(table(rows))).toBe(columns);
    expect(spanOf(read(rows, { columns }))[1]).toBe(9);
  });

  test('or leaves a column out', () => {
    expect(spanOf(read('ID,Days,Pred,Also / A,4,, / B,1,, / C,5,B,A', { columns: 'ignore=also' }))[1]).toBe(
      6,
    );
  });

  test.each([
    ['after=Preds', 'the table has no such column'],
    ['after=9', 'its columns are 1 to 4'],
    ['aftr=1', 'did you mean "after"?'],
    ['Pred', 'write it as in id=1,'],
  ])('and refuses --columns %s', (columns, message) => {
    expect(() => read(LIST, { columns })).toThrow(message);
  });
});

test.each([
  [`${LIST} / 3,Cure,1,7`, 'plan:4: "Cure" comes after "7", which is not a task'],
  [`${LIST} / 3,Cure,1,Puor`, 'did you mean "Pour"?'],
  [`${LIST} / 3,Cure,1,3`, 'plan:4: "Cure" comes after itself'],
  [`${LIST} / 3,Cure,1,1+2`, 'write a list as in 1;2, and a lag as in 1FS+2'],
  [`${LIST} / 3,Cure,1,1-2`, 'write a list as in 1;2'],
  [`${LIST} / 3,Dig,1, / 4,Cure,1,Dig`, 'the name of several tasks'],
  [`${LIST} / 2,Cure,1,1`, 'plan:4: the ID "2" is already used on line 3'],
  [`${LIST} / 3,Cure,TBD,2`, 'plan:4: the duration of "Cure" is "TBD", which is not a length of time'],
  ['ID,Durata,Pred / 1,3 g, / 2,1 s,1', 'plan:3: "1 s" could be seconds or weeks'],
  ['ID,Duration,Pred / 1,1m, / 2,4w,1', 'plan:2: "1m" could be minutes or months'],
  ['ID,Days,Pred,Lead / 1,4,, / 2,5,1,2', '"Lead" seems to hold leads'],
  ['ID,Days,Pred,Overlap (days) / 1,4,,0 / 2,5,1,2', '"Overlap (days)" seems to hold leads'],
  ['ID,Days,Pred,Wait (days) / 1,4,,0 / 2,5,1,2', '"Wait (days)" seems to hold lags'],
  [`${LIST} / 3,Cure,-1,2`, 'not negative'],
  [`${LIST} / 3,Cure,4h,2`, 'plan:2: "4" has no unit, and other times are in h'],
  ['ID,Pred,Days / 1,,4 / 2,,1 / 3,1,2,5', 'plan:4: "5" is beyond the last heading'],
  ['ID,Pred,o,m,p / 1,,3,2,5', 'must be in order'],
  ['ID,Pred,o,m,p / 1,,1,2,5 / 2,1,1,2,', 'plan:3: "2" has an optimistic duration, but no pessimistic one'],
  [
    'Task,Start,End / Dig,2026-03-02,2026-03-06 / Pour,2026-03-09,2026-03-11',
    'the dates in "Start" and "End"',
  ],
  ['ID,Days,Pred,Deadline / 1,4,,2026-03-09', 'add: --columns ignore=Deadline'],
  ['ID,Pred,,ID,Days / A,,,B,4 / B,A,,A,5', 'two tables stand side by side'],
])('refuses %s', (rows, message) => {
  expect(refusal(table(rows))).toContain(message);
});

test.each([
  [`${LIST} / 3,Cure,,2`, 'line 4: taken to be milestones, with no duration: "Cure"'],
  [`${LIST} / 3,Finishing,,`, 'line 4: left out, with no duration and no dependencies: "Finishing"'],
  ['ID,Days,Pred / 1,4, / 2,5,1FS+2ed', 'line 3: elapsed time is counted as working time'],
  [
    'ID,Days,Pred,% Complete / 1,4,,50% / 2,5,1,0%',
    '"% Complete" is not read, so all the work is still to do',
  ],
  [
    'ID,Days,Pred,Start / 1,4,,2026-03-02 / 2,5,,2026-04-06',
    '"Start" is not read, so "1" and "2" all start at once',
  ],
  ['ID,Days,Pred,Start day / 1,4,,0 / 2,5,,8', '"Start day" is not read, so "1" and "2" all start at once'],
  ['ID,Duration,Remaining Duration,Pred / 1,4,0, / 2,5,5,1', '"Remaining Duration" is not read'],
  ['ID,Days,Pred,Lag / 1,4,,2 / 2,5,1,', 'line 2: a lag with no predecessor is not read, at "1"'],
  [`Project deadline (days),8 / ${LIST}`, 'line 1: this row is above the header, and is ignored'],
  [`Start,2026-03-02,Deadline,2026-03-05 / ${LIST}`, 'line 1: "Deadline" is ignored'],
  ['ID,Days,Pred,Must finish by / 1,4,,2 / 2,5,1,', '"Must finish by" is not read, so no date holds "1"'],
  ['ID,Days,Pred / 1,9, / 1.1,1, / 2,3,', 'line 2: the duration of "1" is ignored'],
  ['ID,Days,Pred,Assigned To / 1,4,,Ann / 2,5,,Ann', '"Ann" (needs 2, has 1) is overbooked'],
  ['ID,Pred,o,m,p / 1,,1,2,5 / 2,1,1,,3', 'line 3: drawn uniformly, with no likely duration: "2"'],
])('warns of %s', (rows, warning) => {
  expect(read(rows).warnings).toEqual([expect.stringContaining(warning)]);
});

test('rows above the header give dates, and resources are known but not used', () => {
  const text = TASK_LISTS['outlined list'];
  const plan = parsePlan(text);
  expect(plan).toMatchObject({
    unit: 'd',
    start: '2026-03-02',
    resources: { Crane: 2 },
    ignoresResources: true,
  });
  expect(activitiesIn(plan).map(({ uses }) => uses)).toEqual([{ Crane: 2 }, { Crane: 1 }, undefined]);
  expect(plan.constraints.find(({ name }) => name === 'Done deadline').max).toBe(23);
  expect(spanOf(plan)).toEqual([8, 8]);
  expect(parsePlan(text, { resources: 'use' }).ignoresResources).toBe(false);
});

test('rows above the header give holidays, and a deadline with its unit beside it', () => {
  const above = 'start,2026-03-02 / calendar,mon-fri / Holidays,2026-03-06,2026-03-09 / Deadline,3,weeks';
  const spelt =
    'start,2026-03-02 / calendar,mon-fri / calendar,holidays: [2026-03-06, 2026-03-09] / deadline,15';
  expect(toDraft(read(`${above} / ${LIST}`))).toEqual(toDraft(read(`${spelt} / ${LIST}`)));
});

test('a column of amounts needs a capacity', () => {
  const rows = 'ID,Days,Pred,Resources / 1,4,,2 / 2,5,,3';
  expect(read(rows).resources).toBeUndefined();
  expect(() => read(rows, { resources: 'use' })).toThrow('as in resources,Resources: 5');
  expect(read(`resources,Resources: 4 / ${rows}`).resources).toEqual({ Resources: 4 });
});

test('a random network has the length that the critical path method gives, however it is written', () => {
  const dependency = fc.record({
    back: fc.nat(5),
    type: fc.constantFrom('FS', 'SS', 'FF', 'SF'),
    lag: fc.integer({ min: -3, max: 3 }),
  });
  const network = fc.array(
    fc.record({ days: fc.nat(9), dependencies: fc.array(dependency, { maxLength: 3 }) }),
    {
      minLength: 2,
      maxLength: 12,
    },
  );
  const style = fc.record({
    label: fc.constantFrom(
      (at) => `${at + 1}`,
      (at) => `A${at}0`,
      (at) => 'ABCDEFGHIJKL'[at],
      (at) => `Lay part ${at}`,
    ),
    delimiter: fc.constantFrom(',', ';', '\t'),
    separator: fc.constantFrom(',', ';', ', ', '\n'),
    gap: fc.constantFrom('', ' '),
    none: fc.constantFrom('', '-', 'None'),
    forwards: fc.boolean(),
    order: fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }),
  });
  const property = fc.property(
    network,
    style,
    (tasks, { label, delimiter, separator, gap, none, forwards, order }) => {
      const starts = [];
      const cells = tasks.map(() => []);
      tasks.forEach(({ days, dependencies }, later) => {
        starts[later] = 0;
        for (const { back, type, lag } of dependencies.filter(({ back }) => back < later)) {
          const earlier = later - back - 1;
          const from = starts[earlier] + (type[0] === 'F' ? tasks[earlier].days : 0);
          starts[later] = Math.max(starts[later], from + lag - (type[1] === 'F' ? days : 0));
          const detail = type === 'FS' && lag === 0 ? '' : `${gap}${type}${lag < 0 ? '' : '+'}${lag}d`;
          cells[forwards ? earlier : later].push(label(forwards ? later : earlier) + detail);
        }
      });
      const rows = [
        ['Activity', 'Duration', forwards ? 'Successors' : 'Predecessors', 'Cost'],
        ...tasks.map(({ days }, at) => [label(at), days, cells[at].join(separator) || none, at]),
      ];
      const text = rows.map((row) => order.map((at) => `"${row[at]}"`).join(delimiter)).join('\n');
      expect(spanOf(parsePlan(text))[0], text).toBe(
        Math.max(...tasks.map(({ days }, at) => starts[at] + days)),
      );
    },
  );
  fc.assert(property, seeded(200));
});

test.each([
  ['Windows-1251', 'c7e0e4e0f7e03bc4ebe8f2e5ebfcedeef1f2fc3bcff0e5e4f8e5f1f2e2e5edede8eae8'],
  ['GB18030', 'c8cecef13bb9a4c6da3bc7b0d6c3c8cecef1'],
])('tells %s by its headings', (page, header) => {
  const plan = parsePlan(Buffer.concat([Buffer.from(header, 'hex'), Buffer.from('\nA;4;\nB;5;A\n')]));
  expect([spanOf(plan)[0], plan.warnings]).toEqual([9, [expect.stringContaining(`it is read as ${page}`)]]);
});

test('dependencies pass through a task that is not active, as they do in a project file', () => {
  const plan = read('ID,Active,Task,Duration,Predecessors / 1,Yes,A,3, / 2,No,B,5,1 / 3,Yes,C,4,2');
  expect(toDraft(plan).activities.at(-1).after).toEqual(['A']);
});

test('an arrow diagram may head its estimates min and max', () => {
  const plan = read('Activity,From,To,Min,Most likely,Max / A,1,2,1,2,4 / B,2,3,3,5,9 / C,1,3,1,1,2');
  expect(toDraft(plan).activities.map(({ estimate }) => estimate)).toEqual([
    [1, 2, 4],
    [3, 5, 9],
    [1, 1, 2],
  ]);
});

test('ranges that are read as choices, beside predecessors, get a warning', () => {
  expect(read('ID,Name,Min,Max,Predecessors / 1,A,1,3, / 2,B,3,7,1').warnings.join()).toMatch(
    /you choose the duration/,
  );
});

test("a resource is one however it is spelt, and a summary's is warned of", () => {
  const rows =
    'ID,Task,Duration,Predecessors,Resources,Outline level / 1,Phase,,,Crane,1 / 2,Plan,3,,Ann,2 / 3,Draw,5,,ann & Bob,2';
  const plan = read(rows, { resources: 'use' });
  expect(plan.resources).toEqual({ Ann: 1, Bob: 1 });
  expect(plan.warnings.join()).toMatch(/resources of a summary are not counted.*"Phase"/);
});

test('a duration counts in a row with no estimates', () => {
  expect(spanOf(read('Activity,Time,Predecessors,O,M,P / Survey,2,,,, / Dig,3,Survey,2,3,4'))).toEqual([
    4, 6,
  ]);
});

test('with no IDs, blank rows are counted if only that fits, and asked about if both ways do', () => {
  const rows = (last) => `Task,Duration,Predecessors / Dig,5, / ,, / Order,1, / Pour,10,1 / Sign,1,${last}`;
  expect(spanOf(read(rows(4)))).toEqual([16, 16]);
  expect(spanOf(read(rows(2)))).toEqual([15, 15]);
  expect(() => read(rows(3))).toThrow('do the row numbers count the blank row');
});

test("a spreadsheet's number for a date is asked about", () => {
  for (const rows of [
    'start,2026-03-02 / ID,Task,Duration,Predecessors,Deadline / 1,Dig,10,,46087',
    `unit,d / deadline,46087 / ${LIST}`,
    `start,46087 / ${LIST}`,
  ])
    expect(() => read(rows)).toThrow("a spreadsheet's number for the date 2026-03-06");
  expect(toDraft(read(`unit,min / deadline,46087 / ${LIST}`)).deadline).toBe(46087);
});

describe('calendars', () => {
  const DATED =
    'start,2026-03-02 / calendar,mon-fri / ID,Task,Duration,Predecessors,Calendar / 1,Pour,5 days,,';
  const second = (rows) => toDraft(read(rows)).activities[1];

  test.each(['28ed', '28 edays', '4 ewks', '28 elapsed days', '672 ehrs'])('%s is elapsed time', (cell) => {
    expect(second(`${DATED} / 2,Cure,${cell},1,`)).toMatchObject({ duration: 28, calendar: 'elapsed' });
    expect(second(`${DATED} / 2,Strip,1,1FS+${cell},`).after).toMatchObject([
      { lag: 28, calendar: 'elapsed' },
    ]);
  });

  test("a column names each task's calendar", () => {
    const { activities, calendars } = toDraft(read(`${DATED}Standard / 2,Cure,2w,1,mon-sat`));
    expect(activities.map(({ duration, calendar }) => [duration, calendar])).toEqual([
      [5, undefined],
      [12, 'mon-sat'],
    ]);
    expect(calendars['mon-sat'].week.map(({ length }) => length)).toEqual([2, 2, 2, 2, 2, 2, 0]);
    expect(() => read(`${DATED} / 2,Cure,2,1,Nights`)).toThrow('unknown calendar "Nights"');
  });

  test('a heading or a column of units may say that time is elapsed', () => {
    for (const rows of [
      'Task,Duration,Unit,After / Pour,5,d, / Cure,7,edays,Pour',
      'Task,Duration (calendar days),After / Pour,5, / Cure,7,Pour',
    ])
      expect(second(`start,2026-03-02 / calendar,mon-fri / ${rows}`)).toMatchObject({
        duration: 7,
        calendar: 'elapsed',
      });
  });

  test("a date holds as it is written, though the plan's own calendar rests on it", () => {
    const rows = (deadline) =>
      `start,2026-03-02 / calendar,mon-fri / Task,Duration,After,Calendar,Deadline / Cure,6,,mon-sun,${deadline}`;
    expect(toDraft(read(rows('2026-03-07'))).constraints).toMatchObject([{ max: 6, calendar: 'elapsed' }]);
  });

  test('with no start, a warning says that elapsed time cannot be kept', () => {
    expect(read(`${LIST} / 3,Cure,2ed,2`).warnings).toEqual([expect.stringContaining('--start')]);
  });
});
