// The two pages of the reference that are written from the source, so that each flag and each key is described once.
import {
  ACTION,
  ACTIVITY,
  CALENDAR,
  CONSTRAINT,
  CORRELATION,
  DEPENDENCY,
  PLAN,
  PROGRESS,
  RETRY,
  RISK,
} from '../../src/formats/native/keys.js';

const NOTICE = '<!-- "npm run docs" writes this page from the source. Do not edit it. -->';

const sentence = (text) =>
  `${text[0].toUpperCase()}${text.slice(1)}`.replace(/(?<![\w`-])--[a-z-]+/g, '`$&`').replaceAll('*', '\\*');
const table = (header, rows) =>
  [header, header.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');
const code = (text) => `\`${text}\``;

export function flagsPage(program) {
  const help = program.createHelp();
  // A flag that several commands describe in the same words is listed once, with those commands.
  const flags = new Map();
  for (const command of program.commands) {
    for (const option of command.options.filter(({ hidden }) => !hidden)) {
      const row = [code(option.flags), sentence(help.optionDescription(option))];
      if (!flags.has(row.join()))
        flags.set(row.join(), { row, group: option.helpGroupHeading, commands: [] });
      flags.get(row.join()).commands.push(command.name());
    }
  }
  const all = [...flags.values()];
  const reading = all.filter(({ group }) => group?.startsWith('Reading'));
  const shared = all.filter((flag) => flag.commands.length > 1 && !reading.includes(flag));
  const sections = program.commands.map((command) => {
    const name = command.name();
    const has = ({ commands }) => commands.includes(name);
    const own = all.filter((flag) => has(flag) && !reading.includes(flag) && !shared.includes(flag));
    const nameOf = ({ row }) => code(/--[\w-]+/.exec(row[0])[0]);
    const others = shared.filter(has).map(nameOf);
    const taken = reading.filter(has).map(nameOf);
    const lacking = [...new Set(reading.map(nameOf))].filter((flag) => !taken.includes(flag));
    const exceptions = lacking.length > 0 ? `, except ${lacking.join(', ')}` : '';
    return [
      `## ${code(name)}`,
      `${code(`rehearse ${name} ${command.usage()}`)}`,
      `${sentence(command.description())}.`,
      own.length > 0 &&
        table(
          ['Flag', 'Meaning'],
          own.map(({ row }) => row),
        ),
      others.length > 0 && `It takes these [shared flags](#shared-flags): ${others.join(', ')}.`,
      reading.some(has) && `It takes the flags for [reading a plan](#reading-a-plan)${exceptions}.`,
    ];
  });
  return `${[
    '# Commands and flags',
    NOTICE,
    '`rehearse COMMAND --help` gives the same for one command, with examples. [The command line](command-line.md) has what is common to all: input, output and exit statuses.',
    ...sections.flat(),
    '## Shared flags',
    table(
      ['Flag', 'Meaning', 'Commands'],
      shared.map(({ row, commands }) => [...row, commands.map(code).join(', ')]),
    ),
    '## Reading a plan',
    "Each of these replaces what the plan's file says, unless its row says otherwise.",
    table(
      ['Flag', 'Meaning'],
      reading.map(({ row }) => row),
    ),
  ]
    .filter(Boolean)
    .join('\n\n')}\n`;
}

export function keysPage() {
  const mappings = {
    'A plan': PLAN,
    'An activity': ACTIVITY,
    'A constraint': CONSTRAINT,
    'An entry of `after`': DEPENDENCY,
    'A `distribution`': ACTIVITY.properties.distribution.anyOf[1],
    'A calendar': CALENDAR,
    'A risk': RISK,
    'A `retry`': RETRY,
    'A correlation': CORRELATION,
    '`progress`': PROGRESS,
    'An `action`': ACTION,
  };
  const sections = Object.entries(mappings).flatMap(([title, { properties, required }]) => [
    `## ${title}`,
    table(
      ['Key', 'Meaning'],
      Object.entries(properties).map(([key, schema]) => {
        const choices = schema.enum?.length > 1 ? `. One of ${schema.enum.map(code).join(', ')}` : '';
        return [
          code(key) + (required.includes(key) ? ' (required)' : ''),
          sentence(schema.description) + choices,
        ];
      }),
    ),
  ]);
  const introduction =
    'These are the keys of a plan in YAML or JSON. An unknown key is an error. [Plans](plans.md) explains how they work together.';
  return `${['# The keys of a plan', NOTICE, introduction, ...sections].join('\n\n')}\n`;
}
