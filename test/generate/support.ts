import { FaultSimulator } from '../../src/engine/simulator.js';
import { generate } from '../../src/generate/generate.js';
import { programOf, run } from '../processor/support.js';

/** What small_core.v does not have. */
export const SMALL_LACKS = { registers: 'x4..x31' };

/** Tests for the few instructions of small_core.v. */
export const SMALL_LIBRARY = `
format: 1
kinds:
  reg: { register: general, except: [x0] }
  word: { bits: 32 }
  imm: { bits: 12, signed: true }
  cell: { address: data, size: 4, align: 4 }
program:
  jump: j {target}
  prologue: |
    @for r in reg
      li {r}, 0
    @end
  end: j .
snippets:
  observe:
    takes: [r]
    with: { base: reg }
    code: |
      li {base}, {cell}
      sw {r}, 0({base})
macros:
  - name: addi
    tests: the sum of {x} and {y}
    with: { a: reg, x: word, y: imm }
    code: |
      li {a}, {x}
      addi {a}, {a}, {y}
      @observe a
  - name: lw
    tests: a load
    with: { a: reg, b: reg }
    code: |
      li {a}, {cell}
      sw {a}, 0({a})
      lw {b}, 0({a})
      @observe b
  - name: bne
    tests: a comparison
    with: { a: reg, b: reg }
    code: |
      li {a}, {word}
      bne {a}, {b}, {over}
      nop
      {over}:
`;

export const search = ({ design, processor, warn }, options = {}) =>
  generate(design, processor, { strategy: 'evolve', seed: 1, init: '0', jobs: 1, warn, ...options });

/** Grades assembly from power-up, with nothing of the search. */
export function gradeAfresh(attached, text, init = '0') {
  const { circuit, faults } = attached.design;
  const { stimulus, cycles } = run(attached, text, init);
  const simulator = new FaultSimulator(circuit, faults, { init, jobs: 1 });
  simulator.run(stimulus);
  const { detectedAt } = simulator.verdicts();
  simulator.close();
  const { bytes, instructions } = programOf(attached.processor, text).image;
  return { cycles, bytes, instructions, detectedAt, detected: detectedAt.filter((cycle) => cycle >= 0).length };
}
