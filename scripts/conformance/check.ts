import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename } from 'node:path';
import { loadMachine } from '../../api/load-machine.js';
import { reportDifferences } from '../../runtime/tools/compare/differences.js';
import { MemoryIo } from '../../runtime/host/io.js';
import type { Machine } from '../../runtime/contract/machine.js';
import { NodeFiles } from '../../runtime/node/files.js';
import type { Report } from '../../runtime/engines/simulator/report.js';
import type { ProgramImage } from '../../runtime/contract/image.js';
import { loadProgram, parametersFromProgram } from '../../runtime/toolchain/program/load.js';
import { Simulator, type SimulatorOptions } from '../../runtime/engines/simulator/simulator.js';

export const ENGINES: Readonly<Record<string, SimulatorOptions>> = {
  interp: { engine: 'interp' },
  early: { engine: 'early' },
  first: { translate: 'first' },
  hot: { translate: 'hot' },
  // These programs are short, so by default little of them would be optimised.
  eager: { translate: 'hot', hotThreshold: 4, optimiseAfter: 1000 },
  ahead: { translate: 'ahead' },
  guard: { translate: 'first', leftovers: 'guard' },
};

export interface Counts {
  readonly cycles: number;
  readonly instructions: number;
}

export interface Checks {
  readonly engines: readonly string[];
  readonly mostCycles: number;
  /** The guest's working directory. It may also use the temporary folder. */
  readonly folder: string;
  readonly expected?: Counts;
}

const machines = new Map<string, Machine>();

/** What is wrong with a program's runs, if anything. */
export function checkProgram(machineName: string, file: string, checks: Checks): string | undefined {
  const bytes = readFileSync(file);
  const machine = machineFor(machineName, parametersFromProgram(machineFor(machineName, {}), bytes));
  const image = loadProgram(machine, file, bytes);
  const usable = checks.engines.filter((name) => name !== 'early' || machine.spec.pipeline.kind === 'interlocked');
  let first: Outcome | undefined;
  for (const engine of usable) {
    const outcome = runOnce(machine, image, basename(file), engine, checks);
    const problem = first ? disagreement(first, outcome) : failure(outcome, checks.expected);
    if (problem) return `${engine}: ${problem}`;
    first ??= outcome;
  }
  return undefined;
}

interface Outcome {
  readonly engine: string;
  readonly report: Report;
  readonly output: string;
  readonly warnings: readonly string[];
}

function machineFor(name: string, parameters: Record<string, string>): Machine {
  const key = JSON.stringify([name, parameters]);
  if (!machines.has(key)) machines.set(key, loadMachine(name, { parameters }));
  return machines.get(key)!;
}

function runOnce(machine: Machine, image: ProgramImage, programName: string, engine: string, checks: Checks): Outcome {
  const io = new MemoryIo('', new NodeFiles([checks.folder, tmpdir()]));
  const simulator = new Simulator(machine, image, { ...ENGINES[engine], programName, io });
  try {
    simulator.run(checks.mostCycles);
    return { engine, report: simulator.report(), output: io.text(1) + io.text(2), warnings: io.warnings };
  } finally {
    simulator.dispose();
  }
}

function failure({ report, warnings }: Outcome, expected: Counts | undefined): string | undefined {
  const { stop, exitCode, fault, cycles, instructions } = report;
  if (fault) return `fault ${fault.kind} at 0x${fault.pc.toString(16)}, address 0x${fault.address.toString(16)}`;
  if (stop === 'limit') return `still running after ${cycles} cycles`;
  if (exitCode !== 0) return `exit status ${exitCode}`;
  if (expected && (expected.cycles !== cycles || expected.instructions !== instructions))
    return `${cycles} cycles and ${instructions} instructions, not ${expected.cycles} and ${expected.instructions}`;
  return warnings.at(0);
}

function disagreement(first: Outcome, other: Outcome): string | undefined {
  const difference = reportDifferences(first.report, other.report).at(0);
  if (difference) return `${difference.what} is ${difference.subject}, and ${difference.reference} in ${first.engine}`;
  return first.output === other.output ? undefined : `its output differs from that of ${first.engine}`;
}
