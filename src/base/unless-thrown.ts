/** The result of `job`, or undefined if it throws an error of this kind. Any other error is passed on. */
export function unlessThrown<Result>(
  kind: new (...parts: never[]) => Error,
  job: () => Result,
): Result | undefined {
  try {
    return job();
  } catch (error) {
    if (error instanceof kind) return undefined;
    throw error;
  }
}
