import { describe, expect, it } from 'vitest';
import { loadMachine } from '../../api/load-machine.js';
import type { Builder, Placed, Translation } from '../../runtime/contract/builder.js';
import { Fuzzer } from '../../runtime/tools/fuzz/fuzzer.js';
import { formatTrial, parseTrial } from '../../runtime/tools/fuzz/trial.js';
import type { Machine } from '../../runtime/contract/machine.js';

const MOST_PROGRAMS = 1000;
const xdsp = loadMachine('xdsp');
const rv32 = loadMachine('rv32');

type Fragment = Translation[number];

/** A machine whose compiled code alone is changed. */
function planted(machine: Machine, change: (fragment: Fragment, opcode: number) => Fragment['translate']): Machine {
  const translations = machine.translations.map((translation, opcode) =>
    translation.map((fragment) => ({ ...fragment, translate: change(fragment, opcode) })),
  );
  return { ...machine, translations };
}

function withBuilder(machine: Machine, replace: (b: Builder) => Partial<Builder>): Machine {
  return planted(machine, ({ translate }) => (b, instruction) => {
    const replaced = replace(b);
    const get = (_: Builder, name: keyof Builder) => replaced[name] ?? b[name].bind(b);
    translate(new Proxy(b, { get }), instruction);
  });
}

/** Drops a later stage where the block did not translate the first. */
function losingLeftovers(machine: Machine): Machine {
  const begun = new WeakSet<Placed>();
  return planted(machine, ({ stage, translate }, opcode) => (b, instruction) => {
    if (stage === machine.translations[opcode][0].stage) begun.add(instruction);
    if (begun.has(instruction)) translate(b, instruction);
  });
}

function firstFailure(machine: Machine) {
  const fuzzer = new Fuzzer(machine);
  for (let index = 0; index < MOST_PROGRAMS; index++) {
    const failure = fuzzer.test(1, index);
    if (failure) return failure;
  }
  throw new Error(`${MOST_PROGRAMS} programs did not find the fault`);
}

describe('a fault planted in the compiled emulator', () => {
  it.each<[string, Machine, Machine, RegExp]>([
    ['a lost leftover stage', xdsp, losingLeftovers(xdsp), /registers\.|mem\[/],
    [
      'a miscounted stall, for each store to port Y',
      xdsp,
      withBuilder(xdsp, (b) => ({
        store(memory, address, bytes, value) {
          b.store(memory, address, bytes, value);
          b.stall(xdsp.spec.stallCauses.indexOf('memory'), b.op('i32.ge_u', address, b.i32(0x8000)));
        },
      })),
      /cycles|stalls\.memory/,
    ],
    [
      'a hardware loop that goes round once too often',
      xdsp,
      withBuilder(xdsp, (b) => ({ loop: (count, start, end) => b.loop(b.op('i32.add', count, b.i32(1)), start, end) })),
      /cycles|instructions|stop/,
    ],
    [
      'an arithmetic shift that loses the sign',
      rv32,
      withBuilder(rv32, (b) => ({
        op: (operation, ...operands) => b.op(operation === 'i32.shr_s' ? 'i32.shr_u' : operation, ...operands),
      })),
      /registers\./,
    ],
    [
      'a half-word store that writes one byte, which only memory shows',
      rv32,
      withBuilder(rv32, (b) => ({
        store: (memory, address, bytes, value) => b.store(memory, address, bytes === 2 ? 1 : bytes, value),
      })),
      /mem\[0x/,
    ],
  ])('is found and shrunk: %s', (_, sound, broken, symptom) => {
    const { culprit, message, trial } = firstFailure(broken);
    expect(culprit).toMatch(/^--translate/);
    expect(message).toMatch(symptom);
    expect(trial.lines.flat().filter((text) => !text.endsWith(':')).length).toBeLessThanOrEqual(8);

    const saved = parseTrial('saved.s', formatTrial(trial));
    expect(new Fuzzer(broken).replay(saved, 'saved.s')).toBeDefined();
    expect(new Fuzzer(sound).replay(saved, 'saved.s')).toBeUndefined();
  });
});

it('finds a decoder that misreads an operand', () => {
  const opcode = rv32.instructions.findIndex(({ mnemonic }) => mnemonic === 'xori');
  const decode: Machine['decode'] = (code, address) => {
    const bundle = rv32.decode(code, address);
    if (bundle?.instructions[0].opcode !== opcode) return bundle;
    return { ...bundle, instructions: [{ opcode, operands: bundle.instructions[0].operands.with(2, 77) }] };
  };
  const { culprit, trial } = firstFailure({ ...rv32, decode });
  expect(culprit).toBe('round trip');
  expect(trial.lines.flat()).toEqual([expect.stringMatching(/^xori /), 'done:']);
});
