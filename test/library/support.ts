import { Checker } from '../../src/library/check.js';
import { fieldOf } from '../../src/library/limits.js';
import { moduleOf } from '../../src/library/module.js';
import { homeOf } from '../../src/library/placement.js';
import { attach } from '../processor/support.js';

const attached = new Map();

export async function fieldFor(project, settings) {
  if (!attached.has(project)) attached.set(project, await attach(project));
  return fieldOf(attached.get(project).processor, { settings, locate: () => undefined });
}

/** Checks routines that are given as lines between `|`. */
export async function check(project, settings, ...bodies) {
  const field = await fieldFor(project, settings);
  const { relocatable, symbolPrefix } = field.convention.assembly;
  const names = bodies.map((_, index) => `routine${index + 1}`);
  const routines = bodies.map((body, index) => `${symbolPrefix}${names[index]}:\n${body.replaceAll('|', '\n')}`);
  const text = [...relocatable.filter((line) => !line.includes('{')), ...routines].join('\n');
  return new Checker(field).library(moduleOf(field, text, names, homeOf(field).from));
}
