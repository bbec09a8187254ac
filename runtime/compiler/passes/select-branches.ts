// Replaces a branch that often goes either way, and whose short ways meet again, by code that computes both ways
// and selects. The host would mispredict the branch, and that costs more than the work that is thrown away.
import type { Value } from '../../contract/value.js';
import { knownTarget, type Block, type Branch, type Exit, type SideExit, type Statement } from '../ir/block.js';
import type { Compilation } from '../ir/compilation.js';
import { branchHeat, nodeHeat } from '../ir/heat.js';
import { directTarget, reachedFrom, type Node, type Region } from '../ir/region.js';
import type { Slots } from '../ir/slots.js';
import { carriedBy } from '../protocol/pipeline-state.js';
import { cyclesOf, type BlockStep } from '../protocol/records.js';
import { BlockRegisters } from '../translate/block-registers.js';

/** How many steps are worth computing in vain, if the branch were always mispredicted. */
const STEPS_PER_MISPREDICTION = 50;
const MOST_ARM_NODES = 3;

/** One way from the branch to where the two meet. */
interface Arm {
  readonly branch: Branch;
  readonly nodes: readonly Node[];
}

export function selectBranches(region: Region, compilation: Compilation): boolean {
  // What a block does to the instruction buffer is looked up by block, so there each must have one list of steps.
  if (compilation.buffer) return false;
  let changed = false;
  for (const node of region.nodes) {
    const found = findArms(compilation, node);
    if (!found) continue;
    const { arms, join } = found;
    node.block = new ArmMerger(compilation.slots, node.block, arms).build(join);
    node.transfers = [{ kind: 'jump', cases: new Map([[join.pc, join]]), grows: false }];
    changed = true;
  }
  region.nodes = reachedFrom(region.nodes[0]);
  return changed;
}

function findArms(compilation: Compilation, head: Node): { arms: readonly Arm[]; join: Node } | undefined {
  const { branches } = head.block;
  if (branches.length !== 2 || head.block.turnsLoop || branches.some(({ event }) => event)) return undefined;
  const paths = branches.map((branch, i) => pathFrom(compilation, directTarget(branch, head.transfers[i])));
  const join = paths[0].find((node) => paths[1].includes(node));
  if (!join) return undefined;
  const arms = paths.map((path, i) => ({ branch: branches[i], nodes: path.slice(0, path.indexOf(join)) }));
  const steps = arms.flatMap(({ nodes }) => nodes.flatMap(({ block }) => block.steps)).length;
  const mispredicted =
    Math.min(branchHeat(compilation, head, 0), branchHeat(compilation, head, 1)) / nodeHeat(compilation, head);
  const pays = steps + 4 <= STEPS_PER_MISPREDICTION * mispredicted;
  return pays && arms.every(loadsBeforeStores) && keepToOneView(compilation.slots, arms) ? { arms, join } : undefined;
}

/** A straight line of plain nodes from `first`, and the node after it. It stops at one that has carried values. */
function pathFrom(compilation: Compilation, first: Node | undefined): Node[] {
  const path: Node[] = [];
  for (let node = first; node && carriedBy(compilation, node.state).length === 0;) {
    path.push(node);
    const { block, transfers } = node;
    node = path.length <= MOST_ARM_NODES && isPlain(block) ? directTarget(block.branches[0], transfers[0]) : undefined;
  }
  return path;
}

/** All that it does can be done in vain, or left undone by a select. */
function isPlain({ branches, statements, choice, turnsLoop }: Block): boolean {
  if (branches.length !== 1 || branches[0].event || choice || turnsLoop) return false;
  return statements.every((statement) => {
    if (statement.kind === 'exit') return statement.access?.always === true;
    if (statement.kind === 'store') return statement.condition.constant !== undefined;
    return statement.kind === 'define' || statement.kind === 'save';
  });
}

/** The arms' writes are selected slot by slot, so no other view of a slot that they write may be used in them. */
function keepToOneView({ all, whole }: Slots, arms: readonly Arm[]): boolean {
  const statements = arms.flatMap(({ nodes }) => nodes.flatMap(({ block }) => block.statements));
  const saved = statements.flatMap((it) => (it.kind === 'save' ? [it.slot] : []));
  const read = statements.flatMap((it) =>
    it.kind === 'define' && it.value.kind !== 'load' ? it.value.immediates : [],
  );
  const used = new Set([...saved, ...read]);
  return saved.every((slot) => !whole.has(slot) && !all[slot].overlaps.some((other) => used.has(other)));
}

function loadsBeforeStores({ nodes }: Arm): boolean {
  const statements = nodes.flatMap(({ block }) => block.statements);
  const firstStore = statements.findIndex(({ kind }) => kind === 'store');
  return firstStore < 0 || !statements.slice(firstStore).some((it) => it.kind === 'define' && it.value.kind === 'load');
}

/** The steps of an arm, and the charges of its branches as steps in which nothing issues. */
function stepsOf(head: Block, { branch, nodes }: Arm): BlockStep[] {
  const charged = ({ steps }: Block, { charges }: Branch): BlockStep[] =>
    charges.length > 0 ? [{ ...steps.at(-1)!, size: 0, charges, accesses: 0 }] : [];
  return [
    ...charged(head, branch),
    ...nodes.flatMap(({ block }) => [...block.steps, ...charged(block, block.branches[0])]),
  ];
}

/** Appends both arms to the block of their branch. The checks and loads of both come first, and then their effects. */
class ArmMerger {
  private readonly statements: Statement[];
  private readonly registers: BlockRegisters;
  private readonly stores: Statement[] = [];

  constructor(
    slots: Slots,
    private readonly head: Block,
    private readonly arms: readonly Arm[],
  ) {
    this.statements = [...head.statements];
    this.registers = new BlockRegisters(slots, head.values, this.statements, head);
  }

  build(join: Node): Block {
    const { head, arms, statements, registers } = this;
    const { values } = head;
    const { condition } = arms[0].branch;
    const [first, second] = [this.copy(arms[0], condition), this.copy(arms[1], values.not(condition))];
    const selected = [...new Set([...first.keys(), ...second.keys()])].map((slot) => {
      const [then, otherwise] = [first, second].map((written) => written.get(slot) ?? registers.read(slot));
      return [slot, values.select(condition, then, otherwise)] as const;
    });
    statements.push(...this.stores);
    for (const [slot, value] of selected) registers.write(slot, value);
    statements.push({ kind: 'choice', condition });

    const choice = [stepsOf(head, arms[0]), stepsOf(head, arms[1])] as const;
    const branch = {
      state: join.state,
      values: new Map(),
      condition: values.yes,
      target: values.i32(join.pc),
      charges: [],
      redirects: false,
    };
    const { changed, known } = registers;
    const mostCycles = head.mostCycles + Math.max(...choice.map(cyclesOf));
    return { ...head, statements, branches: [branch], choice, changed, known, mostCycles };
  }

  /** Gives the slots that an arm writes, with their values. */
  private copy({ nodes }: Arm, taken: Value): Map<number, Value> {
    const { values } = this.head;
    const written = new Map<number, Value>();
    for (const { block } of nodes) {
      const copies = new Map<Value, Value>();
      const copyOf = (value: Value): Value => {
        if (!copies.has(value)) copies.set(value, values.copy(value, value.operands.map(copyOf)));
        return copies.get(value)!;
      };
      for (const statement of block.statements) {
        if (statement.kind === 'define' && statement.value.kind === 'load')
          this.statements.push({ kind: 'define', value: copyOf(statement.value) });
        else if (statement.kind === 'define') {
          const [slot] = statement.value.immediates;
          copies.set(statement.value, written.get(slot) ?? this.registers.read(slot));
        } else if (statement.kind === 'exit') this.copyExit(statement, copyOf);
        else if (statement.kind === 'store') this.copyStore(statement, copyOf, taken);
      }
      for (const it of block.statements) if (it.kind === 'save') written.set(it.slot, copyOf(it.value));
    }
    return written;
  }

  /** Whichever arm a check belongs to, the interpreter goes on at the start of the one that is taken. */
  private copyExit({ condition, access }: Exit, copyOf: (value: Value) => Value): void {
    const [first, second] = this.arms.map(({ branch }): SideExit => {
      const { state, values, charges } = branch;
      return { state, values, charges, pc: knownTarget(branch)!, done: this.head.steps.length };
    });
    this.statements.push({
      kind: 'exit',
      condition: copyOf(condition),
      exit: second,
      unless: { condition: this.arms[0].branch.condition, exit: first },
      unsaved: [],
      access: { ...access!, address: copyOf(access!.address) },
    });
  }

  /** Its address has been checked either way, so the arm that is not taken writes back what is there. */
  private copyStore(store: Statement & { kind: 'store' }, copyOf: (value: Value) => Value, taken: Value): void {
    const { values } = this.head;
    const [address, value] = [copyOf(store.address), copyOf(store.value)];
    const before = values.read(value.type, 'load', [store.offset, store.bytes, 0], undefined, address);
    this.stores.push(
      { kind: 'define', value: before },
      { ...store, condition: values.yes, address, value: values.select(taken, value, before) },
    );
  }
}
