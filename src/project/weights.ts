import { type Weights, weightsOfAreas, weightsOfFaults } from '../analysis/weights.js';
import type { Project } from './project.js';

/** The best guide to where the gate faults lie that needs no synthesis. */
export async function weightsOf(project: Project): Promise<Weights> {
  const { netlist, areas } = project.settings;
  if (netlist.length > 0) return weightsOfFaults(await project.whole('gate'));
  const structural = await project.whole('structural');
  return areas ? weightsOfAreas(areas, structural) : weightsOfFaults(structural);
}
