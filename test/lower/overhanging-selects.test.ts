import { expect, test } from 'vitest';
import { traceOf } from '../support/icarus.js';
import { lowered } from './support.js';

// Icarus 11 gets both wrong. The expected values are the standard's, and those of Yosys's `eval`.
test('a part as wide as its vector may lie partly outside it', () => {
  const { circuit } = lowered(`
    module m (input [0:2] a, input i, input [0:8] old, input [8:0] value, output [2:0] read, output reg [0:8] written);
      assign read = a[0 -: 3];
      always @* begin written = old; written[i +: 9] = value; end
    endmodule`);
  expect(traceOf(circuit, ['110' + '1' + '000000001' + '000010101'], { init: 'x' })).toEqual(['xx1' + '000001010']);
});
