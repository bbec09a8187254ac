// The rules on when things may happen, which let compiled code keep exact time.
import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import type { PipelineSpec } from '../../runtime/contract/spec.js';
import { allActions, registersRead, type Action, type Step } from './tree.js';

interface Timed {
  readonly action: Action;
  readonly stage: number;
}

/** `steps` are those of every instruction. */
export function checkTiming(pipeline: PipelineSpec, steps: readonly Step[], diagnostics: Diagnostics): void {
  const timed = steps.flatMap(({ actions, stage }) => allActions(actions).map((action) => ({ action, stage })));
  for (const { action, stage } of timed) {
    const problem = findProblem(pipeline, action, stage);
    if (problem) diagnostics.error(problem, action.place);
  }
  if (pipeline.kind !== 'interlocked') return;
  const checkOrder = (early: readonly Action['kind'][], late: readonly Action['kind'][], consequence: string): void => {
    let latest: Timed | undefined;
    for (const each of timed) if (late.includes(each.action.kind) && each.stage > (latest?.stage ?? -1)) latest = each;
    for (const { action, stage } of timed) {
      if (!latest || !early.includes(action.kind) || stage >= latest.stage - 1) continue;
      diagnostics.error(`in ${pipeline.stages[stage]}, this ${consequence}`, action.place, {
        message: `this ${latest.action.kind} is in ${pipeline.stages[latest.stage]}, and may be at most one stage later`,
        place: latest.action.place,
      });
    }
  };
  checkOrder(['store', 'host'], ['load', 'store', 'fault', 'jump'], 'would act before an earlier instruction is done');
  checkOrder(['load'], ['store'], "would miss an earlier instruction's store");
}

function findProblem({ kind, stages, issueStage }: PipelineSpec, action: Action, stage: number): string | undefined {
  if (action.kind === 'idle') {
    if (kind !== 'exposed') return '`idle` needs an exposed pipeline; use `stall`';
    if (stage > 0) return `\`idle\` belongs in the first stage, ${stages[0]}`;
    if (!action.cycles.fixed) return 'the count of `idle` may depend only on operands';
  }
  if (kind === 'exposed' && action.kind === 'jump' && action.delaySlots < stage)
    return `a jump in ${stages[stage]} needs at least ${stage} delay slot${stage > 1 ? 's' : ''}, for what has issued since`;
  if (kind !== 'interlocked') return undefined;
  const isPure = (action.kind === 'let' || action.kind === 'if') && registersRead(action).length === 0;
  if (stage < issueStage && !isPure)
    return `before the issue stage, ${stages[issueStage]}, a fragment may only compute with numbers in the instruction`;
  if (action.kind === 'jump' && action.delaySlots > 0 && stage > issueStage + 1)
    return `a jump with delay slots must be in ${stages[issueStage]} or ${stages[issueStage + 1]}`;
  return undefined;
}
