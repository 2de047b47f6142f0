/** The largest inputs that are accepted. Anything larger is refused, for the reasons in docs/reference/limits.md. */
export const LIMITS = {
  fileBytes: 256 * 2 ** 20,
  /** The length of a YAML file that needs the full parser, which takes far more time and memory than the fast path. */
  fullYamlCharacters: 512 * 2 ** 10,
  /**
   * Scalars, cells or XML elements in one file. A collection counts as four, and an alias as all that it expands to.
   */
  values: 6_000_000,
  /** Keys in one mapping, cells in one row, or attributes of one element. */
  width: 20_000,
  /** The length of one name, number or cell. */
  valueCharacters: 1_000_000,
  nesting: 64,
  yamlAliases: 1_000_000,
  events: 1_000_000,
  constraints: 1_000_000,
  /** The total length of the names generated for unnamed constraints. */
  madeUpCharacters: 100_000_000,
  /** The atoms, operators and quantified objects over all the steps of a PDDL plan, and the orderings between them. */
  groundTerms: 10_000_000,
  /** The magnitude of any one number in a plan. */
  number: 1e18,
  /** Edges joined by one check or one compilation. */
  work: 1e9,
  /** Edges held by one check or one compilation. */
  edges: 16_000_000,
} as const;
