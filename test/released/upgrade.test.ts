import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import * as api from '../../api/index.js';
import { carryOver } from '../../runtime/engines/simulator/snapshot-upgrade.js';
import { packagePath } from '../../runtime/node/package-path.js';
import { scratchFolder } from '../support/cli.js';
import { machineFromXml } from '../support/machines.js';
import { CACHES, finish, INPUTS, start } from './cases.mjs';
import { readPin } from './pins.js';

const read = (file) => readFileSync(join(INPUTS, file), 'utf8');

/** Changes that keep every result and cycle, and give every part of the state another number. */
const CHANGES = {
  interlocked: [
    [
      '<memory name="mem"',
      '<memory name="extra" unit="8" size="16" holds="nothing"/><memory holds="code data" name="mem"',
    ],
    ['<registers name="r"', '<register name="added" type="u16" reset="77"/><registers name="r"'],
    [
      '<register name="product"',
      '<registers name="byte" count="32" type="u8" of="r" parts="4"/><register name="product"',
    ],
    ['<stall cause="slow"/>', '<stall cause="never"/><stall cause="slow"/>'],
    ['<instruction ', '<instruction mnemonic="new" encoding="1111111111 ----------------------"/><instruction '],
    ['address = u32(%ra + %n)', 'base = %ra; address = u32(base + %n)'],
    ['<code at="M">%rd = mem[address]', '<code at="X,begin">zeroed = 0</code><code at="M">%rd = mem[address + zeroed]'],
  ],
  exposed: [
    [
      '<memory name="data"',
      '<memory name="extra" unit="8" size="16" holds="nothing"><ports count="2" cause="never"/></memory><memory name="data"',
    ],
    ['<registers name="r"', '<register name="added" type="u16" reset="77"/><registers name="r"'],
    ['<loops depth="2"/>', '<loops depth="3"/>'],
    ['<template ', '<instruction mnemonic="new" encoding="0 1111111 ----------------------- p"/><template '],
    ['held = data.v128[0]; scale = f32(r2) / 3', 'scale = f32(r2) / 3; held = data.v128[0]'],
  ],
};

describe.each(Object.entries(CHANGES))('a snapshot of the %s machine', (name, changes) => {
  const xml = read(`${name}.xml`);
  const earlier = machineFromXml(xml);
  const run = { program: `${name}.s`, options: { ...CACHES, profile: true }, lastCycle: 400 };

  it('carries over to a later version in any cycle', () => {
    for (const [old] of changes) expect(xml).toContain(old);
    const later = machineFromXml(changes.reduce((text, [old, now]) => text.replace(old, now), xml));
    const expected = finish(start(api, earlier, run, read, { engine: 'interp' }), run);
    expected.report.registers.added = '0x004d';
    const { simulator } = start(api, earlier, run, read, { engine: 'interp' });
    while (simulator.cycles < 130) {
      simulator.run(1);
      const resumed = start(api, later, run, read, { engine: 'interp' });
      resumed.simulator.restore(carryOver(JSON.parse(JSON.stringify(simulator.save())), earlier, later));
      expect(finish(resumed, run), `cycle ${simulator.cycles}`).toMatchObject(expected);
    }
    simulator.dispose();
  });

  it('is refused by a version that has no place for a register', () => {
    const { simulator } = start(api, earlier, run, read);
    const later = machineFromXml(
      xml
        .replace('count="8" type="s32"', 'count="8" type="s64"')
        .replaceAll('%rd = mem[address]', '%rd = mem.s32[address]'),
    );
    expect(() => carryOver(simulator.save(), earlier, later)).toThrow('this one lacks the 4-byte register `r0`');
    simulator.dispose();
  });
});

describe('generated code of an unknown format', () => {
  const machine = api.loadMachine('stack');
  const sources = [{ file: 'a.s', text: 'halt' }];
  const image = api.assemble(machine, sources);
  const bundle = machine.decode({ fetch: () => 4 }, 0);

  it.each(
    Object.entries({
      assemble: (given) => api.assemble(given, sources),
      loadProgram: (given) => api.loadProgram(given, 'a.bin', Uint8Array.of(4, 0, 0, 0), { load: 0 }),
      Simulator: (given) => new api.Simulator(given, image).dispose(),
      formatBundle: (given) => api.formatBundle(given, bundle),
      formatInstruction: (given) => api.formatInstruction(given, bundle.instructions[0]),
    }),
  )('is refused by %s', (_, use) => {
    use(machine);
    expect(() => use({ ...machine, format: 99 })).toThrow('has format 99, but this cyclesmith runs format 1');
    expect(() => use({ format: 2 })).toThrow(api.InputError);
    for (const other of [undefined, 'stack', { default: machine }])
      expect(() => use(other)).toThrow('this is not a machine');
  });

  it('is not assumed of the two tables that are enough to disassemble', () => {
    expect(api.formatBundle({ spec: machine.spec, assembly: machine.assembly }, bundle)).toBe('halt');
  });
});

it('opens a released snapshot after a bundled machine gains a parameter, a register and an instruction', () => {
  // A copy of the package stands for the later release.
  const folder = scratchFolder();
  for (const part of ['package.json', 'machines', 'dist/generator.cjs', 'dist/generator.hash'])
    cpSync(packagePath(part), join(folder, part), { recursive: true });
  symlinkSync(packagePath('node_modules'), join(folder, 'node_modules'), 'junction');
  const form = { bundle: true, format: 'esm', platform: 'node', packages: 'external' } as const;
  buildSync({ entryPoints: [packagePath('api/index.ts')], outfile: join(folder, 'dist/index.js'), ...form });
  const additions = `<parameter name="laterCycles" default="1"/> <register name="later" type="u32" reset="9"/>
    <stall cause="later"/>
    <instruction mnemonic="later" encoding="${'1'.repeat(32)}"><code at="EX">stall(later, laterCycles)</code></instruction>`;
  const description = join(folder, 'machines/rv32.xml');
  writeFileSync(description, readFileSync(description, 'utf8').replace(/<machine [^>]*>/, `$& ${additions}`));

  const run = readPin('0.1.0', 'snapshots.json.gz').find(({ machine, parameters }) => machine === 'rv32' && parameters);
  writeFileSync(join(folder, 'run.json'), JSON.stringify([run, readPin('0.1.0', 'programs.json.gz')[run.program]]));
  const program = `import { readFileSync } from 'node:fs';
    import { assemble, loadMachine, Simulator } from './dist/index.js';
    const [{ parameters, snapshots }, text] = JSON.parse(readFileSync('run.json', 'utf8'));
    const outcomes = [{ laterCycles: 1 }, { laterCycles: 2 }].map((more) => {
      const machine = loadMachine('rv32', { parameters: { ...parameters, ...more } });
      const simulator = new Simulator(machine, assemble(machine, [{ file: 'a.s', text }]), { engine: 'interp' });
      try {
        simulator.restore(snapshots.at(-1).snapshot);
      } catch (error) {
        return error.message;
      }
      simulator.run();
      return simulator.report();
    });
    console.log(JSON.stringify(outcomes));`;
  const options = {
    cwd: folder,
    encoding: 'utf8',
    env: { ...process.env, CYCLESMITH_CACHE: join(folder, 'cache') },
  } as const;
  const [report, refusal] = JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '--eval', program], options),
  );
  expect(report).toMatchObject(run.result.report);
  expect([report.registers.later, report.stalls.later]).toEqual(['0x00000009', 0]);
  expect(refusal).toContain('or of other parameters');
});
