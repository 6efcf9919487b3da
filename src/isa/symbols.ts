import { didYouMean } from '../source/suggest.js';
import type { Isa } from './isa.js';
import { lineError, type Range, type SourceLine } from './line.js';
import type { Token } from './statement.js';
import { addressValue, constant, pending, resolve, type Value } from './value.js';

interface Definition {
  value: Value;
  readonly line: SourceLine;
  /** Made by `.set` or the like, which may define it again. */
  readonly variable: boolean;
  readonly redefined: boolean;
  resolving: boolean;
}

/** Separates a local label from the count that makes it unique. No name can hold it. */
const LOCAL = ' ';
const isLocal = (name: string): boolean => name[0] <= '9' && name[0] >= '0';

export class SymbolTable {
  private readonly definitions = new Map<string, Definition>();
  private readonly localCounts = new Map<string, number>();
  private readonly usedPredefined = new Set<string>();
  /** Ordinary labels so far. Each starts a new region for labels such as `1$`. */
  private region = 0;
  /** The labels at the current address, which move along if padding is put before what they name. */
  private fresh: Definition[] = [];

  constructor(
    private readonly isa: Isa,
    private readonly outside: ReadonlyMap<string, number> | undefined,
  ) {}

  has(name: string): boolean {
    return this.definitions.has(name) || !!this.outside?.has(name);
  }

  isLabel(name: string): boolean {
    return this.definitions.get(name)?.value.labels === 1;
  }

  defineLabel(token: Token, line: SourceLine, address: number): void {
    let key = token.text;
    if (token.kind === 'name') this.region++;
    else if (/^\d+\$$/.test(key)) key = this.regionKey(key);
    else if (/^\d+$/.test(key)) {
      const count = (this.localCounts.get(key) ?? 0) + 1;
      this.localCounts.set(key, count);
      key += LOCAL + count;
    } else throw lineError(line, token, `the label '${key}' must start with a letter or be a plain number`);
    if (this.fresh[0]?.value.known !== BigInt(address)) this.fresh = [];
    this.fresh.push(this.define(key, token, line, addressValue(address), false));
  }

  moveLabels(from: number, to: number): void {
    if (this.fresh[0]?.value.known === BigInt(from)) for (const label of this.fresh) label.value = addressValue(to);
  }

  /** The labels so far stay where they are. */
  pinLabels(): void {
    this.fresh = [];
  }

  define(key: string, token: Token, line: SourceLine, value: Value, variable: boolean): Definition {
    const earlier = this.definitions.get(key);
    if (earlier && !(earlier.variable && variable)) {
      const where = `${earlier.line.path}:${earlier.line.line}`;
      throw lineError(line, token, `'${token.text}' is already defined at ${where}`, 'Rename one of the two.');
    }
    if (this.usedPredefined.has(key) && value.known !== BigInt(this.isa.symbols.get(token.lower)!)) {
      throw lineError(line, token, `'${key}' was used above with its predefined value`, 'Choose another name.');
    }
    const definition = { value, line, variable, redefined: !!earlier, resolving: false };
    this.definitions.set(key, definition);
    return definition;
  }

  lookUp(name: string, line: SourceLine, range: Range): Value {
    const key = isLocal(name) ? this.localKey(name) : name;
    const definition = this.definitions.get(key);
    if (definition) return definition.value;
    const predefined = this.isa.symbols.get(name.toLowerCase());
    if (predefined !== undefined) {
      this.usedPredefined.add(name);
      return constant(BigInt(predefined));
    }
    if (this.isa.dialect === 'sdas' && /^[01]+b$/.test(name)) return constant(BigInt(`0b${name.slice(0, -1)}`));
    return pending(() => this.resolveForward(key, name, line, range));
  }

  /** Every symbol but the local labels. */
  values(): Map<string, number> {
    const values = new Map<string, number>();
    for (const [name, { value }] of this.definitions) if (!isLocal(name)) values.set(name, Number(resolve(value)));
    return values;
  }

  private regionKey(name: string): string {
    return `${parseInt(name, 10)}$${LOCAL}${this.region}`;
  }

  private localKey(name: string): string {
    if (name.endsWith('$')) return this.regionKey(name);
    const number = name.slice(0, -1);
    return number + LOCAL + ((this.localCounts.get(number) ?? 0) + Number(name.endsWith('f')));
  }

  private resolveForward(key: string, name: string, line: SourceLine, range: Range): bigint {
    const definition = this.definitions.get(key);
    if (!definition) {
      const address = this.outside?.get(name);
      if (address !== undefined) return BigInt(address);
      const names = [...this.definitions.keys(), ...this.isa.reserved, ...this.isa.symbols.keys()];
      const hint = isLocal(name) ? undefined : didYouMean(name, names);
      throw lineError(line, range, `'${name}' is not defined`, hint);
    }
    if (definition.resolving) throw lineError(line, range, `'${name}' is defined in terms of itself`);
    if (definition.redefined) {
      const message = `'${name}' is used before the first of its several definitions`;
      throw lineError(line, range, message, 'Define it before this line.');
    }
    definition.resolving = true;
    const number = resolve(definition.value);
    definition.resolving = false;
    return number;
  }
}
