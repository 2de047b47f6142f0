import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { InputError } from '../base/input-error.js';
import { checkFileSize } from '../formats/decode-text.js';
import { parsePlanLazily } from '../formats/parse-plan-lazily.js';
import type { ParseOptions } from '../formats/readers.js';
import type { Plan } from '../plan/plan.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is not a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the disk is read-only',
  ELOOP: 'its symbolic links form a cycle',
  ENAMETOOLONG: 'its name is too long',
  ENOSPC: 'the disk is full',
};

/** @internal */
export function fileError(verb: string, file: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new InputError(`cannot ${verb} it: ${CAUSES[code] ?? message}`, { file });
}

/** Gives the name of a path for messages. `-` is standard input. */
export function displayName(path: string): string {
  return path === '-' ? '<stdin>' : path;
}

/** Reads a file or standard input, and refuses one that is over the size limit. */
export async function readBytes(path: string): Promise<Uint8Array> {
  const file = displayName(path);

  try {
    if (path !== '-') checkFileSize({ length: (await stat(path)).size }, file);
    const chunks: Buffer[] = [];
    let size = 0;
    const stream = path === '-' ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 });
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      size += chunk.length;
      checkFileSize({ length: size }, file);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw fileError('read', file, error);
  }
}

/** Reads a plan in any supported format and encoding. */
export async function loadPlan(path: string, options: ParseOptions = {}): Promise<Plan> {
  return parsePlanLazily(await readBytes(path), { file: displayName(path), ...options });
}
