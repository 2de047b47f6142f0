/** The columns that every written table has. */
export const USUAL_COLUMNS = ['name', 'from', 'to', 'min', 'max', 'contingent'];

/** The columns that fill a distribution, beside its type. */
export const PARAMETER_COLUMNS = ['mode', 'mean', 'sd', 'mu', 'sigma', 'shift', 'samples', 'truncate'];

/** These describe the whole plan, whichever row they are in. `plan` is its name. */
export const PLAN_COLUMNS = ['plan', 'unit', 'origin', 'resolution', 'version', 'events'];

export const COLUMNS = [
  ...USUAL_COLUMNS,
  ...['after', 'lane', 'cost', 'fixed', 'distribution'],
  ...PARAMETER_COLUMNS,
  ...PLAN_COLUMNS,
];

export const TIME_COLUMNS = ['min', 'max', 'mode', 'mean', 'sd', 'shift', 'samples', 'resolution'];
export const NUMBER_COLUMNS = [...TIME_COLUMNS, 'mu', 'sigma', 'cost'];
