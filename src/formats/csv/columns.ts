/** The columns that every written table has. */
export const USUAL_COLUMNS = ['name', 'from', 'to', 'min', 'max', 'contingent'];

/** The columns that fill a distribution, beside its type. */
export const PARAMETER_COLUMNS = ['mode', 'mean', 'sd', 'mu', 'sigma', 'shift', 'samples', 'truncate'];

/** Each cell holds a piece of the YAML key of that name. */
export const PIECE_COLUMNS = ['calendar', 'resources', 'correlations', 'progress'];

/** These describe the whole plan, whichever row they are in. `plan` is its name. */
export const PLAN_COLUMNS = [
  ...['plan', 'unit', 'origin', 'resolution', 'version', 'events', 'start', 'deadline'],
  ...PIECE_COLUMNS,
];

export const LENGTH_COLUMNS = ['duration', 'optimistic', 'likely', 'pessimistic'];

/** In the order that they are written. */
export const COLUMNS = [
  ...USUAL_COLUMNS,
  ...['id', ...LENGTH_COLUMNS, 'after', 'lane', 'uses', 'latency', 'cost', 'fixed', 'distribution'],
  ...PARAMETER_COLUMNS,
  ...PLAN_COLUMNS,
];

/** Read, and never written. */
export const TIE_COLUMNS = ['before', 'type', 'lag'];

export const TIME_COLUMNS = [
  ...['min', 'max', 'mode', 'mean', 'sd', 'shift', 'samples', 'resolution', 'latency', 'lag', 'deadline'],
  ...LENGTH_COLUMNS,
];
export const NUMBER_COLUMNS = [...TIME_COLUMNS, 'mu', 'sigma', 'cost'];
