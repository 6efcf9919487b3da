/**
 * One vector a cycle, one byte an input bit (0, 1 or `X`), in the order of the circuit's inputs. Each iteration
 * starts again at cycle 0. A source may reuse its array, so that memory does not grow with the number of cycles.
 */
export type Stimulus = Iterable<Uint8Array>;
