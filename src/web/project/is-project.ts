import { InputError } from '../../base/input-error.js';
import { chooseReader, type ReaderId } from '../../formats/readers.js';
import type { Source } from '../store/source.js';

const PROJECT_READERS: readonly ReaderId[] = ['task-list', 'primavera', 'msproject'];

/** Whether a source opens in the project view: it is a task list or a project file, or it has ranges or risks. */
export function isProject({ text, reading }: Source): boolean {
  try {
    return (
      Boolean(reading?.ranges ?? reading?.risks) || PROJECT_READERS.includes(chooseReader(text, {}).reader.id)
    );
  } catch (error) {
    // The editor shows such an error under its line.
    if (error instanceof InputError) return false;
    throw error;
  }
}
