import type { core } from 'zod';
import { didYouMean } from './suggest.js';

/** What a schema found wrong, in a YAML author's words. */
export interface Problem {
  readonly path: readonly PropertyKey[];
  readonly message: string;
  readonly hint?: string;
  /** The key at `path` is at fault, not its value. */
  readonly atKey?: boolean;
}

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'keys with values',
  record: 'keys with values',
  null: 'nothing',
};

const OWN_WORDING = '\0';

/** An error map for zod. It marks the issues whose schema has no message, and keeps the keys that zod would drop. */
export function markIssue(issue: core.$ZodRawIssue): string | undefined {
  if (issue.code === 'invalid_type' || issue.code === 'invalid_value') return OWN_WORDING;
  if (issue.code === 'invalid_union' && issue.errors.length > 0) return OWN_WORDING;
  if (issue.code !== 'unrecognized_keys') return undefined;
  const shape = (issue.inst as core.$ZodObject | undefined)?._zod.def.shape ?? {};
  return Object.keys(shape).join(', ');
}

function describeValue(value: unknown): string {
  if (value === null || value === undefined) return 'nothing';
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object') return 'keys with values';
  return typeof value === 'string' ? `'${value.split('\n')[0].slice(0, 40)}'` : String(value);
}

const describePath = (path: readonly PropertyKey[]): string =>
  path.map((step, index) => (typeof step === 'number' ? `[${step}]` : (index ? '.' : '') + String(step))).join('');

/** What would have been right, for an issue that rejects the whole value. */
function expectations(issue: core.$ZodIssue): string[] | undefined {
  if (issue.code === 'invalid_type') return [TYPE_NAMES[issue.expected] ?? issue.expected];
  if (issue.code === 'invalid_value') return issue.values.map(describeValue);
  if (issue.code !== 'invalid_union' || issue.errors.length === 0) return undefined;
  return issue.errors.every(rejectsWhole) ? issue.errors.flatMap(([first]) => expectations(first) ?? []) : undefined;
}

const rejectsWhole = ([first]: core.$ZodIssue[]): boolean => first.path.length === 0 && !!expectations(first);

function wrongValue(issue: core.$ZodIssue, path: readonly PropertyKey[], expected: string[]): Problem {
  const choices = [...new Set(expected)];
  const wanted = choices.length > 1 ? `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}` : choices[0];
  const subject = path.length ? `'${describePath(path)}'` : 'the file';
  const { input } = issue;
  if (input === undefined && path.length > 0) {
    const hint = `Add '${String(path.at(-1))}:' with ${wanted}.`;
    return { path: path.slice(0, -1), atKey: true, message: `${subject} is missing`, hint };
  }
  if (issue.message !== OWN_WORDING) return { path, message: `${subject}: ${issue.message}` };
  const words = choices.filter((choice) => choice.startsWith("'")).map((choice) => choice.slice(1, -1));
  const needsQuotes = choices.includes('text') && (typeof input === 'number' || typeof input === 'boolean');
  const hint = needsQuotes ? 'Put it in quotes.' : typeof input === 'string' ? didYouMean(input, words) : undefined;
  return { path, message: `${subject} must be ${wanted}, but is ${describeValue(input)}`, hint };
}

/** The one problem worth reporting. A misspelt key comes first, because it also shows up as a missing one. */
export function firstProblem(issues: readonly core.$ZodIssue[], prefix: readonly PropertyKey[] = []): Problem {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = [...prefix, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    const [key] = issue.keys;
    const hint = didYouMean(key, issue.message.split(', ')) ?? `The keys here are: ${issue.message}.`;
    return { path: [...path, key], atKey: true, message: `unknown key '${key}'`, hint };
  }
  if (issue.code === 'invalid_key') return { ...firstProblem(issue.issues, path), atKey: true };
  const expected = expectations(issue);
  if (expected) return wrongValue(issue, path, expected);
  if (issue.code === 'invalid_union' && issue.errors.length > 0) {
    const nearest = issue.errors.filter((branch) => !rejectsWhole(branch)).sort((a, b) => a.length - b.length);
    return firstProblem(nearest[0], path);
  }
  const message = issue.message.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
  return { path, message: path.length ? `'${describePath(path)}': ${message}` : message };
}
