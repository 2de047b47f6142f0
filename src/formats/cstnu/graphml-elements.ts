import { SaxesParser } from 'saxes';
import { checkNesting, checkWidth, quoted, refuse, ValueCount } from '../refuse.js';
import { replaceMany } from '../replace-many.js';

const KINDS = ['graph', 'node', 'edge'];

/** A `graph`, `node` or `edge`. */
export interface Element {
  readonly kind: string;
  readonly line: number;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  /** Trimmed text by key, for the data that the element states itself. */
  readonly data: Map<string, string>;
  /** What the keys for its kind declare for absent data. */
  readonly defaults: ReadonlyMap<string, string>;
  /** The graph that it is in. */
  readonly parent?: Element;
}

/** Hands over each element as it closes, so that no tree is built. The parser never expands an entity. */
export function eachElement(xml: string, visit: (element: Element) => void): void {
  const parser = new SaxesParser();
  const keyNames = new Map<string, string>();
  const defaults = new Map(KINDS.map((kind) => [kind, new Map<string, string>()]));
  const open: Element[] = [];
  let depth = 0;
  const values = new ValueCount();
  values.addEscapes(xml, '&');
  let attributeCount = 0;
  let key = '';
  let keyFor = 'all';
  let text: string | undefined;

  const start = xml.indexOf('<');
  // XML allows nothing before its declaration, but a blank line there is harmless.
  const skippedLines = replaceMany(xml.slice(0, start), /[^\n]+/g, () => '').length;
  let line = 1;
  const localName = (name: string): string => name.slice(name.indexOf(':') + 1);
  const isElement = (kind: string): boolean => defaults.has(kind);

  parser.on('error', ({ message }) => {
    const cause = message
      .replace(/^\d+:\d+: |\.$/g, '')
      .replace('undefined entity', 'an unknown entity; write & as &amp;')
      .slice(0, 200);
    refuse(`not valid XML: ${cause}`, parser.line + skippedLines, parser.column + 1);
  });
  parser.on('doctype', (doctype) => {
    if (doctype.includes('<!ENTITY')) refuse('it declares XML entities, which are never expanded', line);
  });
  parser.on('text', (more) => void (text !== undefined && (text += more)));
  parser.on('cdata', (more) => void (text !== undefined && (text += more)));
  parser.on('attribute', () => checkWidth(++attributeCount, 'attributes of an element', line));
  parser.on('opentag', ({ name, attributes }) => {
    const kind = localName(name);
    line = parser.line + skippedLines;
    checkNesting(++depth, line);
    attributeCount = 0;
    if (isElement(kind)) values.addCollection(depth, line);
    else values.add(1, line);
    checkWidth(Math.max(keyNames.size, open.at(-1)?.data.size ?? 0), 'keys', line);
    if (depth === 1 && kind !== 'graphml')
      refuse(`it is XML, but its root is ${quoted(name)}, not graphml`, line);
    if (kind === 'key') keyFor = attributes.for ?? 'all';
    if (isElement(kind))
      open.push({
        kind,
        line,
        attributes,
        data: new Map(),
        defaults: defaults.get(kind)!,
        parent: open.at(-1),
      });
    else if (kind === 'key' && !attributes.id) refuse('this key has no "id"', line);
    else if (kind === 'key') keyNames.set(attributes.id, (key = attributes['attr.name'] ?? attributes.id));
    else if (kind === 'default') text = '';
    else if (kind === 'hyperedge') refuse('a hyperedge is not a constraint between two events', line);
    else if (kind === 'data' && !attributes.key) refuse('this data has no "key"', line);
    else if (kind === 'data') [key, text] = [keyNames.get(attributes.key) ?? attributes.key, ''];
  });
  parser.on('closetag', ({ name }) => {
    const kind = localName(name);
    depth--;
    if (isElement(kind)) visit(open.pop()!);
    if (text === undefined || (kind !== 'default' && kind !== 'data')) return;
    const value = text.trim();
    text = undefined;
    if (kind === 'default') {
      for (const [owner, known] of defaults) if (keyFor === 'all' || keyFor === owner) known.set(key, value);
      return;
    }
    const data = open.at(-1)?.data;
    if ((data?.get(key) ?? value) !== value) refuse(`${quoted(key)} is given twice`, line);
    data?.set(key, value);
  });
  parser.write(xml.slice(start)).close();
}
