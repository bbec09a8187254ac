import type { DecodedInstruction } from '../../contract/machine.js';
import type { Decision } from './branch-idioms.js';
import type { Draft, Program } from './draft.js';
import { NEARBY, type Cursor, type Idioms, type Linkage } from './idioms.js';
import { FIRST_LINE, labelName } from './instruction-pool.js';
import { castLoop, type LoopCast } from './loop-cast.js';
import { isPure, type Effects } from './untimed-cpu.js';

const TRIES = 60;
/** An instruction that may wait for longer would use up the program's cycles. */
const LONGEST_WAIT = 64;

/** Where a cursor is when the loop starts, and the addresses that it leads to in the first round. */
interface Walk extends Cursor {
  readonly start: number;
  readonly addresses: number[];
}

/**
 * Writes a program round one loop that runs until it has been optimised. The loop holds what the compiler's passes
 * look for: accesses that move by a stride, short branches, inner loops with two entries, and calls.
 */
export class LoopWriter {
  private lines: string[][] = [];
  private readonly subroutines: string[][] = [];
  private readonly cast: LoopCast;
  private readonly walks: readonly Walk[];
  /** Groups of registers that may differ from round to round, so that no address may depend on them. */
  private readonly changing: Set<number>;
  private recent: number[] = [];
  private lastAccess: number | undefined;
  /** Whether to write only what `isSimple`, which is what a branch's ways must be to become selects. */
  private keepsSimple = false;
  private readonly accesses: readonly number[];
  private readonly accessShare: number;
  private readonly parallelShare: number;
  /** Where every address is valid, only an access of several units can run off the end, and so needs a check. */
  private readonly prefersWide: boolean;

  constructor(
    private readonly draft: Draft,
    private readonly idioms: Idioms,
  ) {
    const { pool, random, cpu } = draft;
    this.cast = castLoop(draft, idioms);
    this.changing = new Set(this.cast.written);
    this.walks = this.cast.cursors.map((cursor) => {
      const pointer = pool.scratch.pointer(random);
      const start = pointer - (pointer % pool.scratch.alignment);
      cpu.preset(cursor.register, BigInt(start));
      return { ...cursor, start, addresses: [] };
    });
    this.accesses = [...idioms.accesses];
    this.accessShare = this.walks.length > 0 ? random.pick([0.1, 0.3, 0.6]) : 0;
    this.prefersWide = random.chance(0.5);
    this.parallelShare = pool.machine.assembly.bundles ? random.pick([0, 0.2, 0.5]) : 0;
  }

  write(): Program {
    const { draft, lines } = this;
    const { random } = draft;
    const { counter } = this.cast;
    draft.presetOthers();
    const label = draft.newLabel();
    if ('opener' in counter) {
      lines.push([draft.pool.textTo(counter.opener, label)]);
      this.writeBody();
      this.writeBundles(1);
      this.place(label);
    } else {
      this.place(label);
      this.writeBody();
      this.writeDecision(counter, label);
    }
    for (const walk of this.walks) this.aim(walk);
    // The passes want to have seen several rounds, and a line takes about a cycle.
    const optimiseAfter = (lines.length + this.subroutines.length) * random.between(7, 16);
    this.writeBundles(random.between(1, 2));
    for (const held of draft.held) this.place(held);
    return { ...draft.finish(lines, this.subroutines), optimiseAfter };
  }

  private writeBody(): void {
    const { random } = this.draft;
    const { toggles, linkage } = this.cast;
    const parts = [(): void => this.writeBundles(random.between(1, 4))];
    for (const walk of this.walks) {
      parts.push(() => this.writeAccesses(walk));
      if (random.chance(0.8)) parts.push(() => this.writeAlone(walk.advance));
    }
    if (toggles.length === 2 && random.chance(0.6)) parts.push(() => this.writeTwoEntryLoop(toggles[0], toggles[1]));
    else for (const toggle of toggles) parts.push(() => this.writeShortBranch(toggle));
    if (linkage) parts.push(() => this.writeCall(linkage));
    while (parts.length > 0) parts.splice(random.below(parts.length), 1)[0]();
  }

  /** An `if`, with or without an `else`. */
  private writeShortBranch(toggle: Decision): void {
    const { draft } = this;
    const { random } = draft;
    const { gotos } = this.idioms;
    let label = draft.newLabel();
    this.keepsSimple = random.chance(0.6);
    this.writeDecision(toggle, label);
    this.writeBundles(random.between(1, 2));
    if (gotos.length > 0 && random.chance(0.3)) {
      const join = draft.newLabel();
      this.writeJump(random.pick(gotos), join);
      this.place(label);
      this.writeBundles(random.between(1, 2));
      label = join;
    }
    this.place(label);
    this.keepsSimple = false;
  }

  private writeTwoEntryLoop(entering: Decision, repeating: Decision): void {
    const { draft } = this;
    const [top, middle] = [draft.newLabel(), draft.newLabel()];
    this.writeDecision(entering, middle);
    for (const label of [top, middle]) {
      this.place(label);
      this.writeBundles(draft.random.between(1, 2));
    }
    this.writeDecision(repeating, top);
  }

  private writeCall({ call, back, link }: Linkage): void {
    const { draft, lines } = this;
    const callee = draft.newLabel();
    this.writeJump(call, callee);
    if (link !== undefined) {
      const after = draft.newLabel();
      draft.preset(link, BigInt(after), labelName(after));
      this.place(after);
    }
    this.lines = this.subroutines;
    this.place(callee);
    this.writeBundles(draft.random.below(4));
    this.writeJump(back);
    this.lines = lines;
  }

  private writeDecision({ updates, branch }: Decision, label: number): void {
    for (const update of updates) this.writeAlone(update);
    this.writeJump(branch, label);
  }

  private writeJump(jump: DecodedInstruction, label?: number): void {
    const { pool } = this.draft;
    this.lines.push([label === undefined ? pool.textOf(jump) : pool.textTo(jump, label)]);
    this.writeBundles(pool.slotsOf(jump));
  }

  private writeAlone(instruction: DecodedInstruction): void {
    this.accept(this.draft.cpu.attempt(instruction, FIRST_LINE));
    this.lines.push([this.draft.pool.textOf(instruction)]);
  }

  /** Neighbouring accesses, which may move the cursor themselves. */
  private writeAccesses(walk: Walk): void {
    const { pool, random } = this.draft;
    for (let count = random.between(1, 4); count > 0; count--) {
      const access = this.findAccess(walk, [], true);
      if (access) this.lines.push([pool.textOf(access)]);
      if (random.chance(0.3)) this.writeBundles(1);
    }
  }

  private writeBundles(count: number): void {
    const { pool, random } = this.draft;
    for (let i = 0; i < count; i++) {
      const bundle: DecodedInstruction[] = [];
      do {
        const access =
          random.chance(this.keepsSimple ? this.accessShare / 3 : this.accessShare) &&
          this.findAccess(random.pick(this.walks), bundle, false);
        const found = access || (this.findArithmetic(bundle, this.keepsSimple) ?? this.findArithmetic(bundle, false));
        if (!found) break;
        bundle.push(found);
      } while (random.chance(this.parallelShare));
      // A delay slot needs something.
      if (bundle.length === 0) bundle.push(pool.draw(pool.plainest, random, []));
      this.lines.push(bundle.map((instruction) => pool.textOf(instruction)));
    }
  }

  private findArithmetic(bundle: readonly DecodedInstruction[], simple: boolean): DecodedInstruction | undefined {
    const { pool, random, cpu } = this.draft;
    for (let tries = 0; tries < TRIES; tries++) {
      const opcode = pool.pickPlain(random);
      const { special, mostStallCycles } = pool.machine.instructions[opcode];
      if (special || mostStallCycles > LONGEST_WAIT || this.idioms.accesses.has(opcode)) continue;
      if (pool.labelsOf(opcode).length > 0) continue;
      const instruction = pool.draw(opcode, random, this.recent);
      const effects = cpu.attempt(instruction, FIRST_LINE);
      if (
        isPure(effects) &&
        (!simple || this.isSimple(instruction, effects)) &&
        this.fits(instruction, effects.writes, bundle)
      ) {
        this.accept(effects);
        return instruction;
      }
      cpu.undo();
    }
    return undefined;
  }

  /** It leaves nothing in flight, and writes only registers that no other overlaps. */
  private isSimple({ opcode }: DecodedInstruction, { writes }: Effects): boolean {
    const { pool, cpu } = this.draft;
    const { groupOf } = cpu.registers.layout;
    const isAlone = (register: number): boolean =>
      groupOf.indexOf(groupOf[register]) === groupOf.lastIndexOf(groupOf[register]);
    const { spec, instructions } = pool.machine;
    const isBrief = instructions[opcode].temporaries.every(({ firstStage, lastStage }) => lastStage <= firstStage);
    return (isBrief || spec.pipeline.kind !== 'exposed') && writes.length > 0 && writes.every(isAlone);
  }

  private findAccess(walk: Walk, bundle: DecodedInstruction[], mayMove: boolean): DecodedInstruction | undefined {
    const { draft } = this;
    const { pool, random, cpu } = draft;
    const { register } = walk;
    const pointer = cpu.numberIn(register);
    const isNear = (address: number): boolean => Math.abs(address - pointer) <= NEARBY;
    for (let tries = 0; tries < TRIES; tries++) {
      // Accesses of one kind are the likeliest to share a check.
      const opcode = this.lastAccess !== undefined && random.chance(0.4) ? this.lastAccess : random.pick(this.accesses);
      const drawn = pool.draw(opcode, random, [register, register, ...this.recent.slice(0, 1)]);
      // Only the check of an access that is always made can stand for others.
      const access = random.chance(0.7) ? pool.withoutPrefix(drawn) : drawn;
      const effects = cpu.attempt(access, FIRST_LINE);
      const { addresses, stops, reads, writes } = effects;
      const moved = cpu.numberIn(register);
      const movesWell = mayMove && isNear(moved) && moved % pool.scratch.alignment === 0;
      const others = writes.filter((it) => it !== register || !movesWell);
      const isSound = !stops && addresses.length > 0 && addresses.every(isNear) && reads.includes(register);
      const suits = isSound && (effects.isWide || !this.prefersWide) && this.fits(access, others, bundle);
      cpu.undo();
      if (!suits) continue;
      const indexes = reads.filter((read) => read !== register && this.steers(read, access, register));
      const groups = indexes.map((index) => draft.groupOf(index));
      if (groups.some((group) => this.changing.has(group) || writes.some((it) => draft.groupOf(it) === group)))
        continue;
      for (const group of groups) draft.pinned.add(group);
      walk.addresses.push(...addresses);
      this.lastAccess = opcode;
      this.accept(cpu.attempt(access, FIRST_LINE));
      return access;
    }
    return undefined;
  }

  /** Whether a register has a say in where an access goes, or in where it leaves its cursor. */
  private steers(register: number, access: DecodedInstruction, cursor: number): boolean {
    const { cpu } = this.draft;
    const { bits, type } = cpu.registers.specs[register];
    if (!cpu.isVariable(register) || type === 'vector' || bits === 1) return false;
    const own = cpu.registers.toBits(register, cpu.registers.get(register));
    const [changed, usual] = [own ^ 4n, own].map((value) => {
      cpu.preset(register, value);
      const outcome = [...cpu.attempt(access, FIRST_LINE).addresses, cpu.numberIn(cursor)].join();
      cpu.undo();
      return outcome;
    });
    return changed !== usual;
  }

  /** Compiled code is discarded when a steady register changes, so none is written. */
  private fits(instruction: DecodedInstruction, writes: number[], bundle: readonly DecodedInstruction[]): boolean {
    const { draft } = this;
    if (!writes.every((register) => draft.cpu.isVariable(register) && draft.mayChange(register))) return false;
    return bundle.length === 0 || draft.pool.canBundle([...bundle, instruction]);
  }

  private accept({ writes }: Effects): void {
    const { draft } = this;
    draft.cpu.keep();
    for (const register of writes) this.changing.add(draft.groupOf(register));
    this.recent = [...writes.filter((it) => draft.mayChange(it)), ...this.recent].slice(0, 3);
  }

  /** Gives a cursor its starting value. A check matters only if it fails, so many leave the data in a late round. */
  private aim({ register, start, addresses }: Walk): void {
    const { draft } = this;
    const { random, cpu } = draft;
    const { scratch } = draft.pool;
    const { rounds } = this.cast.counter;
    const stride = cpu.numberIn(register) - start;
    let first = start;
    if (stride !== 0 && addresses.length > 0 && random.chance(0.7)) {
      // The leading access lands just outside. Where units need no alignment, it straddles the end instead.
      const overshoot = scratch.alignment > 1 ? scratch.alignment : 0;
      const edge = scratch.start + (stride > 0 ? scratch.size + overshoot : 0) - 1;
      const leading = stride > 0 ? Math.max(...addresses) : Math.min(...addresses);
      first += edge - leading - stride * random.between(Math.floor(0.7 * rounds), rounds - 1);
      first -= first % scratch.alignment;
    }
    draft.preset(register, BigInt.asUintN(cpu.registers.specs[register].bits, BigInt(first)));
  }

  private place(label: number): void {
    this.lines.push([`${labelName(label)}:`]);
  }
}
