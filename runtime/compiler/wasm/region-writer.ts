import type { Value } from '../../contract/value.js';
import { knownTarget, type Branch, type Save, type SideExit, type Statement } from '../ir/block.js';
import type { Compilation } from '../ir/compilation.js';
import { isLoop } from '../ir/loops.js';
import type { Item, Loop } from '../ir/plan.js';
import {
  directTarget,
  makesCall,
  type CallTransfer,
  type Continuation,
  type Node,
  type Region,
  type Transfer,
} from '../ir/region.js';
import { tested } from '../ir/values.js';
import * as area from '../protocol/area.js';
import type { LeaveRecord, WrongGuess } from '../protocol/records.js';
import { Accounting } from './accounting.js';
import { CallWriter, giveBack } from './call-writer.js';
import { Code, TYPE_BYTES } from './code.js';
import { ControlWriter } from './control-writer.js';
import { EventWriter } from './event-writer.js';
import { FUEL, KEY, REGION, STACK } from './module.js';
import type { Recorder } from './recorder.js';
import { StateWriter } from './state-writer.js';
import { SweepWriter } from './sweep-writer.js';
import { writeSwitch } from './switch.js';
import { ValueWriter } from './value-writer.js';

/** The host's stack that a region and the dispatcher under it take, besides the region's locals. */
const FRAME_BYTES = 128;

/**
 * Writes a region as one WebAssembly function. `index` is its number, and `siblings` has the functions of its module
 * that it may call directly, by `entryKey`.
 */
export function writeRegion(
  compilation: Compilation,
  recorder: Recorder,
  region: Region,
  index: number,
  siblings: ReadonlyMap<string, number>,
): Code {
  return new RegionWriter(compilation, recorder, region, index, siblings).write();
}

class RegionWriter {
  private readonly code = new Code(REGION.parameters.length);
  private readonly values: ValueWriter;
  private readonly accounting: Accounting;
  private readonly calls: CallWriter;
  private readonly events: EventWriter;
  private readonly sweeps: SweepWriter;
  private readonly control = new ControlWriter(this.code, (item) => this.writeItem(item));
  private readonly state: StateWriter;
  private node!: Node;

  constructor(
    private readonly compilation: Compilation,
    private readonly recorder: Recorder,
    private readonly region: Region,
    private readonly index: number,
    siblings: ReadonlyMap<string, number>,
  ) {
    this.values = new ValueWriter(this.code, compilation.slots);
    this.accounting = new Accounting(compilation, recorder, this.code, this.values, region, index);
    this.state = new StateWriter(compilation, this.code, this.values, this.accounting);
    this.sweeps = new SweepWriter(this.code, this.values);
    const inLine = compilation.settings.tracksCalls && recorder.region(index).optimisedWith !== undefined;
    this.events = new EventWriter(this.code, this.values, region, inLine);
    this.calls = new CallWriter(this.code, this.values, recorder, siblings);
  }

  write(): Code {
    const { code, region } = this;
    const setFrame = region.nodes.some(makesCall) ? this.checkStack() : undefined;
    this.state.moveIn(region.entry.state, region.nodes[0]);
    this.control.sequence(region.items);
    setFrame?.(code.locals.reduce((bytes, type) => bytes + TYPE_BYTES[type], FRAME_BYTES));
    return code.unreachable();
  }

  /** Unwinds if the host's stack is full. Gives the function that sets the size of the frame. */
  private checkStack(): (bytes: number) => void {
    const { code } = this;
    const setFrame = code.get(STACK).laterI32();
    code.op('i32.sub').tee(STACK).i32(0).op('i32.lt_s');
    code.rarely(() => giveBack(code.storeAt('i64', area.PASSED_KEY, () => code.get(KEY)).i64(area.UNWIND)));
    return setFrame;
  }

  private writeItem(item: Item): void {
    if (!isLoop(item)) this.writeNode(item);
    else if (item.header.smallLoop === item) this.writeSmallLoop(item);
    else this.control.loop(item);
  }

  /** The fuel is checked before the loop and at its end, so that what only an exit needs is not carried round. */
  private writeSmallLoop(loop: Loop): void {
    const { code, accounting, region } = this;
    const { header } = loop;
    const strides = region.strides.get(loop);
    const cycles = region.fuelChecks.get(header)!;
    const [again, turned] = [{}, {}];
    const check = (): void => {
      this.beginNode(header);
      this.checkFuel(cycles);
      const leave = (): void => this.exitAtEntry({ address: header.pc, flag: 'failedLoopCheck' });
      if (strides) this.sweeps.write(strides, accounting.fuelNeeded(header, cycles), leave);
    };
    accounting.beginLoop(loop);
    check();
    code.loop(again).block(turned);
    this.control.body(loop, turned);
    code.end();
    // Written this way round, a turn ends in one of the host's branches and not two.
    if (strides) code.get(FUEL).get(this.sweeps.floor);
    else code.get(FUEL).i64(accounting.fuelNeeded(header, cycles));
    code.op('i64.ge_s').mostly(() => code.br(again));
    if (strides) {
      check();
      code.br(again);
    } else {
      this.beginNode(header);
      this.exitAtEntry();
    }
    code.end().unreachable();
    accounting.endLoop();
  }

  private checkFuel(cycles: number): void {
    this.accounting.mustLeave(this.node, cycles).rarely(() => this.exitAtEntry());
  }

  private exitAtEntry(wrong?: WrongGuess): void {
    this.values.aside(() => giveBack(this.exit(this.node.block.entry, [], wrong)));
  }

  private beginNode(node: Node): void {
    this.node = node;
    this.values.beginBlock(node, this.state.localsOf(node));
  }

  private writeNode(node: Node): void {
    const { code } = this;
    const { block, transfers } = node;
    const cycles = this.region.fuelChecks.get(node);
    this.beginNode(node);
    if (cycles !== undefined && !node.smallLoop) this.checkFuel(cycles);
    for (const statement of block.statements) this.writeStatement(statement);

    if (block.stop) {
      this.exit(block.stop);
      if (transfers[0].kind === 'jump') return giveBack(code);
      code.set(KEY);
      return this.comeBack(transfers[0], false);
    }
    block.branches.forEach((branch, i) => {
      const transfer = transfers[i];
      const leaves = transfer.kind === 'jump' && transfer.cases.size === 0 && knownTarget(branch) !== undefined;
      this.when(branch.condition, () => this.writeBranch(branch, transfer), leaves);
    });
  }

  private when(condition: Value, write: () => void, rare = false): void {
    if (condition.constant !== undefined) write();
    else this.values.push(tested(condition))[rare ? 'rarely' : 'if'](() => this.values.aside(write));
  }

  private writeStatement(statement: Statement): void {
    const { values, accounting, node } = this;
    switch (statement.kind) {
      case 'define':
        return values.define(statement.value);
      case 'clock':
        return values.defineAs(statement.value, () => accounting.pushClock(node));
      case 'save':
        return values.save(statement);
      case 'choice':
        return accounting.choose(node, statement.condition);
      case 'stall': {
        const { site, cause, cycles, seldom } = statement;
        const count = (): void => accounting.stall(node, site, cause, () => values.push(cycles));
        return seldom ? this.when(cycles, count) : count();
      }
      case 'cache':
        return this.when(statement.condition, () => accounting.cache(node, statement));
      case 'store':
        return this.when(statement.condition, () => {
          values.push(statement.address);
          values.push(statement.value).store(statement.value.type, statement.offset, statement.bytes);
        });
      case 'exit':
        values.rarelyIf(statement.condition, true, () => {
          const { exit, unless, unsaved, access } = statement;
          const wrong = access ? { address: access.pc, flag: 'leftWindow' as const } : statement.wrong;
          if (unless) this.when(unless.condition, () => giveBack(this.exit(unless.exit, unsaved, wrong)));
          giveBack(this.exit(exit, unsaved, wrong));
        });
    }
  }

  /** Pushes the signal for a side exit. */
  private exit(exit: SideExit, deferred: readonly Save[] = [], wrong?: WrongGuess): Code {
    this.state.moveOut(exit, deferred);
    this.events.exit(this.node);
    return this.code.halves(this.recorder.newExit(this.accounting.blockOf(this.node), exit, wrong), area.EXIT);
  }

  private writeBranch(branch: Branch, transfer: Transfer): void {
    const { code, values } = this;
    const known = knownTarget(branch);
    const next = directTarget(branch, transfer);
    this.accounting.pass(branch);
    this.events.pass(this.node, branch, transfer);
    if (next) return this.moveAndGo(branch, next);
    if (transfer.kind === 'jump' && transfer.cases.size > 0) {
      values.define(branch.target);
      const write = (pc: number): void => {
        this.events.dispatch(branch, transfer, pc);
        this.accounting.enter(transfer.cases.get(pc)!);
        values.aside(() => this.moveAndGo(branch, transfer.cases.get(pc)!));
      };
      writeSwitch(code, [...transfer.cases.keys()], () => values.push(branch.target), write);
    }

    this.state.moveOut(branch);
    const state = this.recorder.indexOf(
      known === undefined ? branch.state : this.compilation.entryAt(known, branch.state).state,
    );
    const pushKey = (): Code =>
      known === undefined
        ? values.push(branch.target).op('i64.extend_i32_u').key(0, state).op('i64.or')
        : code.key(known, state);
    if (transfer.kind === 'jump') {
      this.events.dispatch(branch, transfer);
      const jump = known === undefined ? branch.jump!.from : undefined;
      return this.leave(transfer.grows, pushKey, {
        jump,
        landing: branch.jump && this.node.block.steps.at(-1)!.address,
      });
    }
    if (known === undefined) this.calls.callComputed(branch, transfer.callees, state);
    else this.calls.call(transfer.callees[0]);
    this.comeBack(transfer, true);
  }

  private leave(grows: boolean, pushKey: () => void, how: Omit<LeaveRecord, 'region'>): void {
    const { code } = this;
    if (grows)
      code
        .storeAt('i64', area.PASSED_KEY, pushKey)
        .halves(this.recorder.newLeave({ region: this.index, ...how }), area.LEAVE);
    else pushKey();
    giveBack(code);
  }

  /** After a call or a signal: goes on in this region once control is back, or else leaves it. */
  private comeBack(call: CallTransfer, likelyBack: boolean): void {
    const { code } = this;
    const goOn = ({ state, node }: Continuation): void => {
      this.state.moveIn(state, node);
      this.control.goTo(node);
    };
    this.calls.comeBack(call, likelyBack, goOn, () => {
      if (call.grows) {
        code.get(KEY).i64(area.UNWIND).op('i64.eq');
        code.if(() => giveBack(code.get(KEY)));
      }
      this.leave(call.grows, () => code.get(KEY), { returned: true });
    });
  }

  private moveAndGo(branch: Branch, next: Node): void {
    this.state.moveOn(this.node, branch, next);
    this.control.goTo(next);
  }
}
