import { PREDICT_STEP, UPDATE_STEP } from '../../contract/predictor.js';
import type { Value } from '../../contract/value.js';
import { PREDICTOR_AREA } from '../../state/arena.js';
import { PREDICTION } from '../../timing/holds.js';
import { trapAt, type BranchFacts } from '../../timing/predictor.js';
import { mispredicted, predicted, redirectFrom } from '../../timing/redirects.js';
import type { Statement } from '../ir/block.js';
import type { Values } from '../ir/values.js';
import type { SymbolicFlight, SymbolicJump } from './in-flight.js';
import type { BlockDraft } from './block-draft.js';
import type { StepBuilder } from './step-builder.js';

type Store = Statement & { kind: 'store' };

/** The predictor's tables during one step. Its stores wait until the step's checks have passed, so loads look here. */
export class PredictorTables {
  readonly stores: Store[] = [];
  private readonly loaded = new Map<Value, Value>();

  constructor(private readonly draft: BlockDraft) {}

  load(address: Value, bytes: number, signed: boolean): Value {
    const { values, memory } = this.draft;
    let value = this.loaded.get(address) ?? memory.read('i32', address, PREDICTOR_AREA, bytes, false);
    this.loaded.set(address, value);
    for (const store of this.stores) {
      const same = values.both(store.condition, values.op('i32.eq', store.address, address));
      if (store.bytes === bytes) value = values.select(same, store.value, value);
    }
    return values.wrap(value, 8 * bytes, signed);
  }

  store(condition: Value, address: Value, bytes: number, value: Value): void {
    if (condition !== this.draft.values.no)
      this.stores.push({ kind: 'store', condition, address, offset: PREDICTOR_AREA, bytes, value });
  }
}

/** As `Prediction.noteTrap`: tells the predictor where the trap fragment jumps, if `builder` has built it. */
export function noteTraps({ values, compilation }: BlockDraft, builder: StepBuilder, flight: SymbolicFlight): void {
  const traps = builder.jumps.filter(({ ofTrap }) => ofTrap);
  if (traps.length === 0) return;
  const [present, handler] = outcomeOf(values, traps);
  const { operands } = trapAt(flight.pc, flight.nextPc);
  const temporaries = [[values.yes], [handler], [values.yes]];
  builder.run({ ...flight, operands, present, temporaries }, compilation.machine.predictor!.translation[UPDATE_STEP]);
}

/** As `Prediction.resolve`: puts the branch that `builder` has just built to the predictor, and re-prices its jumps. */
export function predict(draft: BlockDraft, builder: StepBuilder, flight: SymbolicFlight, branch: BranchFacts): void {
  const { values } = draft;
  const { spec, predictor } = draft.compilation.machine;
  const { pc, nextPc, operands, stage, delaySlots } = branch;
  const run = (step: number, temporaries: Value[]): void => {
    const own = { ...flight, pc, nextPc, operands, present: values.yes, temporaries: temporaries.map((it) => [it]) };
    builder.run(own, predictor!.translation[step]);
  };

  const made = builder.jumps.splice(0);
  run(PREDICT_STEP, []);
  const [guessed, guess] = outcomeOf(values, builder.jumps.splice(0));
  const [taken, target] = outcomeOf(values, made);
  const found = values.both(guessed, values.op('i32.eq', guess, target));
  const wrong = values.select(taken, values.not(found), guessed);
  run(UPDATE_STEP, [taken, values.select(taken, target, values.i32(nextPc)), wrong]);
  builder.adjustments.push({ ...PREDICTION, cycles: values.no });

  const unguessed = redirectFrom(spec.pipeline, draft.compilation.bundleAt(pc).first.spec, stage, delaySlots);
  const [right, missed] = [predicted(spec.predictor!, unguessed, delaySlots), mispredicted(unguessed)];
  const seldom = found.constant === undefined;
  // Of jumps that land at once the newest is taken, so only those that stay in flight need exclude each other.
  const unless = (condition: Value, newer: Value): Value =>
    delaySlots === 0 ? condition : values.both(condition, values.not(newer));
  const add = (jump: SymbolicJump): void => void (jump.condition !== values.no && builder.jumps.push(jump));
  const onward = { from: pc, after: 0, target: values.i32(nextPc), kind: 'jump', recovers: true } as const;
  add({ ...onward, condition: taken === values.yes ? values.no : unless(guessed, taken), redirect: missed, seldom });
  const each = made.map((jump, i) => ({
    ...jump,
    condition: unless(jump.condition, outcomeOf(values, made.slice(i + 1))[0]),
  }));
  for (const jump of found === values.no ? [] : each)
    add({ ...jump, condition: unless(jump.condition, values.not(found)), redirect: right });
  for (const jump of each)
    add({ ...jump, condition: values.both(jump.condition, values.not(found)), redirect: missed, seldom });
}

/** Whether any of some jumps is taken, and the target of the newest that is. */
function outcomeOf(values: Values, jumps: readonly SymbolicJump[]): [taken: Value, target: Value] {
  return [
    jumps.reduce((any, { condition }) => values.either(any, condition), values.no),
    jumps.reduce(
      (older, { condition, target }, i) => (i === 0 ? target : values.select(condition, target, older)),
      values.no,
    ),
  ];
}
