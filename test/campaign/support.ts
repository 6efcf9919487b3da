import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { COMMAND } from '../cli/command.js';

/** Its upper bits show late, and one at a time, so that faults survive with wrong registers for most of a long test. */
export const TIMER = `module timer(input clk, rst, step, input [7:0] key, output late, output [3:0] mixed);
  reg [17:0] count;
  reg [31:0] hash;
  always @(posedge clk)
    if (rst) {count, hash} <= 0;
    else begin
      count <= count + step;
      hash <= {hash[30:0], hash[31] ^ hash[21]} + key;
    end
  reg [7:0] last;
  always @(posedge clk) last <= key;
  assign late = count[15] & last[0];
  assign mixed = count[13:0] == 14'h2fff ? hash[3:0] : 0;
endmodule
`;

/** For test/processor/small_core.v. */
export const STORES = `
      addi x1, x0, 5
      lui x2, 0x1
loop: addi x3, x3, 0x133
      sw x3, 0(x2)
      addi x2, x2, 4
      addi x1, x1, -1
      bne x1, x0, loop
end:  jal x0, end
`;

/** Every file of a folder, to compare with another. */
export const filesOf = (...path) =>
  Object.fromEntries(
    readdirSync(join(...path))
      .filter((name) => statSync(join(...path, name)).isFile())
      .map((name) => [name, readFileSync(join(...path, name), name.endsWith('.gz') ? 'base64' : 'utf8')]),
  );

/** Starts the built command. `ended` gives its status, or the signal that killed it. */
export function launch(folder, args, env = {}) {
  const words = typeof args === 'string' ? args.split(' ') : args;
  const child = spawn(process.execPath, [COMMAND, ...words], { cwd: folder, env: { ...process.env, ...env } });
  const run = { child, stdout: '', stderr: '', over: false, ended: undefined };
  child.stdout.on('data', (chunk) => (run.stdout += chunk));
  child.stderr.on('data', (chunk) => (run.stderr += chunk));
  run.ended = once(child, 'close').then(([status, signal]) => ((run.over = true), status ?? signal));
  return run;
}
