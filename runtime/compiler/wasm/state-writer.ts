import type { ValueType } from '../../contract/operations.js';
import type { Value } from '../../contract/value.js';
import type { CarriedState, Save } from '../ir/block.js';
import type { Compilation } from '../ir/compilation.js';
import type { Node } from '../ir/region.js';
import { CARRY, CARRY_STRIDE } from '../protocol/area.js';
import { carriedBy, leftoverName, type PipelineState } from '../protocol/pipeline-state.js';
import type { Accounting } from './accounting.js';
import type { Code } from './code.js';
import { LocalBank, type ValueWriter } from './value-writer.js';

/** Writes the moves of carried values and held registers: into a region, between its nodes, and out of it. */
export class StateWriter {
  private readonly carried: LocalBank;

  constructor(
    private readonly compilation: Compilation,
    private readonly code: Code,
    private readonly values: ValueWriter,
    private readonly accounting: Accounting,
  ) {
    this.carried = new LocalBank(code);
  }

  /** The local of each value that is carried into a node. */
  localsOf({ state }: Node): number[] {
    return this.carried.forAll(carriedBy(this.compilation, state).map(({ type }) => type));
  }

  /** Sets a node's locals from the register file, and from the carry area as a region or the driver left it in `state`. */
  moveIn(state: PipelineState, next: Node): void {
    const { compilation, code, values } = this;
    this.accounting.enter(next);
    const positions = new Map(carriedBy(compilation, state).map(({ name }, position) => [name, position]));
    const present = new Set(state.leftovers.map(leftoverName));
    const locals = this.localsOf(next);
    carriedBy(compilation, next.state).forEach(({ name, type }, i) => {
      if (positions.has(name)) code.loadAt(type, CARRY + positions.get(name)! * CARRY_STRIDE);
      else if (present.has(name)) code.i32(1);
      else code.zero(type);
      code.set(locals[i]);
    });
    for (const slot of next.held) {
      values.loadRegister(slot);
      code.set(values.registerLocal(slot));
    }
  }

  /** Sets the locals of `next` at the end of `node`. All values are pushed first, as they may depend on those locals. */
  moveOn(node: Node, carried: CarriedState, next: Node): void {
    const { values } = this;
    const { known, changed } = node.block;
    if (node.smallLoop === next.smallLoop) values.saveAllBut(next.unsaved);
    else this.flush([]);
    const locals = this.localsOf(next);
    for (const { name, type } of carriedBy(this.compilation, next.state)) this.push(carried.values.get(name), type);
    for (const slot of next.held) {
      if (node.held.has(slot) && !changed.has(slot)) continue;
      const value = known.get(slot);
      if (value && values.isUsed(value)) values.push(value);
      else values.loadRegister(slot);
      locals.push(values.registerLocal(slot));
    }
    for (const local of locals.reverse()) this.code.set(local);
  }

  /** Leaves the registers and the carried values where another region or the driver finds them. */
  moveOut({ state, values }: CarriedState, deferred: readonly Save[] = []): void {
    this.flush(deferred);
    carriedBy(this.compilation, state).forEach(({ name, type }, position) => {
      this.code.storeAt(type, CARRY + position * CARRY_STRIDE, () => this.push(values.get(name), type));
    });
  }

  /** Makes the deferred saves, and stores what a small loop keeps in locals alone. */
  private flush(deferred: readonly Save[]): void {
    this.values.saveAll(deferred);
    this.accounting.leaveLoop();
  }

  private push(value: Value | undefined, type: ValueType): void {
    if (value) this.values.push(value);
    else this.code.zero(type);
  }
}
