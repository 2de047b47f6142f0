import { addEntry, type Tree } from './tree.js';
import { plainValue, withMerged, YamlBuilder } from './yaml-builder.js';
import { YamlScanner } from './yaml-scanner.js';

/** YAML bounds a key's length, and the full parser has the words for that. */
const LONGEST_KEY = 100;

/**
 * Reads the YAML that programs write, far faster and in far less memory than the `yaml` package.
 * Throws `NotSimple` at anything else: tags, block text, quotes that span lines, tabs, or a mistake.
 * Throughout, `indent` is the column of the enclosing block, and `line` is what the value is to be known by.
 */
export function parseSimpleYaml(text: string): Tree {
  const scanner = new YamlScanner(text);
  const builder = new YamlBuilder();

  /** Anything that may start a line or follow a dash. Ends at the start of the next line's content. */
  function block(indent: number, depth: number, line = scanner.line): Tree {
    const { column, next } = scanner;
    if (scanner.sees('-')) return { line, value: blockList(column, depth, line) };
    if (next === '{' || next === '[' || next === '*' || next === '&') return restOfLine(indent, depth, line);
    const quoted = scanner.quoted();
    const word = quoted ?? scanner.plain(false);
    if (scanner.sees(':')) return { line, value: blockMapping(keyOf(word, quoted), column, depth, line) };
    const value = builder.scalar(quoted ?? plainValue(scanner.unfolded(word, indent, false)), line);
    scanner.endLine();
    return { line, value };
  }

  function restOfLine(indent: number, depth: number, line: number): Tree {
    const tree = flow(indent, depth, line, false);
    scanner.endLine();
    return tree;
  }

  function blockList(column: number, depth: number, line: number): Tree[] {
    builder.addCollection(depth, line);
    const items: Tree[] = [];
    while (scanner.column === column && scanner.sees('-')) {
      scanner.take('-');
      let onNextLine = scanner.skipBlanks();
      const anchor = !onNextLine && scanner.take('&') ? scanner.anchorName() : undefined;
      if (anchor) onNextLine = scanner.skipBlanks();
      if (scanner.column <= column || (anchor && isProperty())) scanner.giveUp();
      const read = anchor && !onNextLine ? restOfLine : block;
      items.push(builder.anchored(anchor, () => read(column, depth + 1, scanner.line)));
    }
    if (scanner.column > column) scanner.giveUp();
    return items;
  }

  function blockMapping(firstKey: string, column: number, depth: number, line: number): Map<string, Tree> {
    builder.addCollection(depth, line);
    const entries = new Map<string, Tree>();
    for (let key = firstKey; ; key = nextKey(false)) {
      addEntry(entries, key, blockValue(column, depth + 1, scanner.line));
      if (scanner.column > column) scanner.giveUp();
      if (scanner.column < column) return withMerged(entries);
    }
  }

  function blockValue(indent: number, depth: number, line: number): Tree {
    scanner.take(':');
    scanner.skipSpaces();
    return builder.anchored(anchorIfAny(), () => {
      if (!scanner.skipBlanks()) return restOfLine(indent, depth, line);
      const isBelow = scanner.column > indent || (scanner.column === indent && scanner.sees('-'));
      if (isProperty()) scanner.giveUp();
      return isBelow ? block(indent, depth, line) : { line, value: builder.scalar(null, line) };
    });
  }

  const isProperty = (): boolean => scanner.next === '&' || scanner.next === '*';

  function anchorIfAny(): string | undefined {
    if (!scanner.take('&')) return undefined;
    const name = scanner.anchorName();
    if (!scanner.sees('')) scanner.giveUp();
    scanner.skipSpaces();
    return isProperty() ? scanner.giveUp() : name;
  }

  function keyOf(word: string, quoted: string | undefined): string {
    if (word.length > LONGEST_KEY) scanner.giveUp();
    return quoted ?? plainValue(word) ?? 'null';
  }

  function nextKey(inFlow: boolean): string {
    const quoted = scanner.quoted();
    const key = keyOf(quoted ?? scanner.plain(inFlow), quoted);
    return scanner.sees(':') ? key : scanner.giveUp();
  }

  /** A scalar, an alias, or a collection in brackets. */
  function flow(indent: number, depth: number, line: number, inFlow: boolean): Tree {
    if (scanner.take('*')) return { line, value: builder.resolve(scanner.anchorName(), line) };
    if (scanner.next === '&') return builder.anchored(anchorIfAny(), () => flow(indent, depth, line, inFlow));
    if (scanner.take('[')) {
      builder.addCollection(depth, line);
      const items: Tree[] = [];
      while (hasItem(']', items.length, indent, inFlow))
        items.push(flow(indent, depth + 1, scanner.line, true));
      return { line, value: items };
    }
    if (scanner.take('{')) return { line, value: flowMapping(indent, depth, line, inFlow) };
    const value = scanner.quoted() ?? plainValue(scanner.unfolded(scanner.plain(inFlow), indent, inFlow));
    return { line, value: builder.scalar(value, line) };
  }

  function flowMapping(indent: number, depth: number, line: number, nested: boolean): Map<string, Tree> {
    builder.addCollection(depth, line);
    const entries = new Map<string, Tree>();
    while (hasItem('}', entries.size, indent, nested)) {
      const keyLine = scanner.line;
      const key = nextKey(true);
      scanner.take(':');
      skipInFlow(indent);
      addEntry(entries, key, flow(indent, depth + 1, keyLine, true));
    }
    return withMerged(entries);
  }

  /** Steps over a comma to the next item, or over the closing bracket. */
  function hasItem(close: string, itemsSoFar: number, indent: number, nested: boolean): boolean {
    const outdented = nested ? undefined : close;
    skipInFlow(indent, outdented);
    if (itemsSoFar > 0 && scanner.next !== close) {
      if (!scanner.take(',')) scanner.giveUp();
      skipInFlow(indent, outdented);
    }
    return !scanner.take(close);
  }

  /** Only `outdented`, the last bracket, may stand level with the enclosing block. */
  function skipInFlow(indent: number, outdented?: string): void {
    if (!scanner.skipBlanks() || scanner.column > indent) return;
    if (scanner.column < indent || scanner.next !== outdented) scanner.giveUp();
  }

  scanner.begin();
  const root = scanner.column < 0 ? { line: 1, value: null } : block(-1, 1);
  return scanner.next === undefined ? root : scanner.giveUp();
}
