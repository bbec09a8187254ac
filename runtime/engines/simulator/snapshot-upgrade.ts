// Rewrites a snapshot of an earlier version of a machine as one of today's. What is new starts as it does at reset.
import { fromLittleEndian } from '../../base/bytes.js';
import { InputError } from '../../base/diagnostic.js';
import type { CodeReader, DecodedInstruction, Machine } from '../../contract/machine.js';
import type { SavedSite } from '../core/site.js';
import { RegisterFile, RegisterLayout } from '../../state/registers.js';
import { matchKeys, Renumbering } from './renumbering.js';
import type { SavedFlight, SavedJump } from './snapshot-pipeline.js';
import { fromBase64, SNAPSHOT_FORMAT, toBase64, type SavedRun, type Snapshot } from './snapshot.js';

/** Gives the earlier version of `machine` that has this fingerprint, if there is one. */
export type PredecessorFinder = (machine: Machine, fingerprint: string) => Machine | undefined;

let findPredecessor: PredecessorFinder = () => undefined;

/** Finding one takes the generator, which the runtime does not have. */
export function setPredecessorFinder(finder: PredecessorFinder): void {
  findPredecessor = finder;
}

/** Any snapshot that is not of an earlier version of `machine` is given back as it is. */
export function upgradeSnapshot(snapshot: Snapshot, machine: Machine): Snapshot {
  const { format, machine: saved } = (snapshot ?? {}) as Partial<SavedRun>;
  if (format !== SNAPSHOT_FORMAT || saved?.name !== machine.spec.name) return snapshot;
  const earlier = saved.fingerprint === machine.fingerprint ? undefined : findPredecessor(machine, saved.fingerprint);
  try {
    return earlier ? carryOver(snapshot, earlier, machine) : snapshot;
  } catch (error) {
    throw error instanceof InputError ? error : InputError.of('the snapshot is damaged');
  }
}

export function carryOver(snapshot: Snapshot, from: Machine, to: Machine): Snapshot {
  const run = snapshot as SavedRun;
  const numbers = new Renumbering(from, to);
  const { exposed, flights } = run.pipeline;
  const code = savedCode(run, from);
  const moved: SavedRun = {
    ...run,
    machine: { name: to.spec.name, fingerprint: to.fingerprint },
    last: run.last && moveSite(run.last, numbers),
    jumps: run.jumps.map((jump) => moveJump(jump, numbers)),
    freezes: run.freezes.map((it) => ({ ...it, site: moveSite(it.site, numbers), cause: numbers.cause(it.cause) })),
    registers: toBase64(moveRegisters(fromBase64(run.registers), numbers)),
    scoreboard: numbers.cellTimes(run.scoreboard),
    memories: to.spec.memories.map(
      ({ size }, memory) =>
        run.memories[numbers.memories.indexOf(memory)] ?? {
          ranges: size === undefined ? [] : [{ address: 0, size, writable: true }],
          pages: [],
        },
    ),
    counts: run.counts.map(([site, issues, extra]) => [moveSite(site, numbers), issues, moveStalls(extra, numbers)]),
    pipeline: {
      ...run.pipeline,
      flights: flights.map((flight) => moveFlight(flight, code, numbers)),
      exposed: exposed && { ...exposed, fetched: exposed.fetched && moveSite(exposed.fetched, numbers) },
    },
  };
  return moved;
}

function moveSite(site: SavedSite, numbers: Renumbering): SavedSite {
  if (typeof site === 'number') return site;
  return { ...site, instructions: site.instructions.map((instruction) => numbers.instruction(instruction)) };
}

function moveJump(jump: SavedJump, numbers: Renumbering): SavedJump {
  return { ...jump, from: moveSite(jump.from, numbers) };
}

function moveStalls(cyclesByCause: readonly number[], numbers: Renumbering): number[] {
  const moved: number[] = [];
  cyclesByCause.forEach((cycles, cause) => (moved[numbers.cause(cause)] = cycles));
  return Array.from(moved, (cycles) => cycles ?? 0);
}

function moveRegisters(old: Uint8Array, { oldLayout, newLayout, registers }: Renumbering): Uint8Array {
  const file = new RegisterFile(newLayout, new ArrayBuffer(newLayout.bytes));
  oldLayout.specs.forEach(({ offset, bytes }, register) => {
    const { offset: place, constant } = newLayout.specs[registers[register]];
    if (!constant) file.bytes.set(old.subarray(offset, offset + bytes), place);
  });
  return file.bytes;
}

function moveFlight(flight: SavedFlight, code: CodeReader, numbers: Renumbering): SavedFlight {
  const site = moveSite(flight.site, numbers);
  const moved: SavedFlight = {
    ...flight,
    site,
    writes: flight.writes.map(([register, value]) => [numbers.registers[register], value]),
    jumps: flight.jumps.map((jump) => moveJump(jump, numbers)),
    stalls: flight.stalls.map((stall) => ({ ...stall, cause: numbers.cause(stall.cause) })),
    accesses: flight.accesses.map((access) => ({ ...access, memory: numbers.memories[access.memory] })),
  };
  const instructionAt = (machine: Machine, at: SavedSite): DecodedInstruction | undefined =>
    (typeof at === 'number' ? machine.decode(code, at) : at)?.instructions[flight.index];
  const [old, now] = [instructionAt(numbers.from, flight.site), instructionAt(numbers.to, site)];
  if (!old || !now) return moved;
  const { interlocked } = flight;
  return {
    ...moved,
    step: moveStep(flight.step, old, now, numbers),
    temporaries: moveTemporaries(flight.temporaries, old, now, numbers),
    interlocked: interlocked && {
      ...interlocked,
      readyBefore: moveReadyTimes(interlocked.readyBefore, old, now, numbers),
    },
  };
}

/** The first of the new steps that is due no sooner than the old one. */
function moveStep(step: number, old: DecodedInstruction, now: DecodedInstruction, { from, to }: Renumbering): number {
  const steps = to.behaviours[now.opcode];
  if (step === 0) return 0;
  const due = from.behaviours[old.opcode].at(step);
  return steps.filter(({ stage, phase }) => !due || (stage - due.stage || phase - due.phase) < 0).length;
}

function moveTemporaries(
  values: SavedFlight['temporaries'],
  old: DecodedInstruction,
  now: DecodedInstruction,
  { from, to }: Renumbering,
): SavedFlight['temporaries'] {
  const [before, after] = [from.instructions[old.opcode].temporaries, to.instructions[now.opcode].temporaries];
  const places = matchKeys(
    after.map(({ name }) => name),
    before.map(({ name }) => name),
  );
  return after.map(({ holder }, i) => {
    if (holder === 'vectors') return values[places[i]] ?? null;
    // A change of range can move an integer between numbers and bigints.
    return (holder === 'bigints' ? 'b' : 'n') + (values[places[i]]?.slice(1) ?? 0);
  });
}

/** These times go by the cells that the instruction writes, in order. */
function moveReadyTimes(
  times: readonly number[],
  old: DecodedInstruction,
  now: DecodedInstruction,
  numbers: Renumbering,
): number[] {
  const cellsWritten = (machine: Machine, { opcode, operands }: DecodedInstruction): number[] =>
    machine.instructions[opcode].writes.flatMap(
      ({ register, operand }) => RegisterLayout.of(machine.spec).cellsOf[register ?? operands[operand!]],
    );
  const byCell: number[] = [];
  cellsWritten(numbers.from, old).forEach((cell, i) => (byCell[cell] = times[i]));
  const moved = numbers.cellTimes(byCell);
  return cellsWritten(numbers.to, now).map((cell) => moved[cell]);
}

/** Reads the code memory as the snapshot holds it. */
function savedCode(run: SavedRun, { spec }: Machine): CodeReader {
  const { unitBytes, endian } = spec.memories[spec.codeMemory];
  const { ranges, pages } = run.memories[spec.codeMemory];
  const unitAt = (address: number): number[] => {
    const [start, text] = pages.findLast(([page]) => page <= address) ?? [0, ''];
    const bytes = fromBase64(text);
    return Array.from({ length: unitBytes }, (_, i) => bytes[(address - start) * unitBytes + i] ?? 0);
  };
  return {
    fetch(address, units): number {
      const addresses = Array.from({ length: units }, (_, i) => address + i);
      if (!addresses.every((at) => ranges.some((it) => at >= it.address && at < it.address + it.size))) return -1;
      const bytes = Uint8Array.from(addresses.flatMap(unitAt));
      return Number(fromLittleEndian(endian === 'little' ? bytes : bytes.reverse()));
    },
  };
}
