/** Shard `index`, from 1, of `count` takes the runs from `from` up to `to`. */
export function shardRange(shard: { index: number; count: number; totalRuns: number }): {
  from: number;
  to: number;
} {
  const boundary = (index: number): number =>
    Number((BigInt(index) * BigInt(shard.totalRuns)) / BigInt(shard.count));
  return { from: boundary(shard.index - 1), to: boundary(shard.index) };
}
