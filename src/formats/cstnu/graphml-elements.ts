import { checkWidth, quoted, refuse, ValueCount } from '../refuse.js';
import { walkXml } from '../walk-xml.js';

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

/** Hands over each element as it closes, so that no tree is built. */
export function eachElement(xml: string, visit: (element: Element) => void): void {
  const keyNames = new Map<string, string>();
  const defaults = new Map(KINDS.map((kind) => [kind, new Map<string, string>()]));
  const open: Element[] = [];
  const values = new ValueCount();
  values.addEscapes(xml, '&');
  let key = '';
  let keyFor = 'all';
  let text: string | undefined;

  let line = 1;
  const isElement = (kind: string): boolean => defaults.has(kind);

  const begin = (kind: string, attributes: Record<string, string>, at: number, depth: number): void => {
    line = at;
    if (isElement(kind)) values.addCollection(depth, line);
    else values.add(1, line);
    checkWidth(Math.max(keyNames.size, open.at(-1)?.data.size ?? 0), 'keys', line);
    if (depth === 1 && kind !== 'graphml')
      refuse(`it is XML, but its root is ${quoted(kind)}, not graphml`, line);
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
  };
  const close = (kind: string): void => {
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
  };
  walkXml(xml, { open: begin, text: (more) => void (text !== undefined && (text += more)), close });
}
