import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

// The package resolves its own name, which works from the sources and from the bundle alike.
const root = dirname(createRequire(import.meta.url).resolve('faultsmith/package.json'));

/** The path of a file that ships with faultsmith. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}
