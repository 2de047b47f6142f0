/** What JSON allows bare, but a terminal or a YAML reader would act on. */
const UNPRINTABLE = /[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/g;

function escaped(json: string): string {
  return json.replace(
    UNPRINTABLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export const jsonString = (text: string): string => escaped(JSON.stringify(text));

function infinityAsText(_key: string, value: unknown): unknown {
  return value === Infinity ? 'inf' : value === -Infinity ? '-inf' : value;
}

/** An object whose lists have an item on each line, so that a line number points at one constraint. */
export function jsonDocument(document: Record<string, unknown>): string {
  const inline = (value: unknown): string => JSON.stringify(value, infinityAsText);
  const entries = Object.entries(document).flatMap(([key, value]) => {
    if (value === undefined) return [];
    const isLong = Array.isArray(value) && value.length > 0;
    return `  "${key}": ${isLong ? `[\n    ${value.map(inline).join(',\n    ')}\n  ]` : inline(value)}`;
  });
  return escaped(`{\n${entries.join(',\n')}\n}\n`);
}
