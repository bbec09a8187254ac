import {
  Simulator,
  type Machine,
  type ProgramImage,
  type SimulatorOptions,
  type Snapshot,
} from '../../api/portable.js';
import { Recorder } from './recorder.js';
import { SourceMap } from './source-map.js';
import { Terminal, Typing, type TerminalState } from './terminal.js';

/** How many cycles are recorded before and after the present one. */
const HISTORY = 256;
export const LOOKAHEAD = 128;
const MOST_CHECKPOINTS = 16;
/** A stop replays about this much of the run. */
const CHECKPOINT_MILLISECONDS = 200;
/** Running takes at least this many times as long as saving checkpoints. */
const RUN_TO_SAVE_RATIO = 20;

interface Checkpoint {
  readonly cycle: number;
  readonly snapshot: Snapshot;
  readonly terminal: TerminalState;
}

/**
 * A run that can go to any cycle. `simulator` runs compiled and unobserved, and leaves checkpoints. Around each stop, a
 * scout replays from one of them on the interpreter, so the chart has the cycles before and the debugger those after.
 */
export class Timeline {
  readonly simulator: Simulator;
  readonly map: SourceMap;
  readonly terminal: Terminal;
  /** Valid after `goTo`. */
  recorder!: Recorder;
  private readonly typing = new Typing();
  private readonly scout: Simulator;
  private readonly scoutTerminal = new Terminal(this.typing);
  private stopRecording: (() => void) | undefined;
  private checkpoints: Checkpoint[] = [];
  private untilCheckpoint = CHECKPOINT_MILLISECONDS;
  private breakpoints: readonly number[] = [];
  /** The cycle in which the guest read what has not been typed yet. Everything since is void. */
  private starvedAt: number | undefined;
  /** A breakpoint has stopped the simulator part-way through a cycle. */
  private interrupted = false;

  constructor(machine: Machine, image: ProgramImage, options: SimulatorOptions) {
    this.terminal = new Terminal(this.typing, () => (this.starvedAt ??= this.simulator.cycles));
    this.simulator = new Simulator(machine, image, { ...options, io: this.terminal });
    this.scout = new Simulator(machine, image, { ...options, engine: 'interp', io: this.scoutTerminal });
    this.map = new SourceMap(this.simulator);
    this.checkpoint();
    this.goTo(0);
  }

  get cycle(): number {
    return this.simulator.cycles;
  }

  /** Adds a line of input, or ends the input. */
  type(line: string | undefined): void {
    if (line === undefined) this.typing.ended = true;
    else this.typing.add(`${line}\n`);
    // The scout may have read past what there was.
    this.dropRecording();
  }

  /** Makes `run` stop at these addresses, after cycle `after`. `goTo` clears them. */
  arm(addresses: readonly number[], after: number): void {
    for (const address of this.breakpoints) this.simulator.clearBreakpoint(address);
    this.breakpoints = addresses;
    for (const address of addresses) this.simulator.setBreakpoint(address, () => this.cycle > after);
  }

  /** Runs at full speed. Unless it gives `limit`, it has gone to the place where it stopped. */
  run(cycles: number): 'limit' | 'break' | 'input' | 'ended' {
    const start = performance.now();
    const stop = this.simulator.run(cycles);
    if (this.starvedAt !== undefined) {
      this.goTo(this.starvedAt);
      return 'input';
    }
    if (stop === 'limit') {
      if ((this.untilCheckpoint -= performance.now() - start) <= 0) this.checkpoint();
      return stop;
    }
    this.interrupted = stop === 'break';
    // Some ways to end take no cycle of their own.
    this.goTo(this.cycle + Number(stop !== 'break'));
    return stop === 'break' ? stop : 'ended';
  }

  /** Goes to the start of a cycle, or to the end of the run. Gives false if it must wait for input on the way. */
  goTo(cycle: number): boolean {
    this.arm([], 0);
    if (!this.isRecorded(cycle)) {
      this.wind(Math.max(cycle - HISTORY, 0));
      this.recordFrom(this.checkpoint());
    }
    this.wind(cycle);
    if (this.starvedAt !== undefined) {
      this.goTo(this.starvedAt);
      return false;
    }
    this.scout.run(Math.max(cycle + LOOKAHEAD - this.scout.cycles, 0));
    this.recorder.forgetBefore(cycle - HISTORY);
    return true;
  }

  dispose(): void {
    this.simulator.dispose();
    this.scout.dispose();
  }

  private isRecorded(cycle: number): boolean {
    if (!this.stopRecording) return false;
    return this.recorder.first <= Math.max(cycle - HISTORY / 2, 0) && cycle <= this.scout.cycles + HISTORY;
  }

  private dropRecording(): void {
    this.stopRecording?.();
    this.stopRecording = undefined;
  }

  private recordFrom({ snapshot, terminal }: Checkpoint): void {
    this.dropRecording();
    this.scout.restore(snapshot);
    this.scoutTerminal.restore(terminal);
    const recorder = (this.recorder = new Recorder(this.scout, this.map));
    this.stopRecording = this.scout.observe((picture) => recorder.add(picture));
  }

  private wind(cycle: number): void {
    if (cycle < this.cycle || this.interrupted || this.starvedAt !== undefined) {
      const { snapshot, terminal } = this.checkpoints.findLast((checkpoint) => checkpoint.cycle <= cycle)!;
      this.simulator.restore(snapshot);
      this.terminal.restore(terminal);
      this.interrupted = false;
      this.starvedAt = undefined;
    }
    this.simulator.run(cycle - this.cycle);
  }

  private checkpoint(): Checkpoint {
    const { cycle } = this;
    const kept = this.checkpoints.filter((checkpoint) => checkpoint.cycle <= cycle);
    if (kept.at(-1)?.cycle === cycle) return kept.at(-1)!;
    const start = performance.now();
    kept.push({ cycle, snapshot: this.simulator.save(), terminal: this.terminal.save() });
    this.untilCheckpoint = Math.max(CHECKPOINT_MILLISECONDS, RUN_TO_SAVE_RATIO * (performance.now() - start));
    if (kept.length > MOST_CHECKPOINTS) {
      // The older they are, the further apart they may lie.
      const gaps = kept.slice(2).map((after, i) => (after.cycle - kept[i].cycle) / (cycle - kept[i].cycle));
      kept.splice(gaps.indexOf(Math.min(...gaps)) + 1, 1);
    }
    this.checkpoints = kept;
    return kept.at(-1)!;
  }
}
