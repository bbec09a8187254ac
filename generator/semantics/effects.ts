// The built-ins that act on the machine.
import type { JumpKind } from '../../runtime/contract/cpu.js';
import { MOST_DELAY_SLOTS, type BuiltIn } from './built-ins.js';
import type { Call } from './calls.js';
import { emitHold, MOST_STALL_CYCLES } from './cycle-counts.js';
import { fail, type Expansion } from './expansion.js';
import { chooseWord } from './expressions.js';
import { S32 } from './range.js';
import { allSyntax } from './syntax.js';
import { binary, factsOfType, unsigned, valueOf, wrap, ZERO } from './terms.js';
import type { Term } from './tree.js';

const MOST_IDLE_CYCLES = 0x7fffffff;
const NEGATIVE_HINT = 'if it should then be 0, write `max(…, 0)`';

export const EFFECT_BUILT_INS: Record<string, BuiltIn> = {
  jump: [[1, 2], (call) => jumpWithSlots(call, 'jump')],
  call: [[1, 2], (call) => jumpWithSlots(call, 'call')],
  ret: [[1, 2], (call) => jumpWithSlots(call, 'return')],
  loop: [3, openLoop],
  stall: [2, stall],
  hold: [2, hold],
  idle: [1, idle],
  halt: [1, (call) => call.expansion.emit({ kind: 'halt', status: wrap(call.scalar(0), S32) })],
  fault: [[1, 2], fault],
  host: [1, callHost],
  cycles: [0, (call) => readCounter(call, 'cycles')],
  instructions: [0, (call) => readCounter(call, 'instructions')],
};

export function jump(expansion: Expansion, target: Term, jumpKind: JumpKind, slots?: number): void {
  const delaySlots = slots ?? (expansion.isTrap ? 0 : expansion.environment.description.delaySlots);
  expansion.emit({ kind: 'jump', target: unsigned(target, 32), delaySlots, jumpKind });
}

function jumpWithSlots(call: Call, kind: JumpKind): void {
  const slots = call.args.length > 1 ? call.constant(1, 'a count of delay slots', 0, MOST_DELAY_SLOTS) : undefined;
  jump(call.expansion, call.scalar(0), kind, slots);
}

function openLoop(call: Call): void {
  if (call.expansion.spec.loopDepth === 0) fail('`loop` needs hardware loops: add `<loops depth="…"/>`', call.place);
  const values = call.scalars();
  if (values[0].range.max < 0n)
    call.expansion.environment.warn('this count is negative, so 2³² is added to it', call.args[0].place);
  const [count, start, end] = values.map((value) => unsigned(value, 32));
  call.expansion.emit({ kind: 'loop', count, start, end });
}

function cycleCount(call: Call, position: number, most: number): Term {
  const count = call.scalar(position);
  if (count.range.max < 0n) {
    const argument = call.args[position];
    // A count with names in it may be negative for only some parameters, arguments or turns of a loop.
    const hasNames = allSyntax([argument]).some(({ kind }) => kind === 'name' || kind === 'operand');
    if (!hasNames) fail('a count of cycles cannot be negative', argument.place, { message: NEGATIVE_HINT });
    call.expansion.environment.warn('this count of cycles is negative, and acts as 0', argument.place);
  }
  const cycles = binary('max', count, ZERO);
  if (cycles.range.max <= most) return cycles;
  return fail(`this can be more than ${most} cycles: bound it with \`min\` or a cast`, call.args[position].place);
}

function causeAndCycles(call: Call): [cause: number, cycles: Term] {
  const { stallCauses } = call.expansion.spec;
  const cause = stallCauses.indexOf(chooseWord(call.expansion, call.args[0], 'stall cause', stallCauses));
  return [cause, cycleCount(call, 1, MOST_STALL_CYCLES)];
}

function stall(call: Call): void {
  const [cause, cycles] = causeAndCycles(call);
  if (valueOf(cycles) !== 0n) call.expansion.emit({ kind: 'stall', cause, cycles });
}

function hold(call: Call): void {
  const { expansion, place } = call;
  if (expansion.spec.pipeline.kind !== 'interlocked') fail('`hold` needs an interlocked pipeline; use `stall`', place);
  if (expansion.isTrap) fail('a <trap> is in no stage to hold; give it `redirectCycles`', place);
  const [cause, cycles] = causeAndCycles(call);
  if (valueOf(cycles) !== 0n) emitHold(expansion, cause, cycles);
}

function idle(call: Call): void {
  const cycles = cycleCount(call, 0, MOST_IDLE_CYCLES);
  if (valueOf(cycles) !== 0n) call.expansion.emit({ kind: 'idle', cycles });
}

function fault(call: Call): void {
  const kind = call.word(0, 'the name of a kind of fault');
  call.expansion.environment.faultKinds.add(kind);
  call.expansion.emit({ kind: 'fault', fault: kind, address: call.args[1] && unsigned(call.scalar(1), 32) });
}

function callHost({ expansion, args }: Call): void {
  expansion.emit({
    kind: 'host',
    binding: chooseWord(expansion, args[0], 'host call', expansion.environment.hostBindings),
  });
}

function readCounter({ expansion }: Call, counter: 'cycles' | 'instructions'): Term {
  const facts = { ...factsOfType({ bits: 53, signed: false }), declared: { bits: 64, signed: false } };
  return expansion.obtain(counter, facts, (variable) => ({ kind: 'counter', variable, counter }));
}
