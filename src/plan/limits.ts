/** Past any of these we refuse rather than answer. docs/limits.md gives the reasons. */
export const LIMITS = {
  fileBytes: 256 * 2 ** 20,
  nesting: 64,
  yamlAliases: 10_000,
  events: 1_000_000,
  constraints: 5_000_000,
  /** The magnitude of any one number in a plan. */
  number: 1e18,
  /** Edges joined by one check or one compilation. */
  work: 2e9,
  /** Edges held by one check or one compilation. */
  edges: 16_000_000,
} as const;
