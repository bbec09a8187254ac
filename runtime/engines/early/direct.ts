import { empty } from '../../base/lists.js';
import { FREE_REDIRECT } from '../../timing/redirects.js';
import type { Core } from '../core/core.js';
import type { Site } from '../core/site.js';
import { DirectPath } from './direct-path.js';

/**
 * The loop returns after this many cycles. V8 then compiles it once, not also for the call that is running, and has
 * seen it return by then.
 */
const SLICE = 256;

const enum Outcome {
  GoesOn,
  Boundary,
  Declined,
  /** The instruction is done, but the one that follows it, or that its jump lands on, must be looked up. */
  Follows,
  Lands,
}

/** The early engine's fast path: it runs generated `Evaluation`s for as long as they take each instruction. */
export class DirectInterpreter {
  private readonly cpu: DirectPath;
  /** An instruction is evaluated before its stalls are known, so the limit must be this far off. */
  private readonly margin: number;
  /** Where the loop has got to. */
  private site: Site = undefined as never;
  /** The instruction whose jump has yet to land. */
  private jumper: Site | undefined = undefined;

  /** It stops `reserve` cycles short of the limit. */
  constructor(
    private readonly core: Core,
    reserve: number,
  ) {
    this.cpu = new DirectPath(core);
    this.margin = reserve + core.timing.clock.mostTicks;
  }

  /** Needs a core with no pending jump. Gives true at a boundary, and false before an instruction that it cannot take. */
  run(awaited: number): boolean {
    const { core, cpu } = this;
    const { code, flow } = core;
    this.site = code.at(flow.pc);
    let outcome = Outcome.GoesOn;
    while (outcome === Outcome.GoesOn && core.cycles + this.margin < core.limit) {
      outcome = this.runSlice(Math.min(core.limit - this.margin - core.cycles, SLICE) | 0, awaited);
      if (outcome === Outcome.GoesOn) core.stopIfAskedNowAndThen(SLICE);
      if (outcome !== Outcome.Follows && outcome !== Outcome.Lands) continue;
      // V8 would take several times as long to compile the loop with the decoder inside it.
      const lands = outcome === Outcome.Lands;
      this.site = code.after(this.site, lands ? cpu.target : this.site.nextPc);
      outcome =
        (lands && code.arriveAt(this.site)) || this.site.address === awaited ? Outcome.Boundary : Outcome.GoesOn;
    }
    flow.pc = this.site.address;
    if (this.jumper !== undefined) {
      const { slotsLeft, target, kind } = cpu;
      const redirect = cpu.redirectOf(this.jumper);
      flow.jumps.push({ after: slotsLeft + 1, target, kind, redirect, from: this.jumper });
    }
    this.jumper = undefined;
    // An evaluation may have held its stage before it gave up.
    empty(cpu.adjustments);
    cpu.eventful = cpu.jumping = false;
    return outcome === Outcome.Boundary;
  }

  /** Nothing freezes here, so ticks and cycles go in step. What changes often is in local variables until the end. */
  private runSlice(cycles: number, awaited: number): Outcome {
    const { core, cpu } = this;
    const { code } = core;
    const { clock } = core.timing;
    const timed = core.timing.enabled === true;
    const start = clock.tick;
    const end = start + cycles;
    let { last } = core.flow;
    let { site, jumper } = this;
    /** The last instruction, if it is not on the scoreboard. */
    let unrecorded: Site | undefined;
    let outcome = Outcome.GoesOn;
    const { phases } = clock.scoreboard;
    let { tick, quietPhase } = clock;
    while (tick < end) {
      const { first, counts } = site;
      if (
        site.special === true ||
        first.evaluate(cpu, site, first.operand0, first.operand1, first.operand2, first.operand3) !== true
      ) {
        outcome = Outcome.Declined;
        break;
      }
      counts.issues++;
      if (!timed) tick++;
      else if (site.delaysNothing === true && tick * phases >= quietPhase) {
        tick++;
        unrecorded = site;
      } else {
        clock.tick = tick;
        clock.issue(site, counts, cpu.adjustments);
        ({ tick, quietPhase } = clock);
        unrecorded = undefined;
      }

      let lands = false;
      if (cpu.eventful === true) {
        last = site;
        if (cpu.adjustments.length > 0) empty(cpu.adjustments);
        if (cpu.jumping !== true) cpu.eventful = false;
        else {
          if (jumper === undefined) jumper = site;
          lands = cpu.slotsLeft-- === 0;
        }
      }
      if (lands) {
        clock.tick = tick;
        this.land(jumper!, site, start, unrecorded !== undefined);
        ({ tick, quietPhase } = clock);
        jumper = unrecorded = undefined;
      }
      const next = lands ? code.decodedTarget(site, cpu.target) : site.next;
      if (next === undefined || next.stale === true) {
        outcome = lands ? Outcome.Lands : Outcome.Follows;
        break;
      }
      site = next;
      if ((lands && code.arriveAt(site)) || site.address === awaited) {
        outcome = Outcome.Boundary;
        break;
      }
    }
    clock.tick = tick;
    if (unrecorded !== undefined) clock.recordLate(unrecorded);
    core.cycles += clock.tick - start;
    core.flow.last = last;
    this.site = site;
    this.jumper = jumper;
    return outcome;
  }

  /** Lands the jump after `last`. `start` is the tick that the core's cycles have been counted up to. */
  private land(jumper: Site, last: Site, start: number, unrecorded: boolean): void {
    const { core, cpu } = this;
    const { target } = cpu;
    const { clock, enabled } = core.timing;
    const kind = core.flow.noteLanding(jumper, last, last.nextPc, target, cpu.kind);
    cpu.eventful = cpu.jumping = false;
    if (enabled === true) {
      const redirect = cpu.redirectOf(jumper);
      // After a jump that costs anything, nothing comes straight after `last`.
      if (unrecorded && redirect === FREE_REDIRECT) clock.recordLate(last);
      clock.redirect(redirect, last.counts);
    }
    if (core.calls !== undefined) core.profileJump({ kind, target }, core.cycles + (clock.tick - start));
  }
}
