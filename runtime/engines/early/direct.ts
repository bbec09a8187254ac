import type { Site } from '../../state/code.js';
import { BRANCH_STALL, DATA_STALL, type Core } from '../core/core.js';
import { longestWait } from '../../timing/scoreboard.js';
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

  constructor(private readonly core: Core) {
    this.cpu = new DirectPath(core);
    this.margin = longestWait(core.machine);
  }

  /** Needs a core with no pending jump. Gives true at a boundary, and false before an instruction that it cannot take. */
  run(lastCycle: number, awaited: number): boolean {
    const { core, cpu } = this;
    const { code } = core;
    this.site = code.at(core.pc);
    let outcome = Outcome.GoesOn;
    while (outcome === Outcome.GoesOn && core.cycles + this.margin < lastCycle) {
      outcome = this.runSlice(Math.min(lastCycle - this.margin - core.cycles, SLICE) | 0, awaited);
      if (outcome !== Outcome.Follows && outcome !== Outcome.Lands) continue;
      // V8 would take several times as long to compile the loop with the decoder inside it.
      const lands = outcome === Outcome.Lands;
      this.site = code.after(this.site, lands ? cpu.target : this.site.nextPc);
      outcome = arrive(this.site, lands, awaited) ? Outcome.Boundary : Outcome.GoesOn;
    }
    core.pc = this.site.address;
    if (this.jumper !== undefined) {
      const { slotsLeft, target, kind, penalty } = cpu;
      core.jumps.push({ after: slotsLeft + 1, target, kind, penalty, from: this.jumper });
    }
    this.jumper = undefined;
    cpu.eventful = cpu.jumping = false;
    return outcome === Outcome.Boundary;
  }

  /** Nothing freezes here, so ticks and cycles go in step. What changes often is in local variables until the end. */
  private runSlice(cycles: number, awaited: number): Outcome {
    const { core, cpu } = this;
    const { code, scoreboard } = core;
    const timing = core.timing === true;
    const end = core.tick + cycles;
    let { tick, last } = core;
    let { site, jumper } = this;
    const { phases } = scoreboard;
    /** From this phase on, nothing has to wait. */
    let clear = scoreboard.horizon - code.soonestNeed;
    // A harmless instruction goes on the scoreboard only if its usual successor may not be the next to issue.
    let unissued: Site | undefined;
    let eventful = 0;
    let outcome = Outcome.GoesOn;
    while (tick < end) {
      if (
        site.special === true ||
        site.evaluate(cpu, site, site.operand0, site.operand1, site.operand2, site.operand3) !== true
      ) {
        outcome = Outcome.Declined;
        break;
      }
      site.issues++;
      if (timing) {
        const mayWait = tick * phases < clear;
        if (mayWait || site.harmless !== true) {
          const { interlocks } = site;
          const issuedAt = mayWait ? scoreboard.earliest(interlocks, tick) : tick;
          if (site.harmless !== true) {
            scoreboard.issue(interlocks, issuedAt);
            clear = scoreboard.horizon - code.soonestNeed;
          }
          if (issuedAt + interlocks.hold > tick) {
            chargeStalls((last = site), issuedAt - tick);
            tick = issuedAt + interlocks.hold;
          }
        }
        unissued = site.harmless === true ? site : undefined;
      } else if (site.interlocks.holds === true) cpu.eventful = true;
      tick++;

      let lands = false;
      if (cpu.eventful === true) {
        eventful++;
        last = site;
        if (cpu.jumping !== true) cpu.eventful = false;
        else {
          if (jumper === undefined) jumper = site;
          lands = cpu.slotsLeft-- === 0;
        }
      }
      if (lands) {
        if (unissued !== undefined && cpu.penalty === 0) {
          scoreboard.issue(site.interlocks, tick - 1);
          clear = scoreboard.horizon - code.soonestNeed;
        }
        tick = this.land(jumper!, site, tick);
        jumper = unissued = undefined;
      }
      const next = lands ? code.decodedTarget(site, cpu.target) : site.next;
      if (next === undefined || next.stale === true) {
        outcome = lands ? Outcome.Lands : Outcome.Follows;
        break;
      }
      site = next;
      if (arrive(site, lands, awaited)) {
        outcome = Outcome.Boundary;
        break;
      }
    }
    if (unissued !== undefined) scoreboard.issue(unissued.interlocks, tick - 1);
    core.cycles += tick - core.tick;
    // As in `advance`, an eventful instruction takes no tick without timing.
    core.tick = timing ? tick : tick - eventful;
    core.last = last;
    this.site = site;
    this.jumper = jumper;
    return outcome;
  }

  /** Lands the jump after `last`, and gives the tick in which its target can issue. */
  private land(jumper: Site, last: Site, tick: number): number {
    const { core, cpu } = this;
    const { target } = cpu;
    const penalty = core.timing === true ? cpu.penalty : 0;
    const kind = core.noteLanding(jumper, last, last.nextPc, target, cpu.kind);
    cpu.eventful = cpu.jumping = false;
    if (penalty > 0) last.charge(BRANCH_STALL, penalty);
    if (core.calls !== undefined) core.profileJump({ kind, target }, core.cycles + (tick + penalty - core.tick));
    return tick + penalty;
  }
}

/** Counts an arrival by a jump, and tells whether the site is a boundary. */
function arrive(site: Site, byJump: boolean, awaited: number): boolean {
  return (byJump && ++site.arrivals >= site.wakeAt) || site.address === awaited;
}

function chargeStalls(site: Site, waited: number): void {
  if (waited > 0) site.charge(DATA_STALL, waited);
  if (site.interlocks.hold > 0) site.charge(site.first.spec.hold!.cause, site.interlocks.hold);
}
