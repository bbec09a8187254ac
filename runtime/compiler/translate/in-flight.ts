import { isPending, type IssueState } from '../../timing/issue-state.js';
import type { Redirect } from '../../timing/redirects.js';
import type { JumpKind } from '../../contract/cpu.js';
import type { InstructionSpec } from '../../contract/spec.js';
import type { HardwareLoop } from '../../timing/unit.js';
import type { Placed, Translation } from '../../contract/builder.js';
import { ALL_BITS } from '../ir/fold.js';
import type { Value } from '../../contract/value.js';
import type { Values } from '../ir/values.js';
import {
  carriedBy,
  EMPTY_PIPELINE,
  isLive,
  leftoverName,
  piecesOf,
  type PipelineState,
} from '../protocol/pipeline-state.js';
import type { CarriedState } from '../ir/block.js';
import type { Compilation } from '../ir/compilation.js';

/** An instruction in flight while a block is translated. */
export interface SymbolicFlight extends Placed {
  readonly index: number;
  readonly spec: InstructionSpec;
  translation: Translation;
  stage: number;
  /** False where it was cancelled, or where a guarded leftover is not there. */
  present: Value;
  readonly temporaries: (readonly Value[] | undefined)[];
}

export interface SymbolicJump {
  readonly from: number;
  readonly after: number;
  readonly target: Value;
  readonly condition: Value;
  readonly kind: JumpKind;
  readonly redirect: Redirect;
  /** It only goes on with the next bundle, after a wrong guess. */
  readonly recovers?: boolean;
  /** The trap fragment makes it, in place of the instruction. */
  readonly ofTrap?: boolean;
  /** It is the way of a wrong guess that is not always wrong. */
  readonly seldom?: boolean;
}

/** A pipeline state whose values are those of a block's IR. */
export interface InFlight {
  readonly flights: readonly SymbolicFlight[];
  readonly jumps: readonly SymbolicJump[];
  readonly idle: number;
  readonly idler: number;
  readonly loops: readonly HardwareLoop[];
}

export function launch(compilation: Compilation, pc: number, index: number, present: Value): SymbolicFlight {
  const { instructions, nextPc } = compilation.bundleAt(pc);
  const { opcode, operands, spec } = instructions[index];
  const translation = compilation.machine.translations[opcode];
  return { pc, nextPc, operands, index, spec, translation, stage: 0, present, temporaries: [] };
}

// These are written out, as V8 is slow to spread one object into another.

export function copyOf(flight: SymbolicFlight): SymbolicFlight {
  const { pc, nextPc, operands, index, spec, translation, stage, present, temporaries } = flight;
  return { pc, nextPc, operands, index, spec, translation, stage, present, temporaries: temporaries.slice() };
}

export function aged({ from, after, target, condition, kind, redirect }: SymbolicJump): SymbolicJump {
  return { from, after: after - 1, target, condition, kind, redirect };
}

/** What is in flight when a block is entered in `state`. */
export function enter(compilation: Compilation, values: Values, state: PipelineState): InFlight {
  const carried = new Map<string, Value>();
  carriedBy(compilation, state).forEach(({ name, type }, position) => {
    const isFlag = !name.includes(' ') || name.startsWith('taken');
    carried.set(name, values.read(type, 'carried', [position], isFlag ? 1 : ALL_BITS));
  });
  const flights = state.leftovers.map((leftover) => {
    const name = leftoverName(leftover);
    const flight = launch(compilation, leftover.address, leftover.index, carried.get(name) ?? values.yes);
    flight.stage = leftover.stage;
    flight.spec.temporaries.forEach((temporary, index) => {
      if (!isLive(temporary, leftover.stage)) return;
      flight.temporaries[index] = piecesOf(temporary).map((_, piece) => carried.get(`${name} ${index} ${piece}`)!);
    });
    return flight;
  });
  const jumps = state.jumps.map(({ from, after, target, kind, redirect }, index) => ({
    // Asking for the bundle makes the code depend on it, as the interpreter is later handed a jump from there.
    from: compilation.bundleAt(from).address,
    after,
    target: carried.get(`target ${index}`) ?? values.i32(target!),
    condition: carried.get(`taken ${index}`) ?? values.yes,
    kind,
    redirect,
  }));
  return { flights, jumps, idle: state.idle, idler: state.idler, loops: state.loops };
}

const NO_VALUES: ReadonlyMap<string, Value> = new Map();
const NOTHING: CarriedState = { state: EMPTY_PIPELINE, values: NO_VALUES };

/** Separates what is in flight into a state and its carried values. A value that is left out counts as zero. */
export function carriedStateOf({ flights, jumps, idle, idler, loops }: InFlight, issue: IssueState): CarriedState {
  if (flights.length + jumps.length + idle + loops.length === 0 && !isPending(issue)) return NOTHING;
  const carried = flights.length + jumps.length > 0 ? new Map<string, Value>() : undefined;
  const state: PipelineState = {
    leftovers: flights.map(({ pc, index, stage, present, spec, temporaries }) => {
      const leftover = { address: pc, index, stage, guarded: present.constant === undefined };
      const name = leftoverName(leftover);
      carried!.set(name, present);
      temporaries.forEach((pieces, number) => {
        if (!isLive(spec.temporaries[number], stage)) return;
        pieces?.forEach((value, piece) => carried!.set(`${name} ${number} ${piece}`, value));
      });
      return leftover;
    }),
    jumps: jumps.map(({ from, after, target, condition, kind, redirect }, index) => {
      carried!.set(`taken ${index}`, condition).set(`target ${index}`, target);
      const known = target.constant === undefined ? null : (target.constant as number) >>> 0;
      return { from, after, target: known, conditional: condition.constant === undefined, kind, redirect };
    }),
    idle,
    idler: idle > 0 ? idler : 0,
    loops,
    issue,
  };
  return { state, values: carried ?? NO_VALUES };
}
