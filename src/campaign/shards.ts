export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export const shardText = ({ index, count }: Shard): string => `${index}/${count}`;

export const allOf = (count: number): Int32Array => new Int32Array(count).map((_, index) => index);

/** 2^32 divided by the golden ratio, whose multiples spread evenly and repeat no pattern. */
const GOLDEN = 0x9e3779b9;

/**
 * Deals faults out like cards, since neighbours cost about the same. Each round begins at another shard: or one shard
 * could get every stuck-at-0, or the same bit of every word. Stored shards rely on this never changing.
 */
export function shardOf(faults: Int32Array, { index, count }: Shard): Int32Array {
  return faults.filter((_, place) => {
    const turn = (Math.imul(Math.floor(place / count), GOLDEN) >>> 0) / 2 ** 32;
    return (place + Math.floor(turn * count)) % count === index - 1;
  });
}
