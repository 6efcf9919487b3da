import { bitsToText } from './bits.js';
import type { Model, Stimulus } from './stimulus.js';

/** Runs a model from where it stands, and pauses in each cycle once the outputs have settled. */
export function* settledCycles(model: Model, stimulus: Stimulus): Generator<Model> {
  for (const vector of stimulus) {
    model.inputs.set(vector);
    model.settle();
    yield model;
    model.tick();
  }
}

/** The text of `--trace`, a line at a time. */
export function* traceText(model: Model, stimulus: Stimulus): Generator<string> {
  for (const { outputs } of settledCycles(model, stimulus)) yield `${bitsToText(outputs)}\n`;
}
