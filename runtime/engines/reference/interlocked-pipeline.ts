import { redirectCosting, type Redirect } from '../../timing/redirects.js';
import type { PendingJump } from '../core/control-flow.js';
import type { Site } from '../core/site.js';
import { type Core, type Fault } from '../core/core.js';
import { Abandon, Datapath, type Pipeline } from '../core/datapath.js';
import { FlightQueue } from './flight-queue.js';
import { FrontEnd } from './front-end.js';
import { type InterlockedFlight } from './interlocked-flight.js';
import type { HostCall } from '../core/interpreter.js';
import { IssueStage } from './issue-stage.js';
import { retire } from './retire.js';
import { Speculation } from './speculation.js';

/**
 * What happens to an instruction in an interlocked pipeline: fetch, issue, its fragments and retirement. A result goes
 * to the register file at once, which forwards it, and is taken back if its instruction is squashed.
 *
 * The hot paths compare with `true` and `undefined`, as V8 takes several steps to tell whether a field is truthy.
 */
export class InterlockedPipeline implements Pipeline {
  readonly datapath: Datapath;
  readonly queue: FlightQueue;
  readonly frontEnd: FrontEnd;
  readonly issuer: IssueStage;
  readonly speculation: Speculation | undefined;
  /** The current tick, less the stages before the issue stage. */
  now = 0;
  readonly issueStage: number;
  readonly firstExecuting: number;
  readonly lastStage: number;
  /** Some latency is known only after younger instructions could have issued. */
  readonly adjustsLate: boolean;

  constructor(
    private readonly core: Core,
    private readonly hostCall: HostCall,
  ) {
    const { stages, issueStage } = core.machine.spec.pipeline;
    this.datapath = new Datapath(core, this);
    this.queue = new FlightQueue(core);
    this.issuer = new IssueStage(core, this.queue);
    this.frontEnd = new FrontEnd(core, this.queue, this.issuer);
    this.speculation = core.prediction && new Speculation(core, core.prediction, this.queue, this.frontEnd);
    this.adjustsLate = core.machine.instructions.some(({ adjustsUntil = 0 }) => adjustsUntil > issueStage + 1);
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
    if (!core.timing.enabled) return cycles + older.length;
    const frozen = [...older, flight].flatMap(({ stalls }) => stalls).reduce((sum, stall) => sum + stall.cycles, 0);
    return cycles + frozen + this.issuer.tickOf(flight, datapath.stage) - this.now;
  }

  instructionsBefore(): number {
    this.synchronise();
    const older = this.queue.olderThan(this.datapath.current as InterlockedFlight);
    return older.reduce(
      (sum, { abandoned, site }) => sum + (abandoned ? 0 : site.instructions.length),
      this.core.countInstructions(),
    );
  }

  callHost(binding: string): void {
    this.synchronise();
    const flight = this.datapath.current as InterlockedFlight;
    // The scoreboard does not know what a host call reads and writes.
    if (this.queue.youngerThan(flight).some(({ step }) => step > 0)) this.refetchAfter(flight);
    this.hostCall(binding);
  }

  /** A jump squashes the instructions that were fetched after it, but for its delay slots. */
  redirectFrom(stage: number, delaySlots: number, ofTrap: boolean): Redirect {
    const squashed = Math.max(stage - delaySlots, 0);
    if (ofTrap) return redirectCosting(Math.max(squashed, this.core.machine.spec.pipeline.trapRedirectCycles ?? 0));
    return redirectCosting(this.datapath.current.instruction.spec.redirectCycles ?? squashed);
  }

  /** Lets the oldest instruction that has not issued leave the issue stage, if it is there and nothing holds it. */
  issue(flight: InterlockedFlight): boolean {
    if (this.adjustsLate === true && !this.awaitAdjustments(flight)) return false;
    if (!this.issuer.tryIssue(flight, this.now)) return false;
    if (flight.site.special === true) this.addSpecialFragment(flight, flight.site);
    return true;
  }

  /** Takes an instruction of a snapshot as issued. */
  reissue(flight: InterlockedFlight, issuedAt: number): void {
    this.issuer.enter(flight, issuedAt);
    if (flight.site.special) this.addSpecialFragment(flight, flight.site);
  }

  /** A latency may be known only in a late stage, yet it decides when this one issues. Tells whether it survives. */
  private awaitAdjustments(flight: InterlockedFlight): boolean {
    const isOpen = ({ finished, instruction }: InterlockedFlight): boolean =>
      !finished && (instruction.spec?.adjustsUntil ?? 0) > this.issueStage + 1;
    return !this.queue.olderThan(flight).some(isOpen) || this.settleBefore(flight);
  }

  /** Gives a hook or a bundle that cannot be decoded a fragment, in the first stage that executes. */
  private addSpecialFragment(flight: InterlockedFlight, { address, fault, first }: Site): void {
    const hook = this.core.stops.hooks.get(address);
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
    this.issuer.schedule(flight);
  }

  /**
   * Writing straight to the register file is right only after older instructions are done with those registers. Tells
   * whether the instruction survives them.
   */
  keepOrder(flight: InterlockedFlight): boolean {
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

  runFragments(flight: InterlockedFlight, lastStage: number): void {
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
    this.issuer.schedule(flight);
    if (this.speculation !== undefined && this.speculation.isDue(flight)) this.resolve(flight, this.speculation);
    else if (flight.eventful === true) this.takeEvents(flight, jumps);
  }

  private resolve(flight: InterlockedFlight, speculation: Speculation): void {
    if (speculation.isOutOfOrder(flight) && !this.settleBefore(flight)) return;
    const path = speculation.resolve(flight);
    if (path === 'wrong') this.refetchAfter(flight);
    this.takeEvents(flight, path === 'jumps' ? 0 : flight.jumps.length);
  }

  /** Deals with what a fragment threw: it has faulted, or an older instruction has squashed it. */
  recover(flight: InterlockedFlight, error: unknown): void {
    if (!(error instanceof Abandon)) throw error;
    if (error.fault) this.handleFault(flight, error.fault);
    if (!this.queue.isInFlight(flight)) return;
    this.issuer.schedule(flight);
    this.takeEvents(flight, 0);
  }

  /** Makes an instruction's stores, and squashes for its jumps from number `firstNew` on. */
  takeEvents(flight: InterlockedFlight, firstNew: number): void {
    const { jumps, stores } = flight;
    if (flight.adjustments.length > 0) this.issuer.adjust(flight);
    if (stores.length > 0) {
      flight.irrevocable = true;
      this.datapath.commitStores(flight);
    }
    if (flight.ending !== undefined || flight.abandoned === true) this.squashAfter(flight, 0);
    else for (let i = firstNew; i < jumps.length; i++) this.redirect(flight, jumps[i]);
    if (flight.irrevocable !== true) return;
    const { queue } = this;
    let overwritten = false;
    for (let later = flight.younger, end = queue.at(queue.count); later !== end; later = later.younger) {
      // A younger store has been made since this instruction's, and has seen to the code that it overwrote.
      if (later.irrevocable === true) return;
      overwritten ||= later.site.stale;
    }
    if (overwritten) this.refetchAfter(flight);
  }

  /** A jump can cost less than fetching its target from now on takes. The clock is then wound back as it retires. */
  private redirect(flight: InterlockedFlight, { after, redirect }: PendingJump): void {
    const { issueStage, now } = this;
    const due = flight.origin + issueStage + 1 + after + redirect.penalty;
    if (now + 1 + issueStage > due) this.refetchAfter(flight);
    else this.squashAfter(flight, after);
  }

  private handleFault(flight: InterlockedFlight, fault: Fault): void {
    if (!this.settleBefore(flight)) return;
    this.squashAfter(flight, 0);
    const { prediction } = this.core;
    prediction?.unit.undo(flight.predictorUndo);
    const handled = this.datapath.trap(flight, fault);
    if (handled) prediction?.noteTrap(flight.site, flight.jumps.at(-1)!.target, flight.predictorUndo);
    flight.mark('resolved');
    flight.mark('abandoned');
  }

  /** Completes the instructions before `flight` ahead of their time, and tells whether it survives them. */
  settleBefore(flight: InterlockedFlight): boolean {
    const { datapath, queue } = this;
    const { current, stage } = datapath;
    for (const older of queue.olderThan(flight)) if (queue.isInFlight(older)) this.settle(older);
    datapath.current = current;
    datapath.stage = stage;
    return queue.isInFlight(flight);
  }

  settle(flight: InterlockedFlight): void {
    if (flight.settled) return;
    if (!flight.finished) this.runFragments(flight, this.lastStage);
    this.core.timing.addFreezes(flight.site, flight.accesses, flight.stalls);
    flight.mark('settled');
    flight.mark('irrevocable');
  }

  /** Gives false if the instruction's freezes must pass first. */
  retire(flight: InterlockedFlight): boolean {
    if (!retire(this.core, flight, this.now + this.issueStage)) return false;
    if (this.core.probe !== undefined) this.showRetirement(flight);
    this.queue.removeOldest();
    return true;
  }

  private showRetirement(flight: InterlockedFlight): void {
    const probe = this.core.probe!;
    probe.note(flight, 'runs');
    probe.retired(flight, flight.abandoned);
    if (flight.writeCount === 0) return;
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
    this.frontEnd.goesStraight = false;
    queue.keep(queue.positionOf(flight) + 1 + kept);
    this.issuer.follow();
  }
}
