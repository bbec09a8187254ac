import { formatInstruction } from '../../toolchain/assembly/format.js';
import type { Simulator } from '../../engines/simulator/simulator.js';
import type { Site } from '../../engines/core/site.js';

export interface StagedInstruction {
  readonly stage: string;
  readonly address: number;
  readonly text: string;
}

/** Runs an interpreter for one more cycle, and gives the instructions that took part, the oldest first. */
export function instructionsOfNextCycle(simulator: Simulator): StagedInstruction[] {
  const { machine, image, staged, core } = simulator;
  const describe = (stage: number, site: Site, index: number): StagedInstruction => {
    const instruction = site.instructions.at(index);
    const text = instruction ? formatInstruction(machine, instruction, image.symbols) : '(no instruction)';
    return { stage: machine.spec.pipeline.stages[stage] ?? '', address: site.address, text };
  };
  const instructions = staged.flights.map(({ stage, site, index }) => describe(stage, site, index));
  const { bundles } = simulator.report();
  simulator.run(1);
  // An interlocked pipeline counts a bundle as it leaves, and any other as it enters.
  const issued =
    machine.spec.pipeline.kind !== 'interlocked' && simulator.report().bundles > bundles ? core.flow.last : undefined;
  return [...instructions, ...(issued?.instructions.map((_, index) => describe(0, issued, index)) ?? [])];
}
