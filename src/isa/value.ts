/** What an expression comes to at the point where it is read. Arithmetic is 64 bits wide, as in GNU as. */
export interface Value {
  /** Absent while it depends on a symbol that is defined further down. */
  readonly known: bigint | undefined;
  /** Gives the number once the whole program has been read. */
  readonly later: (() => bigint) | undefined;
  /** Labels added less labels subtracted, or NaN for any other dependence on them. A constant has 0. */
  readonly labels: number;
  /** It comes straight out of a relocation function. */
  readonly relocated: boolean;
}

export const known = (number: bigint, labels: number): Value => ({
  known: number,
  later: undefined,
  labels,
  relocated: false,
});

export const constant = (number: bigint): Value => known(number, 0);

export const addressValue = (address: number): Value => known(BigInt(address), 1);

export function pending(compute: () => bigint): Value {
  let result: bigint | undefined;
  return { known: undefined, later: () => (result ??= compute()), labels: NaN, relocated: false };
}

export const resolve = (value: Value): bigint => value.known ?? value.later!();
