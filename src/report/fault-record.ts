import type { Fault, FaultedDesign } from '../faults/fault.js';

/** A fault as result files give it. Gates from synthesis may have no place in a source. */
export interface FaultRecord {
  readonly id: number;
  readonly instance: string;
  readonly site: string;
  readonly bit: number;
  readonly stuck: 0 | 1 | null;
  readonly file: string | null;
  readonly line: number | null;
  readonly column: number | null;
  /** A stuck-at fault has neither of these. */
  readonly fault?: 'slow-to-rise' | 'slow-to-fall' | 'seu';
  readonly upset?: number;
}

export function faultRecord({ instances }: Pick<FaultedDesign, 'instances'>, fault: Fault): FaultRecord {
  const { id, instance, site, bit, stuck, span, slow, upset } = fault;
  const { line, column } = span?.file.position(span.start) ?? { line: null, column: null };
  const record = {
    id,
    instance: instances[instance].path,
    site,
    bit,
    stuck,
    file: span?.file.path ?? null,
    line,
    column,
  };
  if (upset) return { ...record, stuck: null, fault: 'seu', upset: upset.cycle };
  return slow ? { ...record, fault: stuck ? 'slow-to-fall' : 'slow-to-rise' } : record;
}
