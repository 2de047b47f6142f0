import { InputError } from '../plan/input-error.js';
import { LIMITS } from '../plan/limits.js';

/** A plan's text, and the name of its file. */
export interface Source {
  readonly file: string;
  readonly text: string;
}

const VERSION = 1;
const LINK_PREFIX = '#plan=';

/** Storage, links and the server all hold a source in this form. */
function serialise({ file, text }: Source): string {
  return JSON.stringify({ version: VERSION, file, text });
}

function deserialise(json: string | null): Source | undefined {
  const { version, file, text } = (JSON.parse(json ?? 'null') ?? {}) as Record<string, unknown>;
  return version === VERSION && typeof file === 'string' && typeof text === 'string'
    ? { file, text }
    : undefined;
}

/** What this tab shows and was last given, and the last text edited in any tab. */
type Slot = 'shown' | 'given' | 'edited';

const storageOf = (slot: Slot): Storage => (slot === 'edited' ? localStorage : sessionStorage);

/** False if the browser has no room or does not allow it. */
export function remember(slot: Slot, source: Source): boolean {
  try {
    storageOf(slot).setItem(`rehearse.${slot}`, serialise(source));
    return true;
  } catch {
    return false;
  }
}

export function recall(slot: Slot): Source | undefined {
  try {
    return deserialise(storageOf(slot).getItem(`rehearse.${slot}`));
  } catch {
    return undefined;
  }
}

/** The plan that `rehearse play` was given, unless this tab has already opened it as it now stands. */
export async function newlyGiven(): Promise<Source | undefined> {
  const given = await fetch('given-plan.json')
    .then(async (response) => deserialise(await response.text()))
    .catch(() => undefined);
  const before = recall('given');
  if (!given || (given.file === before?.file && given.text === before.text)) return undefined;
  remember('given', given);
  return given;
}

/** The plan goes after the `#`, which a browser never sends to a server. */
export async function linkTo(source: Source): Promise<string> {
  const packed = new Blob([serialise(source)]).stream().pipeThrough(new CompressionStream('deflate'));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  const code = base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  return new URL(LINK_PREFIX + code, location.href).href;
}

/** Takes a shared plan out of the address, so that a reload keeps later edits. */
export async function takeLinked(): Promise<Source | undefined> {
  if (!location.hash.startsWith(LINK_PREFIX)) return undefined;
  const code = location.hash.slice(LINK_PREFIX.length);
  history.replaceState(null, '', location.pathname + location.search);
  const source = await unpack(code).catch(() => undefined);
  if (!source) throw new InputError('That link holds no plan. It may have been cut short.');
  return source;
}

async function unpack(code: string): Promise<Source | undefined> {
  const bytes = Uint8Array.from(atob(code.replaceAll('-', '+').replaceAll('_', '/')), (byte) =>
    byte.charCodeAt(0),
  );
  const reader = new Blob([bytes])
    .stream()
    .pipeThrough(new DecompressionStream('deflate'))
    .pipeThrough(new TextDecoderStream())
    .getReader();
  let json = '';
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    if ((json += piece.value).length > LIMITS.fileBytes) return undefined;
  }
  return deserialise(json);
}
