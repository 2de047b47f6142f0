import { type Document, isScalar, visit } from 'yaml';

const CLOSERS: Record<string, string> = { '{': '}', '[': ']', '"': '"', "'": "'" };

/** The last bracket or quote opened by `offset` that is never closed. A parser notices only further on. */
export function unclosedBefore(
  document: Document,
  text: string,
  offset: number,
): { at: number; closer: string } | undefined {
  let found: { at: number; closer: string } | undefined;
  visit(document, {
    Value(_, node) {
      const [at, end] = node.range ?? [Infinity, 0];
      const closer = CLOSERS[text[at]];
      const isDelimited = isScalar(node) ? node.type?.startsWith('QUOTE') : node.flow;
      if (at <= offset && isDelimited && closer && (end - at < 2 || text[end - 1] !== closer))
        found = { at, closer };
    },
  });
  return found;
}
