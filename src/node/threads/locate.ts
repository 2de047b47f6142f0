/** A file of this folder. In the bundled command they all lie side by side too. */
export function threadFile(name: string): URL {
  return new URL(name, import.meta.url);
}
