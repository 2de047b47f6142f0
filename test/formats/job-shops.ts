const PAIRS = '2 3\n0 3  1 2  2 2\n1 4  0 1  2 3\n';

/** One shop in each layout. Its shortest schedule takes 10. */
export const JOB_SHOPS = {
  'JSPLIB job shop': `#+++++\n# instance tiny\n${PAIRS}`,
  'OR-Library job shop': ` +++++\n\n instance tiny\n\n +++++\n A 2x3 instance (Table 1, instance 5)\n${PAIRS} +++++\n`,
  'Taillard job shop': `Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound
  2  3 840612802 398197754  10  8
Times
 3 2 2
 4 1 3
Machines
 1 2 3
 2 1 3
`,
};
