// An interlocked pipeline moves a bundle as one flight, but traces and pictures tell of each instruction.
import type { RegisterAccess, RegisterSpec } from '../../contract/spec.js';
import type { DecodedBundle } from '../../state/decoded-bundle.js';
import type { Instruction } from '../../state/instructions.js';
import type { RegisterValue } from '../../state/registers.js';
import { Execution } from './execution.js';
import type { Flight } from './flight.js';
import type { AccessPicture, Dependence, InstructionPicture } from './picture.js';

export function isJoined({ instructions, first }: DecodedBundle): boolean {
  return instructions.length > 1 && first !== instructions[0];
}

/** One for each member, with the ids that follow the bundle's. */
export function executionsOfMembers(whole: Execution): Execution[] {
  const { recorder, id, bundle, writes, accesses, prediction } = whole;
  return bundle.instructions.map(({ spec }, slot) =>
    Object.assign(new Execution(recorder, id + slot, bundle, slot), whole, {
      id: id + slot,
      slot,
      writes: writes.filter(({ register }) => writerOf(bundle, register) === slot),
      accesses: accesses.filter(({ member }) => member === slot),
      prediction: spec.delaySlots === undefined ? undefined : prediction,
    }),
  );
}

/** The same for a picture. `memberOf` tells which made an access. */
export function picturesOfMembers(
  whole: InstructionPicture,
  flight: Flight,
  registers: readonly RegisterSpec[],
  memberOf: (access: AccessPicture) => number,
): InstructionPicture[] {
  const { site } = flight;
  const numberOf = (register: string): number => registers.findIndex(({ name }) => name === register);
  const made = whole.status === 'runs' ? whole.stage : whole.stage - 1;
  let next = site.instructions.length;
  return site.instructions.map((instruction, slot) => {
    const { opcode, operands, spec } = instruction;
    const isRead = ({ register }: Dependence): boolean => names(instruction, spec.reads, numberOf(register));
    return {
      ...whole,
      id: whole.id + slot,
      slot,
      instruction: { opcode, operands },
      prediction: spec.delaySlots === undefined ? undefined : whole.prediction,
      waitsFor: whole.waitsFor.filter(isRead),
      forwarded: whole.forwarded.filter(isRead),
      writes: whole.writes.filter(({ register }) => writerOf(site, numberOf(register)) === slot),
      accesses: whole.accesses.filter((access) => memberOf(access) === slot),
      temporaries: temporariesOf(
        flight,
        instruction,
        made,
        (next += spec.temporaries.length) - spec.temporaries.length,
      ),
    };
  });
}

/** An instruction's temporaries that outlive the stage that makes them, and exist by the end of stage `made`. */
export function temporariesOf(
  flight: Flight,
  { spec }: Instruction,
  made: number,
  first = 0,
): Record<string, RegisterValue> {
  const values: Record<string, RegisterValue> = {};
  spec.temporaries.forEach(({ name, holder, firstStage, lastStage }, i) => {
    const value = flight[holder][first + i];
    if (firstStage <= made && lastStage > firstStage && value !== undefined) values[name] = value;
  });
  return values;
}

/** What the host or the trap handler writes goes to the first. */
function writerOf({ instructions }: DecodedBundle, register: number): number {
  return Math.max(
    instructions.findLastIndex((it) => names(it, it.spec.writes, register)),
    0,
  );
}

function names({ operands }: Instruction, accesses: readonly RegisterAccess[], wanted: number): boolean {
  return accesses.some(({ register, operand }) => (register ?? operands[operand!]) === wanted);
}
