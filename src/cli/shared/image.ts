import { readdirSync, realpathSync, rmSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { statOf } from '../../campaign/atomic.js';
import type { Image, MemoryLayout } from '../../isa/image.js';
import { imageFiles } from '../../isa/image-write.js';
import { claimPath, type OutputFile, writeTogether } from './output.js';

export interface ImageOutput {
  readonly files: readonly OutputFile[];
  /** Call it once `files` are written. */
  removeStale(): void;
}

/** The parts, such as `program.80000000.bin`, of the raw image that is now at `path`. */
function partsOf(path: string): string[] {
  const { name, ext } = parse(path);
  if (ext.toLowerCase() !== '.bin' || !statOf(path)?.isFile()) return [];
  const isPart = (file: string): boolean =>
    file.startsWith(name) && file.endsWith(ext) && /^\.[\da-f]{8}$/.test(file.slice(name.length, -ext.length));
  const parts = readdirSync(dirname(path)).filter(isPart);
  return parts.map((file) => join(dirname(path), file)).filter((part) => statOf(part)?.isFile());
}

/** The files of an image. A part of the image that it replaces must go, or it would pass for one of the new. */
export function imageOutput(image: Image, path: string, layout: MemoryLayout, inputs: readonly string[]): ImageOutput {
  const files = imageFiles(image, path, layout);
  for (const file of files) claimPath(file.path, inputs);
  const kept = [...inputs, ...files.map((file) => file.path)].filter((other) => statOf(other)?.isFile());
  const stale = partsOf(path).filter((part) => !kept.some((other) => realpathSync(other) === realpathSync(part)));
  return { files, removeStale: () => stale.forEach((part) => rmSync(part, { force: true })) };
}

/** Returns the paths that were written: a sparse raw image takes several. */
export function writeImage(image: Image, path: string, layout: MemoryLayout, inputs: readonly string[]): string[] {
  const { files, removeStale } = imageOutput(image, path, layout, inputs);
  writeTogether(files);
  removeStale();
  return files.map((file) => file.path);
}
