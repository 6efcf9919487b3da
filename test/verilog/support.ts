import { InputError } from '../../src/source/diagnostic.js';
import { SourceFile } from '../../src/source/source-file.js';
import { parseSources } from '../../src/verilog/parse.js';

export const parse = (text, name = 't.sv', options = {}) => parseSources([new SourceFile(name, text)], options);
export const itemsOf = (body, name) => parse(`module m; ${body} endmodule`, name).modules[0].items;
export const statementOf = (text) => itemsOf(`initial ${text}`)[0].body;
export const expressionOf = (text, name) => itemsOf(`assign y = ${text};`, name)[0].assignments[0].value;
export const textOf = ({ span }) => span.file.text.slice(span.start, span.end);

/** `line:column: message` of the input error that `action` must throw. */
export function errorOf(action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `${error.at.line}:${error.at.column}: ${error.message}`;
  }
  throw new Error('no error was thrown');
}

const list = (expressions) => expressions.map(print).join(', ');

export function bitsOf({ width, value, x, z }) {
  const bit = (at) => ((x >> at) & 1n ? 'x' : (z >> at) & 1n ? 'z' : (value >> at) & 1n);
  return Array.from({ length: width }, (_, index) => bit(BigInt(width - 1 - index))).join('');
}

/** An expression with every operator in parentheses. */
export function print(e) {
  if (e === undefined) return '';
  if (typeof e === 'string') return e;
  const forms = {
    number: () => (e.sized ? `${e.width}'${e.signed ? 's' : ''}b${bitsOf(e)}` : String(e.value)),
    fill: () => `'${e.bit}`,
    real: () => `real ${e.value}`,
    string: () => JSON.stringify(e.value),
    name: () => (e.package ? `${e.package}::${e.name}` : e.name),
    member: () => `${print(e.base)}.${e.member.text}`,
    index: () => `${print(e.base)}[${print(e.index)}]`,
    slice: () => `${print(e.base)}[${print(e.left)}${e.mode}${print(e.right)}]`,
    unary: () => `(${e.operator}${print(e.operand)})`,
    binary: () => `(${print(e.left)} ${e.operator} ${print(e.right)})`,
    conditional: () => `(${print(e.condition)} ? ${print(e.then)} : ${print(e.otherwise)})`,
    inside: () => `(${print(e.subject)} inside {${list(e.set)}})`,
    valueRange: () => `[${print(e.low)}:${print(e.high)}]`,
    concatenation: () => `{${list(e.parts)}}`,
    replication: () => `{${print(e.count)}{${list(e.parts)}}}`,
    streaming: () => `{${e.direction}${print(e.size)}{${list(e.parts)}}}`,
    call: () =>
      `${print(e.callee)}(${list(e.args.map((a) => (a.name ? `.${a.name.text}(${print(a.value)})` : a.value)))})`,
    systemCall: () => `${e.name}(${list(e.args)})`,
    cast: () => `${print(e.to)}'(${print(e.operand)})`,
    pattern: () => {
      const entries = list(e.entries.map(({ key, value }) => (key ? `${print(key)}: ${print(value)}` : value)));
      return `${print(e.type)}'{${e.count ? `${print(e.count)}{${entries}}` : entries}}`;
    },
    type: () => `<${textOf(e.type)}>`,
    unsupported: () => `<${e.what}>`,
  };
  return forms[e.kind]();
}
