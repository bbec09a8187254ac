import type { Core } from '../core/core.js';
import type { Detour, InterpretReason } from '../core/detour.js';
import type { Interpreter, Pause } from '../core/interpreter.js';

export interface InterpretedPlace extends Detour {
  cycles: number;
}

/** The interpreter soon finds a way back into hot code, so a side exit is blamed for no more cycles than this. */
const MOST_BLAMED = 256;

/** Runs the interpreter for the compiled emulator, and counts its cycles by where and why it was needed. */
export class InterpretedCycles {
  private readonly places = new Map<InterpretReason, Map<number, InterpretedPlace>>();
  /** The last side exit, with the cycles that it can still be blamed for. */
  private exit: Detour | undefined = undefined;
  private blameLeft = 0;

  /** `obstacleAt` tells what keeps compiled code from an address, if anything does. */
  constructor(
    private readonly core: Core,
    private readonly interpreter: Interpreter,
    private readonly hotThreshold: number,
    private readonly obstacleAt: (address: number) => InterpretReason | undefined,
  ) {}

  /** The costliest first. */
  get all(): InterpretedPlace[] {
    return [...this.places.values()]
      .flatMap((places) => [...places.values()])
      .filter(({ cycles }) => cycles > 0)
      .sort((a, b) => b.cycles - a.cycles || a.address - b.address);
  }

  /** Compiled code has been left for `reason`, unless the interpreter then meets a better one. */
  noteExit(reason: InterpretReason): void {
    const address = this.core.flow.pc;
    this.exit = { reason: this.obstacleAt(address) ?? reason, address };
    this.blameLeft = MOST_BLAMED;
  }

  runToBoundary(awaited: number): Pause {
    const { core } = this;
    const { cycles: before } = core;
    const { pc } = core.flow;
    core.detours.first = undefined;
    const pause = this.interpreter.runToBoundary(awaited);
    const met = core.detours.first as Detour | undefined;
    if (this.blameLeft === MOST_BLAMED && met?.address === pc) this.exit = met;
    const cycles = core.cycles - before;
    // While exits come too fast, the interpreter keeps the run on account of the last.
    const blamed = before < core.handsOverFrom ? cycles : Math.min(Math.max(cycles, 0), this.blameLeft);
    this.blameLeft = Math.max(this.blameLeft - blamed, 0);
    if (blamed !== 0) this.add(this.exit!, blamed);
    if (blamed !== cycles) this.add(this.causeFrom(pc, met), cycles - blamed);
    return pause;
  }

  /** Cold code is put down to the address that it has made hot, which is where the interpreter stops. */
  private causeFrom(address: number, met: Detour | undefined): Detour {
    const { code, flow } = this.core;
    const obstacle = this.obstacleAt(address);
    if (obstacle && obstacle !== 'limit') return { reason: obstacle, address };
    if (met && (code.counts.get(met.address | 0)?.issues ?? 0) > this.hotThreshold) return met;
    return obstacle ? { reason: obstacle, address } : { reason: 'not hot yet', address: flow.pc };
  }

  private add({ reason, address }: Detour, cycles: number): void {
    if (!this.places.has(reason)) this.places.set(reason, new Map());
    const places = this.places.get(reason)!;
    const place = places.get(address);
    if (place) place.cycles += cycles;
    else places.set(address, { reason, address, cycles });
  }
}
