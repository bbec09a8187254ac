import { listOfObjects } from '../../base/lists.js';
import type { JumpKind } from '../../contract/cpu.js';
import type { RegisterFile } from '../../state/registers.js';
import { dearer, type Redirect } from '../../timing/redirects.js';
import type { Timing } from '../../timing/timing.js';
import type { HardwareLoop } from '../../timing/unit.js';
import { noteTarget } from '../../state/site-profile.js';
import type { Site } from './site.js';

export interface PendingJump {
  /** How many more bundles, or idle cycles, come before it lands. */
  after: number;
  readonly target: number;
  readonly kind: JumpKind;
  readonly redirect: Redirect;
  readonly from: Site;
}

/** Which bundle issues next: the program counter, with the jumps, loops and waits that will move or hold it. */
export class ControlFlow {
  jumps = listOfObjects<PendingJump>();
  loops: HardwareLoop[] = [];
  /** How often the end of a hardware loop was reached. */
  loopTurns = 0;
  /** Cycles left in which nothing issues. */
  idle = 0;
  /** The bundle that issued last. */
  last: Site | undefined = undefined;
  /** The jumps that were pending when a fault ended the run, for a debugger that goes on. */
  jumpsAtEnding: readonly PendingJump[] = [];

  constructor(
    public pc: number,
    private readonly registers: RegisterFile,
    private readonly linkRegister: number | undefined,
    private readonly timing: Timing,
  ) {}

  /** Goes on from another address, as a debugger asks. */
  goTo(address: number): void {
    this.pc = address;
    this.jumps = [];
    this.idle = 0;
    this.timing.redirect();
  }

  /** Counts one bundle or idle cycle off the pending jumps. */
  ageJumps(): void {
    for (const jump of this.jumps) jump.after--;
  }

  /** Moves past an instruction of an interlocked machine, which made `jumps`. Gives the one that lands, if any does. */
  pass(site: Site, jumps: readonly PendingJump[]): PendingJump | undefined {
    this.pc = site.nextPc;
    this.last = site;
    if (this.jumps.length === 0) {
      if (jumps.length === 0) return undefined;
      if (jumps.length === 1 && jumps[0].after === 0) return this.arrive(jumps[0]);
    }
    this.ageJumps();
    for (let i = 0; i < jumps.length; i++) this.jumps.push(jumps[i]);
    return this.land();
  }

  /** Takes the jumps that are due, as one. */
  land(): PendingJump | undefined {
    const { jumps } = this;
    let landed: PendingJump | undefined;
    let kept = 0;
    for (const jump of jumps) {
      if (jump.after > 0) jumps[kept++] = jump;
      else landed = landed ? { ...jump, redirect: dearer(jump.redirect, landed.redirect) } : jump;
    }
    if (!landed) return undefined;
    while (jumps.length > kept) jumps.pop();
    return this.arrive(landed);
  }

  /** Learns from a jump that lands after `last`, in place of `skipped`. Gives the kind that it turned out to have. */
  noteLanding(from: Site, last: Site, skipped: number, target: number, kind: JumpKind): JumpKind {
    const { linkRegister } = this;
    if (linkRegister !== undefined && kind === 'jump' && this.registers.read(linkRegister) >>> 0 === skipped) {
      from.profile.calls = true;
      kind = 'call';
    }
    noteTarget(from.profile, target);
    last.profile.landings++;
    // A call of the next bundle only reads the program counter.
    return target === skipped && kind === 'call' ? 'jump' : kind;
  }

  /** At the end of a hardware loop, goes round again or leaves it. */
  turnLoops(): void {
    const { loops, registers } = this;
    while (loops.length > 0 && loops[loops.length - 1].end === this.pc) {
      const counter = registers.layout.firstLoopCount + loops.length - 1;
      const left = (registers.read(counter) - 1) >>> 0;
      registers.write(counter, left);
      this.loopTurns++;
      if (left === 0) loops.pop();
      else {
        this.pc = loops[loops.length - 1].start;
        this.timing.redirect();
      }
    }
  }

  /** Takes one jump, and gives it with the kind that it turned out to have. */
  private arrive(landed: PendingJump): PendingJump {
    const kind = this.noteLanding(landed.from, this.last!, this.pc, landed.target, landed.kind);
    this.pc = landed.target;
    this.idle = 0;
    this.timing.redirect();
    return kind === landed.kind ? landed : { ...landed, kind };
  }
}
