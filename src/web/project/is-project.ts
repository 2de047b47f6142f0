import { unlessRefused } from '../../base/input-error.js';
import { chooseReader, type ReaderId } from '../../formats/readers.js';
import type { Source } from '../store/source.js';

const PROJECT_READERS: readonly ReaderId[] = ['task-list', 'primavera', 'msproject'];

/** Whether a source opens in the project view: it is a task list or a project file, or it has ranges or risks. */
export function isProject({ text, reading }: Source): boolean {
  if (reading?.ranges ?? reading?.risks) return true;
  // The editor shows a refusal under its line.
  return unlessRefused(() => PROJECT_READERS.includes(chooseReader(text, {}).reader.id)) ?? false;
}
