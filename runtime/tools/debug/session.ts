import type { CyclePicture } from '../../engines/core/picture.js';
import type { Stop } from '../../engines/simulator/report.js';
import type { Simulator } from '../../engines/simulator/simulator.js';
import { Points, type Point } from './points.js';
import { controlFlow, isAligned, isMidCycle } from './position.js';

/** How a motion ended: it is done, the program has ended, or it has met these points. */
export type Halt = 'done' | Exclude<Stop, 'limit'> | readonly Point[];

/** A command that moves the program. It yields whenever its cycles are used up. */
export type Motion = Generator<void, Halt>;

/** A motion watches this many cycles, so that a stop nearby shows the whole pipeline, and then goes at full speed. */
const WATCHED_CYCLES = 4096;
const HISTORY_CYCLES = 256;
/** Single steps are slow, so a slice holds few. */
const STEPS_PER_SLICE = 20_000;

/** Moves a program as a debugger does. The simulator needs the `profile` option, by which calls are counted. */
export class Session {
  readonly points: Points;
  /** The last cycles, as far as they were watched. */
  readonly history: CyclePicture[] = [];
  private stopObserving: (() => void) | undefined;
  private watchUntil = 0;
  private sliceEnd = 0;
  private stepsLeft = 0;

  constructor(readonly simulator: Simulator) {
    this.points = new Points(simulator);
  }

  /** Gives a function that goes on with the motion for some cycles, and gives `limit` until that has ended. */
  start(motion: Motion): (cycles: number) => Halt | 'limit' {
    this.watchUntil = this.simulator.cycles + WATCHED_CYCLES;
    return (cycles) => {
      this.sliceEnd = this.simulator.cycles + cycles;
      this.stepsLeft = STEPS_PER_SLICE;
      const { done, value } = motion.next();
      return done ? value : 'limit';
    };
  }

  /** Until a breakpoint, a watchpoint or the end. */
  *continue(): Motion {
    return yield* this.move('run');
  }

  *cycles(count: number): Motion {
    const end = this.simulator.cycles + count;
    for (;;) {
      this.watchUntil = end - this.simulator.cycles > WATCHED_CYCLES ? 0 : end;
      const halt = yield* this.move('run', this.watchUntil || end - WATCHED_CYCLES);
      if (halt !== 'done' || this.simulator.cycles >= end) return halt;
    }
  }

  /** One instruction, or one bundle. */
  *step(): Motion {
    const { pc } = this.simulator;
    if (!isAligned(this.simulator)) {
      const halt = yield* this.align();
      if (halt !== 'done' || this.simulator.pc !== pc) return halt;
    }
    return yield* this.move('step');
  }

  /** From between two cycles, on to just before the next instruction. */
  *align(): Motion {
    return isAligned(this.simulator) ? 'done' : yield* this.move('step');
  }

  /** A step that takes a call, with its delay slots, for one instruction. */
  *next(): Motion {
    const { simulator } = this;
    if (!isAligned(simulator)) return yield* this.step();
    const { depth } = controlFlow(simulator);
    for (;;) {
      const { nextPc } = simulator.core.code.at(simulator.pc);
      const halt = yield* this.step();
      if (halt !== 'done') return halt;
      const flow = controlFlow(simulator);
      if (flow.depth > depth) return yield* this.returnTo(nextPc, depth);
      if (!flow.pending.some(({ kind }) => kind === 'call')) return halt;
    }
  }

  /** Until the current function has returned. */
  *finish(): Motion {
    const { depth } = controlFlow(this.simulator);
    let halt: Halt = 'done';
    while (halt === 'done' && controlFlow(this.simulator).depth >= depth) halt = yield* this.next();
    return halt;
  }

  *repeat(count: number, motion: () => Motion): Motion {
    let halt: Halt = 'done';
    for (let i = 0; i < count && halt === 'done'; i++) halt = yield* motion();
    return halt;
  }

  /** The cycle that ran last, or else the one that is under way or about to start. */
  pipeline(): CyclePicture & { readonly incomplete?: boolean } {
    const { staged, core, cycles } = this.simulator;
    const last = this.history.at(-1);
    if (last && !isMidCycle(staged)) return last;
    this.observe();
    return { cycle: cycles, instructions: core.probe!.glimpse(staged.flights), incomplete: true };
  }

  /** After the user has changed the state. */
  changed(): void {
    this.points.refresh();
    if (this.simulator.machine.spec.pipeline.kind === 'interlocked') this.forget();
  }

  /** Deeper calls of a recursive function come back to the same address, so the depth tells them apart. */
  private *returnTo(address: number, depth: number): Motion {
    const remove = this.points.setLanding(address, () => controlFlow(this.simulator).depth <= depth);
    try {
      return yield* this.move('run');
    } finally {
      remove();
    }
  }

  private *move(how: 'run' | 'step', end = Infinity): Motion {
    const { simulator } = this;
    while (simulator.cycles < end) {
      if (simulator.cycles >= this.sliceEnd || this.stepsLeft-- <= 0 || simulator.core.shouldStop?.()) yield;
      const watches = simulator.cycles < this.watchUntil;
      if (watches) this.observe();
      else this.forget();
      const stop = simulator[how](
        Math.min(end, this.sliceEnd, watches ? this.watchUntil : Infinity) - simulator.cycles,
      );
      if (stop === 'limit') continue;
      if (stop !== 'break') return stop;
      const hit = this.points.hitBy(simulator.lastBreak!);
      if (hit.length > 0) return hit;
      if (how === 'step' || this.points.hasLanded()) break;
    }
    return 'done';
  }

  private observe(): void {
    this.stopObserving ??= this.simulator.observe((picture) => {
      if (this.history.push(picture) > HISTORY_CYCLES) this.history.shift();
    });
  }

  private forget(): void {
    this.stopObserving?.();
    this.stopObserving = undefined;
    this.history.length = 0;
  }
}
