import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import * as api from '../../api/index.js';
import { packagePath } from '../../runtime/node/package-path.js';
import { enginesOf } from '../support/run.js';

/** Runs a user's module, with `cyclesmith` standing for the sources. */
function runModule(name, contents) {
  const outfile = packagePath('build', `example-${name}.mjs`);
  const alias = { cyclesmith: packagePath('api/index.ts') };
  const form = { bundle: true, format: 'esm', platform: 'node', packages: 'external' } as const;
  buildSync({ stdin: { contents, resolveDir: packagePath() }, alias, outfile, ...form });
  const { stdout, stderr } = spawnSync(process.execPath, [outfile], { encoding: 'utf8' });
  return stdout + stderr;
}

describe('the examples of docs/api.md', () => {
  const manual = readFileSync('docs/api.md', 'utf8');
  const examples = [...manual.matchAll(/```js\n([^]*?)```\n\n```\n([^]*?)```/g)];

  it('each say what they print', () => expect(examples.length).toBe(manual.split('```js').length - 1));

  it.each(examples.map(([, code, output], i) => [i + 1, code, output]))('print that: number %i', (i, code, output) => {
    expect(runModule(i, code)).toBe(output);
  });
});

it('runs two cores in lockstep, and each word is received after it is sent', () => {
  for (const file of ['producer.s', 'consumer.s']) cpSync(join('examples/lockstep', file), packagePath('build', file));
  const output = runModule('lockstep', readFileSync('examples/lockstep/lockstep.mjs', 'utf8'));
  const events = [...output.matchAll(/cycle (\d+): (.*)/g)];
  const squares = [100, 81, 64, 49, 36, 25, 16, 9, 4, 1];
  expect(events.map(([, , what]) => what)).toEqual(squares.flatMap((word) => [`sent ${word}`, `received ${word}`]));
  expect(events.every(([, cycle], i) => i === 0 || Number(cycle) > Number(events[i - 1][1]))).toBe(true);
  expect(output).toContain('the sum is 385,');
});

describe('what is promised to users', () => {
  const parse = (file) =>
    ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true).statements;
  const words = (text) => text.trim().split(/\s+/).sort();

  it('is these exports', () => {
    const names = [...parse('api/index.ts'), ...parse('api/portable.ts')]
      .filter(({ exportClause }) => exportClause)
      .flatMap(({ exportClause }) => exportClause.elements.map(({ name }) => name.text));
    expect(names.sort()).toEqual(
      words(`
        assemble formatBundle formatInstruction foldStacks loadMachine loadProgram InputError MemoryIo Simulator
        Break Bundle CacheSpec CyclePicture DecodedInstruction Device DeviceAccess Diagnostic HostIo InstructionPicture
        LoadOptions Machine Observer Place Profile ProgramImage ProgramSymbol Report SimulatorOptions Snapshot Stop
        WatchKind`),
    );
  });

  it('is these members of Simulator', () => {
    const { members } = parse('runtime/engines/simulator/simulator.ts').find(ts.isClassDeclaration);
    const names = members
      .flatMap((it) => (ts.isConstructorDeclaration(it) ? it.parameters.filter(({ modifiers }) => modifiers) : it))
      .filter((it) => !(ts.getCombinedModifierFlags(it) & ts.ModifierFlags.Private))
      .filter((it) => !ts.getJSDocTags(it).some(({ tagName }) => tagName.text === 'internal'))
      .map(({ name }) => name.text);
    expect([...new Set(names)].sort()).toEqual(
      words(`
        machine image cycles pc lastBreak run step report profile readRegister writeRegister readMemory writeMemory
        setBreakpoint clearBreakpoint watch observe save restore mapDevice inFlight dispose`),
    );
  });

  // Users keep snapshots, so neither the file nor its description may ever be made again.
  const machine = api.loadMachine('test/api/toy.xml');
  it.each(enginesOf(machine))('is that a snapshot of format 1 restores, on %o', (engine) => {
    const image = api.assemble(machine, [{ file: 'toy.s', text: readFileSync('test/api/toy.s', 'utf8') }]);
    const simulator = new api.Simulator(machine, image, engine);
    simulator.restore(JSON.parse(readFileSync('test/api/toy-format-1.json', 'utf8')));
    expect([simulator.cycles, simulator.inFlight().length > 2, simulator.run()]).toEqual([29, true, 'exit']);
    // 52 instructions, a stall after each of 10 loads, 9 taken branches, and 4 cycles to drain.
    expect(simulator.report()).toMatchObject({ exitCode: 55, instructions: 52, cycles: 52 + 10 + 2 * 9 + 4 });
  });
});
