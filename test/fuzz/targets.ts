import { DESIGN_TARGETS } from './design-targets.js';
import { PROGRAM_TARGETS } from './program-targets.js';

import { RESULT_TARGETS } from './result-targets.js';

export const TARGETS = [...DESIGN_TARGETS, ...PROGRAM_TARGETS, ...RESULT_TARGETS];
