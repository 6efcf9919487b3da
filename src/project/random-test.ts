import type { Circuit } from '../circuit/circuit.js';
import { randomStimulus } from '../stimulus/random.js';
import type { Project } from './project.js';
import { looksLikeReset, resolveReset } from './reset.js';
import type { Test } from './test.js';

export function randomTest(cycles: number, seed: number, { settings, warn }: Project, circuit: Circuit): Test {
  const reset = settings.reset && resolveReset(settings.reset, circuit);
  const unnamed = reset ? undefined : circuit.inputs.find(looksLikeReset);
  if (unnamed) {
    const message = `the input '${unnamed.name}' gets random values like any other`;
    warn({ message, hint: `If it is the reset, add --reset ${unnamed.name}.` });
  }
  const stimulus = randomStimulus(circuit, { cycles, seed, reset });
  const name = `${cycles} random cycles, seed ${seed}${reset ? `, after reset ${reset.name}=${reset.level}` : ''}`;
  return { name, stimulus, cycles: stimulus.cycles, resetCycles: stimulus.cycles - cycles };
}
