import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { assemble } from '../../../runtime/toolchain/assembly/assemble.js';
import { cyclesmith, scratchFolder } from '../../support/cli.js';
import { loadMachine } from '../../support/machines.js';
import { runEverywhere } from '../../support/run.js';
import { correlation, dataFile, fft, fir, matrix, times, viterbi } from './reference.js';

function runExample(name: string, vectorBits: number, edit = (text: string) => text) {
  const machine = loadMachine('evp', { parameters: { vectorBits: String(vectorBits) } });
  const file = `examples/evp/${name}.s`;
  const readFile = (path: string) => Buffer.from(edit(readFileSync(path, 'utf8')));
  return runEverywhere(machine, assemble(machine, [{ file, text: readFileSync(file, 'utf8') }], { readFile }));
}

describe.each(Object.entries({ fir, fft, matrix, viterbi, correlation }))('%s', (name, reference) => {
  test('has the data of its reference', () =>
    expect(dataFile(reference())).toMatchFileSnapshot(`../../../examples/evp/data/${name}.s`));

  test.each([128, 256, 512])('passes its own check with vectors of %i bits', (bits) => {
    expect(runExample(name, bits).report).toMatchObject({ stop: 'exit', exitCode: 0 });
  });

  test('fails if its last expected word is wrong', () => {
    const spoil = (text: string) => (text.includes('expected:') ? `${text.trimEnd()} ^ 1\n` : text);
    expect(runExample(name, 256, spoil).report).toMatchObject({ stop: 'exit', exitCode: 1 });
  });
});

test('the FIR prints the same at two widths, and takes 22 cycles for each vector of outputs', () => {
  const [narrow, wide] = [128, 256].map((bits) => runExample('fir', bits));
  const printed = fir()
    .arrays.expected.map((value) => `${value}\n`)
    .join('');
  expect([narrow.output, wide.output]).toEqual([printed, printed]);
  expect(narrow.report.cycles - wide.report.cycles).toBe((128 / 8 - 128 / 16) * (3 + 13 + 6));
});

test("the FFT's reference is the Fourier transform", () => {
  const { signal, expected } = fft().arrays;
  for (let bin = 0; bin < 64; bin++) {
    const at = parseInt([...bin.toString(2).padStart(6, '0')].reverse().join(''), 2);
    let [re, im] = [0, 0];
    for (let n = 0; n < 64; n++) {
      const angle = (-2 * Math.PI * bin * n) / 64;
      re += signal[n] * Math.cos(angle) - signal[64 + n] * Math.sin(angle);
      im += signal[n] * Math.sin(angle) + signal[64 + n] * Math.cos(angle);
    }
    expect(Math.hypot(re / 64 - expected[at], im / 64 - expected[64 + at])).toBeLessThan(4);
  }
});

test("the Viterbi reference's decisions lead back to the message", () => {
  const { message, decisions, metrics } = viterbi();
  let state = metrics.indexOf(Math.max(...metrics));
  const decoded = times(message.length, (back) => {
    const bit = state >> 5;
    state = (2 * state + decisions.at(-1 - back)![state]) % 64;
    return bit;
  });
  expect(decoded.reverse()).toEqual(message);
});

test('a command that needs encodings says so', () => {
  const { status, stderr } = cyclesmith(['asm', 'evp', 'examples/evp/fir.s', '-o', `${scratchFolder()}/fir.elf`]);
  expect(status).toBe(1);
  expect(stderr).toContain('no encodings');
});
