import type { Strides, Sweep } from '../ir/plan.js';
import type { Code } from './code.js';
import { FUEL } from './module.js';
import type { ValueWriter } from './value-writer.js';

/** Writes the check before a loop that stands for those of its next turns. */
export class SweepWriter {
  /** An i64 local: with less fuel than this, a turn may not start. */
  readonly floor: number;
  private readonly room: number;
  private readonly turns: number;

  constructor(
    private readonly code: Code,
    private readonly values: ValueWriter,
  ) {
    this.floor = code.newLocal('i64');
    this.room = code.newLocal('i32');
    this.turns = code.newLocal('i32');
  }

  /** `leave` writes what happens if even the first turn is not safe. The floor is never below `leastFuel`. */
  write({ sweeps, leastCycles }: Strides, leastFuel: number, leave: () => void): void {
    const { code, room, turns, floor } = this;
    const [failed, passed] = [{}, {}];
    code.block(passed).block(failed);
    let first = true;
    for (const sweep of sweeps) {
      const last = sweep.window.end - sweep.window.start - sweep.spread - 1;
      this.pushPlace(sweep)
        .tee(room)
        .i32(last)
        .op('i32.gt_u')
        .rarely(() => code.br(failed));
      if (sweep.stride === 0) continue;
      if (sweep.stride > 0) code.i32(last).get(room).op('i32.sub');
      else code.get(room);
      code.i32(Math.ceil(Math.log2(Math.abs(sweep.stride)))).op('i32.shr_u');
      if (!first) code.tee(room).get(turns).get(room).get(turns).op('i32.lt_u').select();
      code.set(turns);
      first = false;
    }
    if (!first) {
      code.get(FUEL).get(turns).op('i64.extend_i32_u').i64(leastCycles).op('i64.mul', 'i64.sub').tee(floor);
      code.i64(leastFuel).get(floor).i64(leastFuel).op('i64.gt_s').select();
    } else code.i64(leastFuel);
    code.set(floor).br(passed).end();
    leave();
    code.end();
  }

  /** Pushes how far into its window a sweep is now. */
  private pushPlace({ terms, offset, window }: Sweep): Code {
    const { code } = this;
    code.i32(offset - window.start);
    for (const [slot, factor] of terms) this.values.pushAtEntry(slot).i32(factor).op('i32.mul', 'i32.add');
    return code;
  }
}
