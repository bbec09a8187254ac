import { BlockLister, formatBlocks } from '../../runtime/compiler/listing.js';
import { Simulator } from '../../api/index.js';
import type { Command, Invocation } from '../command.js';
import { print } from '../output.js';
import { LOAD_OPTIONS, openProgram, TIMING_OPTIONS, timingOptions } from '../program.js';

/** Enough to reach the code of most programs, and to end an endless one soon. */
const DEFAULT_CYCLES = 100_000_000;

export const command: Command = {
  summary: 'Print the blocks that a run translates, with their schedules and duplicates.',
  operands: ['MACHINE', 'PROGRAM'],
  takesGuestArguments: true,
  options: {
    translate: { help: 'When code is translated. Default `first`.', value: ['hot', 'first', 'ahead'] },
    ...TIMING_OPTIONS,
    ...LOAD_OPTIONS,
  },
  run,
};

function run(invocation: Invocation): number {
  const { machine, image } = openProgram(invocation);
  const lister = new BlockLister(image.symbols);
  const simulator = new Simulator(machine, image, {
    ...timingOptions(invocation),
    translate: invocation.text<'hot' | 'first' | 'ahead'>('translate') ?? 'first',
    args: invocation.guestArguments,
    compiler: { onRegion: (region, compilation) => lister.add(region, compilation) },
  });
  simulator.run(invocation.integer('max-cycles') ?? DEFAULT_CYCLES);
  print(formatBlocks(lister.blocks));
  return 0;
}
