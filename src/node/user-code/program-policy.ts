import { once } from 'node:events';
import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { InputError } from '../../base/input-error.js';
import { quote } from '../../base/quote.js';
import {
  type Policy,
  type PolicyFactory,
  PolicyLost,
  type PolicyView,
} from '../../dispatch/policies/policy.js';
import { PolicyError } from '../../dispatch/policies/strategy.js';
import { DEFAULT_SEED, type Random } from '../../nature/random.js';
import type { Plan } from '../../plan/plan.js';
import { threadFile } from '../threads/locate.js';
import type { Launch, SupervisorData } from '../threads/policy-supervisor.js';
import { BEATS, newHeartbeat, STOPPED, timeoutSeconds } from './heartbeat.js';

const PROTOCOL_VERSION = 1;

interface ProgramPolicy extends PolicyFactory {
  close(): void;
}

/** Starts a shell command as a policy. It receives questions and gives answers as JSON Lines. */
export async function commandPolicy(name: string, command: string, quiet: boolean): Promise<ProgramPolicy> {
  return policyOf(await startProgram(name, { command, quiet }));
}

/** Starts a Python file as a policy, inside a host script that speaks the same protocol. */
export async function pythonPolicy(path: string, quiet: boolean): Promise<ProgramPolicy> {
  const command = process.env.REHEARSE_PYTHON || (process.platform === 'win32' ? 'python' : 'python3');
  const args = ['-B', fileURLToPath(threadFile('python-host.py')), path];
  const program = await startProgram(path, { command, args, quiet });
  // The host answers its first line once the file has loaded.
  const { error } = program.ask({}) ?? {};
  if (typeof error === 'string') program.abandon(`cannot load the policy: ${error}`);
  return policyOf(program);
}

function policyOf(program: Program): ProgramPolicy {
  let told: Plan | undefined;
  return {
    close: () => program.close(),
    begin({ plan, run, random }) {
      const seed = String((random as Random).key?.[0] ?? DEFAULT_SEED);
      let begin: object | undefined = { version: PROTOCOL_VERSION, run, seed };
      if (plan !== told) begin = { ...begin, plan: describePlan((told = plan)) };
      return (view) => {
        const question = { begin, ...describeView(view) };
        begin = undefined;
        return askAndServe(program, question, view);
      };
    },
  };
}

/** Sends a question and returns the answer. Meanwhile it serves the program's requests for `random` and `imagine`. */
function askAndServe(program: Program, question: unknown, view: PolicyView): ReturnType<Policy> {
  let answer = program.ask(question);
  while (answer?.ask !== undefined) {
    const { ask } = answer;
    if (ask !== 'random' && ask !== 'imagine')
      return program.abandon(`it asked for ${quote(ask)}, and can ask only for "random" or "imagine"`);
    answer = program.ask(view[ask]());
  }
  if (typeof answer?.error === 'string') throw new PolicyError(`threw ${answer.error}`);
  // The answer's content is validated later, like that of any other policy.
  return answer as ReturnType<Policy>;
}

/** Converts the view to plain data for the program. An infinite bound becomes null in JSON. */
function describeView({ now, enabled, deadline, running, plan, timeOf }: PolicyView): object {
  const times = Object.create(null) as Record<string, number>;
  for (const event of plan.events) {
    const time = timeOf(event);
    if (time !== undefined) times[event] = time;
  }
  return { now, enabled: enabled.slice(), deadline, running: running.slice(), times };
}

/** Work that a risk can change has bounds that cover every case, so its own duration is given beside them. */
function describePlan({ name, unit, origin, events, constraints, risks }: Plan): object {
  const described = constraints.map(({ name, from, to, min, max, contingent, distribution, exposure }) => {
    const { own, chance, retry } = exposure ?? {};
    return { name, from, to, min, max, contingent, distribution, own, chance, retry };
  });
  return { name, unit, origin, events, constraints: described, risks };
}

const CLOSING_MS = 5000;
const LONGEST_ANSWER = 2 ** 16;
const NEWLINE = 10;
const ONLY_ANSWERS = 'anything but an answer belongs on standard error';

const open = new Set<Program>();
const closeAll = (): void => open.forEach((program) => program.close());

async function startProgram(name: string, launch: Launch): Promise<Program> {
  timeoutSeconds();
  const { port1, port2 } = new MessageChannel();
  const workerData: SupervisorData = { ...launch, port: port2, heartbeat: newHeartbeat() };
  // Clear `execArgv`, because this process's flags, such as --input-type, may be invalid for a file.
  const supervisor = new Worker(threadFile('policy-supervisor.js'), {
    workerData,
    transferList: [port2],
    execArgv: [],
  });
  const [paths] = (await once(supervisor, 'message').catch((error: unknown) => {
    throw new InputError(`cannot make pipes to talk to it: ${quote(error)}`, { file: name });
  })) as [string[]];
  supervisor.unref();
  const flags = paths.length === 1 ? ['r+'] : ['w', 'r'];
  const pipes = paths.map((path, end) => openSync(path, flags[end]));
  return new Program(name, pipes, workerData.heartbeat, port1);
}

/** A child process that answers each line of JSON with one line. Policies are synchronous, so each question blocks. */
class Program {
  private readonly buffer = Buffer.alloc(LONGEST_ANSWER);
  private gone?: string;

  /** `pipes` holds the descriptor to write to and the one to read from, or a single one for both on Windows. */
  constructor(
    private readonly name: string,
    private readonly pipes: readonly number[],
    private readonly heartbeat: Int32Array,
    private readonly supervisor: MessagePort,
  ) {
    if (open.size === 0) process.on('exit', closeAll);
    open.add(this);
  }

  ask(question: unknown): { ask?: unknown; error?: unknown } | null {
    if (!open.has(this)) this.abandon(this.gone ?? 'its program has been closed');
    this.heartbeat[BEATS]++;
    const text = this.exchange(`${JSON.stringify(question)}\n`);
    this.heartbeat[BEATS]++;
    if (text === undefined) this.abandon(this.close() ?? 'its program does not answer');
    const [line, more] = text.split('\n', 2);
    let answer: object | null;
    try {
      answer = JSON.parse(line) as object | null;
    } catch {
      this.abandon(`it wrote ${quote(line)}, which is not JSON; ${ONLY_ANSWERS}`);
    }
    if (more !== undefined) this.abandon(`it wrote more than one line in answer; ${ONLY_ANSWERS}`);
    return answer;
  }

  /** Ends the program, and throws an error that ends the whole job. */
  abandon(reason: string): never {
    this.close();
    throw new PolicyLost((this.gone = reason), { file: this.name });
  }

  /** Closes the pipes and waits until the program ends or is killed. Returns a description of how it ended. */
  close(): string | undefined {
    if (!open.delete(this)) return undefined;
    if (open.size === 0) process.off('exit', closeAll);
    for (const pipe of this.pipes) closeSync(pipe);
    this.supervisor.postMessage(null);
    Atomics.wait(this.heartbeat, STOPPED, 0, CLOSING_MS);
    return receiveMessageOnPort(this.supervisor)?.message as string | undefined;
  }

  /** Writes a line and reads until a whole non-blank line has come back. Returns undefined if the pipes close first. */
  private exchange(line: string): string | undefined {
    const { buffer, pipes } = this;
    try {
      writeFileSync(pipes[0], line);
      for (let size = 0; ;) {
        const added = readSync(pipes.at(-1)!, buffer, size, buffer.length - size, null);
        if (added === 0) return undefined;
        size += added;
        if (size === buffer.length) return buffer.toString().trim();
        const text = buffer[size - 1] === NEWLINE && buffer.toString('utf8', 0, size).trim();
        if (text) return text;
      }
    } catch {
      return undefined;
    }
  }
}
