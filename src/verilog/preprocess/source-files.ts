import { statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { readSource } from '../../source/read.js';
import type { SourceFile, Span } from '../../source/source-file.js';

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Finds and reads source files, each once. */
export class SourceFiles {
  private readonly byPath = new Map<string, SourceFile>();

  constructor(private readonly includeDirs: readonly string[]) {}

  get all(): SourceFile[] {
    return [...this.byPath.values()];
  }

  has(path: string): boolean {
    return this.byPath.has(resolve(path));
  }

  read(path: string, namedAt?: Span): SourceFile {
    return this.byPath.get(resolve(path)) ?? this.add(readSource(path, namedAt));
  }

  add(file: SourceFile): SourceFile {
    this.byPath.set(resolve(file.path), file);
    return file;
  }

  /** Include folders come first, as in simulators, so that one of them can override a header beside the source. */
  searchPath(includer: SourceFile): string[] {
    return [...new Set([...this.includeDirs, dirname(includer.path), '.'])];
  }

  findInclude(name: string, includer: SourceFile): string | undefined {
    const path = name.replace(/\\+/g, '/');
    return (isAbsolute(path) ? [path] : this.searchPath(includer).map((folder) => join(folder, path))).find(isFile);
  }
}
