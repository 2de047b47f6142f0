export { parsePlan, type ParseOptions } from './formats/parse-plan.js';
export type { Distribution } from './plan/distribution.js';
export { InputError } from './plan/input-error.js';
export type { Constraint, Plan } from './plan/plan.js';
