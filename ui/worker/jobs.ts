import { compareEngines } from '../../runtime/tools/compare/compare.js';
import { BlockLister } from '../../runtime/compiler/listing.js';
import { InputError, Simulator, type Machine } from '../../api/portable.js';
import { MOST_JOB_CYCLES, type Job, type Reply } from '../protocol.js';
import { assembleDraft, optionsOf } from './draft.js';
import { Terminal, Typing } from './terminal.js';

/** Runs the program from its start, apart from the session. */
export function runJob(machine: Machine, job: Job): Reply {
  const { image, diagnostics } = assembleDraft(machine, job.draft);
  if (!image) return { kind: 'failure', message: new InputError(diagnostics).message };
  const typing = new Typing();
  typing.add(job.input);
  const options = { ...optionsOf(job.draft), io: new Terminal(typing) };
  if (job.kind === 'compare')
    return { kind: 'compare', comparison: compareEngines(machine, image, { ...options, maxCycles: MOST_JOB_CYCLES }) };

  const lister = new BlockLister(image.symbols);
  const simulator = new Simulator(machine, image, {
    ...options,
    translate: 'first',
    leftovers: job.guard ? 'guard' : 'duplicate',
    compiler: { onRegion: (region, compilation) => lister.add(region, compilation) },
  });
  const complete = simulator.run(MOST_JOB_CYCLES) !== 'limit';
  return { kind: 'blocks', blocks: lister.blocks, complete };
}
