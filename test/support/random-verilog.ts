import { Dice, Expressions } from './random-expressions.js';

/**
 * A random Verilog-2005 design without races, with the clock `clk` and the reset `rst`. Every register has an initial
 * value, and only the output `risky` can be x; without `unknowns` nothing can. No two seeds share a module name.
 */
export function randomDesign(seed, { unknowns = true } = {}) {
  const dice = new Dice(seed);
  const modules = [];
  for (let count = dice.int(1, 3); count > 0; count--) {
    modules.push(new RandomModule(dice, `d${seed}_${count}`, [...modules], unknowns && count === 1));
  }
  return { top: modules.at(-1).name, text: modules.map((module) => module.text).join('\n') };
}

class RandomModule {
  lines = [];
  functions = [];
  names = 0;

  constructor(dice, name, children, risky) {
    Object.assign(this, { dice, name, children });
    this.inputs = dice.times(2, 3, (index) => ({ name: `in${index}`, ...dice.shape() }));
    this.signals = [...this.inputs, { name: 'P', ...dice.shape() }];
    this.lines.push(`parameter ${this.signals.at(-1).text} P = ${this.values.literal()};`);
    const registers = dice.times(0, 2, () => dice.times(1, 2, () => this.register()));
    const makers = [
      this.wire,
      this.wire,
      this.combinational,
      this.combinational,
      this.function,
      this.generate,
      this.gates,
      this.constant,
    ];
    dice.times(2, 4, () => dice.pick(makers).call(this));
    if (dice.chance(0.1)) this.latch();
    for (const child of children) if (dice.chance(0.8)) this.instance(child);
    for (const group of registers) this.clocked(group);
    this.finish(risky);
  }

  get values() {
    return new Expressions(this.dice, this.signals, this.functions);
  }

  fresh(prefix, shape = this.dice.shape()) {
    return { name: `${prefix}${this.names++}`, ...shape };
  }

  declare(keyword, signal, rest = '') {
    this.lines.push(`${keyword} ${signal.text} ${signal.name}${rest};`);
    return signal;
  }

  finish(risky) {
    const { dice } = this;
    const observed = this.signals.slice(this.inputs.length).filter(({ words }) => !words);
    this.outputs = [
      {
        name: 'all',
        ...dice.shape(observed.reduce((sum, { width }) => sum + width, 0)),
        value: `{${observed.map(({ name }) => name)}}`,
      },
      { name: 'out', ...dice.shape(), value: this.values.any() },
    ];
    const hazards = new Expressions(dice, this.signals, [], true);
    if (risky) this.outputs.push({ name: 'risky', ...dice.shape(), value: hazards.any() });
    const ports = [
      ...['clk', 'rst'].map((name) => ({ name, declaration: `input ${name}` })),
      ...this.inputs.map(({ name, text }) => ({ name, declaration: `input ${text} ${name}` })),
      ...this.outputs.map(({ name, text }) => ({ name, declaration: `output ${text} ${name}` })),
    ];
    const head = dice.chance(0.5)
      ? [`module ${this.name} (${ports.map(({ declaration }) => declaration).join(', ')});`]
      : [
          `module ${this.name} (${ports.map(({ name }) => name).join(', ')});`,
          ...ports.map(({ declaration }) => `${declaration};`),
        ];
    const assignments = this.outputs.map(({ name, value }) => `assign ${name} = ${value};`);
    this.text = `${[...head, ...this.lines, ...assignments].join('\n  ')}\nendmodule\n`;
  }

  constant() {
    const constants = new Expressions(
      this.dice,
      this.signals.filter(({ name }) => /^[PK]/.test(name)),
    );
    const parameter = this.fresh('K');
    this.signals.push(this.declare('localparam', parameter, ` = ${constants.any()}`));
  }

  wire() {
    const [wire, value] = [this.fresh('w'), this.values.any()];
    if (this.dice.chance(0.5)) return this.signals.push(this.declare('wire', wire, ` = ${value}`));
    const parts = [wire, ...this.dice.times(0, 1, () => this.fresh('w'))].map((part) => this.declare('wire', part));
    this.lines.push(`assign {${parts.map(({ name }) => name)}} = ${value};`);
    this.signals.push(...parts);
  }

  register() {
    const { dice } = this;
    const register = this.fresh('r');
    if (dice.chance(0.7)) this.declare('reg', register, ` = ${this.values.literal()}`);
    else {
      const lows = dice.pick([[0], [0], [1], [3], [0, 0]]);
      register.words = lows.map((low) => ({ low, count: dice.int(2, 4) }));
      const ranges = register.words.map(({ low, count }) =>
        dice.chance(0.7) ? [low, low + count - 1] : [low + count - 1, low],
      );
      this.declare('reg', register, ranges.map((range) => ` [${range.join(':')}]`).join(''));
      const counters = register.words.map(() => this.counter());
      const loops = register.words.map(
        ({ low, count }, depth) =>
          `for (${counters[depth]} = ${low}; ${counters[depth]} < ${low + count}; ${counters[depth]} = ${counters[depth]} + 1)`,
      );
      this.lines.push(
        `initial ${loops.join(' ')} ${register.name}[${counters.join('][')}] = ${counters.join(' * 5 + ')} * ${dice.int(1, 99)};`,
      );
    }
    this.signals.push(register);
    return register;
  }

  counter(declarations = this.lines) {
    const { name } = this.fresh('i');
    declarations.push(`integer ${name};`);
    return name;
  }

  /** `scope` is `{ values, targets, operator, declarations }`. */
  statement(scope, depth) {
    const { dice } = this;
    const { values, targets, operator } = scope;
    const inner = () => this.statement(scope, depth - 1);
    const form = depth <= 0 ? 0 : dice.int(0, 9);
    if (form < 2) {
      const chosen = targets.length > 1 && dice.chance(0.15) ? targets : [dice.pick(targets)];
      const parts = chosen.map((target) => values.select(target, true, chosen.length === 1 || operator === '<='));
      return `${parts.length > 1 ? `{${parts}}` : parts[0]} ${operator} ${values.any(2)};`;
    }
    if (form < 4) return `begin ${dice.times(2, 3, inner).join(' ')} end`;
    if (form < 6) {
      const branches = dice.times(
        1,
        3,
        () => `if (${dice.chance(0.5) ? values.narrow(1) : values.any(2)}) begin ${inner()} end`,
      );
      return [...branches, ...dice.times(0, 1, inner)].join(' else ');
    }
    return form < 8 ? this.case(values, inner) : this.loop(scope, depth);
  }

  case(values, inner) {
    const { dice } = this;
    const keyword = dice.pick(['case', 'case', 'casez', 'casex']);
    const width = dice.int(1, 3);
    const digits = { case: '01', casez: '0101?z', casex: '0101x?' }[keyword];
    const label = () =>
      dice.chance(0.08) ? values.any(1) : values.literal(dice.chance(0.9) ? width : width + 1, digits);
    const items = dice.times(1, 5, () => `${dice.times(1, 2, label)}: begin ${inner()} end`);
    if (dice.chance(0.5)) items.splice(dice.int(0, items.length), 0, `default: begin ${inner()} end`);
    // Icarus extends the sign of a bare variable even where the labels are unsigned.
    return `${keyword} (${dice.chance(0.85) ? values.narrow(width, true) : `{${values.any(1, true)}}`}) ${items.join(' ')} endcase`;
  }

  loop(scope, depth) {
    const { dice } = this;
    const form = dice.int(0, 5);
    // Icarus repeats for ever on an x, which every input is at first.
    const known = () => `${scope.values.narrow(1)} === 1'b1`;
    const bound = dice.chance(0.7) ? dice.int(1, 4) : `{${known()}, ${known()}}`;
    if (form === 0) return `repeat (${bound}) begin ${this.statement(scope, depth - 2)} end`;
    const name = this.counter(scope.declarations);
    const body = this.statement({ ...scope, values: scope.values.with({ name, counter: true }) }, depth - 1);
    if (form === 1) return `begin ${name} = 0; while (${name} < ${bound}) begin ${body} ${name} = ${name} + 1; end end`;
    if (form === 2) return `for (${name} = 3; ${name} >= 0; ${name} = ${name} - 1) begin ${body} end`;
    const head = `for (${name} = 0; ${name} < ${bound}; ${name} = ${name} + 1)`;
    // Icarus cannot leave a block of a function that a continuous assignment calls.
    if (form > 3 || scope.declarations !== this.lines) return `${head} begin ${body} end`;
    return `begin : ${name}_loop ${head} begin ${body} if (${scope.values.narrow(1)}) disable ${name}_loop; end end`;
  }

  combinational() {
    const { dice, values } = this;
    const targets = dice.times(1, 2, () => this.declare('reg', this.fresh('c')));
    // Reading an input whole makes sure that a simulator runs the process at all.
    const defaults = targets.map(({ name }) => `${name} = in0 ^ ${values.any(1)};`);
    const scope = { values: values.with(...targets), targets, operator: '=', declarations: this.lines };
    const body = [...defaults, this.statement(scope, 2), ...dice.times(0, 1, () => this.task(scope))];
    this.lines.push(`always @* begin\n    ${body.join('\n    ')}\n  end`);
    this.signals.push(...targets);
  }

  clocked(targets) {
    const { dice, values } = this;
    const temporaries = dice.times(0, 1, () => this.declare('reg', this.fresh('t')));
    const scope = { values: values.with(...temporaries), targets, operator: '<=', declarations: this.lines };
    const body = [
      ...temporaries.map(({ name }) => `${name} = ${values.any(2)};`),
      this.statement(scope, 3),
      this.statement(scope, 1),
    ];
    const resets = targets.filter(({ words }) => !words).map(({ name }) => `${name} <= ${values.literal()};`);
    const style = dice.pick(['none', 'synchronous', 'asynchronous']);
    const head = `always @(posedge clk${style === 'asynchronous' && resets.length > 0 ? ' or posedge rst' : ''})`;
    const reset = style === 'none' || resets.length === 0 ? '' : `if (rst) begin ${resets.join(' ')} end else `;
    this.lines.push(`${head} ${reset}begin\n    ${body.join('\n    ')}\n  end`);
  }

  latch() {
    const latch = this.declare('reg', this.fresh('l'), ' = 0');
    this.lines.push(`always @* if (!clk) ${latch.name} = in0 ^ ${new Expressions(this.dice, this.inputs).any(2)};`);
    this.signals.push(latch);
  }

  subroutineBody(result, formals) {
    const declarations = formals.map(({ name, text }) => `input ${text} ${name};`);
    const values = new Expressions(this.dice, formals, this.functions);
    const first = `${result.name} = ${values.any(2)};`;
    const rest = this.statement({ values: values.with(result), targets: [result], operator: '=', declarations }, 2);
    return `${declarations.join(' ')}\n    begin ${first} ${rest} end`;
  }

  function() {
    const [result, formals] = [this.fresh('f'), this.dice.times(1, 3, () => this.fresh('a'))];
    const value = { ...result, name: `${result.name}_value` };
    const body = this.subroutineBody(value, formals).replace(/end$/, `${result.name} = ${value.name}; end`);
    this.lines.push(`function ${result.text} ${result.name}; reg ${value.text} ${value.name}; ${body}\n  endfunction`);
    this.functions.push({ name: result.name, arity: formals.length });
    this.wire();
  }

  task({ values, targets }) {
    const [{ name }, result, formal] = [this.fresh('task'), this.fresh('o'), this.fresh('a')];
    this.lines.push(
      `task ${name}; output ${result.text} ${result.name}; ${this.subroutineBody(result, [formal])}\n  endtask`,
    );
    return `${name}(${this.dice.pick(targets).name}, ${values.any(1)});`;
  }

  generate() {
    const { dice } = this;
    const [lanes, width] = [dice.int(1, 3), dice.int(1, 3)];
    const [bus, { name }] = [this.declare('wire', this.fresh('w', dice.shape(lanes * width))), this.fresh('g')];
    const values = this.values.with({ name, counter: true, genvar: true });
    const branch = () => `begin : pick wire [${width - 1}:0] part = ${values.any(2)}; end`;
    this.lines.push(
      `genvar ${name}; generate for (${name} = 0; ${name} < ${lanes}; ${name} = ${name} + 1) begin : ${name}_lane`,
      `  if (${name} == ${dice.int(0, 1)}) ${branch()} else ${branch()}`,
      `  assign ${bus.name}[${bus.low} + ${name} * ${width} +: ${width}] = pick.part;`,
      'end endgenerate',
    );
    this.signals.push(bus);
  }

  gates() {
    const { dice, values } = this;
    const bus = this.declare('wire', this.fresh('w', dice.shape(dice.int(1, 4))));
    const terminal = () => values.narrow(dice.chance(0.7) ? bus.width : 1);
    const array = (gate, ...inputs) =>
      `${gate} ${this.fresh('gate').name} [${bus.width - 1}:0] (${bus.name}, ${inputs.join(', ')});`;
    const gate = dice.pick(['and', 'nand', 'or', 'nor', 'xor', 'xnor', 'buf', 'not', 'three-state']);
    if (gate === 'three-state') {
      const enable = terminal();
      this.lines.push(array('bufif1', terminal(), enable), array('notif0', terminal(), enable));
    } else this.lines.push(array(gate, ...(/buf|not/.test(gate) ? [terminal()] : dice.times(2, 3, terminal))));
    this.signals.push(bus);
  }

  instance(child) {
    const { dice, values } = this;
    const results = child.outputs.map(({ width }, place) =>
      this.declare('wire', this.fresh('w', dice.shape(place ? undefined : width))),
    );
    // Icarus mistakes the sign of selects and some operators when it extends a connection.
    const actual = () =>
      dice.chance(0.5) ? dice.pick(this.signals.filter(({ words }) => !words)).name : `{${values.any(2, true)}}`;
    const actuals = ['clk', 'rst', ...child.inputs.map(actual), ...results.map(({ name }) => name)];
    const ports = ['clk', 'rst', ...[...child.inputs, ...child.outputs].map(({ name }) => name)];
    const connections = dice.chance(0.5)
      ? actuals
      : actuals.map((actual, place) => `.${ports[place]}(${actual})`).reverse();
    const [{ name }, value] = [this.fresh('u'), values.literal()];
    const style = dice.int(0, 3);
    this.lines.push(
      `${child.name} ${['', '', `#(${value}) `, `#(.P(${value})) `][style]}${name} (${connections.join(', ')});`,
    );
    if (style === 1) this.lines.push(`defparam ${name}.P = ${value};`);
    this.signals.push(...results);
  }
}
