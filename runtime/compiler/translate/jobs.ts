import type { Compilation } from '../ir/compilation.js';
import type { Region } from '../ir/region.js';
import type { Entry } from '../protocol/pipeline-state.js';
import type { AheadJob } from '../protocol/request.js';
import { regionsAhead } from './ahead.js';
import { growRegion } from './grow-region.js';
import { regionsToOptimise } from './optimise.js';

/** A first look at code that has not run takes this much. */
const FIRST_STEPS = 64;
/** A region that has grown this often grows no more. */
const MOST_VERSIONS = 24;

/** Translates the regions that the request's job asks for. */
export function translateJob(compilation: Compilation): { regions: Region[]; rest?: AheadJob } {
  const { job } = compilation.request;
  const isNew = (entry: Entry): boolean => !compilation.regionOf(entry);
  switch (job.kind) {
    case 'first':
      return { regions: [growRegion(compilation, job.entry, { mostSteps: FIRST_STEPS, includes: isNew })] };
    case 'hot': {
      const includes = (entry: Entry): boolean => compilation.issuesAt(entry.pc) >= job.leastIssues && isNew(entry);
      return { regions: [growRegion(compilation, job.entry, { includes })] };
    }
    case 'grow': {
      const includes = ({ pc }: Entry): boolean => {
        const hasRun = compilation.issuesAt(pc) + compilation.profileAt(pc).arrivals > 0;
        return hasRun || (job.takesTranslated && compilation.isCovered(pc));
      };
      const mayGrow = (compilation.regionOf(job.entry)?.version ?? 0) < MOST_VERSIONS;
      return { regions: [growRegion(compilation, job.entry, { mayGrow, includes })] };
    }
    case 'optimise':
      return { regions: regionsToOptimise(compilation, job.entries) };
    case 'ahead':
      return regionsAhead(compilation, job);
  }
}
