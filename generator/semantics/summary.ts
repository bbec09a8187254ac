// What the engines need to know about an instruction without running it.
import type { InstructionSpec, RegisterAccess, TemporarySpec } from '../../runtime/contract/spec.js';
import type { ComputedCycles, Instruction, Occupancy } from '../description/model.js';
import { EXACT, laneBits, neededBits, type Uses } from './demand.js';
import { isSafe } from './range.js';
import {
  allActions,
  registersRead,
  variablesOf,
  type Action,
  type RegisterReference,
  type Step,
  type Variable,
} from './tree.js';

const ADJUSTMENTS = new Set<Action['kind']>(['hold', 'delay', 'occupy']);

/** `settled` is `Expansion.settled`. */
export function summarise(
  instruction: Instruction,
  steps: readonly Step[],
  temporaries: TemporarySpec[],
  settled: ReadonlyMap<ComputedCycles, number>,
): InstructionSpec {
  const actions = steps.flatMap((step) => allActions(step.actions));
  const slots = actions.flatMap((action) => (action.kind === 'jump' ? [action.delaySlots] : []));
  const adjusting = steps.findLast((step) => allActions(step.actions).some(({ kind }) => ADJUSTMENTS.has(kind)));
  return {
    mnemonic: instruction.mnemonic,
    operandNames: instruction.operands.map((operand) => operand.name),
    cost: instruction.cost,
    ...occupancyOf(instruction.occupancy, settled),
    ...(adjusting && { adjustsUntil: adjusting.stage }),
    ...registerAccesses(steps),
    temporaries,
    mostStallCycles: actions.reduce(
      (sum, action) => sum + ('cycles' in action ? Number(action.cycles.range.max) : 0),
      0,
    ),
    ...(slots.length > 0 && { delaySlots: Math.max(...new Set(slots)) }),
    special: actions.some(({ kind }) => kind === 'host' || kind === 'halt' || kind === 'counter'),
  };
}

function occupancyOf(occupancy: Occupancy, settled: ReadonlyMap<ComputedCycles, number>): Partial<InstructionSpec> {
  const { issuesAlone, redirectCycles } = occupancy;
  const holds = [...occupancy.holds];
  const uses = occupancy.uses.map((use) => ({ ...use }));
  for (const [{ kind, subject, stage }, cycles] of settled) {
    if (kind === 'occupy') uses.find(({ unit }) => unit === subject)!.cycles += cycles;
    else if (cycles > 0) holds.push({ stage, cycles, cause: subject });
  }
  return {
    ...(holds.length === 1 && { hold: holds[0] }),
    ...(holds.length > 1 && { holds: holds.sort((a, b) => a.stage - b.stage) }),
    ...(uses.length > 0 && { uses }),
    ...(issuesAlone && { issuesAlone }),
    ...(redirectCycles !== undefined && { redirectCycles }),
  };
}

function registerAccesses(steps: readonly Step[]): { reads: RegisterAccess[]; writes: RegisterAccess[] } {
  const reads = new Map<string, RegisterAccess>();
  const writes = new Map<string, RegisterAccess>();
  const keyOf = ({ operand, register }: RegisterReference): string => `${operand}/${register}`;
  const note = (
    list: typeof reads,
    { operand, register }: RegisterReference,
    { stage, phase }: Step,
    delay = 0,
  ): void => {
    const access = {
      ...(operand === undefined ? { register } : { operand }),
      stage,
      phase,
      ...(delay > 0 && { delay }),
    };
    list.set(JSON.stringify(access), access);
  };
  /** `written` holds the registers that are sure to have been written by now. */
  const visit = (actions: readonly Action[], step: Step, written: Set<string>): Set<string> => {
    for (const action of actions) {
      for (const register of registersRead(action)) if (!written.has(keyOf(register))) note(reads, register, step);
      if (action.kind === 'write') {
        note(writes, action.register, step, action.delay);
        written.add(keyOf(action.register));
      } else if (action.kind === 'if') {
        const [then, otherwise] = [action.then, action.otherwise].map((arm) => visit(arm, step, new Set(written)));
        for (const key of then) if (otherwise.has(key)) written.add(key);
      }
    }
    return written;
  };
  steps.reduce((written, step) => visit(step.actions, step, written), new Set<string>());
  return { reads: [...reads.values()], writes: [...writes.values()] };
}

/** Numbers the variables that outlast their step. */
export function allocateTemporaries(steps: readonly Step[], uses: Uses): TemporarySpec[] {
  const temporaries: TemporarySpec[] = [];
  for (const { actions, stage, phase } of steps) {
    for (const variable of actions.flatMap(variablesOf)) {
      const last = uses.get(variable);
      if (!last || (last.stage === stage && last.phase === phase)) continue;
      variable.temporary = temporaries.length;
      temporaries.push({ name: variable.name, ...representation(variable), firstStage: stage, lastStage: last.stage });
    }
  }
  return temporaries;
}

/** How each engine holds a variable. One that is not exact is held as a signed word. */
export function representation({
  facts,
  demand,
}: Variable): Pick<TemporarySpec, 'holder' | 'type' | 'signed' | 'bytes'> {
  if (facts.type === 'vector') return { holder: 'vectors', type: 'vector', signed: false, bytes: facts.bytes };
  if (facts.lanes) {
    const bits = facts.type === 'f32' ? 32 : laneBits(neededBits(facts, demand), facts.lanes);
    return { holder: 'vectors', type: 'vector', signed: false, bytes: (facts.lanes * bits) / 8 };
  }
  if (facts.type !== 'integer') return { holder: 'numbers', type: facts.type, signed: true };
  const type = neededBits(facts, demand) <= 32 ? 'i32' : 'i64';
  if (demand !== EXACT) return { holder: type === 'i32' ? 'numbers' : 'bigints', type, signed: true };
  return { holder: isSafe(facts.range) ? 'numbers' : 'bigints', type, signed: facts.range.min < 0n };
}
