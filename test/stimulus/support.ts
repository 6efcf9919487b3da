import { bitsToText } from '../../src/stimulus/bits.js';

const ports = (widths) => Object.entries(widths).map(([name, width]) => ({ name, bits: Array(width).fill(0) }));

export const pinsOf = (inputs, outputs = {}, clocks = ['clk'], registers = []) => ({
  inputs: ports(inputs),
  outputs: ports(outputs),
  clocks,
  registers,
});

export const linesOf = (stimulus) => Array.from(stimulus, bitsToText);

export const ACCUMULATOR = `module acc(input clk, input rst, input [3:0] d, output reg [3:0] sum, output odd);
  initial sum = 0;
  always @(posedge clk or posedge rst) if (rst) sum <= 5; else sum <= sum + d;
  assign odd = sum[0] ^ d[0];
endmodule
`;

export const ACCUMULATOR_PINS = pinsOf({ rst: 1, d: 4 }, { sum: 4, odd: 1 });

/** The same design as a model. */
export function accumulator() {
  let sum = 0;
  const inputs = new Uint8Array(5);
  const outputs = new Uint8Array(5);
  const d = () => inputs.subarray(1).reduce((value, bit) => 2 * value + (bit & 1), 0);
  return {
    inputs,
    outputs,
    settle() {
      const shown = inputs[0] === 1 ? 5 : sum;
      outputs.set([3, 2, 1, 0].map((bit) => (shown >> bit) & 1));
      outputs[4] = (shown ^ d()) & 1;
    },
    tick() {
      sum = inputs[0] === 1 ? 5 : (sum + d()) & 15;
    },
  };
}

/** Collects the messages of warnings. */
export function warnings() {
  const messages = [];
  return { messages, warn: ({ message }) => messages.push(message) };
}
