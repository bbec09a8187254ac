import type { JumpKind } from '../../contract/cpu.js';
import type { HardwareLoop } from '../../timing/unit.js';
import type { Builder } from '../../contract/builder.js';
import type { ValueType } from '../../contract/operations.js';
import type { Value } from '../../contract/value.js';
import { MOST_IDLE_CYCLES, piecesOf } from '../protocol/pipeline-state.js';
import { VECTOR_BYTES } from '../protocol/area.js';
import type { Location } from './block-memory.js';
import { overlay } from './block-registers.js';
import type { Statement, WindowedAccess } from '../ir/block.js';
import { PREDICTOR_MEMORY } from '../../contract/predictor.js';
import { FREE_REDIRECT, redirectFrom, redirectOfTrap, slotsLeft } from '../../timing/redirects.js';
import type { WrongGuess } from '../protocol/records.js';
import type { SymbolicAdjustment } from './block-clock.js';
import type { BlockDraft, StepPlace } from './block-draft.js';
import { buildExactFloat } from './exact-floats.js';
import { buildCycles, instructionsInBlock, readInstructionCount } from './step-counters.js';
import { PredictorTables } from './step-prediction.js';
import type { SymbolicFlight, SymbolicJump } from './in-flight.js';
import { ValueMaker } from './value-maker.js';

interface Effect {
  readonly flight: SymbolicFlight;
  readonly phase: number;
  condition: Value;
}

interface Write extends Effect {
  readonly slot: number;
  readonly value: Value;
}

export interface SymbolicAccess extends Effect {
  readonly memory: number;
  readonly address: Value;
  readonly units: number;
  readonly stores: boolean;
}

/**
 * Builds one step. A step is all or nothing: its checks come first, and its effects wait here until all have passed,
 * so a side exit only ever needs the state between two steps. Conditions become selects, not control flow.
 */
export class StepBuilder extends ValueMaker implements Builder {
  readonly accesses: SymbolicAccess[] = [];
  readonly jumps: SymbolicJump[] = [];
  readonly stalls: { readonly cause: number; readonly cycles: Value }[] = [];
  readonly adjustments: SymbolicAdjustment[] = [];
  opensLoop: (HardwareLoop & { readonly condition: Value; readonly count: Value }) | undefined = undefined;
  idleCycles = 0;
  /** The interpreter must always run this step. */
  abandoned = false;

  private tables: PredictorTables | undefined = undefined;
  private readonly writes: Write[] = [];
  private readonly stores: Statement[] = [];
  /** The trap fragment is being built. */
  private trapping = false;
  private flight: SymbolicFlight = undefined as never;
  private stage = 0;
  private phase = 0;
  private path: Value;

  constructor(
    private readonly draft: BlockDraft,
    private readonly place: StepPlace,
    private readonly exitIf: (condition: Value, access?: WindowedAccess, wrong?: WrongGuess) => void,
  ) {
    super(draft.values);
    this.path = draft.values.yes;
  }

  run(flight: SymbolicFlight, { stage, phase, translate }: SymbolicFlight['translation'][number]): void {
    if (flight.present === this.values.no) return;
    this.flight = flight;
    this.stage = stage;
    const { kind, phases } = this.draft.compilation.machine.spec.pipeline;
    // A step of an interlocked machine takes a bundle through all stages, so its phases count on from stage to stage.
    this.phase = kind === 'interlocked' ? stage * phases.length + phase : phase;
    translate(this, flight);
  }

  /** Makes the writes and stores, in the order in which the interpreter does. */
  commit(): void {
    const { registers, statements } = this.draft;
    for (const store of this.stores) statements.push(store);
    if (this.tables) statements.push(...this.tables.stores);
    for (const { slot, value, condition } of this.writes) {
      // Where the write does not happen, even the bits past the register's width must stay.
      const whole = this.draft.compilation.slots.whole.get(slot) ?? slot;
      if (condition === this.values.yes) registers.write(slot, value);
      else registers.write(whole, this.values.select(condition, value, registers.read(whole)));
    }
  }

  when(condition: Value, then: () => void, otherwise?: () => void): void {
    const { values, path } = this;
    const holds = values.truth(condition);
    this.path = values.both(path, holds);
    if (this.path !== values.no) then();
    this.path = values.both(path, values.not(holds));
    if (this.path !== values.no) otherwise?.();
    this.path = path;
  }

  read(register: number): Value {
    const { settings, slots, layout } = this.draft.compilation;
    if (settings.steady.has(register)) return this.i32(settings.steady.get(register)!);
    const constant = settings.constants.get(register);
    if (constant === undefined) return this.readSlot(slots.ofRegister[register][0]);
    return layout.specs[register].bits > 32 ? this.i64(BigInt(constant)) : this.i32(constant as number);
  }

  write(register: number, value: Value): void {
    const { layout, slots, settings } = this.draft.compilation;
    const { steady } = settings;
    if (layout.specs[register].constant) return;
    const [slot] = slots.ofRegister[register];
    const wrapped = this.values.wrap(value, slots.all[slot].bits, slots.all[slot].signed);
    if (steady.has(register)) this.interpretIf(this.op('i32.ne', wrapped, this.i32(steady.get(register)!)));
    else this.writeSlot(slot, wrapped);
  }

  readVector(register: number): Value[] {
    return this.draft.compilation.slots.ofRegister[register].map((slot) => this.readSlot(slot));
  }

  writeVector(register: number, value: readonly Value[]): void {
    const { layout, slots } = this.draft.compilation;
    if (!layout.specs[register].constant)
      slots.ofRegister[register].forEach((slot, i) => this.writeSlot(slot, value[i]));
  }

  temporary(index: number): Value {
    return this.vectorTemporary(index)[0];
  }

  setTemporary(index: number, value: Value): void {
    this.setVectorTemporary(index, [value]);
  }

  vectorTemporary(index: number): Value[] {
    const { temporaries, spec } = this.flight;
    return temporaries[index]?.slice() ?? piecesOf(spec.temporaries[index]).map((type) => this.values.zero(type));
  }

  setVectorTemporary(index: number, value: readonly Value[]): void {
    const before = this.flight.temporaries[index];
    this.flight.temporaries[index] = before ? value.map((piece, i) => this.select(this.path, piece, before[i])) : value;
  }

  load(memory: number, address: Value, bytes: number, signed: boolean): Value {
    if (memory === PREDICTOR_MEMORY)
      return (this.tables ??= new PredictorTables(this.draft)).load(address, bytes, signed);
    const type = bytes === 8 ? 'i64' : 'i32';
    const littleEndian = this.isLittleEndian(memory);
    const location = this.access(memory, address, bytes, false);
    if (littleEndian || bytes === 1) return this.readAt(location, type, 0, bytes, signed);
    const swapped = this.draft.memory.swapBytes(this.readAt(location, type, 0, bytes, false), bytes);
    return this.values.wrap(swapped, 8 * bytes, signed);
  }

  store(memory: number, address: Value, bytes: number, value: Value): void {
    if (memory === PREDICTOR_MEMORY)
      return (this.tables ??= new PredictorTables(this.draft)).store(this.condition, address, bytes, value);
    const littleEndian = this.isLittleEndian(memory);
    const stored = littleEndian ? value : this.draft.memory.swapBytes(value, bytes);
    this.writeAt(this.access(memory, address, bytes, true, stored), 0, bytes, stored);
  }

  loadVector(memory: number, address: Value, bytes: number): Value[] {
    const location = this.access(memory, address, bytes, false);
    const length = bytes / VECTOR_BYTES;
    return Array.from({ length }, (_, i) => this.readAt(location, 'v128', i * VECTOR_BYTES, VECTOR_BYTES, false));
  }

  storeVector(memory: number, address: Value, value: readonly Value[]): void {
    const location = this.access(memory, address, value.length * VECTOR_BYTES, true);
    value.forEach((piece, i) => this.writeAt(location, i * VECTOR_BYTES, VECTOR_BYTES, piece));
  }

  jump(target: Value, delaySlots: number, kind: JumpKind): void {
    const { condition, stage, flight } = this;
    if (condition === this.values.no) return;
    const { machine, settings } = this.draft.compilation;
    const { pipeline } = machine.spec;
    const { trapping } = this;
    if (trapping && delaySlots > 0) return this.interpret();
    const { spec } = this.draft.compilation.bundleAt(flight.pc).first;
    const cost = trapping ? redirectOfTrap(pipeline, stage, 0) : redirectFrom(pipeline, spec, stage, delaySlots);
    this.jumps.push({
      from: flight.pc,
      after: slotsLeft(pipeline, stage, delaySlots),
      target,
      condition,
      kind,
      redirect: settings.timing ? cost : FREE_REDIRECT,
      ofTrap: trapping,
    });
  }

  loop(count: Value, start: Value, end: Value): void {
    const { condition } = this;
    if (start === end || condition === this.values.no) return;
    const full = this.place.inFlight.loops.length >= this.draft.compilation.machine.spec.loopDepth;
    if (full || this.opensLoop || start.constant === undefined || end.constant === undefined) return this.interpret();
    this.opensLoop = { condition, count, start: Number(start.constant) >>> 0, end: Number(end.constant) >>> 0 };
  }

  afterSlots(slots: number): number {
    let address = this.flight.nextPc;
    for (let i = 0; i < slots; i++) address = this.draft.compilation.bundleAt(address).nextPc;
    return address;
  }

  stall(cause: number, cycles: Value): void {
    if (this.draft.compilation.settings.timing) this.stalls.push({ cause, cycles: this.whereReached(cycles) });
  }

  hold(cause: number, cycles: Value): void {
    this.adjust(
      this.stage === this.draft.compilation.machine.spec.pipeline.issueStage ? 'issueHold' : 'hold',
      cause,
      cycles,
    );
  }

  delay(register: number, cycles: Value): void {
    this.adjust('latency', register, cycles);
  }

  occupy(unit: number, cycles: Value): void {
    this.adjust('busy', unit, cycles);
  }

  idle(cycles: Value): void {
    const { constant } = this.select(this.condition, cycles, this.values.no);
    if (constant === undefined || constant > MOST_IDLE_CYCLES) this.interpret();
    else this.idleCycles = Math.max(this.idleCycles, Number(constant));
  }

  cancel(): void {
    this.flight.present = this.values.both(this.flight.present, this.values.not(this.path));
  }

  interpret(): void {
    this.interpretIf(this.values.yes);
  }

  /** The trap fragment is translated only for an instruction that has been seen to trap, since few ever do. */
  fault(faultKind: string, faultAddress: Value): void {
    const { values, flight, path } = this;
    const { compilation } = this.draft;
    const { trapTranslation } = compilation.machine;
    const faults = this.decided(this.condition) ?? this.condition;
    if (faults === values.no) return;
    if (!trapTranslation || !this.canTrap()) return this.interpret();
    if (!compilation.profileAt(flight.pc).traps)
      return this.interpretIf(values.yes, undefined, { address: flight.pc, flag: 'traps' });

    const survives = faults === values.yes ? values.no : values.both(flight.present, values.not(faults));
    this.undoWhere(faults);
    const first = this.jumps.length;
    [flight.present, this.path, this.trapping] = [faults, values.yes, true];
    trapTranslation(this, { pc: flight.pc, nextPc: flight.nextPc, operands: flight.operands, faultKind, faultAddress });
    flight.present = faults;
    this.interpretIf(
      this.jumps.slice(first).reduce((none, jump) => values.both(none, values.not(jump.condition)), values.yes),
    );
    // Past that exit, one of the fragment's jumps is taken wherever the fault is.
    if (this.jumps.length > first) this.jumps[first] = { ...this.jumps[first], condition: faults };
    [flight.present, this.path, this.trapping] = [survives, path, false];
  }

  cycles(): Value {
    const isOnTime = this.stalls.length + this.adjustments.length === 0;
    const cycles = isOnTime ? buildCycles(this.draft, this.place, this.stage) : undefined;
    return cycles ?? this.leftToInterpreter('i64');
  }

  instructions(): Value {
    const { draft } = this;
    if (!draft.compilation.settings.countsInstructions) return this.leftToInterpreter('i64');
    const before = readInstructionCount(draft);
    this.interpretIf(this.op('i64.lt_s', before, this.i64(0n)));
    return this.op('i64.add', before, instructionsInBlock(draft, this.place, this.stage));
  }

  /** It is computed whether or not it is reached, so it is left to the interpreter until it has been. */
  native(name: string, type: ValueType, ...args: Value[]): Value {
    const { draft, values, condition } = this;
    const { pc } = this.flight;
    if (condition === values.no) return values.zero(type);
    draft.meetsRareFloats ||= draft.compilation.profileAt(pc).meetsRareFloats;
    if (condition !== values.yes && !draft.meetsRareFloats)
      return this.leftToInterpreter(type, { address: pc, flag: 'meetsRareFloats' });
    return buildExactFloat(values, name, args) ?? this.leftToInterpreter(type);
  }

  private leftToInterpreter(type: ValueType, wrong?: WrongGuess): Value {
    this.interpretIf(this.values.yes, undefined, wrong);
    return this.values.zero(type);
  }

  /** Whether all that a trap here would have to take back is writes and loads. A predictor's guess is more. */
  private canTrap(): boolean {
    const { machine, settings } = this.draft.compilation;
    const jumps = this.place.inFlight.jumps.length > 0 || this.jumps.some(({ ofTrap }) => !ofTrap);
    const isPredicted = machine.predictor && settings.timing && this.flight.spec.delaySlots !== undefined;
    const acts = this.stores.length + this.stalls.length > 0 || this.opensLoop !== undefined;
    return !this.trapping && !jumps && !acts && !isPredicted;
  }

  /** On an exposed pipeline, the effects of an instruction's earlier phases stay. */
  private undoWhere(faults: Value): void {
    const { values } = this;
    const isWhole = this.draft.compilation.machine.spec.pipeline.kind === 'interlocked';
    for (const effects of [this.writes, this.accesses]) {
      for (let i = effects.length - 1; i >= 0; i--) {
        const effect = effects[i];
        if (effect.flight !== this.flight || (!isWhole && effect.phase !== this.phase)) continue;
        effect.condition = values.both(effect.condition, values.not(faults));
        if (effect.condition === values.no) effects.splice(i, 1);
      }
    }
  }

  private get condition(): Value {
    return this.values.both(this.flight.present, this.path);
  }

  /** A count of cycles, or 0 where it is negative or this point is not reached. */
  private whereReached(cycles: Value): Value {
    const { no } = this.values;
    const positive = cycles.most < 2 ** 31 ? cycles : this.select(this.op('i32.gt_s', cycles, no), cycles, no);
    return this.select(this.condition, positive, no);
  }

  private adjust(kind: SymbolicAdjustment['kind'], subject: number, count: Value): void {
    const cycles = this.whereReached(count);
    if (this.draft.compilation.settings.timing && cycles !== this.values.no)
      this.adjustments.push({ kind, subject, cycles });
  }

  private interpretIf(unusual: Value, access?: WindowedAccess, wrong?: WrongGuess): void {
    const reached = this.values.both(this.condition, unusual);
    const condition = this.decided(reached) ?? reached;
    if (condition === this.values.yes) this.abandoned = true;
    else if (condition !== this.values.no) {
      this.exitIf(condition, access, wrong);
      this.settle(condition, false);
    }
  }

  /** Whether the running fragment sees an effect: its own instruction's at once, and another's from the next phase. */
  private sees({ flight, phase }: Effect): boolean {
    return flight === this.flight || phase < this.phase;
  }

  private readSlot(index: number): Value {
    const { all } = this.draft.compilation.slots;
    const slot = all[index];
    let value = this.draft.registers.read(index);
    for (const write of this.writes) {
      const same = write.slot === index;
      if (!(same || slot.overlaps.includes(write.slot)) || !this.sees(write)) continue;
      if (same) value = this.select(write.condition, write.value, value);
      else if (slot.type === 'v128' || write.value.type === 'v128') this.interpretIf(write.condition);
      else value = this.select(write.condition, overlay(this.values, slot, value, all[write.slot], write.value), value);
    }
    return value;
  }

  private writeSlot(slot: number, value: Value): void {
    const { flight, phase, condition } = this;
    if (condition !== this.values.no) this.writes.push({ flight, phase, condition, slot, value });
  }

  private isLittleEndian(memory: number): boolean {
    return this.draft.compilation.machine.spec.memories[memory].endian === 'little';
  }

  private access(index: number, address: Value, bytes: number, stores: boolean, stored?: Value): Location {
    const { values, flight, phase, condition } = this;
    const units = bytes / this.draft.compilation.machine.spec.memories[index].unitBytes;
    const location = this.draft.memory.locate(flight.pc, index, address, bytes, stores, stored);
    const { unusual, window } = location;
    this.interpretIf(unusual, window && { pc: flight.pc, address, window, always: condition === values.yes });
    for (const earlier of stores ? [] : this.accesses) {
      if (!earlier.stores || earlier.memory !== index || !this.sees(earlier)) continue;
      // The store is not made yet, so the interpreter takes a load that overlaps it.
      const distance = this.op('i32.add', this.op('i32.sub', address, earlier.address), this.i32(units - 1));
      this.interpretIf(
        values.both(earlier.condition, this.op('i32.lt_u', distance, this.i32(units + earlier.units - 1))),
      );
    }
    if (condition !== values.no)
      this.accesses.push({ flight, phase, condition, memory: index, address, units, stores });
    return location;
  }

  private readAt(
    { address, offset, unusual }: Location,
    type: ValueType,
    skip: number,
    bytes: number,
    signed: boolean,
  ): Value {
    // Where the load does not happen, its address was not checked.
    const safe = unusual === this.values.no ? address : this.select(this.condition, address, this.values.no);
    return this.draft.memory.read(type, safe, offset + skip, bytes, signed);
  }

  private writeAt({ address, offset }: Location, skip: number, bytes: number, value: Value): void {
    const { condition } = this;
    if (condition !== this.values.no)
      this.stores.push({ kind: 'store', condition, address, offset: offset + skip, bytes, value });
  }
}
