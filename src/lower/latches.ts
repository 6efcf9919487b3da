import type { Process, Signal } from '../elaborate/design.js';
import type { Preset } from '../faults/sites.js';

/**
 * A fault in a condition can lead a combinational process past every assignment to a bit. That must not make a latch
 * which the design does not have, so the lowering without sites tells the one with sites which bits never hold.
 */
export class Latches {
  /** By their number in the design. */
  private readonly neverHeld = new Map<Process, Set<number>>();
  private readonly used = new Map<Process, Map<Signal, Preset & { bits: number[] }>>();

  constructor(private readonly faultFree?: Latches) {}

  note(process: Process, signal: Signal, bit: number, held: boolean): void {
    const bits = this.neverHeld.get(process) ?? this.neverHeld.set(process, new Set()).get(process)!;
    if (held) bits.delete(signal.firstBit + bit);
    else bits.add(signal.firstBit + bit);
  }

  /** Whether a bit that the process fails to assign is 0, instead of holding. */
  presets(process: Process, signal: Signal, bit: number, blocking: boolean): boolean {
    if (!this.faultFree?.neverHeld.get(process)?.has(signal.firstBit + bit)) return false;
    const signals = this.used.get(process) ?? this.used.set(process, new Map()).get(process)!;
    if (!signals.has(signal)) signals.set(signal, { process, signal, bits: [], blocking });
    signals.get(signal)!.bits.push(bit);
    return true;
  }

  list(): Preset[] {
    const presets = [...this.used.values()].flatMap((signals) => [...signals.values()]);
    return presets.map((preset) => ({ ...preset, bits: [...new Set(preset.bits)].sort((a, b) => a - b) }));
  }
}
