import { statSync } from 'node:fs';
import { findMachine } from '../../api/find-machine.js';
import { evaluateMachine, machineScript } from '../../api/load-machine.js';
import { parametersFromProgram } from '../../runtime/toolchain/program/load.js';
import { gatherExamples, gatherProgram } from '../../ui/server/programs.js';
import { createPageServer, listen, type Content } from '../../ui/server/server.js';
import type { Command, Invocation } from '../command.js';
import { print } from '../output.js';
import { LOAD_OPTIONS, loadOptions, readProgram, TIMING_OPTIONS, timingOptions } from '../program.js';

/** A browser keeps drafts by port, so the same one is used whenever it is free. */
const USUAL_PORT = 7410;

export const command: Command = {
  summary: 'Serve the graphical debugger on 127.0.0.1.',
  operands: ['MACHINE', '[PROGRAM]'],
  takesGuestArguments: true,
  options: {
    port: { help: `0 is any free port. Default ${USUAL_PORT}, or any if that is taken.`, value: 'PORT' },
    icache: TIMING_OPTIONS.icache,
    dcache: TIMING_OPTIONS.dcache,
    ...LOAD_OPTIONS,
  },
  run,
};

async function run(invocation: Invocation): Promise<number> {
  const port = invocation.integer('port', 0, 0xffff);
  const content = gather(invocation);
  const [name, ...program] = invocation.operands;
  const hasPipe = [findMachine(name), ...program].some((file) => !statSync(file).isFile());
  const server = createPageServer(content, () => (hasPipe ? content : gather(invocation)));
  const url = await (port === undefined
    ? listen(server, USUAL_PORT).catch(() => listen(server, 0))
    : listen(server, port));
  await new Promise((resolve) => {
    process.once('SIGINT', resolve).once('SIGTERM', resolve);
    print(`Open ${url} in a browser. Ctrl-C stops the server.\n`);
  });
  server.close().closeAllConnections();
  return 0;
}

function gather(invocation: Invocation): Content {
  const [name, file] = invocation.operands as [string, string?];
  const { parameters, guestArguments: args } = invocation;
  const { icache, dcache } = timingOptions(invocation);
  const options = loadOptions(invocation);
  let script = machineScript(name, { parameters });
  const bytes = file === undefined ? undefined : readProgram(file);
  if (bytes && options.load === undefined) {
    const implied = parametersFromProgram(evaluateMachine(script), bytes.subarray(options.skip));
    if (Object.keys(implied).length > 0) script = machineScript(name, { parameters: { ...implied, ...parameters } });
  }
  const machine = evaluateMachine(script);
  const own = bytes ? [gatherProgram(machine, file!, bytes, options)] : [];
  const programs = [...own, ...gatherExamples(machine.spec.name)];
  return { machine: script, workspace: { programs, settings: { icache, dcache, args } } };
}
