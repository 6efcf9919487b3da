import { toCircuit } from '../circuit/to-circuit.js';
import type { Design } from '../elaborate/design.js';
import { sparingly } from '../elaborate/warnings.js';
import type { FaultedDesign, Instance } from '../faults/fault.js';
import { NO_PROBE, siteProbe } from '../faults/probe.js';
import { listFaults, type RtlModel, type SiteTable } from '../faults/sites.js';
import { structuralDesign } from '../faults/structural.js';
import { Survey } from '../faults/survey.js';
import type { Warn } from '../source/diagnostic.js';
import { claimMemory, withinStack } from '../source/exhaustion.js';
import { Builder } from './builder.js';
import { Latches } from './latches.js';
import { Lowering } from './lowering.js';
import { SynthesisBuilder } from './synthesis-builder.js';

export interface LowerOptions {
  /** With `none` the circuit has no sites, and the design has no faults. */
  readonly model: RtlModel | 'structural' | 'none';
  /** Inferred where none is named. */
  readonly clocks?: readonly string[];
  readonly warn?: Warn;
}

/** Its two faults, and what a command makes of them. */
const BYTES_A_SITE_BIT = 256;

const silent: Warn = () => {};

export function lowerDesign(design: Design, { model, clocks, warn = silent }: LowerOptions): FaultedDesign {
  const instances: Instance[] = design.instances.map(({ path, module, parent }) => ({
    path,
    module: module.name.text,
    parent: parent?.index ?? -1,
  }));
  if (model === 'none' || model === 'structural') {
    const builder = model === 'structural' ? new SynthesisBuilder(design) : new Builder();
    const { net } = new Lowering(design, builder, NO_PROBE, new Latches(), sparingly(warn)).run();
    if (model === 'structural') return structuralDesign(net, instances, { clocks, warn });
    return {
      model: 'structural',
      circuit: toCircuit(net, { clocks, warn }),
      instances,
      origins: net.originTable,
      faults: [],
    };
  }
  const { net, table } = lowerWithSites(design, model, warn);
  const circuit = toCircuit(net, { clocks, warn });
  const faults = withinStack(design.top.module.name.span, () => listFaults(table.sites));
  return { model, circuit, instances, origins: net.originTable, faults };
}

/** The sites whose labels the faults of `lowerDesign` carry. `listFaults` gives those faults without a circuit. */
export function siteTable(design: Design, model: RtlModel, warn: Warn = silent): SiteTable {
  return lowerWithSites(design, model, warn).table;
}

/** The first pass finds the sites and the latches of the fault-free design; the second builds the sites in. */
function lowerWithSites(design: Design, model: RtlModel, warn: Warn): { net: Builder; table: SiteTable } {
  const plain = new Builder();
  const survey = new Survey(model, (value) => plain.isConstant(value));
  const first = new Lowering(design, plain, survey, new Latches(), sparingly(warn)).run();
  const sites = survey.sites();
  claimMemory(BYTES_A_SITE_BIT * sites.reduce((sum, { width }) => sum + width, 0), design.top.module.name.span);
  const net = new Builder();
  const { latches, nets } = new Lowering(
    design,
    net,
    siteProbe(sites, net),
    new Latches(first.latches),
    sparingly(silent),
  ).run();
  for (const site of nets.floatingLabels.size > 0 ? sites : []) {
    site.floats = site.stuck.some((_, bit) => nets.floatingLabels.has(site.label + bit));
  }
  return { net, table: { model, sites, presets: latches.list() } };
}
