import { BRANCH_STALL, DATA_STALL, type Core, type PendingJump } from '../core/core.js';
import type { Flight } from './flight.js';
import { addAccessStalls, addFetchStalls } from './memory-stalls.js';

/** Completes the list of the stalls by which an instruction of an interlocked machine freezes the whole pipeline. */
export function addFreezes(core: Core, flight: Flight): void {
  const { site, stalls } = flight;
  if (site.fault) return;
  if (site.interlocks.freezes && core.timing) stalls.push(site.instructions[0].spec.hold!);
  if (core.icache || core.buffer) addFetchStalls(core, site, stalls);
  if (flight.accesses.length > 0) addAccessStalls(core, flight.accesses, stalls);
  flight.eventful ||= stalls.length > 0;
}

/**
 * Moves the shared state past an instruction of an interlocked machine that issued in tick `issuedAt`.
 * Gives the jump that landed after it, if one did.
 */
export function advance(core: Core, flight: Flight, issuedAt: number): PendingJump | undefined {
  const { site } = flight;
  core.pc = site.nextPc;
  core.last = site;
  const landed = flight.eventful === true || core.jumps.length > 0 ? takeJumps(core, flight.jumps) : undefined;
  if (core.timing !== true) return landed;

  const { hold } = site.interlocks;
  const penalty = landed ? landed.penalty : 0;
  if (issuedAt > core.tick) core.charge(site, DATA_STALL, issuedAt - core.tick);
  if (hold > 0) core.charge(site, site.instructions[0].spec.hold!.cause, hold);
  if (penalty > 0) core.charge(site, BRANCH_STALL, penalty);
  core.tick = issuedAt + 1 + hold + penalty;
  return landed;
}

function takeJumps(core: Core, jumps: readonly PendingJump[]): PendingJump | undefined {
  if (core.jumps.length === 0) {
    if (jumps.length === 0) return undefined;
    if (jumps.length === 1 && jumps[0].after === 0) return core.arrive(jumps[0]);
  }
  core.ageJumps();
  for (let i = 0; i < jumps.length; i++) core.jumps.push(jumps[i]);
  return core.land();
}
