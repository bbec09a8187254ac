import type { Site } from '../core/site.js';
import type { Core } from '../core/core.js';
import { Abandon, Datapath, type Pipeline } from '../core/datapath.js';
import { DirectInterpreter } from './direct.js';
import { decline } from '../../contract/evaluation.js';
import { Flight, mostTemporaries } from '../core/flight.js';
import type { InterlockedInterpreter } from '../reference/interlocked.js';
import { NOWHERE, type Interpreter, type Pause } from '../core/interpreter.js';
import { redirectFrom, type Redirect } from '../../timing/redirects.js';

/**
 * Early pipeline evaluation for interlocked machines: each instruction is evaluated whole, against the future state,
 * and the scoreboard gives its stalls. Wherever the architectural state can be seen (a limit, a fault, a host call, a
 * device), the stage-by-stage interpreter takes the last few instructions, so that state is there at its own pace.
 */
export class EarlyInterpreter implements Interpreter, Pipeline {
  /** Takes the usual instructions, unless each fetch must be timed. The others run here, in a way that can be undone. */
  private readonly direct: DirectInterpreter | undefined;
  private readonly evaluator: Datapath;
  private readonly flight: Flight;
  /** How far from a limit evaluation must stop, beyond an instruction's own stalls. */
  private readonly margin: number;

  constructor(
    private readonly core: Core,
    private readonly staged: InterlockedInterpreter,
  ) {
    this.evaluator = new Datapath(core, this);
    this.evaluator.current = this.flight = new Flight(mostTemporaries(core.machine));
    this.margin = 2 * core.machine.spec.pipeline.stages.length + core.timing.mostUnforeseenCycles;
    this.direct = core.timing.watchesFetches ? undefined : new DirectInterpreter(core, this.margin);
  }

  get datapath(): Datapath {
    return this.staged.datapath;
  }

  run(): Pause {
    let pause: Pause;
    do pause = this.runToBoundary(NOWHERE);
    while (pause === 'boundary');
    return pause;
  }

  runToBoundary(awaited: number): Pause {
    const { core, staged } = this;
    const free =
      !staged.primed && !core.ending && core.freezes.length === 0 && !core.stops.pending && !core.stops.passed;
    if (free && this.evaluate(awaited)) return 'boundary';
    return staged.runToBoundary();
  }

  synchronise(): never {
    throw new Abandon();
  }

  instructionsBefore(): never {
    throw new Abandon();
  }

  callHost(): never {
    throw new Abandon();
  }

  redirectFrom(stage: number, delaySlots: number): Redirect {
    return redirectFrom(this.core.machine.spec.pipeline, this.flight.instruction.spec, stage, delaySlots);
  }

  /** Gives true at a boundary, and false before an instruction that it cannot take. */
  private evaluate(awaited: number): boolean {
    try {
      return this.evaluateUntilAbandoned(awaited);
    } catch (error) {
      if (!(error instanceof Abandon)) throw error;
      this.evaluator.undo(this.flight);
      this.flight.site.profile.needsStages = true;
      return false;
    }
  }

  private evaluateUntilAbandoned(awaited: number): boolean {
    const { core, direct } = this;
    const { code, flow } = core;
    const { clock, enabled } = core.timing;
    let site: Site = code.at(flow.pc);
    for (;;) {
      if (direct !== undefined && site.first.evaluate !== decline && flow.jumps.length === 0) {
        if (direct.run(awaited)) return true;
        site = code.at(flow.pc);
      }
      // Giving an instruction up part-way takes longer than running it through the stages.
      if (site.special === true || (site.first.spec.special === true && site.profile.needsStages)) return false;
      core.stopIfAskedNowAndThen();
      const lastCycle = core.limit - this.margin;
      if (core.cycles + (enabled ? clock.waitOf(site) : 0) + site.first.spec.mostStallCycles >= lastCycle) return false;
      this.runFragments(site);
      const landed = this.complete(site);
      site = code.after(site, flow.pc);
      if ((landed && code.arriveAt(site)) || flow.pc === awaited) return true;
    }
  }

  private runFragments(site: Site): void {
    const { evaluator, flight } = this;
    flight.begin(site, 0);
    for (const { behaviour } = flight; flight.step < behaviour.length;) {
      const step = behaviour[flight.step++];
      evaluator.stage = step.stage;
      step.run(evaluator, flight);
    }
    if (flight.ending !== undefined) throw new Abandon();
  }

  /** Makes an instruction's stores and jumps, and counts its cycles. Tells whether a jump landed. */
  private complete(site: Site): boolean {
    const { core, flight } = this;
    const { timing } = core;
    const { clock } = timing;
    const { stalls } = flight;
    const { tick } = clock;
    if (flight.stores.length > 0) this.evaluator.commitStores(flight);
    const { counts } = site;
    counts.issues++;
    timing.addFreezes(site, flight.accesses, stalls);
    for (let i = 0; i < stalls.length; i++) {
      counts.charge(stalls[i].cause, stalls[i].cycles);
      core.cycles += stalls[i].cycles;
      flight.eventful = true;
    }
    const branch = core.flow.jumps.length === 0 ? core.prediction?.branchAt(site) : undefined;
    if (branch) core.prediction!.resolve(flight, branch);
    const landed = core.flow.pass(site, flight.jumps);
    if (timing.enabled === true) {
      clock.issue(site, counts, flight.adjustments);
      if (landed !== undefined) clock.redirect(landed.redirect, counts);
    } else clock.tick++;
    core.cycles += clock.tick - tick;
    if (landed !== undefined && core.calls !== undefined) core.profileJump(landed, core.cycles);
    return landed !== undefined;
  }
}
