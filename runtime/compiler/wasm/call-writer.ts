import * as area from '../protocol/area.js';
import { entryNumber, type Catalogue } from '../protocol/records.js';
import type { Branch } from '../ir/block.js';
import type { Entry } from '../translate/grow-region.js';
import type { Code } from './code.js';
import { FUEL, KEY, RESOLVE, STACK } from './module.js';
import { writeEntryAddress } from './support.js';
import { writeSwitch } from './switch.js';
import type { ValueWriter } from './value-writer.js';

/** Returns from a region, with the key that is on the stack. */
export function giveBack(code: Code): void {
  code.get(FUEL).return();
}

/** Writes a region's calls of others. Each leaves the key that came back, and the fuel, in their locals. */
export class CallWriter {
  private readonly entry: number;

  /** Only an optimised region has `siblings`. */
  constructor(
    private readonly code: Code,
    private readonly values: ValueWriter,
    private readonly catalogue: Catalogue,
    private readonly siblings: ReadonlyMap<number, number>,
  ) {
    this.entry = code.newLocal('i32');
  }

  call({ pc, state }: Entry): void {
    const { code, catalogue } = this;
    const number = catalogue.numberOf(state);
    const sibling = this.siblings.get(entryNumber(pc, number));
    code.get(STACK).halves(pc, number).get(FUEL);
    if (sibling === undefined) code.i32(catalogue.placeOf(pc, number)).callRegion();
    else code.call(sibling);
    code.set(FUEL).set(KEY);
  }

  /** `state` is the number of the branch's state, in which any but the expected callees are entered. */
  callComputed({ target, jump }: Branch, expected: readonly Entry[], state: number): void {
    const { code, values, entry } = this;
    const called = {};
    values.define(target);
    code.block(called);
    const callExpected = (address: number): void => {
      this.call(expected.find(({ pc }) => pc === address)!);
      code.br(called);
    };
    writeSwitch(
      code,
      expected.map(({ pc }) => pc),
      () => values.push(target),
      callExpected,
    );

    if (this.siblings.size === 0) {
      values
        .push(target)
        .i32(area.ENTRY_HASH_FACTOR)
        .op('i32.mul')
        .i32(32 - area.TARGET_TABLE_BITS)
        .op('i32.shr_u');
      code.i32(4).op('i32.mul');
      values.push(target).store('i32', this.catalogue.newTargetTable(jump!.from.address));
    }
    // Its first entry in the hash table is tried here, so that the host predicts each call site on its own.
    values.push(target).op('i64.extend_i32_u').halves(0, state).op('i64.or').set(KEY);
    writeEntryAddress(values.push(target).i32(state << 20)).tee(entry);
    code.load('i64', area.ENTRIES).get(KEY).op('i64.ne').brIf(called);
    code.get(STACK).get(KEY).get(FUEL).get(entry);
    code.load('i32', area.ENTRIES + 8).callRegion();
    code.set(FUEL).set(KEY).end();
  }

  /** Runs from the key until control reaches `returnPc`. */
  resolve(returnPc: number): void {
    this.code.get(STACK).get(KEY).get(FUEL).i64(returnPc).callSupport(RESOLVE).set(FUEL).set(KEY);
  }
}
