import { isAlias, isMap, isScalar, LineCounter, parseDocument, type ParsedNode, type YAMLError } from 'yaml';
import { LIMITS } from '../../plan/limits.js';
import { grouped } from '../../plan/words.js';
import { checkNesting, checkValueCount, quoted, refuse } from '../refuse.js';
import { addEntry, type Tree } from './tree.js';

export const YAML_NULL = /^(?:|~|null|Null|NULL)$/;

const CAUSES: Partial<Record<YAMLError['code'], string>> = {
  MULTIPLE_DOCS: 'a second document starts here, and a file holds one plan',
  TAB_AS_INDENT: 'a tab indents this line; use spaces',
  BLOCK_AS_IMPLICIT_KEY: 'check the indentation here, and put quotes round any value that holds ": "',
  RESOURCE_EXHAUSTION: `it is nested deeper than the limit of ${LIMITS.nesting} levels`,
};

/** Reads any YAML, by the `yaml` package. */
export function parseFullYaml(text: string): Tree {
  const lineCounter = new LineCounter();
  // The package's own check for repeated keys takes quadratic time.
  const options = { schema: 'failsafe', uniqueKeys: false, prettyErrors: false, lineCounter } as const;
  const { contents, errors } = parseDocument(text, options);
  if (errors.length > 0) {
    const [{ code, message, pos }] = errors;
    const { line, col } = lineCounter.linePos(pos[0]);
    const cause = CAUSES[code] ?? message[0].toLowerCase() + message.slice(1, 200);
    refuse(`not valid YAML: ${cause}`, line, col);
  }

  const lineOf = (node: ParsedNode | null): number | undefined =>
    node?.range && lineCounter.linePos(node.range[0]).line;
  const anchors = new Map<string, { value: Tree['value']; size: number }>();
  let aliases = 0;
  let count = 0;

  function convert(node: ParsedNode | null, line: number, depth: number): Tree {
    if (!node) return { line, value: null };
    if (isAlias(node)) return { line, value: resolve(node.source, line) };
    const before = count;
    checkValueCount(++count, line);
    let value: Tree['value'];
    if (isScalar(node)) {
      value = node.type === 'PLAIN' && YAML_NULL.test(node.source) ? null : node.source;
    } else {
      checkNesting(depth, line);
      value = isMap(node)
        ? mapping(node.items, line, depth)
        : node.items.map((item) => convert(item, lineOf(item) ?? line, depth + 1));
    }
    if (node.anchor) anchors.set(node.anchor, { value, size: count - before });
    return { line, value };
  }

  function resolve(name: string, line: number): Tree['value'] {
    if (++aliases > LIMITS.yamlAliases) {
      refuse(`it has more than the limit of ${grouped(LIMITS.yamlAliases)} aliases`, line);
    }
    const anchor = anchors.get(name) ?? refuse(`the alias ${quoted(name)} has no anchor before it`, line);
    checkValueCount((count += anchor.size), line);
    return anchor.value;
  }

  function mapping(
    pairs: readonly { key: ParsedNode | null; value: ParsedNode | null }[],
    line: number,
    depth: number,
  ): Map<string, Tree> {
    const entries = new Map<string, Tree>();
    for (const pair of pairs) {
      const keyLine = lineOf(pair.key) ?? line;
      const key = convert(pair.key, keyLine, depth + 1).value ?? 'null';
      if (typeof key !== 'string') refuse('a key must be a word, not a list or a mapping', keyLine);
      addEntry(entries, key, convert(pair.value, keyLine, depth + 1));
    }
    return withMerged(entries);
  }

  return convert(contents, lineOf(contents) ?? 1, 1);
}

/** Applies the merge key, `<<`. A mapping's own keys win. */
function withMerged(entries: Map<string, Tree>): Map<string, Tree> {
  const merge = entries.get('<<');
  if (!merge) return entries;
  entries.delete('<<');
  for (const { value } of Array.isArray(merge.value) ? merge.value : [merge]) {
    if (!(value instanceof Map)) refuse('"<<" merges mappings, and this is not one', merge.line);
    for (const [key, tree] of value) if (!entries.has(key)) entries.set(key, tree);
  }
  return entries;
}
