import { setHostCompiler } from '../../runtime/engines/compiled/region-table.js';
import { abandonOnCtrlC } from '../../runtime/node/ctrl-c.js';
import { compileInV8 } from '../../runtime/node/v8-compiler.js';
import { Fuzzer, type FuzzFailure } from '../../runtime/tools/fuzz/fuzzer.js';
import { formatTrial, parseTrial } from '../../runtime/tools/fuzz/trial.js';
import { decodeText } from '../../runtime/base/decode-text.js';
import type { Command } from '../command.js';
import { checkOutputs, writeOutputs } from '../output-files.js';
import { INTERRUPTED_STATUS } from '../drive.js';
import { print, printError } from '../output.js';
import { readProgram } from '../program.js';
import { openMachine } from '../sources.js';

const DEFAULT_COUNT = 1000;
const MOST_NAMED = 40;
const TRIAL_MARK = /^\/\* fuzz \{/;

export const command: Command = {
  summary: 'Compare all engines on random programs made from the description.',
  operands: ['MACHINE'],
  options: {
    seed: { value: 'N', help: 'Which programs to make. Default 1.' },
    count: { value: 'N', help: `How many. Default ${DEFAULT_COUNT}.` },
    thorough: { help: 'Run each program with every translation option, not with one in turn.' },
    out: { value: 'FILE', short: 'o', help: 'Where to save a failing program. Default fuzz-NAME-SEED-NUMBER.s.' },
    replay: { value: 'FILE', help: 'Test a saved program again, in place of random ones.' },
  },
  run(invocation) {
    const seed = invocation.integer('seed') ?? 1;
    const count = invocation.integer('count', 1) ?? DEFAULT_COUNT;
    const machine = openMachine(invocation.operands[0], invocation.parameters);
    const fuzzer = new Fuzzer(machine);

    const saved = invocation.text('replay');
    if (saved !== undefined) {
      const failure = fuzzer.replay(parseTrial(saved, decodeText(readProgram(saved))), saved);
      print(failure ? `${saved} ${describe(failure)}\n` : `${saved}: all engines agree\n`);
      return failure ? 1 : 0;
    }

    const out = invocation.text('out');
    if (out !== undefined) checkOutputs([{ file: out, option: '--out', mark: TRIAL_MARK }]);
    // Optimising code that runs for microseconds would take most of the time.
    if (!invocation.has('thorough')) setHostCompiler((bytes) => compileInV8(bytes, false));
    const start = performance.now();
    const found = abandonOnCtrlC(() => findFailure(fuzzer, seed, count, invocation.has('thorough')));
    if (found === 'interrupted') printError('cyclesmith: interrupted\n');
    if (found === undefined || found === 'interrupted') {
      print(summary(machine.spec.name, fuzzer, (performance.now() - start) / 1000));
      return found ? INTERRUPTED_STATUS : 0;
    }
    const { index, failure } = found;
    const file = out ?? `fuzz-${machine.spec.name}-${seed}-${index + 1}.s`;
    const text = formatTrial(failure.trial);
    print(`Program ${index + 1} of seed ${seed} ${describe(failure)}\n\n${text}\n`);
    if (out === undefined) checkOutputs([{ file, mark: TRIAL_MARK }]);
    writeOutputs([[file, text]]);
    print(`Saved as ${file}. Test it again with --replay ${file}\n`);
    return 1;
  },
};

function findFailure(
  fuzzer: Fuzzer,
  seed: number,
  count: number,
  thorough: boolean,
): { index: number; failure: FuzzFailure } | undefined {
  for (let index = 0; index < count; index++) {
    const failure = fuzzer.test(seed, index, thorough);
    if (failure) return { index, failure };
  }
  return undefined;
}

function describe({ culprit, message }: FuzzFailure): string {
  return `fails (${culprit}): ${message}`;
}

function summary(name: string, fuzzer: Fuzzer, seconds: number): string {
  const { programs, cycles, stops, compiledCycles, emulatedCycles, changedBy } = fuzzer.totals;
  const { total, unreached } = fuzzer.coverage();
  const compiled = Math.round((100 * compiledCycles) / Math.max(emulatedCycles, 1));
  const lines = [
    `${name}: all engines agree on ${programs} programs (${cycles} cycles, ${compiled}% compiled, ${seconds.toFixed(1)} s)`,
    `${stops.exit} exited, ${stops.fault} faulted and ${stops.limit} reached the cycle limit`,
    'regions changed by each pass of the compiler:',
    ...[...changedBy].map(([pass, regions]) => `  ${pass.padEnd(20)}${regions > 0 ? regions : 'never reached'}`),
    `${total - unreached.length} of ${total} instructions reached${unreached.length > 0 ? '; never reached:' : ''}`,
    ...unreached.slice(0, MOST_NAMED).map((form) => `  ${form}`),
  ];
  if (unreached.length > MOST_NAMED) lines.push(`  and ${unreached.length - MOST_NAMED} more`);
  return `${lines.join('\n')}\n`;
}
