import { createReadStream, rmSync } from 'node:fs';
import { open, realpath, rename, stat } from 'node:fs/promises';
import { type ParseOptions, parsePlan } from '../formats/parse-plan.js';
import { InputError } from '../plan/input-error.js';
import { LIMITS } from '../plan/limits.js';
import type { Plan } from '../plan/plan.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is not a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
};

function fileError(verb: string, file: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new InputError(`cannot ${verb} it: ${CAUSES[code] ?? message}`, { file });
}

/** What messages call a path, where `-` is standard input. */
export function displayName(path: string): string {
  return path === '-' ? '<stdin>' : path;
}

/** The bytes of a file or of standard input, up to the size limit. */
export async function readBytes(path: string): Promise<Uint8Array> {
  const file = displayName(path);
  const tooLarge = (): InputError =>
    new InputError(`it is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MiB`, { file });
  try {
    if (path !== '-' && (await stat(path)).size > LIMITS.fileBytes) throw tooLarge();
    const chunks: Buffer[] = [];
    let size = 0;
    const stream = path === '-' ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 });
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > LIMITS.fileBytes) throw tooLarge();
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw fileError('read', file, error);
  }
}

/** Reads a plan in any supported format and encoding. */
export async function loadPlan(path: string, options: ParseOptions = {}): Promise<Plan> {
  return parsePlan(await readBytes(path), { file: displayName(path), ...options });
}

/** Refuses to write over one of `inputs`, by whatever path it is reached. */
export async function refuseOverwrite(path: string, inputs: readonly string[], hint = ''): Promise<void> {
  const target = await stat(path).catch(() => undefined);
  for (const input of target ? inputs : []) {
    const source = await stat(input === '-' ? '/dev/stdin' : input).catch(() => undefined);
    if (source?.isFile() && source.ino === target?.ino && source.dev === target.dev) {
      throw new InputError(`it is also an input, so writing would destroy it${hint}`, { file: path });
    }
  }
}

/** Writes the whole file or leaves it as it was. */
export async function writeAtomically(path: string, content: string | Uint8Array): Promise<void> {
  await streamAtomically(path, (write) => write(content));
}

export type Write = (content: string | Uint8Array) => Promise<void>;

/** Lets `fill` write a piece at a time. The file is replaced only if it finishes, having written something. */
export async function streamAtomically(path: string, fill: (write: Write) => Promise<void>): Promise<void> {
  const fail = (error: unknown): never => {
    throw fileError('write', path, error);
  };
  const existing = await stat(path).catch(() => undefined);
  // Renaming onto a device or a pipe would replace it.
  const inPlace = existing !== undefined && !existing.isFile();
  const target = existing && !inPlace ? await realpath(path) : path;
  const draft = inPlace ? path : `${target}.${crypto.randomUUID().slice(0, 8)}.part`;
  const handle = await open(draft, inPlace ? 'w' : 'wx', existing?.mode).catch(fail);
  const discard = (): void => (inPlace ? undefined : rmSync(draft, { force: true }));
  process.once('exit', discard);
  try {
    let written = false;
    await fill((content) => {
      written = true;
      return handle.writeFile(content).catch(fail);
    });
    if (inPlace || !written) return;
    await handle.sync().catch(fail);
    await rename(draft, target).catch(fail);
  } finally {
    await handle.close();
    process.off('exit', discard);
    discard();
  }
}
