import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { afterAll } from 'vitest';

const onPath = (tool) => process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, tool)));

/** For `describe.skipIf`. In CI nothing counts as missing, so a cross-check fails there instead of skipping. */
export const missing = (...tools) =>
  !process.env.CI && !tools.every((tool) => (tool.includes('/') ? existsSync(tool) : onPath(tool)));

const folders = [];
afterAll(() => folders.splice(0).forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A new folder holding `files`, removed when the test file ends. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'faultsmith-'));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Runs an outside tool that must succeed, and returns what it printed. */
export function runTool(tool, args, options = {}) {
  const { status, stdout, stderr, error } = spawnSync(tool, args, { encoding: 'utf8', maxBuffer: 1 << 28, ...options });
  if (error || status !== 0) throw new Error(`${tool} ${args.join(' ')} failed: ${error ?? ''}\n${stderr}\n${stdout}`);
  return stdout;
}
