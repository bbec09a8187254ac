import * as tree from '../../state/call-tree.js';
import type { Code } from './code.js';

type Push = () => Code;

/** Writes what `CallTree.call` and `CallTree.return` do. `fuel` pushes the fuel that is left at that moment. */
export class CallTreeWriter {
  private readonly top: number;
  private readonly node: number;
  private readonly known: number;

  constructor(private readonly code: Code) {
    [this.top, this.node, this.known] = [code.newLocal('i32'), code.newLocal('i32'), code.newLocal('i32')];
  }

  /** `unprepared` writes what happens in place of a call that needs `CallTree.prepareCall` first. */
  call(target: Push, fuel: Push, unprepared: () => void): void {
    const { code, top, node, known } = this;
    const done = {};
    code.block(done);
    this.findCurrent();
    target()
      .i32(tree.TARGET_HASH_FACTOR)
      .op('i32.mul')
      .i32(32 - tree.KNOWN_CALL_BITS)
      .op('i32.shr_u');
    code.i32(tree.KNOWN_CALL_BYTES).op('i32.mul').get(node).op('i32.add');
    code.i32((tree.KNOWN_CALL_BYTES << tree.KNOWN_CALL_BITS) - 1).op('i32.and');
    code.tee(known).load('i32', tree.KNOWN_CALLS).get(node).op('i32.xor');
    code.get(known).load('i32', tree.KNOWN_CALLS + 4);
    target().op('i32.xor', 'i32.or').get(top).i32(tree.STACK_FULL).op('i32.eq', 'i32.or');
    code.rarely(() => {
      unprepared();
      code.br(done);
    });
    this.charge(fuel);
    code.get(known).load('i32', tree.KNOWN_CALLS + 8);
    code.tee(node).get(node).load('i64', tree.NODE_CALLS).i64(1).op('i64.add').store('i64', tree.NODE_CALLS);
    code.get(top).get(node).store('i32', 4);
    code.storeAt('i32', tree.TOP, () => code.get(top).i32(4).op('i32.add')).end();
  }

  return(fuel: Push): void {
    const { code, top } = this;
    const done = {};
    this.findCurrent();
    this.charge(fuel);
    code.block(done).get(top).i32(tree.STACK_BOTTOM).op('i32.eq').brIf(done);
    code.storeAt('i32', tree.TOP, () => code.get(top).i32(4).op('i32.sub')).end();
  }

  private findCurrent(): void {
    this.code.loadAt('i32', tree.TOP).tee(this.top).load('i32', 0).set(this.node);
  }

  private charge(fuel: Push): void {
    const { code, node } = this;
    code.get(node).get(node).load('i64', 0).loadAt('i64', tree.SINCE);
    fuel().op('i64.sub', 'i64.add').store('i64', 0);
    code.storeAt('i64', tree.SINCE, fuel);
  }
}
