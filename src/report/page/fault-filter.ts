import type { PageFile } from '../page-data.js';
import { baseName, type Run } from './run.js';

type Test = (fault: number) => boolean;

/**
 * A word matches a fault by its id, as `file:line`, as `site[bit]`, or as part of its site, instance or file.
 * Names are matched once each, not once a fault.
 */
function wordTest(run: Run, files: readonly PageFile[], word: string): Test {
  const holding = (names: readonly string[], part: string): boolean[] =>
    names.map((name) => name.toLowerCase().includes(part));
  const fileNames = files.map(({ path }) => baseName(path));
  if (/^\d+$/.test(word)) return (fault) => run.id[fault] === Number(word);
  const place = /^(.+):(\d+)$/.exec(word);
  if (place) {
    const inFile = holding(fileNames, baseName(place[1]));
    return (fault) => inFile[run.file[fault]] && run.line[fault] === Number(place[2]);
  }
  const paths = run.instances.map(({ path }) => path);
  const [inSite, inInstance, inFile] = [run.siteNames, paths, fileNames].map((names) => holding(names, word));
  const inNames: Test = (fault) =>
    inSite[run.site[fault]] || inInstance[run.instance[fault]] || inFile[run.file[fault]];
  const bit = /^(.+)\[(\d+)\]$/.exec(word);
  if (!bit) return inNames;
  const inVector = holding(run.siteNames, bit[1]);
  return (fault) => inNames(fault) || (inVector[run.site[fault]] && run.bit[fault] === Number(bit[2]));
}

/** Every word of the query must match. */
export function queryTest(run: Run, files: readonly PageFile[], query: string): Test {
  const tests = (query.toLowerCase().match(/\S+/g) ?? []).map((word) => wordTest(run, files, word));
  return (fault) => tests.every((test) => test(fault));
}

/** Accepts the faults of an instance and of everything inside it. */
export function instanceTest(run: Run, instance: number): Test {
  const { path: outer } = run.instances[instance];
  const inside = run.instances.map(({ path }) => path === outer || path.startsWith(`${outer}.`));
  return (fault) => inside[run.instance[fault]];
}
