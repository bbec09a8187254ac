import { empty } from '../../base/lists.js';
import { BRANCH_STALL, DATA_STALL } from '../../timing/counts.js';
import type { Core } from '../core/core.js';
import type { InterlockedFlight } from './interlocked-flight.js';

/**
 * Moves the shared state past an instruction that leaves an interlocked pipeline, and charges it for the cycles since
 * the one before. `tick` is the present one.
 */
export function retire(core: Core, flight: InterlockedFlight, tick: number): void {
  const { site, issuedAt } = flight;
  const { flow, timing } = core;
  const { clock } = timing;
  const plain = flight.eventful !== true && site.interlocks.holds !== true && flow.jumps.length === 0;
  if (!plain || issuedAt !== clock.tick || timing.watchesFetches === true || timing.enabled !== true)
    return retireWithStalls(core, flight, tick);
  site.counts.issues++;
  flow.pc = site.nextPc;
  clock.tick = issuedAt + 1;
}

function retireWithStalls(core: Core, flight: InterlockedFlight, tick: number): void {
  const { site, stalls, issuedAt } = flight;
  const { counts } = site;
  const { flow, timing } = core;
  const { clock, enabled } = timing;
  if (flight.settled !== true) timing.addFreezes(site, flight.accesses, stalls);
  if (stalls.length > 0) flight.eventful = true;
  if (flight.abandoned !== true) counts.issues++;
  else {
    if (flight.ending) flow.jumpsAtEnding = flow.jumps.slice();
    empty(flow.jumps);
    if (!flight.ending) counts.charge(enabled ? BRANCH_STALL : timing.busyCause, 1);
  }
  const landed = flow.pass(site, flight.jumps);
  if (enabled === true) {
    const { hold } = site.interlocks;
    const penalty = landed === undefined ? 0 : landed.redirect.penalty;
    if (issuedAt > clock.tick) counts.charge(DATA_STALL, issuedAt - clock.tick);
    if (hold > 0) counts.charge(site.first.spec.hold!.cause, hold);
    if (penalty > 0) counts.charge(BRANCH_STALL, penalty);
    clock.tick = issuedAt + 1 + hold + penalty;
  } else {
    core.cycles++;
    clock.tick = issuedAt + 1;
  }
  for (let i = 0; i < stalls.length; i++) core.freeze(site, stalls[i].cause, stalls[i].cycles);
  if (flight.ending !== undefined) core.ending = flight.ending;
  if (landed !== undefined && core.calls !== undefined) {
    const ahead = enabled ? tick - clock.tick : 0;
    core.profileJump(landed, core.cycles + core.frozenCycles - ahead);
  }
}
