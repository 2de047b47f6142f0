import fc from 'fast-check';

const TOKENS = [
  ...'\n \t:,;|-#"\'[]{}<>&*!?%@`\\/=~.0\0\ufeff\u2028\u00a0é🚀',
  ...[
    ': ',
    '- ',
    ' #',
    '\n  ',
    '\n- ',
    '\n\n',
    '\n#\n',
    '---',
    '\n---\n',
    '\n...\n',
    '&a ',
    '*a',
    '<<: ',
    '!!str ',
    '|\n',
    '? ',
  ],
  ...[
    '""',
    "''",
    '\\u00',
    '\\x41',
    '\\\n',
    'null',
    'true',
    '__proto__',
    'constructor',
    'toString',
    '[]',
    '{}',
  ],
  ...[
    'inf',
    '-inf',
    'Infinity',
    'NaN',
    '1e999',
    '1e-999',
    '1e18',
    '-1',
    '0',
    '1,5',
    '1.000',
    '90s',
    '9007199254740993',
  ],
  ...[
    '<!--',
    ']]>',
    '&#0;',
    '&x;',
    '<node/>',
    '<edge/>',
    '<graph>',
    '</data>',
    '<key/>',
    '<data>',
    'LC(',
    'UC(Z):',
  ],
];

const position = fc.noBias(fc.nat(1e6));
const edit = fc.tuple(fc.noBias(fc.nat(8)), position, position, fc.noBias(fc.constantFrom(...TOKENS)));

function applied(text, [kind, a, b, token]) {
  const at = a % (text.length + 1);
  const splice = (pieces, glue, make) => {
    const [here, there] = [a % pieces.length, b % pieces.length];
    return pieces.toSpliced(here, 1, ...make(pieces[here], pieces[there])).join(glue);
  };
  const words = () => text.split(/\b/);
  const lines = () => text.split('\n');
  return [
    () => text.slice(0, at) + token + text.slice(at),
    () => text.slice(0, at) + text.slice(at + 1 + (b % 4)),
    () => text.slice(0, b % 3 ? at : undefined) + token + (b % 3 ? text.slice(at + 1) : ''),
    () => (b % 4 ? text.slice(0, at) + ' ' + text.slice(at) : text.slice(0, at)),
    () => splice(words(), '', () => [token]),
    () => splice(words(), '', (_, other) => [other]),
    () => splice(lines(), '\n', (line, other) => (b % 2 ? [] : [line, other])),
    () => splice(lines(), '\n', (line) => [b % 2 ? ` ${line}` : line.replace(/^ {1,2}/, '')]),
    () => text.replace(/\d+(\.\d+)?/g, (number, _, offset) => ((offset + a) % 11 ? number : token)),
  ][kind]();
}

/** Texts with a few slips, cuts, swaps and hostile tokens. */
export const mutated = (texts, minLength = 1) =>
  fc
    .tuple(texts, fc.array(edit, { minLength, maxLength: 4 }))
    .map(([text, edits]) => edits.reduce(applied, text));
