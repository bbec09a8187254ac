import type { Branch } from '../ir/block.js';
import type { CallTransfer, Continuation } from '../ir/region.js';
import * as area from '../protocol/area.js';
import { entryKey, type Entry } from '../protocol/pipeline-state.js';
import type { Code } from './code.js';
import { FUEL, KEY, RESOLVE, STACK } from './module.js';
import type { Recorder } from './recorder.js';
import { ADDRESS_MASK, writeEntryAddress } from './support.js';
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
    private readonly recorder: Recorder,
    private readonly siblings: ReadonlyMap<string, number>,
  ) {
    this.entry = code.newLocal('i32');
  }

  call(callee: Entry): void {
    const { code, recorder } = this;
    const sibling = this.siblings.get(entryKey(callee));
    code.get(STACK).key(callee.pc, recorder.indexOf(callee.state)).get(FUEL);
    if (sibling === undefined) code.relocated('callee', recorder.newCallee(callee)).callRegion();
    else code.call(sibling);
    code.set(FUEL).set(KEY);
  }

  /** `state` is the index of the branch's state, in which any but the expected callees are entered. */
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

    // Code that will be optimised notes its targets, so that the optimised code can expect them.
    if (this.siblings.size === 0) {
      values
        .push(target)
        .i32(area.ENTRY_HASH_FACTOR)
        .op('i32.mul')
        .i32(32 - area.TARGET_TABLE_BITS)
        .op('i32.shr_u');
      code.i32(4).op('i32.mul');
      values.push(target).store('i32', this.recorder.newTargetTable(jump!.from));
    }
    // Its first entry in the hash table is tried here, so that the host predicts each call site on its own.
    values.push(target).op('i64.extend_i32_u').key(0, state).op('i64.or').set(KEY);
    writeEntryAddress(values.push(target).relocated('state', state).i32(20).op('i32.shl')).tee(entry);
    code.load('i64', area.ENTRIES).get(KEY).op('i64.ne').brIf(called);
    code.get(STACK).get(KEY).get(FUEL).get(entry);
    code.load('i32', area.ENTRIES + 8).callRegion();
    code.set(FUEL).set(KEY).end();
  }

  /**
   * Runs from the key until control is back. `goOn` writes the way to the continuation for the state that it came
   * back in, and `giveUp` what happens if there is none. Control is `likelyBack` already after a call, but not
   * after a signal to the driver.
   */
  comeBack(
    { returnPc, continuations }: CallTransfer,
    likelyBack: boolean,
    goOn: (continuation: Continuation) => void,
    giveUp: () => void,
  ): void {
    const { code } = this;
    const keyIs = ({ state }: Continuation, relation: 'eq' | 'ne'): Code =>
      code.get(KEY).key(returnPc, this.recorder.indexOf(state)).op(`i64.${relation}`);
    const [likeliest, ...others] = continuations as [Continuation | undefined, ...Continuation[]];
    if (!likeliest) {
      this.resolve(returnPc);
      return giveUp();
    }
    const ifNotBack = likelyBack ? 'rarely' : 'if';
    keyIs(likeliest, 'ne')[others.length > 0 ? 'if' : ifNotBack](() => {
      if (others.length === 0) this.resolve(returnPc);
      else {
        code.get(KEY).i64(ADDRESS_MASK).op('i64.and').i64(returnPc).op('i64.ne');
        code[ifNotBack](() => this.resolve(returnPc));
      }
      for (const other of others) keyIs(other, 'eq').if(() => goOn(other));
      keyIs(likeliest, 'ne').rarely(giveUp);
    });
    goOn(likeliest);
  }

  /** Runs from the key until control reaches `returnPc`. */
  private resolve(returnPc: number): void {
    this.code.get(STACK).get(KEY).get(FUEL).i64(returnPc).callSupport(RESOLVE).set(FUEL).set(KEY);
  }
}
