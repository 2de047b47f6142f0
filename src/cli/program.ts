import { Command } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { withReadingFlags } from './reading.js';
import { printError } from './terminal.js';

type CommandModule = { register: (program: Command) => void };

/** The commands, in the order and under the headings of the help. */
const GROUPS = {
  'Can the plan be guaranteed?': ['check', 'repair', 'schedule'],
  'How is it likely to go?': ['forecast', 'simulate', 'run'],
  'Test a dispatch policy:': ['compare', 'stress'],
  'Carry it out, or explore it:': ['dispatch', 'play'],
  'Make and join files:': ['convert', 'compile', 'generate', 'merge'],
};

const ABOUT =
  'Check, rehearse and carry out plans in which some durations are outside your control. A plan is controllable if you ' +
  'can always meet its requirements by reacting to what happens.';

const WHERE_TO_BEGIN = `
Where to begin:
  rehearse play                 learn the ideas, or open a project, in a browser
  rehearse forecast tasks.xlsx  the finish dates of a task list or a schedule
  rehearse check plan.yaml      whether a plan can be guaranteed, or why not
  rehearse help COMMAND         a command's flags, with examples

Exit status: 0 yes, 1 no, 2 bad input or usage, 3 a fault in rehearse.`;

const modules = import.meta.glob<CommandModule>('./commands/*.ts');

/** The program with all its commands. If `wanted` names one, only that is loaded, which keeps the start quick. */
export async function buildProgram(wanted = ''): Promise<Command> {
  const program = new Command('rehearse')
    .description(ABOUT)
    .version(manifest.version)
    .configureOutput({
      outputError: (text) =>
        text
          .trimEnd()
          .split('\n')
          .forEach((line) => printError(line, '')),
    })
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .addHelpText('after', WHERE_TO_BEGIN)
    .exitOverride();

  const isKnown = Object.values(GROUPS).flat().includes(wanted);
  for (const [heading, names] of Object.entries(GROUPS)) {
    program.commandsGroup(heading);
    for (const name of names)
      if (!isKnown || name === wanted) (await modules[`./commands/${name}.ts`]()).register(program);
  }
  program.commandsGroup('Help:').helpCommand('help [command]', "show a command's flags, with examples");
  for (const command of program.commands) {
    if (command.registeredArguments[0]?.name() === 'plan' && command.name() !== 'play')
      withReadingFlags(command);
  }
  return program;
}
