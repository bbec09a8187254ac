import * as tree from '../../state/call-tree.js';
import type { Code } from './code.js';

export type Push = () => Code;
/** The address that is called, or what pushes it. */
export type CallTarget = number | Push;

/**
 * Writes what `CallTree.call` and `CallTree.return` do. `fuel` pushes the fuel that is left at that moment, and
 * `unprepared` writes what happens in place of a call that needs `CallTree.prepareCall` first.
 */
export class CallTreeWriter {
  private readonly top: number;
  private readonly edge: number;

  constructor(private readonly code: Code) {
    [this.top, this.edge] = [code.newLocal('i32'), code.newLocal('i32')];
  }

  call(target: CallTarget, fuel: Push, unprepared: () => void): void {
    const { code, top, edge } = this;
    this.countCall(target, fuel, unprepared, () => {
      code.get(top).get(edge).store('i32', 4);
      code.storeAt('i32', tree.TOP, () => code.get(top).i32(4).op('i32.add'));
    });
  }

  /** A call and its return at once, which leave the stack as it is. `cycles` pushes the time between them. */
  visit(target: number, cycles: Push, unprepared: () => void): void {
    this.countCall(target, cycles, unprepared);
  }

  return(fuel: Push): void {
    const { code, top } = this;
    this.findCurrent().set(this.edge);
    this.count(tree.EDGE_CYCLES, 'sub', fuel);
    code.get(top).i32(tree.STACK_BOTTOM).op('i32.ne');
    code.mostly(() => code.storeAt('i32', tree.TOP, () => code.get(top).i32(4).op('i32.sub')));
  }

  private countCall(target: CallTarget, cycles: Push, unprepared: () => void, open?: () => void): void {
    const { code, top, edge } = this;
    const [done, failed] = [{}, {}];
    const fail = (): Code => code.br(failed);
    const isKnown = typeof target === 'number';
    const offset = isKnown ? tree.knownOffset(target) : 0;
    code.block(done).block(failed);
    this.findCurrent();
    if (!isKnown) {
      target().i32(tree.TARGET_HASH_FACTOR).op('i32.mul');
      code.i32(32 - tree.TARGET_HASH_BITS).op('i32.shr_u');
      code.i32(tree.EDGE_BYTES).op('i32.mul', 'i32.add');
    }
    code.tee(edge).load('i32', offset + tree.KNOWN_TARGET);
    (isKnown ? code.i32(target) : target()).op('i32.ne').rarely(fail);
    code.get(top).i32(tree.STACK_FULL).op('i32.eq').rarely(fail);
    code.get(edge).load('i32', offset + tree.KNOWN_EDGE);
    code.set(edge);
    // An empty entry looks like one for address 0.
    if (!isKnown || target === 0) code.get(edge).op('i32.eqz').rarely(fail);
    this.count(tree.EDGE_CYCLES, 'add', cycles);
    this.count(tree.EDGE_CALLS, 'add', () => code.i64(1));
    open?.();
    code.br(done).end();
    unprepared();
    code.end();
  }

  /** Pushes the edge on top of the stack. */
  private findCurrent(): Code {
    return this.code.loadAt('i32', tree.TOP).tee(this.top).load('i32', 0);
  }

  private count(field: number, operation: 'add' | 'sub', amount: Push): void {
    this.code.get(this.edge).get(this.edge).load('i64', field);
    amount().op(`i64.${operation}`).store('i64', field);
  }
}
