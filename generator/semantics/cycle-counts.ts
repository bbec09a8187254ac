// Holds, latencies and uses of units whose cycles an expression gives.
import type { ComputedCycles } from '../description/model.js';
import type { Text } from '../description/element.js';
import { MOST_CYCLES } from '../resolve/occupancy.js';
import { fail, type Expansion } from './expansion.js';
import { evaluateScalar } from './expressions.js';
import { parseExpression } from './parser.js';
import { binary, constant, valueOf, ZERO } from './terms.js';
import type { RegisterReference, Term } from './tree.js';

export const MOST_STALL_CYCLES = 65_535;

/** All but the first of the cycles that an expression gives. Where it gives less than 1, that counts as 1. */
function extraCycles(expansion: Expansion, text: Text): Term {
  const node = parseExpression(text);
  const count = evaluateScalar(expansion, node);
  if (count.kind === 'constant' && (count.value < 1 || count.value > MOST_CYCLES))
    fail(`this must be from 1 to ${MOST_CYCLES} cycles, not ${count.value}`, node.place);
  const extra = binary('max', binary('-', count, constant(1)), ZERO);
  if (extra.kind === 'constant' || extra.range.max <= MOST_STALL_CYCLES) return extra;
  return fail(`this can be more than ${MOST_STALL_CYCLES + 1} cycles: bound it with \`min\` or a cast`, node.place);
}

/** Keeps the instruction in the stage at hand. Past the stage after the issue stage, that stops the whole pipeline. */
export function emitHold(expansion: Expansion, cause: number, cycles: Term): void {
  const freezes = expansion.stage > expansion.spec.pipeline.issueStage + 1;
  expansion.emit({ kind: freezes ? 'stall' : 'hold', cause, cycles });
}

/** One that comes to a constant is noted, and then acts as if that number had been written. */
export function expandComputed(expansion: Expansion, computed: ComputedCycles): void {
  const { kind, subject, stage, cycles: text } = computed;
  const { stages, issueStage } = expansion.spec.pipeline;
  const place = (expansion.place = text.placeAt(0));
  const cycles = extraCycles(expansion, text);
  if (cycles.kind === 'constant') expansion.settled.set(computed, Number(cycles.value));
  else if (stage < issueStage)
    fail(`before the issue stage, ${stages[issueStage]}, the cycles of a <hold> must be a constant`, place);
  else if (kind === 'hold') emitHold(expansion, subject, cycles);
  else expansion.emit({ kind, unit: subject, cycles });
}

/** Writes a register with the latency of the fragment at hand, which is worked out before the register changes. */
export function emitWrite(expansion: Expansion, register: RegisterReference, value: Term): void {
  const { latency, frame } = expansion;
  if (typeof latency === 'number') return expansion.emit({ kind: 'write', register, value, delay: latency - 1 });
  expansion.latency = 1;
  // The expression belongs to the fragment, so it does not see the names of a function that writes.
  if (frame) expansion.frames.push({ ...frame, locals: new Set(), words: new Map() });
  const [written, cycles] = expansion.inOrder([
    () => value,
    () => expansion.hold('delay', extraCycles(expansion, latency)),
  ]);
  if (frame) expansion.frames.pop();
  expansion.latency = latency;
  expansion.emit({ kind: 'write', register, value: written, delay: Number(valueOf(cycles) ?? 0) });
  if (cycles.kind !== 'constant') expansion.emit({ kind: 'delay', register, cycles });
}
