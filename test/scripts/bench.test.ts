import { expect, test } from 'vitest';
import { PROGRAMS } from '../../scripts/bench/catalogue.js';
import { familiesOf } from '../../scripts/bench/machines.js';
import { time } from '../../scripts/bench/measure.js';
import { tablesBySet } from '../../scripts/bench/tables.js';

test('means are geometric, and each set has its own', () => {
  const ratios = { filters: 7, jpeg: 1, regex: 4, chess: 16 };
  const [long, short] = tablesBySet(
    'rv32',
    Object.entries(ratios).map(([name, ratio]) => [
      PROGRAMS.find((program) => program.name === name)!,
      { 'wall s': 1, '÷ QEMU': ratio },
    ]),
  );
  expect(Object.keys(long.rows)).toEqual(['filters', 'mean, tuned on', 'worst']);
  expect(short.rows['mean, tuned on']).toEqual({ '÷ QEMU': expect.closeTo(2) });
  expect(short.rows['mean, all']).toEqual({ '÷ QEMU': expect.closeTo(4) });
  expect(short.rows.worst).toEqual({ '÷ QEMU': 16 });
});

test("settings make a variant, and a machine with no compiler runs rv32's programs", () => {
  expect(familiesOf(['mips32', 'mine', 'rv32:a=b:size=4k:2'])).toMatchObject([
    { target: { name: 'mips32' }, withItself: true, variants: [] },
    {
      target: { name: 'rv32' },
      withItself: false,
      variants: [
        { machine: 'mine', options: [] },
        { machine: 'rv32', options: ['--set', 'a=b', '--set', 'size=4k:2'] },
      ],
    },
  ]);
});

test('CPU time is what the child itself counts', () => {
  const spin = `
    const used = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
    while (used() < 0.2);
    console.log(used());`;
  const { cpuSeconds, output } = time([process.execPath, '-e', spin]);
  if (process.platform === 'linux') expect(Math.abs(cpuSeconds - Number(output))).toBeLessThan(0.1);
  else expect(cpuSeconds).toBeNaN();
});
