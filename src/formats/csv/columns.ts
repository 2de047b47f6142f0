/** The columns that fill a distribution, beside its type. */
export const PARAMETER_COLUMNS = ['mode', 'mean', 'sd', 'mu', 'sigma', 'shift', 'samples', 'truncate'];

export const COLUMNS = [
  ...['name', 'from', 'to', 'min', 'max', 'contingent', 'distribution'],
  ...PARAMETER_COLUMNS,
  ...['cost', 'fixed', 'after', 'lane'],
];

/** Rows above the header that start with one of these describe the whole plan. */
export const SETTINGS = ['version', 'name', 'unit', 'origin', 'resolution', 'events'];
