import type { Core, Fault } from './core.js';
import { ZERO, type RegisterFile, type RegisterValue } from '../../state/registers.js';
import type { Activation, JumpKind } from '../../contract/cpu.js';
import type { PipelineSpec } from '../../contract/spec.js';
import type { Adjustment } from '../../timing/holds.js';
import { slotsLeft, type Redirect } from '../../timing/redirects.js';
import type { BundleCpu, MemberStep } from '../../state/joined-instruction.js';
import { BundleRunner } from './bundle-runner.js';
import type { Flight } from './flight.js';
import { MemoryPath } from './memory-path.js';

/** What only the engine that owns the pipeline can answer. */
export interface Pipeline {
  /** The running instruction is about to do something that cannot be undone. Gives the cycle in which it does. */
  synchronise(): number;
  instructionsBefore(): number;
  callHost(binding: string): void;
  /** What a jump that the running instruction, or the trap handler, makes in `stage` will cost. */
  redirectFrom(stage: number, delaySlots: number, ofTrap: boolean): Redirect;
}

/** Thrown, without a stack trace's cost, to leave an instruction's fragment. */
export class Abandon {
  constructor(readonly fault?: Fault) {}
}

/** The `Cpu` that fragments run on. It keeps each effect in the running flight, for the engine to make or undo. */
export class Datapath extends MemoryPath implements BundleCpu {
  faultKind = '';
  faultAddress = 0;
  /** The stage of the running fragment. */
  stage = 0;
  private trapping = false;
  private readonly bundles: BundleRunner;
  private readonly file: RegisterFile;
  private readonly wordOf: Int32Array;
  private readonly words: Int32Array;
  private readonly spec: PipelineSpec;

  constructor(core: Core, pipeline: Pipeline) {
    super(core, pipeline);
    this.bundles = new BundleRunner(this, core.registers);
    this.file = core.registers;
    this.wordOf = core.registers.wordOf;
    this.words = core.registers.words;
    this.spec = core.machine.spec.pipeline;
  }

  read(register: number): number {
    const word = this.wordOf[register];
    return word >= 0 ? this.words[word] : word === ZERO ? 0 : this.file.read(register);
  }

  write(register: number, value: number): void {
    const word = this.wordOf[register];
    if (word >= 0) {
      this.noteWrite(register, this.words[word]);
      this.words[word] = value;
    } else if (word !== ZERO) this.writeAny(register, this.file.wrap(register, value));
  }

  readBig(register: number): bigint {
    return BigInt(this.file.get(register) as bigint | number);
  }

  writeBig(register: number, value: bigint): void {
    this.writeAny(register, this.file.fromBits(register, value));
  }

  readVector(register: number): Uint8Array {
    return this.file.bytesOf(register);
  }

  writeVector(register: number, value: Uint8Array): void {
    this.writeAny(register, value);
  }

  /** Takes a value that fits the register. */
  writeAny(register: number, value: RegisterValue): void {
    const { file, current } = this;
    if (file.constant[register] === 1) return;
    const wide = file.isWide(register);
    if (wide) current.replacedBytes[current.writeCount] = file.bytesOf(register);
    this.noteWrite(register, wide ? 0 : file.wordIn(register));
    file.put(register, value);
  }

  private noteWrite(register: number, replaced: number): void {
    const { current } = this;
    const position = current.writeCount++;
    current.writtenRegisters[position] = register;
    current.replacedWords[position] = replaced;
  }

  jump(target: number, delaySlots: number, kind: JumpKind): void {
    const { current, stage } = this;
    const after = slotsLeft(this.spec, stage, delaySlots);
    const redirect = this.pipeline.redirectFrom(stage, delaySlots, this.trapping);
    current.eventful = true;
    current.jumps.push({ after, target: target >>> 0, kind, redirect, from: current.site });
  }

  loop(count: number, start: number, end: number): void {
    if (start === end) return;
    if (this.core.flow.loops.length >= this.core.machine.spec.loopDepth) this.fault('loop');
    this.current.eventful = true;
    this.current.opensLoop = { count: count >>> 0, start: start >>> 0, end: end >>> 0 };
  }

  afterSlots(slots: number): number {
    return this.core.code.skip(this.current.nextPc, slots);
  }

  hold(cause: number, cycles: number): void {
    this.adjust(this.stage === this.spec.issueStage ? 'issueHold' : 'hold', cause, cycles);
  }

  delay(register: number, cycles: number): void {
    this.adjust('latency', register, cycles);
  }

  occupy(unit: number, cycles: number): void {
    this.adjust('busy', unit, cycles);
  }

  private adjust(kind: Adjustment['kind'], subject: number, cycles: number): void {
    if (cycles <= 0 || !this.core.timing.enabled) return;
    this.current.eventful = true;
    this.current.adjustments.push({ kind, subject, cycles });
  }

  idle(cycles: number): void {
    this.core.flow.idle = Math.max(this.core.flow.idle, cycles);
  }

  cancel(): void {
    if (!this.bundles.cancelMember(this.current)) this.current.finish();
  }

  runTogether(steps: readonly MemberStep[], bundle: Activation, isFirstStep: boolean): void {
    this.bundles.run(steps, bundle as Flight, isFirstStep);
  }

  halt(status: number): void {
    this.detour('halt');
    this.current.eventful = true;
    this.current.ending ??= { stop: 'exit', status };
  }

  fault(kind: string, address = this.current.pc): never {
    throw new Abandon({ kind, pc: this.current.pc, address: address >>> 0 });
  }

  host(binding: string): void {
    this.detour('host call');
    this.pipeline.callHost(binding);
  }

  cycles(): number {
    this.detour('counter');
    return this.pipeline.synchronise();
  }

  instructions(): number {
    this.detour('counter');
    const count = this.pipeline.instructionsBefore();
    this.core.instructionCountReads++;
    return count;
  }

  undo(flight: Flight): void {
    flight.hideWrites(this.file);
    flight.dropEffects();
  }

  /** Replaces the flight's effects by the trap handler's, and tells whether that jumped. If not, the run ends. */
  trap(flight: Flight, fault: Fault): boolean {
    const adjustments = flight.adjustments.slice();
    this.undo(flight);
    flight.finish();
    const { trap } = this.core.machine;
    this.current = flight;
    this.detour('fault');
    this.faultKind = fault.kind;
    this.faultAddress = fault.address;
    this.trapping = true;
    try {
      trap?.(this, flight);
    } catch (error) {
      if (!(error instanceof Abandon)) throw error;
      this.undo(flight);
    } finally {
      this.trapping = false;
    }
    flight.eventful = true;
    flight.adjustments.push(...adjustments);
    if (flight.jumps.length > 0) return (flight.site.profile.traps = true);
    flight.ending ??= { stop: 'fault', fault };
    return false;
  }
}
