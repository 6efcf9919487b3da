import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Machine } from '../../src/engine/machine.js';
import { packagePath } from '../../src/source/package-path.js';
import { attach, BUS, bytesAt, HANDSHAKE, refusalOf, run, smallProject } from './support.js';

const COPY = `
  li x1, 0x11223344
  sw x1, -8(x0)
  li x2, 0x55
  sb x2, -7(x0)
  lw x3, -8(x0)
  sw x3, 0x400(x0)
  j .`;
const LITTLE = [0x44, 0x55, 0x22, 0x11];

const plain = (protocol, more) => ({ buses: [{ ...BUS, protocol, ...more }], tie: { ack: 0 } });
const handshake = (more) => ({ buses: [{ ...HANDSHAKE, ...more }] });
const small = (processor, PROTOCOL = 2, options = {}) =>
  attach(smallProject(processor, { parameters: { PROTOCOL }, ...options }));

describe('a program copies a word', () => {
  test.each([
    ['asynchronous', 0, plain('asynchronous')],
    ['synchronous', 1, plain('synchronous')],
    ['word-addressed', 0, plain('asynchronous', { address: 'addr[31:2]', addressing: 'word' })],
    ['valid-ready', 2, handshake({})],
    ['slow valid-ready', 2, handshake({ waitStates: 3 })],
    ['Wishbone', 2, handshake({ protocol: 'wishbone', request: ['req', '~stopped'], write: 'we', byteEnables: 'sel' })],
    ['four-phase', 3, handshake({ protocol: 'four-phase' })],
    ['immediate four-phase', 3, handshake({ protocol: 'four-phase', waitStates: 0 })],
    ['16-bit address', 2, handshake({ address: 'addr[15:0]' })],
  ])('on a %s bus', async (_, protocol, processor) => {
    const attached = await small(processor, protocol);
    for (const init of ['0', '1', 'x']) expect(bytesAt(run(attached, COPY, init), 0x400, 4)).toEqual(LITTLE);
  });

  test('on a big-endian core that starts far from 0', async () => {
    const parameters = { PROTOCOL: 2, BIG_ENDIAN: 1, START: "32'hbfc00000" };
    const attached = await attach(smallProject({ byteOrder: 'big', resetVector: 0xbfc00000 }, { parameters }));
    expect(bytesAt(run(attached, COPY), 0x400, 4)).toEqual([0x11, 0x55, 0x33, 0x44]);
  });

  test('through the adapter of the manual', async () => {
    const [, adapter] = /```verilog\n(.*?)```/s.exec(readFileSync(packagePath('docs', 'processors.md'), 'utf8'));
    const core = readFileSync(new URL('small_core.v', import.meta.url), 'utf8');
    const wrapper = `
      module multiplexed (input clk, rst_n, output ale, rd_n, wr_n, output [3:0] lanes, output [31:0] ad_out, input [31:0] ad_in);
        reg late;
        wire req, we;
        wire [31:0] addr, wdata;
        always @(posedge clk) late <= rst_n && ale;
        assign {ale, rd_n, wr_n, ad_out} = {req && !late, !(late && !we), !(late && we), late ? wdata : addr};
        small_core #(2) core (.clk(clk), .rst_n(rst_n), .req(req), .we(we), .sel(lanes), .addr(addr), .wdata(wdata), .rdata(ad_in), .ack(late));
      endmodule`;
    const bus = {
      protocol: 'asynchronous',
      address: 'address',
      read: '~rd_n',
      write: '~wr_n',
      byteEnables: 'lanes',
      readData: 'ad_in',
      writeData: 'ad_out',
    };
    const files = { 'adapter.v': adapter, 'core.v': core + wrapper };
    const attached = await attach(
      smallProject({ adapter: 'adapter.v', buses: [bus] }, { files, sources: 'core.v', parameters: {} }),
    );
    expect(bytesAt(run(attached, COPY, 'x'), 0x400, 4)).toEqual(LITTLE);
  });
});

test('each wait state adds a cycle to each transfer', async () => {
  const cycles = async (waitStates, text) => run(await small(handshake({ waitStates })), text).cycles;
  const extra = async (waitStates) =>
    (await cycles(waitStates, `nop\nnop\nnop\n${COPY}`)) - (await cycles(waitStates, COPY));
  expect([await extra(0), await extra(1), await extra(4)]).toEqual([6, 9, 18]);
});

test("an adapter's outputs reach the core, and the recording alone replays the run", async () => {
  const adapter =
    'module slow (input clk, rst_n, req, output reg ack); always @(posedge clk) ack <= rst_n && req; endmodule';
  const attached = await small({ adapter: 'a.v', buses: [{ ...BUS, protocol: 'synchronous' }] }, 3, {
    files: { 'a.v': adapter },
  });
  const { circuit } = attached.design;
  const machine = new Machine(circuit, '0');
  const stored = new Set();
  const offset = circuit.outputs
    .slice(
      0,
      circuit.outputs.findIndex(({ name }) => name === 'wdata'),
    )
    .flatMap(({ bits }) => bits).length;
  for (const vector of run(attached, COPY).stimulus) {
    machine.inputs.set(vector);
    machine.settle();
    stored.add(parseInt(machine.outputs.subarray(offset, offset + 32).join(''), 2));
    machine.tick();
  }
  expect([...stored]).toEqual([0, 0x11223344, 0x55555555, 0x11225544]);
});

test('unknown data stays unknown in memory', async () => {
  const result = run(await small({}), 'sw x1, 0x400(x0)\nlw x2, 0x400(x0)\nsw x2, 0x404(x0)\nj .', 'x');
  expect(bytesAt(result, 0x404, 1)).toEqual([0xff00]);
});

test('a write to read-only memory changes nothing, and says so', async () => {
  const attached = await small({ memory: [{ from: 0, to: 0xfff, access: 'rx' }] });
  expect(bytesAt(run(attached, COPY), 0x400, 4)).toEqual([0, 0, 0, 0]);
  expect(attached.warnings).toEqual([
    expect.stringMatching(/^test.s:3:3: warning: the write to 0xfffffff8 .* no writable memory/),
  ]);
});

test.each([
  [handshake({ address: 'adr' }), /:\d+:16: error: there is no output 'adr'[^]*Did you mean 'addr'/],
  [handshake({ readData: 'wdata' }), /'wdata' must be an input here/],
  [handshake({ address: 'addr[32:2]' }), /not within the 32 bits of 'addr'/],
  [handshake({ write: 'sel[1:0]' }), /'write' has 2 bits, but needs 1 or 4/],
  [handshake({ readData: 'rdata[11:0]' }), /the data bus has 12 bits/],
  [handshake({ acknowledge: undefined }), /a valid-ready bus needs 'acknowledge'/],
  [handshake({ write: undefined }), /the bus has no 'write'/],
  [handshake({ carries: 'data' }), /no bus carries code/],
  [handshake({ request: 'clk' }), /'clk' is a clock/],
  [{ buses: [{ ...BUS, protocol: 'asynchronous' }] }, /nothing drives 'ack'[^]*tie: \{ ack: 0 \}/],
  [{ tie: { ack: 1 } }, /'ack' is already driven by a bus's 'acknowledge'/],
  [{ ...plain('asynchronous'), tie: { ack: 2 } }, /2 does not fit the 1 bits of 'ack'/],
  [{ ...plain('asynchronous'), tie: { ack: 'sel' } }, /'sel' has 4 bits, but 'ack' has 1/],
  [{ resetVector: 2 }, /no instruction can lie at this 'resetVector'/],
  [{ memory: [{ from: 0x1000, to: 0x1fff, access: 'rwx' }] }, /resetVector 0x0 lies in no memory that holds code/],
  [{ memory: [{ space: 'mian', from: 0, to: 9, access: 'rx' }] }, /no bus reaches a space 'mian'[^]*'main'/],
  [{ adapter: 'absent.v' }, /cannot read .*absent.v/],
])('a mistake in the project file is located: %#', async (processor, message) => {
  const refusal = await refusalOf(() => small(processor));
  expect(refusal).toMatch(/project.yaml:\d+:\d+: error/);
  expect(refusal).toMatch(message);
});
