export { loadPlan } from './files.js';
export { loadLog } from './logs.js';
export { loadDurations } from './natures.js';
export { simulateWithWorkers, type WorkerOptions } from './simulate-with-workers.js';
export { type LoadedPolicy, loadPolicy } from './user-modules.js';
