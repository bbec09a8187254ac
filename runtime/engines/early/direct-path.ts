import { GRANULE_BITS } from '../../state/arena.js';
import type { Site } from '../core/site.js';
import type { Core } from '../core/core.js';
import { FAST_LOAD, FAST_STORE, type GuestMemory } from '../../state/memory.js';
import type { RegisterFile, RegisterValue } from '../../state/registers.js';
import type { JumpKind } from '../../contract/cpu.js';
import type { PipelineSpec } from '../../contract/spec.js';
import type { Evaluator } from '../../contract/evaluation.js';
import { noteAccess } from '../../state/site-profile.js';
import { listOfObjects } from '../../base/lists.js';
import type { Adjustment } from '../../timing/holds.js';
import { redirectFrom, type Redirect } from '../../timing/redirects.js';

/** The `Evaluator` that whole instructions run on. It writes straight to the shared state. */
export class DirectPath implements Evaluator {
  readonly words: Int32Array;
  readonly views: readonly DataView[];
  /** The instruction has stored or held its stage, or a jump has yet to land. */
  eventful = false;
  jumping = false;
  /** While `jumping`, the jump. */
  target = 0;
  kind: JumpKind = 'jump';
  /** How many instructions come between the next to complete and the target. */
  slotsLeft = 0;
  /** Where it was made, and the slots that it had then. */
  stage = 0;
  delaySlots = 0;
  /** The running instruction's. */
  readonly adjustments = listOfObjects<Adjustment>();
  private readonly pipeline: PipelineSpec;
  private readonly file: RegisterFile;
  /** A memory whose accesses can cost cycles has a limit of 0 here. */
  private readonly memories: readonly Pick<GuestMemory, 'flags' | 'limit' | 'unitBytes'>[];

  constructor(private readonly core: Core) {
    const timed = core.timing.watchesAccesses;
    this.pipeline = core.machine.spec.pipeline;
    this.file = core.registers;
    this.words = core.registers.words;
    this.views = core.memories.map(({ view }) => view);
    this.memories = core.memories.map(({ flags, limit, unitBytes }, i) => ({
      flags,
      limit: timed[i] ? 0 : limit,
      unitBytes,
    }));
  }

  read(register: number): number {
    return this.file.read(register);
  }

  write(register: number, value: number): void {
    this.put(register, this.file.wrap(register, value));
  }

  readBig(register: number): bigint {
    return BigInt(this.file.get(register) as bigint | number);
  }

  writeBig(register: number, value: bigint): void {
    this.put(register, this.file.fromBits(register, value));
  }

  readVector(register: number): Uint8Array {
    return this.file.bytesOf(register);
  }

  writeVector(register: number, value: Uint8Array): void {
    this.put(register, value);
  }

  mayLoad(site: Site, memory: number, address: number): boolean {
    return this.mayAccess(site, memory, address, FAST_LOAD);
  }

  mayStore(site: Site, memory: number, address: number): boolean {
    this.eventful = true;
    return this.mayAccess(site, memory, address, FAST_STORE);
  }

  jump(target: number, delaySlots: number, kind: JumpKind, stage: number): void {
    this.eventful = this.jumping = true;
    this.target = target >>> 0;
    this.kind = kind;
    this.slotsLeft = this.delaySlots = delaySlots;
    this.stage = stage;
  }

  /** What that jump will cost. */
  redirectOf({ first }: Site): Redirect {
    return redirectFrom(this.pipeline, first.spec, this.stage, this.delaySlots);
  }

  hold(cause: number, cycles: number, stage: number): void {
    if (cycles <= 0 || !this.core.timing.enabled) return;
    this.eventful = true;
    this.adjustments.push({ kind: stage === this.pipeline.issueStage ? 'issueHold' : 'hold', subject: cause, cycles });
  }

  afterSlots(site: Site, slots: number): number {
    return this.core.code.skip(site.nextPc, slots);
  }

  private put(register: number, value: RegisterValue): void {
    if (this.file.constant[register] === 0) this.file.put(register, value);
  }

  private mayAccess(site: Site, memory: number, address: number, flag: number): boolean {
    const { flags, limit, unitBytes } = this.memories[memory];
    if (this.core.code.guidesTranslation === true) noteAccess(site.profile, address);
    return address < limit && (flags[(address * unitBytes) >>> GRANULE_BITS] & flag) !== 0;
  }
}
