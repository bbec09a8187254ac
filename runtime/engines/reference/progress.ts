import { BRANCH_STALL, DATA_STALL } from '../../timing/counts.js';
import type { Stall } from '../../timing/unit.js';
import type { Probe } from '../core/probe.js';
import { NOT_ISSUED, type InterlockedFlight } from './interlocked-flight.js';
import type { InterlockedPipeline } from './interlocked-pipeline.js';

/**
 * Tells the probe which instructions moved on in the cycle that has just passed, and why the others did not. Each flight
 * has the stage that it is in now, and `before` the one that it was in.
 */
export function noteProgress(
  probe: Probe,
  pipeline: InterlockedPipeline,
  flights: readonly InterlockedFlight[],
  before: readonly number[],
): void {
  const { issuer, issueStage, queue } = pipeline;
  const tick = pipeline.now - 1;
  flights.forEach((flight, position) => {
    if (flight.stage > before[position]) probe.note(flight, 'runs');
    else if (flight.issuedAt !== NOT_ISSUED) probe.note(flight, 'holds', causeOfHold(pipeline, flight, tick));
    // Any other is behind one that has not issued either.
    else if (position === queue.issued && flight.stage === issueStage) {
      if (tick >= issuer.freeAt) probe.note(flight, 'waits', causeOfWait(flight, tick - issuer.freeAt));
      else if (position > 0 && flight.older.issuedAt === tick) probe.paired(flight, false);
    }
  });
}

/** What the instruction in the issue stage lacks, `waited` ticks after that came free. */
function causeOfWait({ waits, penalty }: InterlockedFlight, waited: number): number {
  return waited < penalty ? BRANCH_STALL : (causeAfter(waited - penalty, waits) ?? DATA_STALL);
}

/** Undefined if it only keeps behind an instruction that it issued with. */
function causeOfHold(pipeline: InterlockedPipeline, flight: InterlockedFlight, tick: number): number | undefined {
  const inIssueStage = flight.stage === pipeline.issueStage;
  const fixed = flight.site.interlocks.holds.blocking.filter(({ stage }) => stage === flight.stage);
  const computed = flight.adjustments
    .filter(({ kind }) => kind === (inIssueStage ? 'issueHold' : 'hold'))
    .map(({ subject, cycles }) => ({ cause: subject, cycles }));
  const since = inIssueStage ? flight.issuedAt : pipeline.issuer.lastTickOf(flight) + 1;
  return causeAfter(tick - since, [...fixed, ...computed]);
}

/** The cause of the stall that is under way once `elapsed` cycles of them have passed. */
function causeAfter(elapsed: number, stalls: readonly Stall[]): number | undefined {
  return stalls.find(({ cycles }) => (elapsed -= cycles) < 0)?.cause;
}
