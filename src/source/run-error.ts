/** The input is sound, but the work could not be finished: a thread died, or a cluster's tasks keep failing. */
export class RunError extends Error {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
    this.name = 'RunError';
  }
}

/** A signal ended the work, which has been tidied away. */
export class Interrupted extends Error {
  constructor(
    message: string,
    readonly signal: NodeJS.Signals,
  ) {
    super(message);
    this.name = 'Interrupted';
  }
}
