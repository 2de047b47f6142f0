// Reads a PDDL 2.1 plan, with its domain and problem.
//
// Input: what a planner printed, and the texts of the domain and the problem. Output: a `PlanDraft` with an activity for
// each action, at the planner's duration, and the orderings that the actions' conditions and effects call for.
// If the planner's plan is valid, so is every execution that meets those orderings, whatever the durations.
//
//   s-expressions, formulas, definitions   parse the domain and the problem
//   planner-output                         finds the steps among the log lines
//   ground, playback, history              play the plan once, and record what each event reads and writes
//   orderings, reduce, constraints         keep the order of the events that interfere, and say why

import { atPlace, InputError } from '../../base/input-error.js';
import { suggestion } from '../../base/suggest.js';
import { counted, exact, listed } from '../../base/words.js';
import type { ActivityDraft, PlanDraft } from '../../plan/draft.js';
import { decodeText } from '../decode-text.js';
import { warningFor } from '../diagnostics.js';
import type { PlanFile } from '../readers.js';
import { inFile, quoted, refuse } from '../refuse.js';
import { constraintsOf, ORIGIN } from './constraints.js';
import { type Domain, type Problem, readDomain, readProblem } from './definitions.js';
import { checkArity, UnreadFeature } from './formulas.js';
import { Grounder } from './ground.js';
import type { History, Step } from './history.js';
import { type Ordering, orderingsOf } from './orderings.js';
import { lastPlanIn, type PrintedStep } from './planner-output.js';
import { type KnownStep, playBack } from './playback.js';
import { reduce } from './reduce.js';
import { LATEST_TIME, timeOf, unitsOf } from './time.js';

const DEFAULT_EPSILON = 0.001;
const FLAGS = { domain: '--domain domain.pddl', problem: '--problem problem.pddl' };

export function readPddl({ text, options, diagnostics }: PlanFile): PlanDraft {
  const { domainFile = 'the domain', problemFile = 'the problem', epsilon = DEFAULT_EPSILON } = options;
  const [domainText, problemText] = requireDefinitions(text, options);
  if (!(epsilon === 0 || (timeOf(epsilon) >= 1 && epsilon <= LATEST_TIME)))
    refuse(`the epsilon must be 0, or a time of at least 0.000001, and is ${String(epsilon)}`);
  const domain = inFile(domainFile, () => readDomain(decodeText(domainText, domainFile)));
  const problem = inFile(problemFile, () => readProblem(decodeText(problemText, problemFile), domain));
  inFile(domainFile, () => domain.namedObjects.forEach((object) => problem.objects.check(object)));

  const { steps: printed, planCount, hasLog } = lastPlanIn(text, (name) => domain.actions.has(name));
  if (printed.length === 0) refuse('it holds no plan: no line is a step, such as 0.5: (move r1 a b) [2.0]');
  if (planCount > 1)
    diagnostics.note(`read the last of ${planCount} plans, which begins on line ${printed[0].line}`);
  const steps = knownSteps(printed, domain, problem, domainFile);

  const grounder = new Grounder(problem.objects);
  const history = playBack(problem, steps, grounder, timeOf(epsilon));
  // A planner that found no plan may still have named actions in its log.
  if (history.fault && hasLog && printed[0].start === undefined)
    refuse(`it seems to hold no plan; if this line begins one, ${history.fault.text}`, printed[0].line);
  const orderings = orderingsOf(history, timeOf(epsilon), grounder.spend);
  const { constraints, barriers } = constraintsOf(reduce(history.happenings, orderings));
  return {
    name: problem.name,
    origin: constraints.some(({ from }) => from === ORIGIN) ? ORIGIN : undefined,
    events: barriers,
    activities: steps.map((step, at) => activityOf(step, history.steps[at], history)),
    constraints,
    notes: diagnostics.notes.map((note) => atPlace({ file: options.file }, note)),
    warnings: [
      ...problemWarnings(problem, domain, problemFile),
      ...typeWarning(steps, problem, options.file),
      ...validityWarnings(history, options.file),
      ...coincidenceWarning(orderings, options.file),
    ],
  };
}

/** Gives the texts of the domain and the problem, or says which flags to add. */
function requireDefinitions(text: string, options: PlanFile['options']): [string, string] {
  const kind = /^[ \t]*\(\s*define\s*\(\s*(domain|problem)\b/im.exec(text)?.[1].toLowerCase();
  if (kind) {
    const usage = `plan.txt ${FLAGS.domain} ${FLAGS.problem}`;
    refuse(`it is a PDDL ${kind}, and not a plan; run a planner, and give its output as in: ${usage}`);
  }
  const { domain, problem } = options;
  if (domain !== undefined && problem !== undefined) return [domain, problem];
  const missing = (['domain', 'problem'] as const).filter((key) => options[key] === undefined);
  const flags = missing.map((key) => FLAGS[key]).join(' ');
  return refuse(`it is a PDDL plan, which needs its ${listed(missing)}; add ${flags}`);
}

/** Looks up each step's action and objects, and puts the steps in the order of their starts. */
function knownSteps(
  printed: readonly PrintedStep[],
  { actions }: Domain,
  { objects }: Problem,
  domainFile: string,
): KnownStep[] {
  const counts = new Map<string, number>();
  return printed
    .toSorted((a, b) => (a.start ?? 0) - (b.start ?? 0))
    .map((step) => {
      const { name, line } = step;
      const action =
        actions.get(name) ??
        refuse(`unknown action ${quoted(name)}${suggestion(name, actions.keys())}`, line);
      if (action instanceof UnreadFeature)
        throw new InputError(action.reason.replace(/^it/, `the action ${quoted(name)}`), {
          file: domainFile,
          line: action.line,
        });
      checkArity(name, action.parameters.length, step.arguments.length, line);
      for (const word of step.arguments) objects.check({ word, line });
      const ground = [name, ...step.arguments].join(' ');
      const count = counts.set(ground, (counts.get(ground) ?? 0) + 1).get(ground)!;
      return { ...step, action, ground, label: count === 1 ? ground : `${ground} (${count})` };
    });
}

function activityOf(step: KnownStep, played: Step, { onlyWithoutLength }: History): ActivityDraft {
  const { start, end } = played;
  const { isDurative } = step.action;
  const usesDuration = step.action.usesDuration || onlyWithoutLength.has(played);
  return {
    name: step.label,
    duration: unitsOf(end - start),
    // Another duration would change the state, so no repair may offer one.
    fixed: usesDuration || undefined,
    line: step.line,
    action: {
      name: step.name,
      arguments: step.arguments,
      plannedStart: unitsOf(start),
      instantaneous: !isDurative || undefined,
      usesDuration: usesDuration || undefined,
    },
  };
}

function problemWarnings({ domainName, undeclared }: Problem, domain: Domain, file: string): string[] {
  const mismatch =
    domainName && domainName.word !== domain.name
      ? [
          atPlace(
            { file, line: domainName.line },
            `it is for the domain ${quoted(domainName.word)}, and not for ${quoted(domain.name)}`,
          ),
        ]
      : [];
  const ignored = warningFor([...new Set(undeclared.map(({ word }) => quoted(word)))], (names) =>
    atPlace(
      { file, line: undeclared[0].line },
      `:init is ignored for what the domain does not declare: ${names}`,
    ),
  );
  return [...mismatch, ...ignored];
}

function typeWarning(steps: readonly KnownStep[], { objects }: Problem, file?: string): string[] {
  for (const { action, arguments: given, label, line } of steps) {
    const at = action.parameters.findIndex(({ types }, index) => !objects.ofType(types).has(given[index]));
    if (at < 0) continue;
    const types = listed(action.parameters[at].types.map(quoted), 'or');
    return [atPlace({ file, line }, `${quoted(given[at])} in \`${label}\` is not of the type ${types}`)];
  }
  return [];
}

function validityWarnings({ fault, wrongDurations }: History, file?: string): string[] {
  const mistimed = [...wrongDurations];
  return [
    ...(fault
      ? [
          atPlace(
            { file, line: fault.line },
            `the plan is not valid, so its runs may not be either: ${fault.text}`,
          ),
        ]
      : []),
    ...warningFor(
      mistimed.map(({ label }) => `\`${label}\``),
      (names) =>
        atPlace(
          { file, line: mistimed[0].line },
          `the domain does not allow the plan's duration for ${names}`,
        ),
    ),
  ];
}

/** Warns of events that interfere, and that the planner put at one instant all the same. */
function coincidenceWarning(orderings: readonly Ordering[], file?: string): string[] {
  const parted = orderings.filter(
    ({ earlier, later, gap }) => gap > later.happening.time - earlier.happening.time,
  );
  if (parted.length === 0) return [];
  const [{ earlier, later, gap }] = parted;
  const [first, second] = [earlier, later].map(({ happening: { step, kind } }) =>
    step ? `\`${step.label}\`` : kind === 'timed' ? 'a timed literal' : 'other actions',
  );
  const others = parted.length > 1 ? `, like ${counted(parted.length - 1, 'other pair')}` : '';
  const text =
    `${first} and ${second} interfere over \`${later.variable!.name}\` at one instant, which PDDL forbids${others}; ` +
    `they are kept in that order, ${exact(unitsOf(gap))} apart`;
  return [atPlace({ file, line: (later.happening.step ?? earlier.happening.step)?.line }, text)];
}
