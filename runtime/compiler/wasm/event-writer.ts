import { DEFERRED_FUEL, DEFERRED_TARGET } from '../../state/call-tree.js';
import { knownTarget, type Branch } from '../ir/block.js';
import { flatten, loopsIn } from '../ir/loops.js';
import { directTarget, targetsOf, type Node, type JumpTransfer, type Region, type Transfer } from '../ir/region.js';
import { CallTreeWriter, type CallTarget, type Push } from './call-tree-writer.js';
import type { Code } from './code.js';
import { FUEL, PROFILE_CALL, PROFILE_RETURN } from './module.js';
import type { ValueWriter } from './value-writer.js';

/**
 * Tells the call tree of a region's calls and returns. Only an optimised region does so in line. It also defers the
 * call of an inlined callee: if that returns before anything else happens, the two are counted at once.
 */
export class EventWriter {
  private readonly tree: CallTreeWriter | undefined;
  /** The target of the call that is still deferred in a node. */
  private readonly deferred: ReadonlyMap<Node | undefined, number>;

  constructor(
    private readonly code: Code,
    private readonly values: ValueWriter,
    private readonly region: Region,
    inLine: boolean,
  ) {
    this.tree = inLine ? new CallTreeWriter(code) : undefined;
    this.deferred = inLine ? deferredCalls(region) : new Map();
  }

  /** For a branch that has been counted. */
  pass(node: Node, branch: Branch, transfer: Transfer): void {
    const next = directTarget(branch, transfer);
    const deferred = this.deferred.get(node);
    if (isReturn(branch)) return this.return(deferred, this.fuelAt(next));
    if (deferred !== undefined && (branch.event || !this.deferred.has(next))) this.call(deferred, this.deferredFuel);
    if (branch.event && !this.waitsForTarget(branch, transfer)) this.callIfDue(branch, knownTarget(branch), next, next);
  }

  /** For a computed branch, once its target has been compared with those expected. It is `pc`, or none of them. */
  dispatch(branch: Branch, transfer: JumpTransfer, pc?: number): void {
    const next = pc === undefined ? undefined : transfer.cases.get(pc);
    if (this.waitsForTarget(branch, transfer)) this.callIfDue(branch, pc, next, undefined);
  }

  /** For a way from a node to the driver, which makes the deferred call itself. */
  exit(node: Node): void {
    const { code } = this;
    const deferred = this.deferred.get(node);
    if (deferred !== undefined) code.storeAt('i64', DEFERRED_TARGET, () => code.i64(deferred + 1));
  }

  /** A computed call whose callees are inlined is counted once it is known which runs. */
  private waitsForTarget(branch: Branch, { kind }: Transfer): boolean {
    return (
      this.tree !== undefined && kind === 'jump' && knownTarget(branch) === undefined && skippedBy(branch) !== undefined
    );
  }

  /** `counted` is the node up to which the fuel has been counted, if that is not the outside. */
  private callIfDue(branch: Branch, pc: number | undefined, next: Node | undefined, counted: Node | undefined): void {
    const { code, values } = this;
    const fuel = this.fuelAt(counted);
    if (this.deferred.has(next)) code.storeAt('i64', DEFERRED_FUEL, fuel);
    else if (pc !== undefined && surelyCalls(branch, pc)) this.call(pc, fuel);
    else {
      values.define(branch.target);
      const target = pc ?? ((): Code => values.push(branch.target));
      values.aside(() => values.push(branch.event!).if(() => this.call(target, fuel)));
    }
  }

  private call(target: CallTarget, fuel: Push): void {
    if (this.tree) this.tree.call(target, fuel, () => this.callOutOfLine(target, fuel));
    else this.callOutOfLine(target, fuel);
  }

  private callOutOfLine(target: CallTarget, fuel: Push): void {
    if (typeof target === 'number') this.code.i32(target);
    else target();
    fuel().callSupport(PROFILE_CALL);
  }

  private return(deferred: number | undefined, fuel: Push): void {
    const { tree } = this;
    if (!tree) return void fuel().callSupport(PROFILE_RETURN);
    if (deferred === undefined) return tree.return(fuel);
    const cycles = (): Code => {
      this.deferredFuel();
      return fuel().op('i64.sub');
    };
    tree.visit(deferred, cycles, () => {
      this.callOutOfLine(deferred, this.deferredFuel);
      fuel().callSupport(PROFILE_RETURN);
    });
  }

  private readonly deferredFuel = (): Code => this.code.loadAt('i64', DEFERRED_FUEL);

  private fuelAt(node: Node | undefined): Push {
    return () => this.code.get(FUEL).i64(this.region.flow!.lead.get(node)!).op('i64.sub');
  }
}

/** A call stays deferred in a node if every way in agrees on it, and its return may come before a loop or another call. */
function deferredCalls({ nodes, items }: Region): Map<Node, number> {
  const order = flatten(items);
  const inLoopHead = new Set(loopsIn(items).flatMap(({ entries }) => entries));
  const mayReturn = new Set<Node | undefined>();
  for (const node of order.toReversed()) {
    const leadsToReturn = (branch: Branch, i: number): boolean =>
      branch.event ? isReturn(branch) : mayReturn.has(directTarget(branch, node.transfers[i]));
    if (!inLoopHead.has(node) && node.block.branches.some(leadsToReturn)) mayReturn.add(node);
  }

  const offered = new Map<Node, number | undefined>([[nodes[0], undefined]]);
  const deferred = new Map<Node, number>();
  for (const node of order) {
    const target = mayReturn.has(node) ? offered.get(node) : undefined;
    if (target !== undefined) deferred.set(node, target);
    node.transfers.forEach((transfer, i) => {
      const branch = transfer.kind === 'jump' ? node.block.branches.at(i) : undefined;
      for (const next of targetsOf(transfer)) {
        const goesOn = branch && !branch.event && directTarget(branch, transfer);
        const offer = goesOn ? target : branch && surelyCalls(branch, next.pc) ? next.pc : undefined;
        offered.set(next, !offered.has(next) || offered.get(next) === offer ? offer : undefined);
      }
    });
  }
  return deferred;
}

function isReturn({ event, jump }: Branch): boolean {
  return event !== undefined && jump?.kind === 'return';
}

/** If a branch is a call unless it goes to the next instruction: the address of that. */
function skippedBy({ event, target }: Branch): number | undefined {
  const constant = event?.kind === 'i32.ne' && event.operands[0] === target ? event.operands[1].constant : undefined;
  return constant === undefined ? undefined : Number(constant) >>> 0;
}

/** Whether a branch is a call whenever it goes to `pc`. */
function surelyCalls(branch: Branch, pc: number): boolean {
  if (knownTarget(branch) !== undefined) return branch.event?.constant === 1 && !isReturn(branch);
  return (skippedBy(branch) ?? pc) !== pc;
}
