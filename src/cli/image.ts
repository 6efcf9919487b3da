import type { Image, MemoryLayout } from '../isa/image.js';
import { imageFiles } from '../isa/image-write.js';
import { claimPath, writeAtomically } from './output.js';

/** Returns the paths that were written: a sparse raw image takes several. */
export function writeImage(image: Image, path: string, layout: MemoryLayout, inputs: readonly string[]): string[] {
  const files = imageFiles(image, path, layout);
  for (const file of files) claimPath(file.path, inputs);
  for (const file of files) writeAtomically(file.path, file.content);
  return files.map((file) => file.path);
}
