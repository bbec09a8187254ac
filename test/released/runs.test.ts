import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import * as api from '../../api/index.js';
import { packagePath } from '../../runtime/node/package-path.js';
import { scratchFolder } from '../support/cli.js';
import { enginesOf } from '../support/run.js';
import { finish, INPUTS, SMALL_MACHINES, start } from './cases.mjs';
import { pinPath, readJson, readPin, RELEASES } from './pins.js';

const load = ({ machine, parameters }) =>
  api.loadMachine(machine.endsWith('.xml') ? join(INPUTS, machine) : machine, { parameters });
const named = (runs) =>
  runs.map((run) => [`${run.program} ${JSON.stringify({ ...run.parameters, ...run.options })}`.slice(0, 70), run]);

describe.each(RELEASES)('from release %s', (release) => {
  const programs = readPin(release, 'programs.json.gz');
  const read = (file) => programs[file];
  const [reports, saved] = [readPin(release, 'reports.json'), readPin(release, 'snapshots.json.gz')];

  // A report may gain fields, registers and causes, but what it had keeps its value.
  function expectResult(machine, run, engine = {}) {
    expect(finish(start(api, machine, run, read, engine), run), JSON.stringify(engine)).toMatchObject(run.result);
  }

  function expectSnapshotsToRun(machine, run, engines = enginesOf(machine)) {
    for (const { shows, snapshot, printed } of run.snapshots) {
      for (const engine of engines) {
        const started = start(api, machine, run, read, engine);
        started.simulator.restore(snapshot);
        const expected = { ...run.result, output: run.result.output.slice(printed) };
        expect(finish(started, run), `${shows} on ${JSON.stringify(engine)}`).toMatchObject(expected);
      }
    }
  }

  it.each(named(reports))('the report of %s is the same', (_, run) => expectResult(load(run), run));

  it.each(named(saved))('the snapshots of %s run to the same end', (_, run) => {
    const machine = load(run);
    expectResult(machine, run);
    // The small machines have all the kinds of work, so the others need not meet every translation option.
    const isSmall = run.machine.endsWith('.xml');
    expectSnapshotsToRun(
      machine,
      run,
      enginesOf(machine).filter(
        ({ translate = 'first', leftovers }) => isSmall || (translate === 'first' && !leftovers),
      ),
    );
  });

  it('the snapshots hold every kind of unfinished work', () => {
    const shown = saved.flatMap(({ snapshots }) => snapshots.flatMap(({ shows }) => shows));
    expect([...new Set(shown)].sort().join(', ')).toBe(
      'buffer, caches, call, compiled code, ending, freeze, hold, idle, jump, jump in flight, latency, loop, ' +
        'overwritten code, stall, temporary, vector temporary, wide temporary, write',
    );
  });

  it.each(SMALL_MACHINES)('the generated code of %s runs on every engine', async (name) => {
    const { default: machine } = await import(pinPath(release, `generated/${name}/index.ts`));
    const runs = saved.filter((run) => run.machine === `${name}.xml`);
    expect(runs).toHaveLength(3);
    for (const run of runs) for (const engine of enginesOf(machine)) expectResult(machine, run, engine);
    expectSnapshotsToRun(machine, runs[0], [{ engine: 'interp' }, { translate: 'first' }]);
  });

  it('the generated code uses all that `cyclesmith/runtime` exported', () => {
    const files = ['disassembler', 'emulator', 'interpreter'];
    const paths = SMALL_MACHINES.flatMap((name) =>
      files.map((file) => pinPath(release, `generated/${name}/${file}.ts`)),
    );
    const words = new Set(paths.flatMap((path) => readFileSync(path, 'utf8').match(/\w+/g)));
    expect(readPin(release, 'runtime.json').filter((name) => !words.has(name))).toEqual([]);
  });

  // Users started their own machines by copying a bundled one's main file, and including its parts from the package.
  const descriptions = readJson(packagePath('machines/released', `${release}.json.gz`));
  const withParts = Object.keys(descriptions).filter(
    (file) => !file.includes('/') && /<include/.test(descriptions[file]),
  );
  it.each(withParts)("a copy of %s works with today's parts, and opens its snapshots", (file) => {
    const folder = scratchFolder({ [file]: descriptions[file] });
    const name = file.replace('.xml', '');
    symlinkSync(packagePath('machines', name), join(folder, name), 'junction');
    const machine = api.loadMachine(join(folder, file));
    const run = saved.find((it) => it.machine === name && !it.parameters);
    expectResult(machine, run);
    expectSnapshotsToRun(machine, run, [{ engine: 'interp' }]);
  });

  it('a snapshot opens in a bundled machine that was imported as generated code', () => {
    const run = saved.find(({ machine, parameters }) => machine === 'rv32' && parameters);
    expectSnapshotsToRun({ ...load(run) }, run, [{ engine: 'interp' }]);
  });

  it('a snapshot is still refused by a machine with other parameters', () => {
    const [usual, other] = saved.filter(({ machine }) => machine === 'rv32');
    for (const [run, { snapshots }] of [
      [usual, other],
      [other, usual],
    ]) {
      const { simulator } = start(api, load(run), run, read);
      expect(() => simulator.restore(snapshots[0].snapshot)).toThrow(
        'another description of rv32, or of other parameters',
      );
      simulator.dispose();
    }
  });
});
