import { loadMachine } from '../../api/load-machine.js';
import type { Machine } from '../../runtime/contract/machine.js';
import { runEverywhere } from '../support/run.js';

export const rv32 = loadMachine('rv32');

/** Three instructions, with no stall of their own. */
export const EXIT = 'li a0, 0; li a7, 93; ecall';

/** Runs some lines and then exits, on every engine. */
export function run(lines: string, machine: Machine = rv32) {
  const { report, output } = runEverywhere(machine, `_start:\n${lines}\n.text\n${EXIT}\n`);
  const register = (name: string): number => {
    const spec = machine.spec.registers.find((each) => each.name === name || each.aliases.includes(name));
    return Number(report.registers[spec?.name ?? name]);
  };
  return { report, output, register };
}
