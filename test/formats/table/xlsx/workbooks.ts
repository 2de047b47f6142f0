import { strToU8, zipSync } from 'fflate';

const RELATION = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

/** The styles are 1: a date, 2: hours and minutes, 3: indented, 4: a number with "days" after it, 5: with "wks", 6: with "hr" or "hrs". */
const STYLES = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[h]:mm"/>
  <numFmt numFmtId="165" formatCode="0.0 &quot;days&quot;;[Red]0"/>
  <numFmt numFmtId="166" formatCode="General\\ \\w\\k\\s"/>
  <numFmt numFmtId="167" formatCode="[=1]0&quot; hr&quot;;0&quot; hrs&quot;_)"/></numFmts>
  <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
  <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf><alignment indent="1"/></xf>
  <xf numFmtId="165"/><xf numFmtId="166"/><xf numFmtId="167"/></cellXfs></styleSheet>`;

/** A cell is a number, a text, or its own XML. */
export function sheetXml(rows) {
  const cellXml = (cell, reference) => {
    if (cell === '') return '';
    if (typeof cell === 'number') return `<c r="${reference}"><v>${cell}</v></c>`;
    if (cell.startsWith('<c')) return cell.replace('<c', `<c r="${reference}"`);
    return `<c r="${reference}" t="inlineStr"><is><t>${cell}</t></is></c>`;
  };
  const rowXml = (cells, at) =>
    `<row r="${at + 1}">${cells.map((cell, column) => cellXml(cell, 'ABCDEFGH'[column] + (at + 1))).join('')}</row>`;
  return `<worksheet><sheetData>${rows.map(rowXml).join('')}</sheetData></worksheet>`;
}

/** The parts of a workbook, from each sheet's rows by its name. A name that starts with a dot is hidden. */
export function partsOf(sheets, strings = '') {
  const names = Object.keys(sheets);
  const entry = (name, at) =>
    `<x:sheet name="${name}" ${name[0] === '.' ? 'state="hidden"' : ''} r:id="s${at}"/>`;
  const relation = (id, type, target) =>
    `<Relationship Id="${id}" Type="${RELATION}/${type}" Target="${target}"/>`;
  return {
    'xl/workbook.xml': `<x:workbook><x:workbookPr/><x:sheets>${names.map(entry).join('')}</x:sheets></x:workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>
      ${names.map((_, at) => relation(`s${at}`, 'worksheet', `/xl/sheet${at}.xml`)).join('')}
      ${relation('a', 'styles', 'styles.xml')}${relation('b', 'sharedStrings', 'strings.xml')}</Relationships>`,
    'xl/styles.xml': STYLES,
    'xl/strings.xml': `<sst>${strings}</sst>`,
    ...Object.fromEntries(names.map((name, at) => [`xl/sheet${at}.xml`, sheetXml(sheets[name])])),
  };
}

export const zipped = (parts) =>
  zipSync(Object.fromEntries(Object.entries(parts).map(([path, text]) => [path, strToU8(text)])));

export const workbook = (sheets, strings?) => zipped(partsOf(sheets, strings));

/** A number cell with one of the styles that every workbook here has. */
export const styled = (style, value) => `<c s="${style}"><v>${value}</v></c>`;
