import { type ILookaheadStrategy, LLkLookaheadStrategy } from 'chevrotain';

/** A decision is called on the parser, with the alternatives where it has any. */
type Decision<Argument, Result> = (this: unknown, argument?: Argument) => Result;

function lazily<Argument, Result>(build: () => Decision<Argument, Result>): Decision<Argument, Result> {
  let decide: Decision<Argument, Result> | undefined;
  return function (argument) {
    return (decide ??= build()).call(this, argument);
  };
}

const eager = new LLkLookaheadStrategy({ maxLookahead: 1 });

/** Works out each decision's table when it is first needed, since a design uses a small part of the grammar. */
export const lazyLookahead: ILookaheadStrategy = {
  validate: (options) => eager.validate(options),
  buildLookaheadForAlternation: (options) => lazily(() => eager.buildLookaheadForAlternation(options)),
  buildLookaheadForOptional: (options) => lazily(() => eager.buildLookaheadForOptional(options)),
};
