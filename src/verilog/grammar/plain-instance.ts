import type { Connection, Dimension, Identifier, Instance } from '../syntax.js';
import type { TokenSpan, TokenStream } from '../token-stream.js';
import { nameOf, unescaped } from './names.js';

/** Below this the tree is small, and may as well be plain data. */
const MIN_TOKENS = 100_000;
const CONNECTION = ['.', 'a name', '(', 'a name', ')'];
/** With the comma or bracket after it. */
const STRIDE = CONNECTION.length + 1;

/** The token after the list that opens at `open`, if the sources are large and it has only `.port(net)`. */
export function endOfPlainList(tokens: TokenStream, open: number): number | undefined {
  if (tokens.length < MIN_TOKENS || tokens.kind(open) !== '(') return undefined;
  for (let at = open + 1; CONNECTION.every((kind, offset) => tokens.kind(at + offset) === kind); at += STRIDE) {
    const next = tokens.kind(at + CONNECTION.length);
    if (next !== ',') return next === ')' ? at + STRIDE : undefined;
  }
  return undefined;
}

/** Connections would be most of a netlist's tree, so these stay in the token stream until they are asked for. */
export class PlainInstance implements Instance {
  private kept: readonly Connection[] | undefined;

  constructor(
    readonly name: Identifier | undefined,
    readonly dimensions: readonly Dimension[],
    readonly span: TokenSpan,
    private readonly tokens: TokenStream,
    private readonly open: number,
  ) {}

  get connections(): readonly Connection[] {
    return (this.kept ??= this.readConnections());
  }

  readConnections(): Connection[] {
    const { tokens } = this;
    const identifier = (at: number): Identifier => ({
      text: unescaped(tokens.text(at)),
      span: tokens.span(at, at + 1),
    });
    const connections: Connection[] = [];
    for (let at = this.open + 1; at < this.span.endToken; at += STRIDE) {
      const span = tokens.span(at, at + CONNECTION.length);
      connections.push({ name: identifier(at + 1), value: nameOf(identifier(at + 3)), implicit: false, span });
    }
    return connections;
  }
}
