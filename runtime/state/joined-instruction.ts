// An interlocked pipeline moves a bundle as one instruction, which does all that its members do.
import type { Activation, Behaviour, Cpu } from '../contract/cpu.js';
import type { HoldSpec, InstructionSpec, RegisterAccess, TemporarySpec } from '../contract/spec.js';

/** One member's part in a step of its bundle. */
export interface MemberStep {
  readonly member: number;
  readonly run: Behaviour[number]['run'];
  /** Where its operands and its temporaries start among the bundle's, and how many it has. */
  readonly firstOperand: number;
  readonly operands: number;
  readonly firstTemporary: number;
  readonly temporaries: readonly TemporarySpec[];
}

/** What runs the steps of a joined instruction. Its first temporaries say which members have been cancelled. */
export interface BundleCpu extends Cpu {
  runTogether(steps: readonly MemberStep[], bundle: Activation, isFirstStep: boolean): void;
}

interface Member {
  readonly spec: InstructionSpec;
  readonly behaviour: Behaviour;
}

/** Its operands are those of its members, one after another. */
export function join(members: readonly Member[]): Member {
  const specs = members.map(({ spec }) => spec);
  const startOf = (member: number, count: (spec: InstructionSpec) => number): number =>
    specs.slice(0, member).reduce((sum, spec) => sum + count(spec), 0);
  const places = specs.map(({ operandNames, temporaries }, member) => ({
    member,
    firstOperand: startOf(member, (spec) => spec.operandNames.length),
    operands: operandNames.length,
    firstTemporary: specs.length + startOf(member, (spec) => spec.temporaries.length),
    temporaries,
  }));
  const timed = members
    .flatMap(({ behaviour }, member) => behaviour.map((step) => ({ ...step, ...places[member] })))
    .sort((a, b) => a.stage - b.stage || a.phase - b.phase);
  const behaviour = timed
    .filter(({ stage, phase }, i) => i === 0 || stage !== timed[i - 1].stage || phase !== timed[i - 1].phase)
    .map(({ stage, phase }, i): Behaviour[number] => {
      const steps = timed.filter((step) => step.stage === stage && step.phase === phase);
      return { stage, phase, run: (cpu, bundle) => (cpu as BundleCpu).runTogether(steps, bundle, i === 0) };
    });
  return { spec: joinSpecs(specs, places), behaviour };
}

function joinSpecs(specs: readonly InstructionSpec[], places: readonly { firstOperand: number }[]): InstructionSpec {
  const accesses = (list: 'reads' | 'writes'): RegisterAccess[] =>
    specs.flatMap((spec, member) =>
      spec[list].map((it) =>
        it.operand === undefined ? it : { ...it, operand: it.operand + places[member].firstOperand },
      ),
    );
  const greatest = (field: 'delaySlots' | 'adjustsUntil' | 'redirectCycles'): number | undefined => {
    const given = specs.flatMap((spec) => spec[field] ?? []);
    return given.length > 0 ? Math.max(...given) : undefined;
  };
  const longestHolds = new Map<number, HoldSpec>();
  for (const hold of specs.flatMap(({ hold, holds }) => holds ?? hold ?? []))
    if (hold.cycles > (longestHolds.get(hold.stage)?.cycles ?? 0)) longestHolds.set(hold.stage, hold);
  return {
    mnemonic: specs.map(({ mnemonic }) => mnemonic).join(' '),
    operandNames: specs.flatMap(({ operandNames }) => operandNames),
    cost: 1,
    holds: [...longestHolds.values()].sort((a, b) => a.stage - b.stage),
    reads: accesses('reads'),
    writes: accesses('writes'),
    temporaries: [...specs.map(() => CANCELLED), ...specs.flatMap(({ temporaries }) => temporaries)],
    mostStallCycles: specs.reduce((sum, { mostStallCycles }) => sum + mostStallCycles, 0),
    delaySlots: greatest('delaySlots'),
    adjustsUntil: greatest('adjustsUntil'),
    redirectCycles: greatest('redirectCycles'),
    special: specs.some(({ special }) => special),
  };
}

const CANCELLED: TemporarySpec = {
  name: 'cancelled',
  holder: 'numbers',
  type: 'i32',
  signed: true,
  firstStage: 0,
  lastStage: 0,
};
