import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { loadMachine } from '../../../api/load-machine.js';
import { assemble } from '../../../runtime/toolchain/assembly/assemble.js';
import type { ProgramImage } from '../../../runtime/contract/image.js';
import { Simulator } from '../../../runtime/engines/simulator/simulator.js';
import { runEverywhere } from '../../support/run.js';

export const buffered = loadMachine('xdsp');
/** With no stalls for fetching, cycles can be counted by eye. */
export const unbuffered = loadMachine('xdsp', { parameters: { instructionBuffer: 'off' } });

export function assembled(text: string, file = 'test.s'): ProgramImage {
  return assemble(buffered, [{ file, text }], { readFile: (name) => readFileSync(name) });
}

export function example(name: string): ProgramImage {
  const file = `examples/xdsp/${name}.s`;
  return assembled(readFileSync(file, 'utf8'), file);
}

/** Runs on every engine, with the buffer off. */
export function run(source: string) {
  return runEverywhere(unbuffered, assembled(source)).report;
}

/** Runs a program to its `halt`, and compares registers with signed or unsigned values. */
export function expectRegisters(source: string, expected: Record<string, number>) {
  const report = run(source);
  expect(report).toMatchObject({ stop: 'exit', exitCode: 0 });
  for (const [name, value] of Object.entries(expected)) {
    const { bits } = buffered.spec.registers.find((register) => register.name === name)!;
    expect(BigInt(report.registers[name]), name).toBe(BigInt.asUintN(bits, BigInt(value)));
  }
  return report;
}

/** Runs a program to its end, and gives a way to read signed words at its labels. */
export function memoryAfter(image: ProgramImage, engine: 'interp' | 'compiled' = 'compiled') {
  const simulator = new Simulator(unbuffered, image, { engine, translate: 'first' });
  expect(simulator.run(10_000_000)).toBe('exit');
  const words = new Int16Array(simulator.memory('mem').read(0, 0x10000).buffer);
  if (engine === 'compiled') expect(simulator.report().engine.compiledCycles).toBeGreaterThan(0.9 * simulator.cycles);
  simulator.dispose();
  return (label: string, count: number) => {
    const { address } = image.symbols.find((symbol) => symbol.name === label)!;
    return Array.from(words.subarray(address, address + count));
  };
}
