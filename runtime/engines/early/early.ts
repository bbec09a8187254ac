import type { Site } from '../../state/code.js';
import type { Core } from '../core/core.js';
import { Abandon, Datapath, type Pipeline } from '../reference/datapath.js';
import { DirectInterpreter } from './direct.js';
import { decline } from '../../contract/evaluation.js';
import { mostTemporaries, type Flight } from '../reference/flight.js';
import { InterlockedFlight } from '../reference/interlocked-flight.js';
import type { InterlockedInterpreter } from '../reference/interlocked.js';
import { NOWHERE, type Interpreter, type Pause } from '../reference/interpreter.js';
import { addFreezes, advance } from '../reference/retire.js';

/** More bytes than one instruction can plausibly access, to bound its cache misses. */
const MOST_ACCESSES = 64;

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
  private readonly timesMemory: boolean;

  constructor(
    private readonly core: Core,
    private readonly staged: InterlockedInterpreter,
  ) {
    const { instructions, spec } = core.machine;
    this.evaluator = new Datapath(core, this);
    this.evaluator.current = this.flight = new InterlockedFlight(mostTemporaries(core.machine), 0);
    this.timesMemory = !!(core.icache ?? core.buffer);
    this.direct = this.timesMemory ? undefined : new DirectInterpreter(core);
    const longestHold = instructions.reduce((most, { hold }) => Math.max(most, hold?.cycles ?? 0), 0);
    const missCycles = (core.icache?.spec.missCycles ?? 0) + (core.dcache?.spec.missCycles ?? 0);
    const shared = this.timesMemory || core.dcache || spec.memories.some(({ ports }) => ports);
    this.margin = 2 * spec.pipeline.stages.length + longestHold + (shared ? MOST_ACCESSES * (missCycles + 1) : 0);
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

  /** Gives true at a boundary, and false before an instruction that it cannot take. */
  private evaluate(awaited: number): boolean {
    try {
      return this.evaluateUntilAbandoned(this.core.limit - this.margin, awaited);
    } catch (error) {
      if (!(error instanceof Abandon)) throw error;
      this.evaluator.undo(this.flight);
      return false;
    }
  }

  private evaluateUntilAbandoned(lastCycle: number, awaited: number): boolean {
    const { core, direct } = this;
    const { code, scoreboard, timing } = core;
    let site: Site = code.at(core.pc);
    for (;;) {
      if (direct !== undefined && site.evaluate !== decline && core.jumps.length === 0) {
        if (direct.run(lastCycle, awaited)) return true;
        site = code.at(core.pc);
      }
      const { interlocks } = site;
      const { tick, cycles } = core;
      const issuedAt = timing ? scoreboard.earliest(interlocks, tick) : tick;
      if (site.special === true || cycles + (issuedAt - tick) + site.mostStallCycles >= lastCycle) return false;

      this.runFragments(site);
      site.issues++;
      if (timing) scoreboard.issue(interlocks, issuedAt);

      const eventful = this.flight.eventful === true || this.timesMemory === true || core.jumps.length > 0;
      if (eventful || issuedAt > tick || interlocks.holds === true) {
        const landed = this.finishEventful(issuedAt);
        site = code.after(site, core.pc);
        if (landed && ++site.arrivals >= site.wakeAt) return true;
      } else {
        core.pc = site.nextPc;
        core.tick = tick + 1;
        core.cycles = cycles + 1;
        site = code.following(site);
      }
      if (core.pc === awaited) return true;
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
  }

  /** Completes an instruction that stalls, stores or jumps, and tells whether a jump landed. */
  private finishEventful(issuedAt: number): boolean {
    const { core, flight } = this;
    const { tick } = core;
    if (this.timesMemory || flight.accesses.length > 0 || flight.site.interlocks.freezes) addFreezes(core, flight);
    for (let i = 0; i < flight.stalls.length; i++) {
      core.charge(flight.site, flight.stalls[i].cause, flight.stalls[i].cycles);
      core.cycles += flight.stalls[i].cycles;
    }
    if (flight.stores.length > 0) this.evaluator.commitStores(flight);
    const landed = advance(core, flight, issuedAt);
    core.cycles += core.timing ? core.tick - tick : 1;
    if (landed && core.calls) core.profileJump(landed, core.cycles);
    return landed !== undefined;
  }
}
