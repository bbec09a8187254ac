import type { Machine } from '../../contract/machine.js';
import type { RegisterAccess, RegisterSpec } from '../../contract/spec.js';
import type { InstructionPiece } from './select.js';
import type { BundleSpec } from '../../contract/assembly-spec.js';

/** Two instructions of a bundle, by position, that cannot issue together. */
export interface Clash {
  readonly earlier: number;
  readonly later: number;
  /** Continues "A and B …". */
  readonly reason: string;
}

export function findClash(machine: Machine, bundle: readonly InstructionPiece[]): Clash | undefined {
  const rules = machine.assembly.bundles;
  if (!rules || bundle.length < 2) return undefined;
  if (bundle.length > rules.size)
    return { earlier: 0, later: rules.size, reason: `are in a bundle of more than ${rules.size} instructions` };
  return unitClash(rules, bundle) ?? (rules.writes !== 'any' ? writeClash(machine, rules, bundle) : undefined);
}

interface Need {
  readonly instruction: number;
  readonly units: readonly number[];
}

/** Shares out the units, moving earlier instructions to another of their units where that makes room. */
function unitClash(rules: BundleSpec, bundle: readonly InstructionPiece[]): Clash | undefined {
  const users = rules.units.map((): Need[] => []);
  const assign = (need: Need, visited: Set<number>): boolean =>
    need.units.some((unit) => {
      if (visited.has(unit)) return false;
      visited.add(unit);
      const free = users[unit].length < rules.units[unit].count;
      const slot = free ? users[unit].length : users[unit].findIndex((other) => assign(other, visited));
      if (slot >= 0) users[unit][slot] = need;
      return slot >= 0;
    });
  for (const [later, piece] of bundle.entries()) {
    for (const units of piece.units) {
      if (assign({ instruction: later, units }, new Set())) continue;
      const count = units.reduce((sum, unit) => sum + rules.units[unit].count, 0);
      const names = units.map((unit) => `\`${rules.units[unit].name}\``).join(' or ');
      const reason = `both need ${names}, and a bundle has only ${count} such unit${count === 1 ? '' : 's'}`;
      return { earlier: users[units[0]].at(-1)?.instruction ?? later, later, reason };
    }
  }
  return undefined;
}

function writeClash(machine: Machine, rules: BundleSpec, bundle: readonly InstructionPiece[]): Clash | undefined {
  const { registers, pipeline } = machine.spec;
  const shared = rules.sharedWrites.map((register) => registers[register]);
  const writes = bundle.map((piece) =>
    machine.instructions[piece.opcode].writes
      .map((access) => ({ access, register: registers[access.register ?? piece.operands[access.operand!]] }))
      .filter(({ register }) => !register.constant && !shared.some((other) => overlap(register, other))),
  );
  for (let later = 1; later < bundle.length; later++) {
    for (let earlier = 0; earlier < later; earlier++) {
      if (excludeEachOther(bundle[earlier].prefix, bundle[later].prefix, rules)) continue;
      for (const { access, register } of writes[later]) {
        const other = writes[earlier].find((w) => sameTime(w.access, access) && overlap(w.register, register));
        if (!other) continue;
        const { name } = other.register.bytes < register.bytes ? other.register : register;
        const time =
          pipeline.kind === 'none' ? '' : ` at ${pipeline.stages[access.stage]},${pipeline.phases[access.phase]}`;
        return { earlier, later, reason: `both write \`${name}\`${time}` };
      }
    }
  }
  return undefined;
}

function overlap(a: RegisterSpec, b: RegisterSpec): boolean {
  return a.offset < b.offset + b.bytes && b.offset < a.offset + a.bytes;
}

function sameTime(a: RegisterAccess, b: RegisterAccess): boolean {
  return a.stage === b.stage && a.phase === b.phase;
}

function excludeEachOther(first: string, second: string, { writes, negation }: BundleSpec): boolean {
  const [a, b] = [first, second].map((prefix) => prefix.toLowerCase().replace(/\s/g, ''));
  if (writes === 'guarded') return a !== b && a !== '' && b !== '';
  return a !== b && (a.replace(negation, '') === b || b.replace(negation, '') === a);
}
