import { atPlace, InputError } from '../base/input-error.js';
import { decodeText } from '../formats/decode-text.js';
import { detectFormat, type Format } from '../formats/detect-format.js';
import { formatOfPath } from '../formats/format-plan.js';
import { isImported } from '../formats/readers.js';
import type { Written } from '../formats/written.js';
import { refuseOverwrite, writeAtomically } from '../node/write-file.js';
import type { Plan } from '../plan/plan.js';
import { checkOutputs } from './paths.js';
import { filesNamedBy, type ReadingFlags } from './reading.js';
import { printWarning } from './terminal.js';

const NEVER_WRITTEN = /\.(xlsx|xlsm|xer|mpp|sm|sch)$/i;

/** The flags of a command that can write its plan back, changed. */
export interface EditingFlags {
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly json?: boolean;
}

/** Refuses an `--out` that cannot be written or would destroy the source. Call it before any work is done. */
export async function checkEditedOutput(
  plan: Plan,
  file: string,
  flags: EditingFlags & ReadingFlags,
): Promise<void> {
  const { out, overwrite } = flags;
  if (out === '-' && flags.json) throw new InputError('--json and --out - both need standard output');
  if (out === undefined || out === '-') return;
  if (NEVER_WRITTEN.test(out) || (isImported(plan) && /\.xml$/i.test(out))) {
    throw new InputError('this kind of file is read but not written; name a .yaml or .csv file', {
      file: out,
    });
  }
  await checkOutputs([out], filesNamedBy(flags));
  if (isImported(plan))
    await refuseOverwrite(out, [file], '; it holds more than the plan, so name another file');
  else if (!overwrite) await refuseOverwrite(out, [file], '; add --overwrite if you mean that');
}

/** Writes what `edit` makes of the text that the plan was read from. */
export async function writeEdited(
  out: string,
  bytes: Uint8Array,
  plan: Plan,
  edit: (source: string, format: Format | undefined) => Written,
  encoding?: string,
): Promise<void> {
  const source = isImported(plan) ? '' : sourceText(bytes, encoding);
  const { text, warnings } = edit(source, formatFor(out, source));
  for (const warning of warnings) printWarning(atPlace(plan, warning));
  if (out === '-') process.stdout.write(text);
  else await writeAtomically(out, text);
}

/**
 * Gives the format that the name of `out` asks for. It is undefined for ".json" if the source is another tool's
 * JSON, which then keeps its format.
 */
function formatFor(out: string, source: string): Format | undefined {
  const asked = formatOfPath(out);
  const isOthersJson =
    asked === 'json' && ['heatlab', 'dc-checking'].includes(detectFormat(decodeText(source)));
  return isOthersJson ? undefined : asked;
}

/**
 * Decodes the source for editing. A UTF-8 file keeps its byte-order mark and line ends, and any other becomes plain
 * UTF-8.
 */
function sourceText(bytes: Uint8Array, encoding: string | undefined): string {
  const verbatim = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
  const decoded = decodeText(bytes, undefined, undefined, encoding);
  return verbatim.replace(/^\ufeff/, '').replaceAll('\r\n', '\n') === decoded ? verbatim : decoded;
}
