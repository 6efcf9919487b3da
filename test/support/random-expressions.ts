import { seeded } from '../../src/source/seeded.js';

export class Dice {
  constructor(seed) {
    this.next = seeded(seed);
  }

  /** From `low` to `high`, both included. */
  int(low, high) {
    return low + Math.floor(this.next() * (high - low + 1));
  }

  chance(probability) {
    return this.next() < probability;
  }

  pick(choices) {
    return choices[this.int(0, choices.length - 1)];
  }

  times(low, high, make) {
    return Array.from({ length: this.int(low, high) }, (_, index) => make(index));
  }

  /** A vector's shape: mostly narrow, in either direction, and not always from 0. */
  shape(width = this.chance(0.06) ? this.int(30, 68) : this.int(1, 10)) {
    const low = this.chance(0.7) ? 0 : this.int(-4, 6);
    const [left, right] = this.chance(0.8) ? [low + width - 1, low] : [low, low + width - 1];
    const signed = this.chance(0.4);
    return { width, low, left, right, signed, text: `${signed ? 'signed ' : ''}[${left}:${right}]` };
  }
}

const UNARY = ['+', '-', '~', '!', '&', '~&', '|', '~|', '^', '~^'];
const BINARY = '+ - + - * & | ^ ~^ ^~ && || == != === !== < <= > >= << >> <<< >>> / % **'.split(' ');

/** Makes expressions over `signals`. Unless `risky`, none of them is ever x. */
export class Expressions {
  constructor(dice, signals, functions = [], risky = false) {
    Object.assign(this, { dice, signals, functions, risky });
  }

  with(...signals) {
    return new Expressions(this.dice, [...this.signals, ...signals, ...signals], this.functions, this.risky);
  }

  literal(width = this.dice.int(1, 9), digits = '01') {
    const { dice } = this;
    return `${width}'${dice.chance(0.3) ? 's' : ''}b${dice.times(width, width, () => dice.pick(digits)).join('')}`;
  }

  /** With `sized`, it holds no unsized number, and so may be part of a concatenation. */
  any(depth = 3, sized = false) {
    const { dice } = this;
    const operand = (own = sized) => this.any(depth - 1, own);
    if (depth <= 0 || dice.chance(0.12)) {
      if (dice.chance(0.8)) return this.read(depth, sized);
      return sized || dice.chance(0.6)
        ? this.literal()
        : dice.pick([`${dice.int(0, 40)}`, `(-${dice.int(1, 9)})`, `'d${dice.int(0, 9)}`]);
    }
    const form = dice.int(0, 19);
    if (form < 3) return `(${dice.pick(UNARY)}${operand()})`;
    if (form < 5) return `(${operand()} ? ${operand()} : ${operand()})`;
    if (form < 7) return `{${dice.times(1, 3, () => operand(true)).join(', ')}}`;
    if (form < 8) return `{${dice.int(1, 3)}{${operand(true)}}}`;
    if (form < 10) return `$${dice.pick(['signed', 'unsigned'])}(${operand(true)})`;
    if (form < 11 && this.functions.length > 0) {
      const { name, arity } = dice.pick(this.functions);
      return `${name}(${dice.times(arity, arity, () => operand()).join(', ')})`;
    }
    return this.binary(dice.pick(BINARY), operand);
  }

  binary(operator, operand) {
    const { dice, risky } = this;
    // With a signed exponent, Icarus takes the base as signed too.
    if (operator === '**' && risky)
      return `$signed($signed({${operand(true)}, ${this.narrow(1)}}) ** ${this.narrow(2, true)})`;
    if (operator === '**') return `(${operand()} ** ${this.narrow(2)})`;
    // In a continuous assignment, Icarus gives 0 for a value of over 64 bits divided by 1.
    if ('/%'.includes(operator) && !risky) return `(${operand()} ${operator} (${operand()} | 3'sd3))`;
    if (/<<|>>/.test(operator)) {
      // Icarus writes bad code where an operand is a bare word of an array, and finds a sign in selects.
      const [value, amount] = [operand(), operand()].map((text) => (/r\d+\[/.test(text) ? `(~${text})` : text));
      return `(${value} ${operator} ${dice.chance(0.7) ? this.narrow(dice.int(1, 4), true) : `$unsigned(${amount})`})`;
    }
    // These would turn an x into a 0 or a 1, which a two-valued run cannot follow.
    if (operator.length === 3 && operator.endsWith('==') && risky) return `(${operand()} == ${operand()})`;
    return `(${operand()} ${operator} ${operand()})`;
  }

  /** A value of just `width` bits. */
  narrow(width, maybeSigned = false) {
    const { dice } = this;
    const bit = () => {
      const signal = dice.pick(this.signals.filter(({ words, counter }) => !words && !counter));
      return dice.chance(0.15)
        ? `1'b${dice.int(0, 1)}`
        : `${signal.name}[${signal.low + dice.int(0, signal.width - 1)}]`;
    };
    const bits = `{${dice.times(width, width, bit).join(', ')}}`;
    return maybeSigned && dice.chance(0.3) ? `$signed(${bits})` : bits;
  }

  /** From `low` up to `low + count - 1`, or with `stray` a little beyond. */
  index(low, count, stray, maybeSigned = true) {
    const { dice } = this;
    // In a continuous assignment, Icarus lets the position of a narrow index wrap around.
    if (stray && dice.chance(0.6)) return this.narrow(dice.int(1, 4), maybeSigned) + (this.risky ? ' + 0' : '');
    const counter = this.signals.find((signal) => signal.counter);
    if (counter && dice.chance(0.5)) return `(${counter.name} % ${count} + (${low}))`;
    const bits = Math.floor(Math.log2(count));
    if (bits === 0 || dice.chance(0.3)) return `${low + dice.int(0, count - 1)}`;
    return low === 0 ? this.narrow(bits) : `($signed({1'b0, ${this.narrow(bits)}}) + (${low}))`;
  }

  read(depth, sized) {
    const signal = this.dice.pick(this.signals.filter(({ width }) => !(width > 70)));
    // Icarus makes a genvar no wider than its value.
    return signal.counter
      ? `${signal.name}${sized || signal.genvar || this.dice.chance(0.5) ? '[3:0]' : ''}`
      : this.select(signal, this.risky, depth > -2 || !sized);
  }

  select({ name, width, low, left, right, words = [] }, stray, variable = true) {
    const { dice } = this;
    // Icarus lets an index that is out of range reach into the next row, and takes a narrow negative one as positive.
    const word =
      name +
      words
        .map((range) => `[${this.index(range.low, range.count, stray && words.length === 1, !this.risky)}]`)
        .map((index) => index.replace(/^\[(\$signed\(\{[^{}]*\}\))\]$/, '[$1 + 0]'))
        .join('');
    // And it aborts on a write beyond the end of a word.
    stray &&= words.length === 0 || this.risky;
    const count = dice.int(1, width);
    const first = low + dice.int(0, width - count);
    const form = dice.int(0, variable ? 9 : 6);
    if (form < 5) return word;
    if (form < 7)
      return left >= right ? `${word}[${first + count - 1}:${first}]` : `${word}[${first}:${first + count - 1}]`;
    if (form === 7) return `${word}[${this.index(low, width, stray)}]`;
    // Icarus misplaces a part that is as wide as its vector and lies partly outside it.
    stray &&= count < width;
    if (form === 8) return `${word}[${this.index(low, width - count + 1, stray)} +: ${count}]`;
    return `${word}[${this.index(low + count - 1, width - count + 1, stray)} -: ${count}]`;
  }
}
