import type { Reference, Step } from './design.js';

/** Where selects land: `width` bits from `offset`, of which only bits `from` up to `to` are in range. */
export interface Window {
  readonly offset: number;
  readonly width: number;
  readonly from: number;
  readonly to: number;
}

export const wholeWindow = (width: number): Window => ({ offset: 0, width, from: 0, to: width });

export function narrowed({ offset, from, to }: Window, { stride, count }: Step, position: number): Window {
  const [shift, width] = [stride * position, stride * count];
  return { offset: offset + shift, width, from: Math.max(0, from - shift), to: Math.min(width, to - shift) };
}

/** The bits that a reference can reach, which its selects narrow until the first variable index. */
export function staticWindow({ signal, steps }: Reference): Window {
  let window = wholeWindow(signal.type.width);
  for (const step of steps) {
    if (step.index) break;
    window = narrowed(window, step, step.bias);
  }
  return window;
}

export function overlap(a: Reference, b: Reference): boolean {
  if (a.signal !== b.signal) return false;
  const [p, q] = [staticWindow(a), staticWindow(b)];
  return p.offset < q.offset + q.width && q.offset < p.offset + p.width;
}

/** Both name the very same bits, whatever happens at run time. */
export function sameBits(a: Reference, b: Reference): boolean {
  if (a.signal !== b.signal || [...a.steps, ...b.steps].some(({ index }) => index)) return false;
  return a.type.width === b.type.width && staticWindow(a).offset === staticWindow(b).offset;
}
