// Most edits put like for like, so that many mutants get past the syntax and reach the later stages.

type Random = () => number;

/** Small, or beyond a limit. Those between mostly make a valid design that is merely large, and slow to build. */
const NUMBERS =
  `0 1 2 3 7 8 31 32 33 64 65 255 256 -1 20000000 2147483647 2147483648 4294967295 4294967296 9007199254740993
  99999999999999999999999 0x0 0xffffffff 1e9 1e999 0.5 08 NaN`.split(/\s+/);
const NAMES = ['constructor', '__proto__', 'toString', 'length', 'null', 'true', 'x', 'z', 'é'];
const MARKS = [
  ...'()[]{}<>"\'`\\,:;#@%$.+-=|&^~!?/*_ \t\n\r\0\xff',
  '/*',
  '*/',
  '//',
  '(*',
  '<<',
  '**',
  '::',
  '[]',
  '{}',
  '""',
  '\\\n',
];

const kindOf = (piece: string): string =>
  /^\d/.test(piece) ? 'number' : /^[\w$`]/.test(piece) ? 'word' : /^\s/.test(piece) ? 'blank' : 'mark';

/** Mutates texts with each other's pieces. A text has one character for each byte. */
export class Mutator {
  private readonly pieces: string[][];

  constructor(texts: readonly string[]) {
    this.pieces = texts.map((text) => text.match(/\d+|`?[\w$]+| +|[<>=!&|~^*+-]+|[^]/g) ?? ['']);
  }

  mutate(sample: number, random: Random): string {
    const below = (count: number): number => Math.floor(random() * count);
    const pick = <T>(items: readonly T[]): T => items[below(items.length)];
    const own = this.pieces[sample];
    const pieces = [...own];
    const like = (piece: string, among: readonly string[]): string => {
      for (let tries = 0; tries < 30; tries++) {
        const other = pick(among);
        if (kindOf(other) === kindOf(piece)) return other;
      }
      return pick(among);
    };
    /** From just after one separator to just after another. */
    const phrase = (from: readonly string[], separator: string, at: number): [number, number] => {
      const start = from.lastIndexOf(separator, at) + 1;
      return [start, from.indexOf(separator, start) + 1 || from.length];
    };

    const edits: ((at: number, separator: string) => unknown)[] = [
      (at) => (pieces[at] = like(pieces[at], own)),
      (at) => (pieces[at] = like(pieces[at], own)),
      (at) => (pieces[at] = like(pieces[at], pick(this.pieces))),
      (at) => (pieces[at] = pick(kindOf(pieces[at]) === 'word' ? [...NAMES, ...NUMBERS] : MARKS)),
      () => (pieces[pick(pieces.flatMap((piece, at) => (kindOf(piece) === 'number' ? at : []))) ?? 0] = pick(NUMBERS)),
      () =>
        (pieces[pick(pieces.flatMap((piece, at) => (kindOf(piece) === 'number' ? at : []))) ?? 0] = String(below(10))),
      (at) => pieces.splice(at, 1 + below(4)),
      (at) => pieces.splice(at, 0, pick(MARKS)),
      (at) => pieces.splice(at, 0, ...pieces.slice(at, at + 1 + below(6))),
      (at, separator) => {
        const [start, end] = phrase(pieces, separator, at);
        pieces.splice(start, end - start);
      },
      (at, separator) => {
        const from = random() < 0.7 ? own : pick(this.pieces);
        pieces.splice(
          phrase(pieces, separator, at)[0],
          0,
          ...from.slice(...phrase(from, separator, below(from.length))),
        );
      },
      (at) => {
        if (random() < 0.3) return (pieces.length = at);
        const [piece, byte] = [pieces[at], below(pieces[at].length)];
        return (pieces[at] = piece.slice(0, byte) + String.fromCharCode(below(256)) + piece.slice(byte + 1));
      },
    ];
    do {
      let at = below(pieces.length);
      if (pieces[at][0] === ' ' && at + 1 < pieces.length && random() < 0.9) at++;
      pick(edits)(at, pick(['\n', '\n', ';', ',']));
    } while (pieces.length > 0 && random() < 0.4);
    return pieces.join('');
  }
}
