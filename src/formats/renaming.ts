import { quoted } from './refuse.js';

/** Returns `wanted`, with a number after it if `taken` has it already, and takes the result. */
export function nameMaker(taken: Set<string>): (wanted: string) => string {
  const lastSuffix = new Map<string, number>();
  return (wanted) => {
    let name = wanted;
    let suffix = lastSuffix.get(wanted) ?? 1;
    while (taken.has(name)) name = `${wanted}_${++suffix}`;
    if (suffix > 1) lastSuffix.set(wanted, suffix);
    taken.add(name);
    return name;
  };
}

/** Gives each name a spelling that `fit` accepts, keeping them distinct. Names that fit already are kept. */
export function renaming(
  names: readonly string[],
  fit: (name: string) => string,
): { rename: (name: string) => string; changes: string[] } {
  const kept = new Set(names.filter((name) => fit(name) === name));
  const misfits = new Set(names.filter((name) => !kept.has(name)));
  const newName = nameMaker(kept);
  const renamed = new Map([...misfits].map((name) => [name, newName(fit(name))]));
  return {
    rename: (name) => renamed.get(name) ?? name,
    changes: [...renamed].map(([name, spelling]) => `${quoted(name)} becomes ${quoted(spelling)}`),
  };
}
