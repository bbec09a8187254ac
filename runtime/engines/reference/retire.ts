import { empty } from '../../base/lists.js';
import { BRANCH_STALL, DATA_STALL, MISPREDICTIONS, PAIRS } from '../../timing/counts.js';
import { chargeHolds } from '../../timing/holds.js';
import type { Redirect } from '../../timing/redirects.js';
import type { Core } from '../core/core.js';
import type { InterlockedFlight } from './interlocked-flight.js';

/**
 * Moves the shared state past an instruction that leaves an interlocked pipeline, and charges it for the cycles since
 * the one before. `tick` is the present one. Gives false if its freezes must pass first, and then it is to be called again.
 */
export function retire(core: Core, flight: InterlockedFlight, tick: number): boolean {
  const { site, stalls } = flight;
  const { counts } = site;
  const { flow, timing } = core;
  const { clock, enabled } = timing;
  if (flight.settled !== true) timing.addFreezes(site, flight.accesses, stalls);
  if (stalls.length > 0) {
    for (const { cause, cycles } of stalls) core.freeze(site, cause, cycles);
    empty(stalls);
    flight.mark('settled');
    flight.mark('irrevocable');
    return false;
  }
  if (flight.abandoned !== true) counts.issues++;
  else {
    if (flight.ending) flow.jumpsAtEnding = flow.jumps.slice();
    empty(flow.jumps);
    if (!flight.ending) counts.charge(enabled ? BRANCH_STALL : timing.busyCause, 1);
  }
  const landed = flow.pass(site, flight.jumps);
  if (enabled === true) chargeTicks(core, flight, landed?.redirect);
  else {
    core.cycles++;
    clock.tick = flight.issuedAt + 1;
  }
  if (flight.ending !== undefined) core.ending = flight.ending;
  if (landed !== undefined && core.calls !== undefined) {
    const ahead = enabled ? tick - clock.tick : 0;
    core.profileJump(landed, core.cycles + core.frozenCycles - ahead);
  }
  return true;
}

/** Accounts for the ticks from when an instruction could have issued until the next one can. */
function chargeTicks({ timing, machine }: Core, flight: InterlockedFlight, redirect: Redirect | undefined): void {
  const { site, issuedAt, adjustments } = flight;
  const { counts } = site;
  const { clock } = timing;
  const { rules } = clock;
  const hold = flight.origin + machine.spec.pipeline.issueStage - issuedAt;
  const group = rules?.groupAt(issuedAt);
  if (rules === undefined) {
    if (issuedAt > clock.tick) counts.charge(DATA_STALL, issuedAt - clock.tick);
  } else {
    for (const { cause, cycles } of flight.waits) counts.charge(cause, cycles);
    if (group && !(flight.abandoned && flight.ending)) counts.charge(PAIRS, 1);
    rules.issue(site, issuedAt, hold, adjustments);
  }
  if (hold > 0 || adjustments.length > 0) chargeHolds(site.interlocks.holds, adjustments, group?.hold ?? 0, counts);
  clock.tick = issuedAt + 1 + hold;
  if (redirect === undefined) return;
  if (redirect.penalty > 0) counts.charge(BRANCH_STALL, redirect.penalty);
  if (redirect.guess === 'wrong') counts.charge(MISPREDICTIONS, 1);
  clock.tick += redirect.penalty;
  rules?.redirect(redirect, clock.tick);
}
