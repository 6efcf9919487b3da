import { bitCount, type Circuit, type Logic, type PowerUp, X } from '../circuit/circuit.js';
import { type GateTable, gateTable, HIGH, INVERT, LOW, SELECT } from './gate-table.js';
import { Heap } from './heap.js';
import { instantiate, type Kernel, kernelModule } from './kernel.js';
import { twoValued } from './two-valued.js';
import { withoutSites } from './without-sites.js';

/** Rows run in these stages, so that `settle` repeats only what the inputs can change at the outputs. */
enum Stage {
  OutputsFromState,
  OutputsFromInputs,
  NextState,
}

/** The fault-free machine, a cycle at a time: for traces, and for a core whose inputs depend on its outputs. */
export class Machine {
  /** A byte a bit, in port order: 0, 1 or `X`. */
  readonly inputs: Uint8Array;
  readonly outputs: Uint8Array;
  private readonly kernel: Kernel;
  private readonly table: GateTable;
  private readonly rails: number;
  private readonly values: Uint8Array;
  /** The address at which each stage's rows start, and then their end. */
  private readonly stages: readonly number[];
  private stateIsNew = true;

  constructor(circuit: Circuit, init: PowerUp) {
    const source = withoutSites(twoValued(circuit, init));
    const heap = new Heap();
    this.inputs = new Uint8Array(bitCount(circuit.inputs));
    this.outputs = new Uint8Array(bitCount(circuit.outputs));
    this.table = gateTable(source);
    this.rails = source.rails;
    this.values = heap.bytes(this.table.size);
    this.values[1] = 1;
    this.stages = placeRows(heap, this.table, this.values.byteOffset);
    this.kernel = instantiate(kernelModule(), heap.memory);
    this.restore(source.initial);
  }

  /** Computes the outputs from the inputs. It may be repeated within a cycle. */
  settle(): void {
    this.runUpTo(Stage.NextState);
    const { outputs, values } = this;
    const { firstOutput, firstNext } = this.table;
    if (this.rails === 1) outputs.set(values.subarray(firstOutput, firstNext));
    else for (let bit = 0; bit < outputs.length; bit++) outputs[bit] = this.read(firstOutput, bit);
  }

  /** Ends the cycle on the present inputs. */
  tick(): void {
    const { firstState, firstNext, firstPassive } = this.table;
    this.runUpTo(Stage.NextState + 1);
    this.values.copyWithin(firstState, firstNext, firstPassive);
    this.stateIsNew = true;
  }

  register(index: number): Logic {
    return this.read(this.table.firstState, index);
  }

  save(): Uint8Array {
    return this.values.slice(this.table.firstState, this.table.firstGate);
  }

  restore(state: Uint8Array): void {
    this.values.set(state, this.table.firstState);
    this.stateIsNew = true;
  }

  private read(first: number, index: number): Logic {
    const must = this.values[first + index * this.rails] as Logic;
    return this.rails === 1 || must === this.values[first + index * 2 + 1] ? must : X;
  }

  private runUpTo(end: number): void {
    const { inputs, values, stages } = this;
    const { firstInput } = this.table;
    if (this.rails === 1) for (let bit = 0; bit < inputs.length; bit++) values[firstInput + bit] = inputs[bit] & 1;
    else {
      for (let bit = 0; bit < inputs.length; bit++) {
        values[firstInput + bit * 2] = inputs[bit] & 1;
        values[firstInput + bit * 2 + 1] = Number(inputs[bit] !== 0);
      }
    }
    this.kernel.runSerial(stages[this.stateIsNew ? Stage.OutputsFromState : Stage.OutputsFromInputs], stages[end]);
    this.stateIsNew = false;
  }
}

/** Sorts by stage and then by level, so that a row seldom waits for the one before it. */
function placeRows(heap: Heap, table: GateTable, values: number): number[] {
  const { gates, firstInput, firstState, firstGate, firstOutput, firstNext, size } = table;
  const level = new Int32Array(size);
  const fromInput = new Uint8Array(size).fill(1, firstInput, firstState);
  const toOutput = new Uint8Array(size).fill(1, firstOutput, firstNext);
  const operands = [SELECT, HIGH, LOW];
  for (let node = firstGate; node < size; node++) {
    for (const operand of operands) {
      level[node] = Math.max(level[node], level[gates[node * 4 + operand]] + 1);
      fromInput[node] |= fromInput[gates[node * 4 + operand]];
    }
  }
  for (let node = size - 1; node >= firstGate; node--) {
    for (const operand of operands) toOutput[gates[node * 4 + operand]] |= toOutput[node];
  }
  const stageOf = (node: number): Stage => (toOutput[node] ? fromInput[node] : Stage.NextState);
  const order = Array.from({ length: size - firstGate }, (_, index) => firstGate + index);
  order.sort((left, right) => stageOf(left) - stageOf(right) || level[left] - level[right]);

  const rows = heap.words(order.length * 4);
  const stages = new Array<number>(Stage.NextState + 2).fill(rows.byteOffset);
  order.forEach((node, row) => {
    for (const operand of operands) rows[row * 4 + operand] = values + gates[node * 4 + operand];
    rows[row * 4 + INVERT] = (values + node) | (gates[node * 4 + INVERT] << 31);
    stages.fill(rows.byteOffset + (row + 1) * 16, stageOf(node) + 1);
  });
  return stages;
}
