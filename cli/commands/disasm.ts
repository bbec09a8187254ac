import { disassemble } from '../../runtime/toolchain/assembly/disassemble.js';
import type { Command } from '../command.js';
import { print } from '../output.js';
import { LOAD_OPTIONS, openProgram } from '../program.js';

export const command: Command = {
  summary: 'Print a program as source that assembles back to the same bytes.',
  operands: ['MACHINE', 'PROGRAM'],
  options: LOAD_OPTIONS,
  run(invocation) {
    const { machine, image } = openProgram(invocation);
    print(disassemble(machine, image));
    return 0;
  },
};
