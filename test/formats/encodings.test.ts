import { describe, expect, test } from 'vitest';
import { FORMATS } from '../../src/formats/detect-format.js';
import { formatPlan } from '../../src/formats/format-plan.js';
import { parsePlan } from '../../src/formats/parse-plan.js';
import { refusal } from './samples.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const SAVES = {
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  CR: (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'UTF-16LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 with no mark': utf16,
};

describe.each(FORMATS)('%s', (format) => {
  const written = (...names) => {
    const plan = parsePlan(`from,to,min,max\n${names.map((name) => `${name},z,1,2\n`).join('')}`);
    return formatPlan(plan, format).text.replace('\ufeff', '');
  };

  test.each(Object.entries(SAVES))('reads the same when saved as %s', (_, save) => {
    const names = ['起床', 'بداية', 'Старт', '🚀'];
    const plan = parsePlan(save(written(...names)));
    expect(plan).toEqual(parsePlan(written(...names)));
    expect(plan.events).toEqual(expect.arrayContaining(names));
  });

  test('reads Windows-1252', () => {
    const plan = parsePlan(Buffer.from(written('café', '5€').replaceAll('€', '\x80'), 'latin1'));
    expect([plan.events, plan.warnings]).toEqual([['café', 'z', '5€'], []]);
  });
});

test('another code page gets a warning, unless the file declares it', () => {
  const start = '\xd1\xf2\xe0\xf0\xf2';
  const read = (text) => parsePlan(Buffer.from(text, 'latin1'));
  expect(read(`events: [${start}]`).warnings).toEqual([expect.stringContaining('read as Windows-1252')]);
  const xml = `<?xml version="1.0" encoding="windows-1251"?><graphml><graph><node id="${start}"/></graph></graphml>`;
  expect(read(xml).events).toEqual(['Старт']);
});

test.each([
  ['PK\x03\x04', 'save the sheet as CSV'],
  ['\x1f\x8b\x08', 'gzip'],
  ['\xff\xfe\0\0a\0\0\0', 'UTF-32'],
  ['\xff\xfea', 'not valid UTF-16LE'],
  ['ab\0\0cd', 'not a text file'],
])('says what the bytes %j are', (bytes, message) => {
  expect(refusal(Buffer.from(bytes, 'latin1'))).toContain(message);
});
