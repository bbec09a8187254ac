import type { Compilation } from '../ir/compilation.js';
import type { Region } from '../ir/region.js';
import type { Entry } from '../protocol/pipeline-state.js';
import { LAST_VERSION, MOST_HOLDERS } from '../protocol/repeats.js';
import type { AheadJob } from '../protocol/request.js';
import { regionsAhead } from './ahead.js';
import { growRegion, type Policy } from './grow-region.js';
import { Holders } from './holders.js';
import { regionsToOptimise } from './optimise.js';

/** A first look at code that has not run takes this much. */
const FIRST_STEPS = 64;

/** Translates the regions that the request's job asks for. */
export function translateJob(compilation: Compilation): { regions: Region[]; rest?: AheadJob } {
  const { job } = compilation.request;
  const isNew = (entry: Entry): boolean => !compilation.regionOf(entry);
  const grow = (entry: Entry, choices: Partial<Policy> & Pick<Policy, 'includes'>): { regions: Region[] } => {
    const mayHold = new Holders(compilation, MOST_HOLDERS).allowedFor(entry);
    return { regions: [growRegion(compilation, entry, { ...choices, mayHold })] };
  };
  switch (job.kind) {
    case 'first':
      return grow(job.entry, { mostSteps: FIRST_STEPS, includes: isNew });
    case 'hot': {
      const includes = (entry: Entry): boolean => compilation.issuesAt(entry.pc) >= job.leastIssues && isNew(entry);
      return grow(job.entry, { includes });
    }
    case 'grow': {
      const includes = ({ pc }: Entry): boolean => {
        const hasRun = compilation.issuesAt(pc) + compilation.profileAt(pc).arrivals > 0;
        return hasRun || (job.takesTranslated && compilation.isCovered(pc));
      };
      const mayGrow = (compilation.regionOf(job.entry)?.version ?? 0) + 1 < LAST_VERSION;
      return grow(job.entry, { mayGrow, includes });
    }
    case 'optimise':
      return { regions: regionsToOptimise(compilation, job.entries) };
    case 'ahead':
      return regionsAhead(compilation, job);
  }
}
