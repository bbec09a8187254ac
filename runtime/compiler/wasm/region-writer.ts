import * as area from '../protocol/area.js';
import type { Catalogue, LeaveRecord, WrongGuess } from '../protocol/records.js';
import type { ValueType } from '../../contract/operations.js';
import type { Value } from '../../contract/value.js';
import { tested } from '../ir/values.js';
import { carriedBy, leftoverName, settle, type PipelineState } from '../protocol/pipeline-state.js';
import {
  knownTarget,
  type Block,
  type Branch,
  type Save,
  type SideExit,
  type CarriedState,
  type Statement,
  type Compilation,
} from '../ir/block.js';
import { directTarget } from '../passes/place-counters.js';
import { planRegion, type NodePlan, type RegionPlan } from '../passes/passes.js';
import type { Continuation, Node, Region, Transfer } from '../translate/grow-region.js';
import type { Strides } from '../passes/hoist-checks.js';
import { isLoop, type Item, type Loop } from '../ir/loops.js';
import { Accounting } from './accounting.js';
import { CallWriter, giveBack } from './call-writer.js';
import { Code, TYPE_BYTES } from './code.js';
import { FUEL, KEY, REGION, STACK } from './module.js';
import { ADDRESS_MASK } from './support.js';
import { SweepWriter } from './sweep-writer.js';
import { writeSwitch } from './switch.js';
import { LocalBank, ValueWriter } from './value-writer.js';

/** The host's stack that a region and the dispatcher under it take, besides the region's locals. */
const FRAME_BYTES = 128;

/**
 * Writes a region as one WebAssembly function. `index` is its number, and `siblings` has the functions of its module
 * that it may call directly, by `entryNumber`.
 */
export function writeRegion(
  compilation: Compilation,
  catalogue: Catalogue,
  region: Region,
  index: number,
  siblings: ReadonlyMap<number, number>,
): Code {
  return new RegionWriter(compilation, catalogue, region, index, siblings).write();
}

class RegionWriter {
  private readonly code = new Code(REGION.parameters.length);
  private readonly plan: RegionPlan;
  private readonly values: ValueWriter;
  private readonly accounting: Accounting;
  private readonly calls: CallWriter;
  private readonly sweeps: SweepWriter;
  private readonly carried = new LocalBank(this.code);
  /** Says which entry of a loop is meant: 0 for its header. */
  private readonly wanted = this.code.newLocal('i32');
  /** The open labels from which each node can be reached, innermost last. */
  private readonly ways = new Map<Node, { readonly label: unknown; readonly loop?: Loop }[]>();
  private node!: Node;

  constructor(
    private readonly compilation: Compilation,
    private readonly catalogue: Catalogue,
    private readonly region: Region,
    private readonly index: number,
    siblings: ReadonlyMap<number, number>,
  ) {
    this.plan = planRegion(compilation, region, siblings.size > 0);
    this.values = new ValueWriter(this.code, compilation.slots);
    this.accounting = new Accounting(
      compilation.core,
      catalogue,
      this.code,
      this.values,
      index,
      region.nodes,
      this.plan,
    );
    this.sweeps = new SweepWriter(this.code, this.values);
    this.calls = new CallWriter(this.code, this.values, catalogue, siblings);
  }

  write(): Code {
    const { code, region } = this;
    const calls = region.nodes.some(({ transfers }) => transfers.some(({ kind }) => kind === 'call'));
    const setFrame = calls ? this.checkStack() : undefined;
    this.moveFromCarry(region.entry.state, region.nodes[0]);
    this.sequence(this.plan.items);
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

  /** Each item ends in a branch, and starts at the end of a block that all those before it lie in. */
  private sequence(items: readonly Item[], start?: () => void): void {
    const entriesOf = (item: Item): readonly Node[] => (isLoop(item) ? item.entries : [item]);
    const labelled = start ? items : items.slice(1);
    for (const item of labelled.toReversed()) {
      this.code.block(item);
      for (const node of entriesOf(item)) this.openWay(node, item, isLoop(item) ? item : undefined);
    }
    start?.();
    for (const item of items) {
      if (start || item !== items[0]) {
        this.code.end();
        for (const node of entriesOf(item)) this.ways.get(node)!.pop();
      }
      if (isLoop(item)) this.writeLoop(item);
      else this.writeNode(item);
    }
  }

  private openWay(node: Node, label: unknown, loop: Loop | undefined): void {
    if (!this.ways.has(node)) this.ways.set(node, []);
    this.ways.get(node)!.push({ label, loop });
  }

  private writeLoop(loop: Loop): void {
    if (this.plan.strides.has(loop)) return this.writeSmallLoop(loop, this.plan.strides.get(loop));
    const { code } = this;
    const { header, entries, body } = loop;
    const label = {};
    code.loop(label);
    this.openWay(header, label, loop);
    const dispatch = (): void => {
      code.get(this.wanted).op('i32.eqz').brIf(header);
      entries.slice(1).forEach((node, i) =>
        code
          .get(this.wanted)
          .i32(i + 1)
          .op('i32.eq')
          .if(() => this.goTo(node)),
      );
      code.unreachable();
    };
    this.sequence(body, entries.length > 1 ? dispatch : undefined);
    this.ways.get(header)!.pop();
    code.end().unreachable();
  }

  /** The fuel is checked before the loop and at its end, so that what only an exit needs is not carried round. */
  private writeSmallLoop(loop: Loop, strides: Strides | undefined): void {
    const { code, accounting } = this;
    const { header, body } = loop;
    const [again, turned] = [{}, {}];
    const check = (): void => {
      const { reach } = this.beginNode(header);
      this.checkFuel(header, reach);
      const leave = (): void => this.exitAtEntry({ address: header.pc, guess: 'sweepsAstray' });
      if (strides) this.sweeps.write(strides, accounting.fuelNeeded(header, reach), leave);
    };
    accounting.enterLoop(header);
    check();
    code.loop(again).block(turned);
    this.openWay(header, turned, loop);
    this.sequence(body);
    this.ways.get(header)!.pop();
    code.end();
    if (strides) code.get(FUEL).get(this.sweeps.floor).op('i64.lt_s').rarely(check);
    else check();
    code.br(again).end().unreachable();
  }

  private checkFuel(node: Node, reach: number): void {
    this.accounting.mustLeave(node, reach).rarely(() => this.exitAtEntry());
  }

  private exitAtEntry(wrong?: WrongGuess): void {
    this.values.aside(() => giveBack(this.exit(this.node.block.entry, [], wrong)));
  }

  private beginNode(node: Node): NodePlan {
    const plan = this.plan.nodes.get(node)!;
    this.node = node;
    this.values.beginBlock(plan, this.carriedLocals(node.state));
    return plan;
  }

  private goTo(node: Node): void {
    const { label, loop } = this.ways.get(node)!.at(-1)!;
    if (loop && loop.entries.length > 1) this.code.i32(loop.entries.indexOf(node)).set(this.wanted);
    this.code.br(label);
  }

  private writeNode(node: Node): void {
    const { code } = this;
    const { block, transfers } = node;
    const plan = this.beginNode(node);
    if (plan.checksFuel && !plan.loop) this.checkFuel(node, plan.reach);
    for (const statement of block.statements) this.writeStatement(statement);

    if (block.stop) {
      this.exit(block.stop);
      if (transfers[0].kind === 'jump') return giveBack(code);
      code.set(KEY);
      return this.comeBack(transfers[0], 'if');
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
      case 'save':
        return values.save(statement);
      case 'choice':
        return accounting.choose(node, statement.condition);
      case 'stall':
        return accounting.stall(node, statement.site, statement.cause, () => values.push(statement.cycles));
      case 'cache':
        return this.when(statement.condition, () => accounting.cache(node, statement));
      case 'store':
        return this.when(statement.condition, () => {
          values.push(statement.address);
          values.push(statement.value).store(statement.value.type, statement.offset, statement.bytes);
        });
      case 'exit':
        values.rarelyIf(statement.condition, true, () => {
          const { exit, unless, unsaved, stray } = statement;
          const wrong = stray === undefined ? undefined : { address: stray, guess: 'strays' as const };
          if (unless) this.when(unless.condition, () => giveBack(this.exit(unless.exit, unsaved, wrong)));
          giveBack(this.exit(exit, unsaved, wrong));
        });
    }
  }

  /** Pushes the signal for a side exit. */
  private exit(exit: SideExit, putOff: readonly Save[] = [], wrong?: WrongGuess): Code {
    this.handOver(exit, putOff);
    return this.code.halves(this.catalogue.newExit(this.accounting.blockOf(this.node), exit, wrong), area.EXIT);
  }

  /** Leaves the registers and the carried values where another region or the driver finds them. */
  private handOver({ state, values }: CarriedState, putOff: readonly Save[] = []): void {
    this.leaveLoop(putOff);
    carriedBy(this.compilation.core, state).forEach(({ name, type }, position) => {
      this.code.storeAt(type, area.CARRY + position * area.CARRY_STRIDE, () => this.pushOrZero(values.get(name), type));
    });
  }

  /** Stores what a small loop keeps in locals alone. */
  private leaveLoop(putOff: readonly Save[]): void {
    this.values.saveAll(putOff);
    this.accounting.leaveLoop(this.node);
  }

  private pushOrZero(value: Value | undefined, type: ValueType): void {
    if (value) this.values.push(value);
    else this.values.push(this.region.nodes[0].block.values.zero(type));
  }

  private writeBranch(branch: Branch, transfer: Transfer): void {
    const { code, values } = this;
    const known = knownTarget(branch);
    const next = directTarget(branch, transfer);
    this.accounting.pass(branch);
    if (next) return this.moveAndGo(branch, next);
    if (transfer.kind === 'jump' && transfer.cases.size > 0) {
      values.define(branch.target);
      const write = (pc: number): void => {
        this.accounting.enter(transfer.cases.get(pc)!);
        values.aside(() => this.moveAndGo(branch, transfer.cases.get(pc)!));
      };
      writeSwitch(code, [...transfer.cases.keys()], () => values.push(branch.target), write);
    }

    this.handOver(branch);
    const { compilation, catalogue } = this;
    const state =
      known === undefined
        ? branch.state
        : settle(compilation.core, branch.state, known, (pc) => compilation.siteAt(pc));
    const number = catalogue.numberOf(state);
    const pushKey = (): Code =>
      known === undefined
        ? values.push(branch.target).op('i64.extend_i32_u').halves(0, number).op('i64.or')
        : code.halves(known, number);
    if (transfer.kind === 'jump') {
      const jump = known === undefined ? branch.jump!.from.address : undefined;
      return this.leave(transfer.grows, pushKey, {
        jump,
        landing: branch.jump && this.node.block.steps.at(-1)!.address,
      });
    }
    if (known === undefined) this.calls.callComputed(branch, transfer.callees, number);
    else this.calls.call(transfer.callees[0]);
    this.comeBack(transfer, 'rarely');
  }

  private leave(grows: boolean, pushKey: () => void, how: Omit<LeaveRecord, 'region'>): void {
    const { code } = this;
    if (grows)
      code
        .storeAt('i64', area.PASSED_KEY, pushKey)
        .halves(this.catalogue.newLeave({ region: this.index, ...how }), area.LEAVE);
    else pushKey();
    giveBack(code);
  }

  /** Runs from the key until control is back, and goes on in this region if it can. `astray` tests whether it is not. */
  private comeBack({ returnPc, continuations, grows }: Transfer & { kind: 'call' }, astray: 'if' | 'rarely'): void {
    const { code } = this;
    const keyIs = ({ state }: Continuation, relation: 'eq' | 'ne'): Code =>
      code.get(KEY).halves(returnPc, this.catalogue.numberOf(state)).op(`i64.${relation}`);
    const goOn = ({ state, node }: Continuation): void => {
      this.moveFromCarry(state, node);
      this.goTo(node);
    };
    const giveUp = (): void => {
      if (grows)
        code
          .get(KEY)
          .i64(area.UNWIND)
          .op('i64.eq')
          .if(() => giveBack(code.get(KEY)));
      this.leave(grows, () => code.get(KEY), { returned: true });
    };
    const [likeliest, ...others] = continuations as [Continuation | undefined, ...Continuation[]];
    if (!likeliest) {
      this.calls.resolve(returnPc);
      return giveUp();
    }
    keyIs(likeliest, 'ne')[others.length > 0 ? 'if' : astray](() => {
      if (others.length === 0) this.calls.resolve(returnPc);
      else {
        code.get(KEY).i64(ADDRESS_MASK).op('i64.and').i64(returnPc).op('i64.ne');
        code[astray](() => this.calls.resolve(returnPc));
      }
      for (const other of others) keyIs(other, 'eq').if(() => goOn(other));
      keyIs(likeliest, 'ne').rarely(giveUp);
    });
    goOn(likeliest);
  }

  private carriedLocals(state: PipelineState): number[] {
    return this.carried.forAll(carriedBy(this.compilation.core, state).map(({ type }) => type));
  }

  /** Sets a node's locals from the register file, and from the carry area as a region or the driver left it in `state`. */
  private moveFromCarry(state: PipelineState, next: Node): void {
    const { code, values } = this;
    const { core } = this.compilation;
    this.accounting.enter(next);
    const positions = new Map(carriedBy(core, state).map(({ name }, position) => [name, position]));
    const present = new Set(state.leftovers.map(leftoverName));
    const locals = this.carriedLocals(next.state);
    carriedBy(core, next.state).forEach(({ name, type }, i) => {
      if (positions.has(name)) code.loadAt(type, area.CARRY + positions.get(name)! * area.CARRY_STRIDE);
      else if (present.has(name)) code.i32(1);
      else this.pushOrZero(undefined, type);
      code.set(locals[i]);
    });
    for (const slot of this.plan.nodes.get(next)!.held) {
      values.loadRegister(slot);
      code.set(values.registerLocal(slot));
    }
  }

  /** All values are pushed before any local is set, since they may depend on those locals. */
  private moveAndGo(snapshot: CarriedState, next: Node): void {
    const { values, node } = this;
    const { known, changed }: Block = node.block;
    const { held, loop } = this.plan.nodes.get(node)!;
    if (loop !== this.plan.nodes.get(next)!.loop) this.leaveLoop([]);
    const locals = this.carriedLocals(next.state);
    for (const { name, type } of carriedBy(this.compilation.core, next.state))
      this.pushOrZero(snapshot.values.get(name), type);
    for (const slot of this.plan.nodes.get(next)!.held) {
      if (held.has(slot) && !changed.has(slot)) continue;
      const value = known.get(slot);
      if (value && values.isUsed(value)) values.push(value);
      else values.loadRegister(slot);
      locals.push(values.registerLocal(slot));
    }
    for (const local of locals.reverse()) this.code.set(local);
    this.goTo(next);
  }
}
