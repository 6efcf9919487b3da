import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { referenceVerdicts } from '../../src/engine/reference.js';
import { yosysCells } from '../../src/netlist/yosys/cells.js';
import { packagePath } from '../../src/source/package-path.js';
import { missing } from '../support/tools.js';
import { LIBRARY, MODELS, USER } from './samples.js';
import { errorOf, icarusTraces, masked, netlistOf, OSU, randomVectors, results, traceOf, written } from './support.js';

const OSU_CELLS = `AND2X1:A,B:Y AOI21X1:A,B,C:Y AOI22X1:A,B,C,D:Y BUFX2:A:Y FAX1:A,B,C:YC,YS HAX1:A,B:YC,YS INVX1:A:Y
  MUX2X1:A,B,S:Y NAND3X1:A,B,C:Y NOR2X1:A,B:Y OAI21X1:A,B,C:Y OAI22X1:A,B,C,D:Y OR2X1:A,B:Y XNOR2X1:A,B:Y XOR2X1:A,B:Y
  DFFPOSX1:D:Q DFFNEGX1:D:Q LATCH:D:Q DFFSR:D:Q`
  .split(/\s+/)
  .map((cell) => cell.split(':').map((part) => part.split(',')));

/** Every kind of cell twice, wired at random. `held` is a pin that is cut off and stuck. */
function osuNetlist(name, seed, held = {}) {
  const nets = ['in[0]', 'in[1]', 'in[2]', 'in[3]'];
  const draw = (count) => (seed = (seed * 48271) % 2147483647) % count;
  const lines = [...OSU_CELLS, ...OSU_CELLS].map(([[type], inputs, outputs], index) => {
    const pins = inputs.map((pin) => [pin, type === 'LATCH' ? 'in[0]' : nets[draw(nets.length)]]);
    if (outputs[0] === 'Q') pins.push(['CLK', 'clk']);
    if (type === 'DFFSR') pins.push(['R', 'clear'], ['S', 'preset']);
    const driven = outputs.map((pin) => [pin, `n${nets.push(`n${nets.length}`) - 1}`]);
    const tie = driven.find(([pin]) => held.site === `u${index}/${pin}`);
    const text = ([pin, net]) => `.${pin}(${held.site !== `u${index}/${pin}` ? net : tie ? '' : `1'b${held.stuck}`})`;
    return `${type} u${index} (${[...pins, ...driven].map(text)}); ${tie ? `assign ${tie[1]} = 1'b${held.stuck};` : ''}`;
  });
  return `module ${name}(input clk, input [3:0] in, input clear, preset, output [23:0] out);
    wire ${nets.slice(4)}; ${lines.join('\n')} assign out = {${nets.slice(-24)}}; endmodule\n`;
}

describe.skipIf(missing(`${OSU}.lib`, 'iverilog'))('the OSU 0.18 library', () => {
  const fromLiberty = (text) => netlistOf(text, { liberty: [`${OSU}.lib`] });

  test.each([1, 2, 3])('gives the same results from Liberty as from Verilog models, in netlist %i', (seed) => {
    const text = osuNetlist('top', seed);
    const [liberty, models] = [fromLiberty(text), netlistOf(text, { models: [`${OSU}.v`] })];
    const vectors = randomVectors(liberty, 16, 777);
    for (const init of ['0', 'x']) expect(results(models, vectors, init)).toEqual(results(liberty, vectors, init));
  });

  test('detects each fault on a pin in the cycle in which Icarus does', () => {
    const design = fromLiberty(osuNetlist('top', 5));
    const faults = design.faults.filter(({ site }, id) => /\/(?!CLK)/.test(site) && id % 3 === 0);
    const copies = [{}, ...faults].map((fault, index) => osuNetlist(`top${index}`, 5, fault));
    const vectors = randomVectors(design, 40, 4242);
    const tops = copies.map((_, index) => `top${index}`);
    const [good, ...faulty] = icarusTraces(
      [...written({ 'all.v': copies.join('') }).verilog, `${OSU}.v`],
      tops,
      design,
      vectors,
    );
    // Until each flip-flop is loaded, the two may differ in how much they call unknown.
    expect(good.slice(4).join()).not.toContain('x');
    expect(masked(traceOf(design, vectors, 'x'), good)).toEqual(good);
    const differs = (row, cycle) => [...row].some((bit, at) => Number(bit) + Number(good[cycle][at]) === 1);
    const { detectedAt } = referenceVerdicts(design.circuit, faults, vectors, 'x');
    const named = (cycles) => faults.map(({ site, stuck }, index) => `${site}/${stuck} ${cycles[index]}`);
    expect(named(detectedAt)).toEqual(named(faulty.map((trace) => trace.findIndex(differs))));
    expect(detectedAt.filter((cycle) => cycle >= 0).length).toBeGreaterThan(50);
  });

  test('resolves a three-state bus as Icarus does', () => {
    const text = `module top(input a, b, e, f, output y); TBUFX1 t(.A(a), .EN(e), .Y(y)), u(.A(b), .EN(f), .Y(y)); endmodule`;
    const design = fromLiberty(text);
    const vectors = randomVectors(design, 60, 99);
    const [trace] = icarusTraces([...written({ 'top.v': text }).verilog, `${OSU}.v`], ['top'], design, vectors);
    expect(traceOf(design, vectors, 'x')).toEqual(trace);
    expect(results(netlistOf(text, { models: [`${OSU}.v`] }), vectors, 'x')).toEqual(results(design, vectors, 'x'));
  });

  test('collapses within a cell by its function', () => {
    const { faults } = fromLiberty(
      'module top(input a, b, c, output y); AOI21X1 u(.A(a), .B(b), .C(c), .Y(y)); endmodule',
    );
    const classes = faults.map(({ site, stuck, classSize }) => `${site}=${stuck} x${classSize}`);
    expect(classes.join(', ')).toBe('u/Y=0 x2, u/Y=1 x1, a=0 x2, a=1 x1, b=1 x1, c=0 x1');
  });

  test('is a located error when it is cut short', () => {
    const whole = readFileSync(`${OSU}.lib`, 'utf8');
    for (let length = 1; length < whole.length; length += 9973) {
      const files = {
        'net.v': 'module top(input a, output y); INVX1 u(.A(a), .Y(y)); endmodule',
        'cut.lib': whole.slice(0, length),
      };
      expect(errorOf(() => netlistOf(files))).toMatch(/^cut\.lib:\d+:\d+: error: /);
    }
  });
});

describe.skipIf(missing('iverilog'))("Yosys's own cells", () => {
  const models = packagePath('node_modules/@yowasp/yosys/gen/share/simcells.v');

  test('behave as its models of them do in Icarus', async () => {
    const { filesystem } = await import(packagePath('node_modules/@yowasp/yosys/gen/resources-yosys.js'));
    const shipped = filesystem.share['simcells.v'];
    const text = typeof shipped === 'string' ? shipped : readFileSync(models, 'utf8');
    // The models of these miss a change of data or of priority while a pin stays active, which the cells do not.
    const names = [...text.matchAll(/^module \\(\S+)/gm)]
      .map(([, name]) => name)
      .filter((name) => !/_FF_|ALDFF|DFFSR/.test(name));
    const cells = names.map((name, index) => {
      const { pins, inputCount, function: cell } = yosysCells(name).type;
      const net = (pin, at) =>
        at === inputCount ? `out[${index}]` : pin === 'C' && cell.states.length ? 'clk' : `in[${at}]`;
      return `\\${name} u${index} (${pins.map((pin, at) => `.${pin}(${net(pin, at)})`)});`;
    });
    const top = `module top(input clk, input [19:0] in, output [${names.length - 1}:0] out); ${cells.join('\n')} endmodule`;
    const design = netlistOf(top);
    const vectors = randomVectors(design, 200, 31);
    const [trace] = icarusTraces(written({ 'top.v': top, 'cells.v': text }).verilog, ['top'], design, vectors);
    expect(names.length).toBeGreaterThan(100);
    expect(traceOf(design, vectors, 'x').slice(1)).toEqual(trace.slice(1));
  });
});

describe('scan flip-flops, clock gates and buses of pins', () => {
  const liberty = () => netlistOf({ 'net.v': USER, 'cells.lib': LIBRARY }, { clocks: ['clk'] });

  test.each(['0', '1', 'x'])('give the same results from Liberty as from Verilog models, from %s', (init) => {
    const models = netlistOf({ 'net.v': USER, 'cells.v': MODELS });
    const vectors = randomVectors(models, 40, 5);
    expect(results(models, vectors, init)).toEqual(results(liberty(), vectors, init));
  });

  test.skipIf(missing('iverilog'))('behave as in Icarus', () => {
    const design = liberty();
    const vectors = randomVectors(design, 80, 987654);
    const [trace] = icarusTraces(written({ 'net.v': USER, 'cells.v': MODELS }).verilog, ['top'], design, vectors);
    expect(traceOf(design, vectors, 'x')).toEqual(trace);
  });

  test.each([
    ['NAND9 u(.Y(y));', "net.v:2:1: error: unknown module or cell 'NAND9'"],
    ['ODD u(.A(a), .Z(y));', "net.v:2:14: error: 'ODD' has no port 'Z'"],
    ['ODD u(y, a, a, a);', "net.v:2:5: error: the order of the pins of 'ODD' is not known"],
    ['REG2 u(.D(a), .Q(y));', 'net.v:2:11: error: this connection has 1 bits, but its port has 2'],
    ['RAM u(.Y(y));', "cells.lib:26:16: error: pin 'Y' of cell 'RAM' has no function"],
    ['BAD u(.Y(y));', 'cells.lib:27:57: error: cannot read the function "(1 +"'],
  ])('%s is a located error', (line, message) => {
    const files = { 'net.v': `module top(input a, output y);\n${line}\nendmodule`, 'cells.lib': LIBRARY };
    expect(errorOf(() => netlistOf(files))).toContain(message);
  });

  test('a Verilog model stands in for a Liberty entry without a function', () => {
    const text = 'module top(output y); RAM u(y); endmodule module RAM(output Y); assign Y = ~0; endmodule';
    expect(traceOf(netlistOf({ 'net.v': text, 'cells.lib': LIBRARY }), [new Uint8Array()])).toEqual(['1']);
  });

  test('other text is no library', () => {
    expect(errorOf(() => netlistOf({ 'net.v': USER, 'cells.lib': '<cells>' }))).toContain(
      "cells.lib:1:1: error: expected 'library'",
    );
  });
});
