import { bitsToText, fieldsOf } from '../bits.js';
import type { Model, Pins, Stimulus } from '../stimulus.js';
import { settledCycles } from '../trace.js';
import { impliedClockNames } from './signals.js';

const PERIOD = 10;

/** The short name of a signal in a dump. It is made of letters, so it is also safe inside a Verilog string. */
export const identifierCode = (index: number): string =>
  index.toString(26).replace(/./g, (digit) => String.fromCharCode(65 + parseInt(digit, 26)));

export const verilogName = (name: string): string =>
  /^[a-zA-Z_][\w$]*$/.test(name) ? name : `\\${name.replace(/\s/g, '_')} `;

const change = (bits: string, code: string): string => (bits.length === 1 ? `${bits}${code}\n` : `b${bits} ${code}\n`);

/** The text of `--vcd-out`, in pieces: the ports of module `top`, with the clock rising in the middle of each cycle. */
export function* vcdText(model: Model, stimulus: Stimulus, pins: Pins, top: string): Generator<string> {
  const outputNames = new Set(pins.outputs.map(({ name }) => name));
  const clockNames = pins.clocks.length > 0 ? pins.clocks : impliedClockNames(pins).slice(0, 1);
  const clocks = clockNames.map((name, index) => ({ name, width: 1, code: identifierCode(index) }));
  const signals = [
    // An `inout` is written once, with the value that it settles to.
    ...fieldsOf(pins.inputs).flatMap((field) => (outputNames.has(field.name) ? [] : [{ ...field, isInput: true }])),
    ...fieldsOf(pins.outputs).map((field) => ({ ...field, isInput: false })),
  ].map((field, index) => ({ ...field, code: identifierCode(clocks.length + index), last: '' }));
  const clocksAt = (level: string): string => clocks.map(({ code }) => change(level, code)).join('');

  yield `$version faultsmith $end\n$timescale 1ns $end\n$scope module ${verilogName(top)} $end\n`;
  for (const { name, width, code } of [...clocks, ...signals]) {
    yield `$var wire ${width} ${code} ${verilogName(name)}${width > 1 ? ` [${width - 1}:0]` : ''} $end\n`;
  }
  yield '$upscope $end\n$enddefinitions $end\n';

  let time = 0;
  for (const { inputs, outputs } of settledCycles(model, stimulus)) {
    const [inputText, outputText] = [bitsToText(inputs), bitsToText(outputs)];
    let changes = clocksAt('0');
    for (const signal of signals) {
      const bits = (signal.isInput ? inputText : outputText).slice(signal.offset, signal.offset + signal.width);
      if (bits !== signal.last) changes += change((signal.last = bits), signal.code);
    }
    yield time === 0 ? `#0\n$dumpvars\n${changes}$end\n` : `#${time}\n${changes}`;
    if (clocks.length > 0) yield `#${time + PERIOD / 2}\n${clocksAt('1')}`;
    time += PERIOD;
  }
  yield `#${time}\n${clocksAt('0')}`;
}
