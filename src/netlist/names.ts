import type { Cell, Netlist } from './netlist.js';

/** Tools spell one name in many ways: `u1.count[3]`, `u1/count_reg[3]`, `u1_count_reg_3_`. */
export const wordsOf = (name: string): string[] => name.split(/[^A-Za-z0-9]+/).filter((word) => word && word !== 'reg');
export const keyOf = (name: string): string => wordsOf(name).join('_');

/** `name` without `path` and the separator after it, where it starts with them. */
export const below = (path: string, name: string): string =>
  path && name.startsWith(path) && /[./]/.test(name[path.length]) ? name.slice(path.length + 1) : name;

/** A cell's name from below the top. */
export function fullName({ instances }: Netlist, { instance, name }: Cell): string {
  return below(instances[0].path, `${instances[instance].path}.${name}`);
}
