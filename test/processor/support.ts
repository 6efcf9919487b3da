import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stringify } from 'yaml';
import { assemble } from '../../src/isa/assemble.js';
import { runProgram } from '../../src/processor/run.js';
import { processorOf } from '../../src/project/program-test.js';
import { Project } from '../../src/project/project.js';
import { resolveSettings } from '../../src/project/settings.js';
import { formatDiagnostic, InputError } from '../../src/source/diagnostic.js';
import { SourceFile } from '../../src/source/source-file.js';
import { scratch } from '../support/tools.js';

const CORE = fileURLToPath(new URL('small_core.v', import.meta.url));

export const BUS = { address: 'addr', readData: 'rdata', writeData: 'wdata', request: 'req', write: 'strobes' };
export const HANDSHAKE = { ...BUS, protocol: 'valid-ready', acknowledge: 'ack', fetch: 'fetching' };

/** The path of a project file for small_core.v. */
export function smallProject(
  processor = {},
  { parameters = { PROTOCOL: 2 }, reset = 'rst_n=0', sources = CORE, files = {} } = {},
) {
  const project = {
    format: 1,
    sources,
    parameters,
    reset,
    processor: { isa: 'rv32i', buses: [HANDSHAKE], ...processor },
  };
  return join(scratch({ 'project.yaml': stringify(project), ...files }), 'project.yaml');
}

export async function attach(path, model = 'none') {
  const warnings = [];
  const warn = (warning) => warnings.push(formatDiagnostic(warning, 'warning'));
  const project = await Project.open(await resolveSettings([path], {}, warn), { warn: () => {} });
  const design = await project.whole(model);
  return { design, processor: await processorOf(project, design.circuit), warnings, warn };
}

export const programOf = ({ isa, layout }, text) => ({
  path: 'test.s',
  image: assemble(isa, new SourceFile('test.s', text), layout),
});

export const run = ({ processor, warn }, text, init = '0') =>
  runProgram(processor, programOf(processor, text), init, warn);

export const bytesAt = ({ code }, address, count) => Array.from({ length: count }, (_, at) => code.peek(address + at));

/** The message of the `InputError` that `action` throws, as a user sees it. */
export async function refusalOf(action) {
  try {
    await action();
    return 'accepted';
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return formatDiagnostic(error, 'error');
  }
}
