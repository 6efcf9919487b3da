import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runTool, scratch } from '../support/tools.js';
import { times } from './random.js';

function intelHex(code) {
  const records = times(code.length / 32, (row) => {
    const bytes = [32, row >> 3, (row * 32) & 255, 0, ...code.subarray(32 * row, 32 * row + 32)];
    return `:${Buffer.from([...bytes, -bytes.reduce((sum, byte) => sum + byte)]).toString('hex')}`;
  });
  return `${records.join('\n')}\n:00000001ff\n`.toUpperCase();
}

// ucsim writes a few characters at a time, which is far quicker to a file than to a pipe.
function ucsim(code, commands) {
  const cwd = scratch({ 'code.ihx': intelHex(code), commands: ['file "code.ihx"', ...commands, 'quit\n'].join('\n') });
  const output = openSync(join(cwd, 'output'), 'w');
  runTool('s51', ['-t', '8051', '-b', '-C', 'commands'], { cwd, stdio: ['ignore', output, 'pipe'], timeout: 120_000 });
  closeSync(output);
  return readFileSync(join(cwd, 'output'), 'latin1');
}

function parseState(text) {
  const field = (pattern) => text.match(pattern)[1];
  return {
    pc: field(/^0x00(\w{4})/),
    acc: field(/ACC= 0x(\w\w)/),
    b: field(/ B= 0x(\w\w)/),
    psw: (parseInt(field(/PSW= 0x(\w\w)/), 16) & 0xfe).toString(16).padStart(2, '0'),
    sp: field(/^SP 0x(\w\w)/m),
    dptr: field(/ DPTR= 0x(\w{4})/),
    latches: times(4, (port) => field(new RegExp(`^0x${port}0 (\\w\\w) .$`, 'm'))).join(''),
    ram: field(/^0x00 ((?:\w\w ){128})/m).replaceAll(' ', ''),
  };
}

/**
 * Runs `steps` instructions in ucsim. The states, after each of them, have the form that `run8051` gives. Only the
 * `addresses` of external memory are loaded, and `xdata` is what they hold at the end.
 */
export function runUcsim({ code, xdata, pins }, steps, addresses) {
  // The chip behind the special function registers holds the ports' latches, not their pins.
  const latches = times(4, (port) => `dump /h sfr_chip ${16 * port} ${16 * port} 1`);
  const output = ucsim(code, [
    ...addresses.map((address) => `set memory xram ${address} ${xdata[address]}`),
    ...pins.map((value, port) => `set hw port[${port}] ${value}`),
    ...times(steps, () => ['step', 'dump /h iram 0 127 128', ...latches]).flat(),
    ...addresses.map((address) => `dump /h xram ${address} ${address} 1`),
  ]);
  const reports = output.split(/^Stop at /m).slice(1);
  const final = reports.at(-1).matchAll(/^dump \/h xram.*\n0x\w+ (\w\w)/gm);
  return { states: reports.map(parseState), xdata: Array.from(final, ([, byte]) => parseInt(byte, 16)) };
}
