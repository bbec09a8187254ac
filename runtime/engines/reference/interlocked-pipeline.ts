import type { Site } from '../../state/code.js';
import { NO_STAGE } from '../../state/instructions.js';
import { BRANCH_STALL, type Core, type Fault } from '../core/core.js';
import { Abandon, Datapath, type Pipeline } from './datapath.js';
import { FlightQueue } from './flight-queue.js';
import { empty } from './flight.js';
import { NO_TICK, type InterlockedFlight } from './interlocked-flight.js';
import type { HostCall } from './interpreter.js';
import { addFreezes, advance } from './retire.js';

/**
 * What happens to an instruction in an interlocked pipeline: fetch, issue, its fragments and retirement. A result goes
 * to the register file at once, which forwards it, and is taken back if its instruction is squashed.
 *
 * The hot paths compare with `true` and `undefined`, as V8 takes several steps to tell whether a field is truthy.
 */
export class InterlockedPipeline implements Pipeline {
  readonly datapath: Datapath;
  readonly queue: FlightQueue;
  /** The current tick, less the stages before the issue stage. */
  now = 0;
  /** The first tick in which the stage after the issue stage is free for the next instruction. */
  protected freeAt = 0;
  /** No jump can land on the next fetch, and nothing stops it. */
  protected calm = false;
  protected readonly issueStage: number;
  protected readonly firstExecuting: number;
  protected readonly lastStage: number;
  /** Every instruction that retires may cost a freeze, or must be shown. */
  protected attentive = false;

  constructor(
    protected readonly core: Core,
    private readonly hostCall: HostCall,
  ) {
    const { stages, issueStage } = core.machine.spec.pipeline;
    this.datapath = new Datapath(core, this);
    this.queue = new FlightQueue(core);
    this.issueStage = issueStage;
    this.lastStage = stages.length - 1;
    this.firstExecuting = Math.min(issueStage + 1, this.lastStage);
  }

  synchronise(): number {
    const { core, datapath } = this;
    const flight = datapath.current as InterlockedFlight;
    if (!this.settleBefore(flight)) throw new Abandon();
    flight.mark('irrevocable');

    const older = this.queue.olderThan(flight);
    const cycles = core.cycles + core.frozenCycles;
    if (!core.timing) return cycles + older.length;
    const frozen = older.flatMap(({ stalls }) => stalls).reduce((sum, stall) => sum + stall.cycles, 0);
    return cycles + frozen + this.tickOf(flight, datapath.stage) - this.now;
  }

  instructionsBefore(): number {
    this.synchronise();
    const older = this.queue.olderThan(this.datapath.current as InterlockedFlight);
    return this.core.countInstructions() + older.filter(({ abandoned }) => !abandoned).length;
  }

  callHost(binding: string): void {
    this.synchronise();
    const flight = this.datapath.current as InterlockedFlight;
    // The scoreboard does not know what a host call reads and writes.
    if (this.queue.youngerThan(flight).some(({ step }) => step > 0)) this.refetchAfter(flight);
    this.hostCall(binding);
  }

  /** The tick in which an instruction that has issued leaves a stage. */
  protected tickOf(flight: InterlockedFlight, stage: number): number {
    return stage > this.issueStage ? flight.origin + stage : flight.issuedAt;
  }

  protected fetch(): void {
    const { queue, core } = this;
    if (queue.count === 0) queue.add(core.code.at(core.pc), this.now + this.issueStage, 0);
    else if (this.calm === true)
      queue.add(core.code.following(queue.at(queue.count - 1).site), this.now + this.issueStage, 0);
    else this.fetchPastJumps();
  }

  /** The newest jump that lands here decides the address, and the dearest the penalty. */
  private fetchPastJumps(): void {
    const { core, queue } = this;
    let target = -1;
    let penalty = 0;
    let calm = true;
    const { count } = queue;
    const newest = queue.at(count - 1);
    // Past the oldest instruction come the jumps of those that have retired.
    for (let distance = 0, flight = newest; distance <= count; distance++, flight = flight.older) {
      const retired = distance === count;
      if (!retired && flight.eventful !== true) continue;
      if (!retired && (flight.ending !== undefined || flight.refetches === true)) return;
      const jumps = retired ? core.jumps : flight.jumps;
      for (let i = jumps.length - 1; i >= 0; i--) {
        const jump = jumps[i];
        if (jump.after > distance) calm = false;
        if (jump.after !== distance) continue;
        if (target < 0) target = jump.target;
        if (jump.penalty > penalty) penalty = jump.penalty;
      }
      // A trap drops the jumps that were pending.
      if (flight.abandoned === true) break;
    }
    this.calm = calm;
    const { site } = newest;
    queue.add(core.code.after(site, target < 0 ? site.nextPc : target), this.now + this.issueStage, penalty);
  }

  /** Lets the oldest instruction that has not issued leave the issue stage, if it is there and nothing holds it. */
  protected issue(flight: InterlockedFlight): boolean {
    const { now } = this;
    // The fetch may have come early, so a jump's penalty is kept here.
    if (now < flight.mayIssueAt || now < this.freeAt + flight.penalty) return false;
    if (this.core.scoreboard.issueIfReady(flight.site.interlocks, now, flight.readyBefore) !== true) return false;
    this.enterBackEnd(flight, now);
    return true;
  }

  enterBackEnd(flight: InterlockedFlight, issuedAt: number): void {
    const { site } = flight;
    const { hold } = site.interlocks;
    this.queue.issued++;
    this.freeAt = issuedAt + 1 + hold;
    flight.issuedAt = issuedAt;
    flight.origin = issuedAt + hold - this.issueStage;
    if (site.special === true) this.addSpecialFragment(flight, site);
    this.schedule(flight);
  }

  schedule(flight: InterlockedFlight): void {
    flight.dueAt = flight.dueStage === NO_STAGE ? NO_TICK : this.tickOf(flight, flight.dueStage);
  }

  /** Gives a hook or a bundle that cannot be decoded a fragment, in the first stage that executes. */
  private addSpecialFragment(flight: InterlockedFlight, { address, fault, first }: Site): void {
    const hook = this.core.hooks.get(address);
    if (!hook && !fault) return;
    const run = (): void => {
      if (hook) {
        this.synchronise();
        hook();
      }
      if (flight.ending) {
        flight.mark('abandoned');
        flight.finish();
      } else if (fault) this.datapath.fault(fault);
    };
    const stage = Math.min(this.firstExecuting, first.firstStage);
    flight.instruction = { ...first, behaviour: [{ stage, phase: 0, run }, ...first.behaviour] };
    flight.seek(0);
  }

  /**
   * Writing straight to the register file is right only after older instructions are done with those registers. Tells
   * whether the instruction survives them.
   */
  protected keepOrder(flight: InterlockedFlight): boolean {
    const { gives } = flight.site.interlocks;
    return gives.length === 0 || !this.clashesWithOlder(flight, gives) || this.settleBefore(flight);
  }

  private clashesWithOlder(flight: InterlockedFlight, gives: readonly number[]): boolean {
    const touches = (pairs: readonly number[]): boolean =>
      pairs.some((cell, i) => i % 2 === 0 && gives.some((given, j) => j % 2 === 0 && given === cell));
    const clashes = ({ finished, site }: InterlockedFlight): boolean =>
      !finished && (touches(site.interlocks.needs) || touches(site.interlocks.gives));
    return this.queue.olderThan(flight).some(clashes);
  }

  protected runFragments(flight: InterlockedFlight, lastStage: number): void {
    const { datapath } = this;
    datapath.current = flight;
    const jumps = flight.eventful === true ? flight.jumps.length : 0;
    try {
      while (flight.dueStage <= lastStage) {
        datapath.stage = flight.dueStage;
        flight.takeStep().run(datapath, flight);
      }
    } catch (error) {
      return this.recover(flight, error);
    }
    this.schedule(flight);
    if (flight.eventful === true) this.takeEvents(flight, jumps);
  }

  /** Deals with what a fragment threw: it has faulted, or an older instruction has squashed it. */
  protected recover(flight: InterlockedFlight, error: unknown): void {
    if (!(error instanceof Abandon)) throw error;
    if (error.fault) this.handleFault(flight, error.fault);
    if (!this.queue.isInFlight(flight)) return;
    this.schedule(flight);
    this.takeEvents(flight, 0);
  }

  /** Makes an instruction's stores, and squashes for its jumps from number `firstNew` on. */
  protected takeEvents(flight: InterlockedFlight, firstNew: number): void {
    const { jumps, stores } = flight;
    if (stores.length > 0) {
      flight.irrevocable = true;
      this.datapath.commitStores(flight);
    }
    if (flight.ending !== undefined || flight.abandoned === true) this.squashAfter(flight, 0);
    else for (let i = firstNew; i < jumps.length; i++) this.squashAfter(flight, jumps[i].after);
    if (flight.irrevocable !== true) return;
    const { queue } = this;
    const end = queue.at(queue.count);
    for (let later = flight.younger; later !== end; later = later.younger) {
      if (later.site.stale === true) return this.refetchAfter(flight);
    }
  }

  private handleFault(flight: InterlockedFlight, fault: Fault): void {
    if (!this.settleBefore(flight)) return;
    this.squashAfter(flight, 0);
    this.datapath.trap(flight, fault);
    flight.mark('abandoned');
  }

  /** Completes the instructions before `flight` ahead of their time, and tells whether it survives them. */
  protected settleBefore(flight: InterlockedFlight): boolean {
    const { datapath, queue } = this;
    const { current, stage } = datapath;
    for (const older of queue.olderThan(flight)) if (queue.isInFlight(older)) this.settle(older);
    datapath.current = current;
    datapath.stage = stage;
    return queue.isInFlight(flight);
  }

  protected settle(flight: InterlockedFlight): void {
    if (flight.settled) return;
    this.runFragments(flight, this.lastStage);
    addFreezes(this.core, flight);
    flight.mark('settled');
    flight.mark('irrevocable');
  }

  protected retire(flight: InterlockedFlight): void {
    const { core } = this;
    const { site, issuedAt } = flight;
    if (flight.eventful !== true && this.attentive !== true && issuedAt === core.tick && this.retiresPlainly(site)) {
      site.issues++;
      core.pc = site.nextPc;
      core.tick = issuedAt + 1;
    } else this.retireEventful(flight);
    this.queue.removeOldest();
  }

  protected retiresPlainly({ stale, interlocks }: Site): boolean {
    return stale !== true && interlocks.holds !== true && this.core.jumps.length === 0;
  }

  protected retireEventful(flight: InterlockedFlight): void {
    const { core } = this;
    const { site, stalls } = flight;
    if (core.probe !== undefined) this.showRetirement(flight);
    const mayFreeze = this.attentive === true || flight.accesses.length > 0 || site.interlocks.freezes === true;
    if (mayFreeze && flight.settled !== true) addFreezes(core, flight);
    if (flight.abandoned !== true) core.code.accountOf(site).issues++;
    else {
      if (flight.ending) core.jumpsAtEnding = core.jumps.slice();
      empty(core.jumps);
      if (!flight.ending) core.charge(site, core.timing ? BRANCH_STALL : core.busyCause, 1);
    }
    const landed = advance(core, flight, flight.issuedAt);
    if (core.timing !== true) {
      core.cycles++;
      core.tick = flight.issuedAt + 1;
    }
    for (let i = 0; i < stalls.length; i++) core.freeze(site, stalls[i].cause, stalls[i].cycles);
    if (flight.ending !== undefined) core.ending = flight.ending;
    if (landed !== undefined && core.calls !== undefined) {
      const ahead = core.timing ? this.now + this.issueStage - core.tick : 0;
      core.profileJump(landed, core.cycles + core.frozenCycles - ahead);
    }
  }

  private showRetirement(flight: InterlockedFlight): void {
    const probe = this.core.probe!;
    probe.note(flight, 'runs');
    probe.retired(flight, flight.abandoned);
    this.queue.hide(1);
    flight.showWrites(probe);
    this.queue.reveal();
  }

  private refetchAfter(flight: InterlockedFlight): void {
    flight.mark('refetches');
    this.squashAfter(flight, 0);
  }

  /** Squashes what follows `flight` and its next `kept` instructions. */
  private squashAfter(flight: InterlockedFlight, kept: number): void {
    const { queue } = this;
    this.calm = false;
    queue.keep(queue.positionOf(flight) + 1 + kept);
    const last = queue.at(queue.issued - 1);
    this.freeAt = last.origin + this.issueStage + 1;
  }
}
