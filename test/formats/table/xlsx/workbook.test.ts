import { constants, deflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { strToU8, Zip, ZipDeflate, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { parsePlan } from '../../../../src/formats/parse-plan.js';
import { planText } from '../../../../src/formats/plan-text.js';
import { InputError } from '../../../../src/base/input-error.js';
import { toDraft } from '../../../../src/plan/construct/to-draft.js';
import { seeded } from '../../../support/random-plans.js';
import { mutated } from '../../mutate.js';
import { refusal, shapeOf } from '../../samples.js';
import { activitiesIn, spanOf } from '../task-list/lists.js';
import { partsOf, styled, workbook, zipped } from './workbooks.js';

const HEADER = ['ID', 'Task', 'Duration', 'Predecessors'];
const list = (days) => [HEADER, [1, 'Dig', 4, ''], [2, 'Pour', days, 1]];
const STRINGS = '<si><r><t>Di</t></r><r><t>g_x0020_&amp; sift</t></r><rPh><t>guide</t></rPh></si>';
const FULL = {
  Plan: [
    ['Start date:', '<c s="1"><v>46083</v></c>'],
    [],
    HEADER,
    [1, 'Base', '<c s="2"><v>2</v></c>', ''],
    [2, '<c t="s" s="3"><v>0</v></c>', '<c s="2"><v>1.0625</v></c>', '', '', 'aside'],
    [3, '<c t="str" s="3"><f>X1</f><v>Pour</v></c>', '<c s="2"><f>1/16</f><v>6.25E-2</v></c>', 2],
  ],
};

test('reads saved values, rich text, dates, times and indents, with rows for lines', () => {
  const bytes = workbook(FULL, STRINGS);
  for (const plan of [parsePlan(bytes), parsePlan(planText(bytes))]) {
    expect(plan).toMatchObject({ start: '2026-03-02', unit: 'h' });
    expect(activitiesIn(plan)).toMatchObject([
      { name: 'Dig & sift', min: 25.5, lane: 'Base', line: 5 },
      { name: 'Pour', min: 1.5, lane: 'Base', line: 6 },
    ]);
  }
});

test('counts dates from 1904 where the workbook does', () => {
  const parts = partsOf(FULL, STRINGS);
  parts['xl/workbook.xml'] = parts['xl/workbook.xml'].replace('workbookPr', '$& date1904="1"');
  expect(parsePlan(zipped(parts)).start).toBe('2030-03-03');
});

test('a number loses its binary noise, and a word in its format does not make it a date', () => {
  const bytes = workbook({ Plan: list('<c s="4"><v>1.1000000000000001</v></c>') });
  expect(spanOf(parsePlan(bytes))).toEqual([5.1, 5.1]);
});

test('reads our own columns too', () => {
  const bytes = workbook({
    Plan: [
      ['from', 'to', 'max'],
      ['a', 'b', 1.125],
    ],
  });
  expect(shapeOf(parsePlan(bytes))).toEqual(['a b -Infinity 1.125']);
});

test('takes the only sheet that holds a plan, and otherwise asks', () => {
  const others = {
    Notes: [
      ['Name', 'Phone'],
      ['Ann', 5],
    ],
    '.old': list(1),
  };
  expect(parsePlan(workbook({ ...others, Plan: list(5) })).notes[0]).toMatch(/^sheet "Plan"; read as/);
  const bytes = workbook({ ...others, One: list(5), 'Plan B': list(6) });
  expect(refusal(bytes)).toBe('plan: 2 sheets could hold the plan; add --sheet One or --sheet "Plan B"');
  expect(['plan b', '3', '.old'].map((sheet) => spanOf(parsePlan(bytes, { sheet }))[0])).toEqual([10, 9, 5]);
  expect(() => parsePlan(bytes, { sheet: 'Two' })).toThrow('it has no sheet "Two"');
});

/** A workbook whose sheet is `piece` again and again, and whose zip headers give no size. */
function bomb(piece, times) {
  const chunks = [];
  const zip = new Zip((_, chunk) => chunks.push(chunk));
  const { 'xl/sheet0.xml': path, ...parts } = { ...partsOf({ Plan: [] }), 'xl/sheet0.xml': 'xl/sheet0.xml' };
  for (const [name, text] of Object.entries(parts)) {
    const part = new ZipDeflate(name);
    zip.add(part);
    part.push(strToU8(text), true);
  }
  const packed = (text) => deflateRawSync(text, { finishFlush: constants.Z_FULL_FLUSH });
  const sheet = { filename: path, compression: 8, size: 0, crc: 0 };
  zip.add(sheet);
  sheet.ondata(
    null,
    Buffer.concat([packed('<worksheet>'), ...Array(times).fill(packed(piece)), deflateRawSync('')]),
    true,
  );
  zip.end();
  return Buffer.concat(chunks);
}

function claimingGigabytes() {
  const bytes = Buffer.from(workbook({ Plan: list(5) }));
  bytes.writeUInt32LE(2 ** 31, bytes.indexOf('xl/sheet0.xml') - 8);
  return bytes;
}

const withSheet = (xml, strings?) => zipped({ ...partsOf({ Plan: [] }, strings), 'xl/sheet0.xml': xml });

test.each([
  [
    'a formula with no saved value',
    () => workbook({ Plan: list('<c><f>C2*2</f></c>') }),
    'plan:3: the duration of "Pour" is "=C2*2"',
  ],
  ['a stated size of gigabytes', claimingGigabytes, 'unpacks to more than the limit of 256 MiB'],
  ['4 GiB of spaces', () => bomb(' '.repeat(2 ** 20), 2 ** 12), 'limit'],
  ['4 GiB of nesting', () => bomb('<abc>'.repeat(2 ** 18), 2 ** 12), '64 levels'],
  [
    'one string in every cell',
    () =>
      withSheet(
        `<a>${'<row><c t="s"><v>0</v></c></row>'.repeat(999)}</a>`,
        `<si><t>${'x'.repeat(9e5)}</t></si>`,
      ),
    'limit',
  ],
  [
    'far columns in every row',
    () => withSheet(`<a>${'<row><c r="XFD1"><v>0</v></c></row>'.repeat(4000)}</a>`),
    '6,000,000 values',
  ],
  ['an entity', () => withSheet('<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>'), 'damaged'],
  ['half a file', () => workbook({ Plan: list(5) }).subarray(0, 700), 'damaged'],
  ['another zip file', () => zipped({ 'plan.csv': '' }), 'no workbook'],
  ['OpenDocument', () => zipped({ 'content.xml': '' }), 'save the sheet as .xlsx or CSV'],
  [
    'a Microsoft Project file',
    () => Buffer.from('\xd0\xcf\x11\xe0 M\0S\0P\0r\0o\0j\0e\0c\0t', 'latin1'),
    'XML Format',
  ],
])('refuses %s', (_, bytes, message) => {
  expect(refusal(bytes())).toContain(message);
});

test('a damaged workbook gives a plan or a clean error', () => {
  const parts = partsOf(FULL, STRINGS);
  const inXml = fc
    .constantFrom(...Object.keys(parts))
    .chain((path) => mutated(fc.constant(parts[path])).map((text) => zipped({ ...parts, [path]: text })));
  const whole = zipped(parts);
  const inZip = fc
    .tuple(fc.noBias(fc.nat(whole.length - 1)), fc.nat(255))
    .map(([at, byte]) => whole.with(at, byte));
  const outcomes = new Set();
  const property = fc.property(fc.oneof(inXml, inZip), (bytes) => {
    try {
      outcomes.add(parsePlan(bytes).events.length > 0);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcomes.add(false);
    }
  });
  fc.assert(property, seeded(300));
  expect(outcomes.size).toBe(2);
});

const finishOf = (source) => spanOf(parsePlan(source))[0];

/** A workbook of one sheet, with some text of its parts replaced. */
function edited(rows, ...edits) {
  const parts = Object.entries(partsOf({ Plan: rows }));
  const edit = (text) => edits.reduce((result, [old, fresh]) => result.replace(old, fresh), text);
  return zipped(Object.fromEntries(parts.map(([path, text]) => [edit(path), edit(text)])));
}

test('a unit that only the number format shows is read', () => {
  const rows = [
    HEADER,
    [1, 'Dig', styled(4, 3), ''],
    [2, 'Pour', styled(5, 2), 1],
    [3, 'Cure', styled(6, 4), 2],
  ];
  const bytes = workbook({ Plan: rows });
  expect([bytes, planText(bytes)].map(finishOf)).toEqual([13.5, 13.5]);
  const weeksFirst = workbook({ Plan: [HEADER, [1, 'Dig', styled(5, 2), ''], [2, 'Pour', styled(4, 3), 1]] });
  expect(finishOf(weeksFirst)).toBe(13);
  const own = workbook({
    Plan: [
      ['from', 'to', 'max'],
      ['a', 'b', styled(6, 4)],
    ],
  });
  expect(parsePlan(own).unit).toBe('h');
});

test('a 0 that stands in for a result is refused, and a calculated 0 is read', () => {
  const zero = '<c><f>C2*2</f><v>0</v></c>';
  const uncalculated = ['</x:sheets>', '$&<x:calcPr fullCalcOnLoad="1"/>'];
  expect(() => parsePlan(edited(list(zero), uncalculated))).toThrow(
    /"=C2\*2", which is a formula with no saved result/,
  );
  expect(finishOf(edited(list(zero)))).toBe(4);
  expect(finishOf(edited([...list(5), ['', 'Total', zero]], uncalculated))).toBe(9);
  const partly = edited([...list(zero), [3, 'Cure', '<c><f>1+1</f><v>2</v></c>', 2]], uncalculated);
  expect(parsePlan(partly).warnings).toEqual([expect.stringContaining('may never have been calculated')]);
});

test('a merged cell holds for every row that it spans', () => {
  const merge = (range) => ['</sheetData>', `$&<mergeCells><mergeCell ref="${range}"/></mergeCells>`];
  const bytes = edited([...list(3), [3, 'Cure', 8]], merge('D3:D4'));
  expect([bytes, planText(bytes)].map(finishOf)).toEqual([12, 12]);
  const estimates = [
    ['Task', 'Best', 'Likely', 'Worst', 'After'],
    ['Dig', 1, 2, 3],
    ['Cure', 7, '', '', 'Dig'],
  ];
  expect(spanOf(parsePlan(edited(estimates, merge('B3:D3'))))).toEqual([8, 10]);
});

test('a name merged over two rows of predecessors gets a warning where rows go by number', () => {
  const rows = [
    ['Task', 'Duration', 'Predecessors'],
    ['Dig', 4],
    ['Order', 7],
    ['Pour', 3, 1],
    ['', '', 2],
  ];
  const merges = '$&<mergeCells><mergeCell ref="A4:A5"/><mergeCell ref="B4:B5"/></mergeCells>';
  expect(parsePlan(edited(rows, ['</sheetData>', merges])).warnings).toContainEqual(
    expect.stringContaining('read as a second task'),
  );
});

test.each(['#N/A', '#REF!', '#NV', '#¡VALOR!'])('the error %s is never taken for an empty cell', (error) => {
  const cell = `<c t="e"><v>${error}</v></c>`;
  for (const rows of [list(cell), [...list(3), [3, 'Cure', 8, cell]]]) {
    const bytes = workbook({ Plan: rows });
    for (const source of [bytes, planText(bytes)])
      expect(() => parsePlan(source)).toThrow("a spreadsheet's error");
  }
});

test('a date stored as text in ISO 8601 reads as one stored as a number', () => {
  const deadlineOf = (cell) =>
    toDraft(parsePlan(workbook({ Plan: [['start', '2026-03-02'], ['deadline', cell], ...list(1)] })))
      .deadline;
  expect([styled(1, 46092), '<c s="1" t="d"><v>2026-03-11T00:00:00Z</v></c>'].map(deadlineOf)).toEqual([
    10, 10,
  ]);
});

test('keeps fractions of a second, and never doubts a stored number', () => {
  const seconds = [
    HEADER,
    [1, 'Grip', styled(2, 12.125 / 86400), ''],
    [2, 'Lift', styled(2, 0.5 / 86400), 1],
  ];
  expect(finishOf(workbook({ Plan: seconds }))).toBe(12.625);
  const mixed = workbook({ Plan: [...list(1.125), [3, 'Cure', '2,5', 2]] });
  expect([mixed, planText(mixed)].map(finishOf)).toEqual([7.625, 7.625]);
});

test('notes hidden rows, and finds a workbook under any name', () => {
  expect(parsePlan(edited(list(3), ['<row r="3"', '$& hidden="1"'])).notes[0]).toContain(
    'hidden rows are read too: 3',
  );
  const {
    'xl/workbook.xml': main,
    'xl/_rels/workbook.xml.rels': relations,
    ...rest
  } = partsOf({ Plan: list(3) });
  const root =
    '<Relationships><Relationship Id="a" Type="x/officeDocument" Target="/xl/b.xml"/></Relationships>';
  expect(
    finishOf(zipped({ ...rest, 'xl/b.xml': main, 'xl/_rels/b.xml.rels': relations, '_rels/.rels': root })),
  ).toBe(7);
});

test('a changed byte is refused as damage', () => {
  const parts = Object.entries(partsOf({ Plan: list(7) })).map(([path, text]) => [path, strToU8(text)]);
  const bytes = Buffer.from(zipSync(Object.fromEntries(parts), { level: 0 }));
  expect(finishOf(bytes)).toBe(11);
  bytes.write('<v>9', bytes.indexOf('<v>7'));
  expect(() => parsePlan(bytes)).toThrow('damaged');
});
