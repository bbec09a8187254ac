// `cycles()` and `instructions()` in compiled code. They give what the reference interpreters' `synchronise` and
// `instructionsBefore` do, or nothing where that depends on timing that the step does not know yet.
import type { Value } from '../../contract/value.js';
import type { InterlockedBundle } from '../../timing/interlocks.js';
import { INSTRUCTIONS, LAST_CYCLE } from '../protocol/area.js';
import { cyclesOf } from '../protocol/records.js';
import type { BlockDraft, StepPlace } from './block-draft.js';

/** The cycle in which the step runs a fragment of `stage`, if it has had no stall or hold of its own. */
export function buildCycles(draft: BlockDraft, { bundle }: StepPlace, stage: number): Value | undefined {
  const { compilation, values, statements, steps } = draft;
  // The instruction buffer's stalls are known only at the end of a block.
  const ahead = compilation.buffer ? undefined : cyclesUntil(draft, bundle, stage);
  if (ahead === undefined) return undefined;
  const value = values.read('i64', 'load', [LAST_CYCLE, 8, 0], undefined, values.no);
  statements.push({ kind: 'clock', value });
  return values.op('i64.add', value, values.i64(BigInt(cyclesOf(steps) + ahead)));
}

function cyclesUntil(
  { compilation, clock }: BlockDraft,
  bundle: InterlockedBundle | undefined,
  stage: number,
): number | undefined {
  const { machine, settings, fetchWaitStates } = compilation;
  const { kind, issueStage } = machine.spec.pipeline;
  if (!bundle || !settings.timing) return 0;
  // Here the stalls of a fetch pass before its cycle.
  if (kind !== 'interlocked') return settings.icache || fetchWaitStates.length > 0 ? undefined : 0;
  const wait = clock!.waitOf(bundle);
  // One that pairs shares the hold of the instruction before it.
  if (wait < 0 && clock!.sharedHold > 0) return undefined;
  return wait + (stage > issueStage ? stage + bundle.interlocks.hold : issueStage);
}

/** The count of instructions as the block finds it. It is negative while the driver does not know it. */
export function readInstructionCount({ values, statements }: BlockDraft): Value {
  const value = values.read('i64', 'load', [INSTRUCTIONS, 8, 0], undefined, values.no);
  statements.push({ kind: 'define', value });
  return value;
}

/** How many instructions the block has issued before the one that is in `stage`. */
export function instructionsInBlock(draft: BlockDraft, { inFlight }: StepPlace, stage: number): Value {
  const { values, compilation } = draft;
  // On an exposed pipeline, those that issued with it or after it are still in flight.
  const later = compilation.machine.spec.pipeline.kind === 'interlocked' ? [] : inFlight.flights;
  const count = later
    .filter((flight) => flight.stage <= stage)
    .reduce((left, { present }) => values.op('i32.sub', left, present), draft.issued);
  return values.op('i64.extend_i32_s', count);
}

/** Ends a block by adding what it has issued to the count. */
export function countInstructions(draft: BlockDraft): void {
  const { values, statements, issued } = draft;
  if (issued === values.no) return;
  const value = values.op('i64.add', readInstructionCount(draft), values.op('i64.extend_i32_s', issued));
  statements.push({ kind: 'store', condition: values.yes, address: values.no, offset: INSTRUCTIONS, bytes: 8, value });
}
