import { empty, listOfObjects } from '../../base/lists.js';
import type { Machine } from '../../contract/machine.js';
import type { Execution } from './execution.js';
import type { Probe } from './probe.js';
import type { Site } from './site.js';
import { NO_STAGE, type Instruction } from '../../state/instructions.js';
import type { PendingJump } from './control-flow.js';
import type { Ending } from './core.js';
import type { Adjustment } from '../../timing/holds.js';
import type { Access, HardwareLoop, Stall } from '../../timing/unit.js';
import type { RegisterFile, RegisterValue } from '../../state/registers.js';
import type { Activation, Behaviour } from '../../contract/cpu.js';

export interface PendingStore extends Access {
  readonly value: RegisterValue;
}

/** An instruction in the pipeline, with its effects so far. */
export class Flight implements Activation {
  readonly numbers: Float64Array;
  readonly bigints: bigint[] = [];
  readonly vectors: Uint8Array[] = [];

  site: Site = undefined as never;
  instruction: Instruction = undefined as never;
  /** Its position in its bundle. */
  index = 0;
  /** Of a bundle that moves as one: the instruction whose fragment ran last. */
  member = 0;
  /** The next entry of its behaviour to run, with its stage and phase. */
  step = 0;
  dueStage = NO_STAGE;
  duePhase = 0;
  stage = 0;
  /** What a probe has recorded of it. */
  execution: Execution | undefined = undefined;

  /**
   * Its writes go straight to the register file, and the bytes that they replace wait here: in `replacedWords` for a
   * register of up to four bytes. While its writes are hidden, it is the other way round.
   */
  writeCount = 0;
  readonly writtenRegisters: number[] = [0, 0, 0, 0];
  readonly replacedWords: number[] = [0, 0, 0, 0];
  readonly replacedBytes: Uint8Array[] = [];
  /** Whether any of the lists and fields below has something in it. */
  eventful = false;
  stores = listOfObjects<PendingStore>();
  jumps = listOfObjects<PendingJump>();
  stalls = listOfObjects<Stall>();
  /** Interlocked: what its fragments have said about its timing. A fault does not take these back. */
  adjustments = listOfObjects<Adjustment>();
  /** Kept only where ports or a cache need them. */
  accesses = listOfObjects<Access>();
  opensLoop: (HardwareLoop & { readonly count: number }) | undefined = undefined;
  ending: Ending | undefined = undefined;

  constructor(temporaries: number) {
    this.numbers = new Float64Array(temporaries);
  }

  get pc(): number {
    return this.site.address;
  }

  get nextPc(): number {
    return this.site.nextPc;
  }

  get operands(): readonly number[] {
    return this.instruction.operands;
  }

  get behaviour(): Behaviour {
    return this.instruction.behaviour;
  }

  begin(site: Site, index: number): void {
    const instruction = index === 0 ? site.first : site.instructions[index];
    this.site = site;
    this.instruction = instruction;
    this.index = index;
    this.step = 0;
    this.dueStage = instruction.firstStage;
    this.duePhase = instruction.firstPhase;
    this.stage = 0;
    this.dropEffects();
  }

  hideWrites(file: RegisterFile, first = 0): void {
    for (let i = this.writeCount - 1; i >= first; i--) this.exchange(file, i);
  }

  revealWrites(file: RegisterFile, first = 0): void {
    for (let i = first; i < this.writeCount; i++) this.exchange(file, i);
  }

  showWrites(probe: Probe): void {
    const { writtenRegisters: written } = this;
    for (let i = 0; i < this.writeCount; i++) if (written.indexOf(written[i]) === i) probe.wrote(this, written[i]);
  }

  private exchange(file: RegisterFile, i: number): void {
    const register = this.writtenRegisters[i];
    if (file.isWide(register)) {
      const bytes = file.bytesOf(register);
      file.put(register, this.replacedBytes[i]);
      this.replacedBytes[i] = bytes;
    } else {
      const word = file.wordIn(register);
      file.write(register, this.replacedWords[i]);
      this.replacedWords[i] = word;
    }
  }

  /** Forgets its effects, and leaves the register file as it is. */
  dropEffects(): void {
    this.writeCount = 0;
    if (this.eventful === true) this.dropEvents();
  }

  protected dropEvents(): void {
    this.eventful = false;
    empty(this.stores);
    empty(this.jumps);
    empty(this.stalls);
    empty(this.adjustments);
    empty(this.accesses);
    this.opensLoop = undefined;
    this.ending = undefined;
  }

  get finished(): boolean {
    return this.dueStage === NO_STAGE;
  }

  seek(step: number): void {
    this.step = step;
    const { behaviour } = this.instruction;
    if (step >= behaviour.length) this.dueStage = NO_STAGE;
    else ({ stage: this.dueStage, phase: this.duePhase } = behaviour[step]);
  }

  takeStep(): Behaviour[number] {
    const step = this.instruction.behaviour[this.step];
    this.seek(this.step + 1);
    return step;
  }

  finish(): void {
    this.seek(this.behaviour.length);
  }
}

/** The trap handler's temporaries are its own local variables, so instructions decide this. */
export function mostTemporaries(machine: Machine): number {
  const most = machine.instructions.reduce((count, { temporaries }) => Math.max(count, temporaries.length), 0);
  // A bundle that moves as one instruction has those of each member, and one more for each.
  const joined = machine.spec.pipeline.kind === 'interlocked' ? machine.assembly.bundles?.size : undefined;
  return joined ? joined * (most + 1) : most;
}
