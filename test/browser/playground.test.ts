import { describe } from 'vitest';
import { algorithm } from './playground/algorithm.js';
import { editor } from './playground/editor.js';
import { files } from './playground/files.js';
import { hosting } from './playground/hosting.js';
import { lesson } from './playground/lesson.js';
import { looks } from './playground/looks.js';
import { project } from './playground/project.js';
import { robustness } from './playground/robustness.js';
import { runs } from './playground/runs.js';
import { saving } from './playground/saving.js';
import { describeBrowser, servePlayground } from './support.js';

// One file, so that they share one browser and one server.
describeBrowser('the playground', () => {
  servePlayground();
  const suites = { lesson, editor, saving, files, project, runs, algorithm, looks, robustness, hosting };
  for (const [name, suite] of Object.entries(suites)) describe(name, suite);
});
