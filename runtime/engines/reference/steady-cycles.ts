import { NO_STAGE } from '../../state/instructions.js';
import { NO_HOLDS } from '../../timing/holds.js';
import type { Core } from '../core/core.js';
import { NO_TICK, type InterlockedFlight } from './interlocked-flight.js';
import type { InterlockedPipeline } from './interlocked-pipeline.js';

/** The loop returns after this many cycles, so that V8 compiles it once and not also for the call that is running. */
export const STEADY_SLICE = 256;

/** In place of a position: the oldest instruction waits for its freezes. */
export const FROZEN = -1;

/**
 * A short cut through the cycles of an interlocked pipeline in which nobody watches and nothing unusual happens. It
 * has no rule of its own: it is the interpreter's usual path written as one loop, which takes two thirds of the time.
 */
export class SteadyCycles {
  private readonly suitsMachine: boolean;

  constructor(
    private readonly core: Core,
    private readonly pipeline: InterlockedPipeline,
  ) {
    const { speculation, adjustsLate, issueStage, lastStage } = pipeline;
    this.suitsMachine = !core.timing.watchesEachBundle && !speculation && !adjustsLate && issueStage < lastStage;
  }

  get canRun(): boolean {
    const { core } = this;
    const { queue, issuer, now } = this.pipeline;
    if (!this.suitsMachine || core.probe || core.stops.pending || now < issuer.vacantAt) return false;
    for (let i = 0; i < queue.issued; i++) if (queue.at(i).site.special) return false;
    return true;
  }

  /**
   * Runs the cycle that has begun, and more, until it comes to something unusual. Gives the position of the first
   * instruction that has yet to act in the last of them.
   */
  run(): number {
    const { core, pipeline } = this;
    try {
      return this.runCycles(Math.min(core.limit - core.cycles, STEADY_SLICE) | 0);
    } catch (error) {
      const flight = pipeline.datapath.current as InterlockedFlight;
      pipeline.recover(flight, error);
      return pipeline.queue.positionOf(flight) + 1;
    }
  }

  private runCycles(cycles: number): number {
    const { core, pipeline } = this;
    const { queue, datapath, issuer, frontEnd, issueStage, lastStage } = pipeline;
    const { code, flow } = core;
    const { clock } = core.timing;
    const { scoreboard } = clock;
    let { now } = pipeline;
    const last = now + cycles - 1;
    // The first instruction, the first that has not issued, and the place of the next to be fetched.
    let oldest = queue.at(0);
    let waiting = queue.at(queue.issued);
    let free = queue.at(queue.count);
    let newest = free.older.site;
    for (;;) {
      if (oldest.origin + lastStage === now && oldest !== waiting) {
        const { site, issuedAt } = oldest;
        if (oldest.dueAt === now) return 0;
        const costsOneTick = issuedAt === clock.tick && site.interlocks.holds === NO_HOLDS;
        if (costsOneTick && oldest.eventful !== true && flow.jumps.length === 0) {
          site.counts.issues++;
          flow.pc = site.nextPc;
          clock.tick = issuedAt + 1;
          queue.removeOldest();
        } else if (oldest.refetches === true || oldest.ending !== undefined) return 0;
        else if (!pipeline.retire(oldest)) return FROZEN;
        oldest = oldest.younger;
      }

      let overtakes = false;
      for (let flight = oldest; flight !== free; flight = flight.younger) {
        if (flight === waiting) {
          if (now < flight.mayIssueAt || now < issuer.freeAt + flight.penalty) break;
          const { site, dueStage } = flight;
          const { interlocks } = site;
          if (site.special === true || interlocks.holds !== NO_HOLDS) return queue.issued;
          if (scoreboard.issueIfReady(interlocks, now, flight.readyBefore) !== true) break;
          const origin = now - issueStage;
          queue.issued++;
          issuer.freeAt = now + 1;
          flight.issuedAt = now;
          flight.origin = origin;
          flight.dueAt = dueStage === NO_STAGE ? NO_TICK : dueStage > issueStage ? origin + dueStage : now;
          waiting = flight.younger;
          if (dueStage > issueStage) break;
        }
        if (flight.dueAt === NO_TICK) continue;
        if (flight.dueAt === now) {
          if (overtakes && flight.site.interlocks.gives.length > 0) return queue.positionOf(flight);
          const jumps = flight.eventful === true ? flight.jumps.length : 0;
          datapath.current = flight;
          do {
            const { behaviour } = flight.instruction;
            const step = behaviour[flight.step++];
            datapath.stage = flight.dueStage;
            const stage = (flight.dueStage = flight.step < behaviour.length ? behaviour[flight.step].stage : NO_STAGE);
            flight.dueAt = stage === NO_STAGE ? NO_TICK : stage > issueStage ? flight.origin + stage : now;
            step.run(datapath, flight);
          } while (flight.dueAt === now);
          if (flight.eventful === true) {
            // Once it has reached a device or a watchpoint, anything may have changed.
            const unusual = flight.irrevocable === true || flight.adjustments.length > 0;
            pipeline.takeEvents(flight, jumps);
            if (unusual) return queue.positionOf(flight) + 1;
            waiting = queue.at(queue.issued);
            free = queue.at(queue.count);
            newest = free.older.site;
          }
          if (flight.dueAt === NO_TICK) continue;
        }
        overtakes = true;
      }

      if (now === last) return queue.count;
      pipeline.now = ++now;
      core.cycles++;
      if (queue.count - queue.issued > issueStage) continue;
      if (frontEnd.goesStraight === true && oldest !== free) {
        queue.count++;
        newest = code.following(newest);
        free.fetch(newest, now + issueStage, undefined);
        free = free.younger;
      } else {
        frontEnd.fetch(now + issueStage);
        free = queue.at(queue.count);
        newest = free.older.site;
      }
    }
  }
}
