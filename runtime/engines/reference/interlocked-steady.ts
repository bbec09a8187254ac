import { NO_STAGE } from '../../state/instructions.js';
import { DATA_STALL } from '../core/core.js';
import { NO_TICK, type InterlockedFlight } from './interlocked-flight.js';
import { InterlockedPipeline } from './interlocked-pipeline.js';

/** The loop returns after this many cycles, so that V8 compiles it once and not also for the call that is running. */
const SLICE = 256;

/**
 * The cycles in which nobody watches and nothing freezes, faults or stops. They are the same cycles as any other,
 * written as one loop because calls and look-ups would take a third of their time.
 */
export class SteadyPipeline extends InterlockedPipeline {
  protected get isSteady(): boolean {
    const { core, queue } = this;
    if (this.attentive || core.probe || core.stops.pending || this.issueStage === this.lastStage) return false;
    for (let i = 0; i < queue.issued; i++) if (queue.at(i).site.special) return false;
    return true;
  }

  /**
   * Runs the cycle that has begun, and more, until it comes to something unusual. Gives the position of the first
   * instruction that has yet to act in the last of them.
   */
  protected runSteadily(): number {
    try {
      return this.runSteadyCycles(Math.min(this.core.limit - this.core.cycles, SLICE) | 0);
    } catch (error) {
      const flight = this.datapath.current as InterlockedFlight;
      this.recover(flight, error);
      return this.queue.positionOf(flight) + 1;
    }
  }

  private runSteadyCycles(cycles: number): number {
    const { core, queue, datapath, issueStage, lastStage } = this;
    const { code, scoreboard } = core;
    let { now } = this;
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
        if (oldest.eventful === true || !this.retiresPlainly(site)) {
          if (oldest.refetches === true || oldest.ending !== undefined) return 0;
          this.retireEventful(oldest);
          if (core.freezes.length > 0) {
            queue.removeOldest();
            return 0;
          }
        } else {
          if (issuedAt > core.tick) {
            site.charge(DATA_STALL, issuedAt - core.tick);
            core.last = site;
          }
          site.issues++;
          core.pc = site.nextPc;
          core.tick = issuedAt + 1;
        }
        queue.removeOldest();
        oldest = oldest.younger;
      }

      let overtakes = false;
      for (let flight = oldest; flight !== free; flight = flight.younger) {
        const issues = flight === waiting;
        if (issues) {
          if (now < flight.mayIssueAt || now < this.freeAt + flight.penalty) break;
          const { site, dueStage } = flight;
          const { interlocks } = site;
          if (site.special === true) return queue.issued;
          if (scoreboard.issueIfReady(interlocks, now, flight.readyBefore) !== true) break;
          const origin = now + interlocks.hold - issueStage;
          queue.issued++;
          this.freeAt = origin + issueStage + 1;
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
            // It has reached a device or a watchpoint, after which anything may have changed.
            const synchronised = flight.irrevocable === true;
            this.takeEvents(flight, jumps);
            if (synchronised) return queue.positionOf(flight) + 1;
            waiting = queue.at(queue.issued);
            free = queue.at(queue.count);
            newest = free.older.site;
          }
          if (flight.dueAt === NO_TICK) continue;
        }
        overtakes = true;
      }

      if (now === last) return queue.count;
      this.now = ++now;
      core.cycles++;
      if (queue.count - queue.issued > issueStage) continue;
      if (this.calm === true && oldest !== free) {
        queue.count++;
        newest = code.following(newest);
        free.fetch(newest, now + issueStage, 0);
        free = free.younger;
      } else {
        this.fetch();
        free = queue.at(queue.count);
        newest = free.older.site;
      }
    }
  }
}
