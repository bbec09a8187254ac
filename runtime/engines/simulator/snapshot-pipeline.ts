import { ExposedInterpreter } from '../reference/exposed.js';
import type { TemporarySpec } from '../../contract/spec.js';
import type { Adjustment } from '../../timing/holds.js';
import { redirectCosting, restoreRedirect, type Redirect } from '../../timing/redirects.js';
import type { Access, Stall } from '../../timing/unit.js';
import type { PendingJump } from '../core/control-flow.js';
import type { Flight } from '../core/flight.js';
import type { InterlockedFlight } from '../reference/interlocked-flight.js';
import type { InterlockedInterpreter } from '../reference/interlocked.js';
import type { SavedSite } from '../core/site.js';
import type { Core, Ending } from '../core/core.js';
import type { RegisterValue } from '../../state/registers.js';

/** JSON has no bigints, bytes, infinities or negative zero, so a value is text with a letter for its kind. */
type SavedValue = string | null;

export type SavedJump = Omit<PendingJump, 'from' | 'redirect'> & Redirect & { readonly from: SavedSite };

export interface SavedFlight {
  readonly site: SavedSite;
  readonly index: number;
  readonly stage: number;
  readonly step: number;
  readonly temporaries: readonly SavedValue[];
  /** Each with the register's bytes: those that it wrote, or those that it replaced if the state already has its results. */
  readonly writes: readonly (readonly [register: number, value: SavedValue])[];
  readonly jumps: readonly SavedJump[];
  readonly stalls: readonly Stall[];
  readonly accesses: readonly Access[];
  readonly ending?: Ending;
  readonly interlocked?: InterlockedFields & { readonly readyBefore: readonly number[] } & Partial<SavedTiming>;
}

/** What only some pipelines have, and the first snapshots did not. */
interface SavedTiming {
  readonly ledBy: Redirect;
  readonly waits: readonly Stall[];
  readonly adjustments: readonly Adjustment[];
  readonly guessed: boolean;
  readonly resolved: boolean;
  readonly expected: SavedJump;
  readonly predictorUndo: readonly number[];
}

const INTERLOCKED_FIELDS = [
  'issuedAt',
  'penalty',
  'abandoned',
  'settled',
  'irrevocable',
  'refetches',
  'passed',
] as const;
type InterlockedFields = Pick<InterlockedFlight, (typeof INTERLOCKED_FIELDS)[number]>;

export interface SavedPipeline {
  /** Oldest first. */
  readonly flights: readonly SavedFlight[];
  readonly exposed?: { readonly fetched?: SavedSite; readonly ending?: Ending };
  readonly interlocked?: {
    readonly now: number;
    readonly primed: boolean;
    readonly paused: boolean;
    readonly frozen?: boolean;
  };
}

export function savePipeline(core: Core, staged: ExposedInterpreter | InterlockedInterpreter): SavedPipeline {
  if (staged instanceof ExposedInterpreter) {
    return {
      flights: staged.flights.map((flight) => saveFlight(core, flight)),
      exposed: { fetched: staged.fetched?.save(), ending: staged.ending },
    };
  }
  const flights = staged.flights.map((flight) => {
    const fields = Object.fromEntries(INTERLOCKED_FIELDS.map((field) => [field, flight[field]])) as InterlockedFields;
    return {
      ...saveFlight(core, flight),
      interlocked: { ...fields, readyBefore: [...flight.readyBefore], ...saveTiming(flight) },
    };
  });
  return {
    flights,
    interlocked: { now: staged.pipeline.now, primed: staged.primed, paused: staged.paused, frozen: staged.frozen },
  };
}

/** The core's tick is restored before this. */
export function restorePipeline(
  core: Core,
  staged: ExposedInterpreter | InterlockedInterpreter,
  saved: SavedPipeline,
): void {
  staged.abandonFlights();
  if (!(staged instanceof ExposedInterpreter))
    ({
      now: staged.pipeline.now,
      primed: staged.primed,
      paused: staged.paused,
      frozen: staged.frozen = false,
    } = saved.interlocked!);
  for (const each of saved.flights) {
    const site = core.code.restore(each.site);
    if (staged instanceof ExposedInterpreter) restoreFlight(core, staged.launch(site, each.index), each);
    else {
      const flight = staged.launch(site, each.stage);
      for (const field of INTERLOCKED_FIELDS) Object.assign(flight, { [field]: each.interlocked![field] });
      flight.readyBefore.splice(0, Infinity, ...each.interlocked!.readyBefore);
      if (flight.issuedAt >= 0) staged.pipeline.reissue(flight, flight.issuedAt);
      restoreFlight(core, flight, each);
      restoreTiming(core, flight, each.interlocked!);
      if (flight.issuedAt >= 0) staged.pipeline.issuer.adjust(flight);
    }
  }
  if (staged instanceof ExposedInterpreter) {
    const { fetched } = saved.exposed!;
    staged.fetched = fetched === undefined ? undefined : core.code.restore(fetched);
    staged.ending = saved.exposed!.ending;
  } else staged.resume();
}

export function saveJump({ after, target, kind, redirect, from }: PendingJump): SavedJump {
  return { after, target, kind, ...redirect, from: from.save() };
}

export function restoreJump({ code }: Core, saved: SavedJump): PendingJump {
  const { after, target, kind, from } = saved;
  return { after, target, kind, redirect: restoreRedirect(saved), from: code.restore(from) };
}

function saveTiming(flight: InterlockedFlight): Partial<SavedTiming> {
  const { ledBy, waits, adjustments, guessed, resolved, expected, predictorUndo } = flight;
  return {
    ledBy,
    ...(waits.length > 0 && { waits }),
    ...(adjustments.length > 0 && { adjustments: adjustments.slice() }),
    ...((guessed || resolved) && {
      guessed,
      resolved,
      expected: expected && saveJump(expected),
      predictorUndo: predictorUndo.slice(),
    }),
  };
}

function restoreTiming(core: Core, flight: InterlockedFlight, saved: Partial<SavedTiming>): void {
  const {
    ledBy,
    waits = [],
    adjustments = [],
    guessed = false,
    resolved = false,
    expected,
    predictorUndo = [],
  } = saved;
  Object.assign(flight, { waits, guessed, resolved });
  flight.ledBy = ledBy ? restoreRedirect(ledBy) : flight.penalty > 0 ? redirectCosting(flight.penalty) : undefined;
  flight.expected = expected && restoreJump(core, expected);
  flight.adjustments.push(...adjustments);
  flight.predictorUndo.push(...predictorUndo);
}

function saveFlight(core: Core, flight: Flight): SavedFlight {
  const { site, index, stage, step, replacedWords, replacedBytes, ending } = flight;
  const temporaries = temporariesOf(flight);
  return {
    site: site.save(),
    index,
    stage,
    step,
    temporaries: temporaries.map(({ holder, firstStage }, i) =>
      saveValue(firstStage <= stage ? flight[holder][i] : undefined),
    ),
    writes: flight.writtenRegisters
      .slice(0, flight.writeCount)
      .map((register, i) => [
        register,
        saveValue(core.registers.isWide(register) ? replacedBytes[i] : replacedWords[i]),
      ]),
    jumps: flight.jumps.map(saveJump),
    stalls: flight.stalls.map(({ cause, cycles }) => ({ cause, cycles })),
    accesses: flight.accesses.map(({ memory, address, bytes, stores }) => ({ memory, address, bytes, stores })),
    ending,
  };
}

function restoreFlight(core: Core, flight: Flight, saved: SavedFlight): void {
  flight.stage = saved.stage;
  flight.seek(saved.step);
  temporariesOf(flight).forEach(({ holder }, i) => {
    const text = saved.temporaries[i];
    if (text !== null) (flight[holder] as RegisterValue[])[i] = restoreValue(text);
  });
  saved.writes.forEach(([register, text], i) => {
    const value = restoreValue(text!);
    flight.writtenRegisters[i] = register;
    flight.replacedWords[i] = typeof value === 'number' ? value | 0 : 0;
    if (typeof value === 'object') flight.replacedBytes[i] = value;
  });
  flight.writeCount = saved.writes.length;
  flight.jumps.push(...saved.jumps.map((jump) => restoreJump(core, jump)));
  flight.stalls.push(...saved.stalls);
  flight.accesses.push(...saved.accesses);
  flight.ending = saved.ending;
  flight.eventful = true;
}

function temporariesOf({ site, instruction }: Flight): readonly TemporarySpec[] {
  return site.fault ? [] : instruction.spec.temporaries;
}

function saveValue(value: RegisterValue | undefined): SavedValue {
  if (typeof value === 'number') return Object.is(value, -0) ? 'n-0' : `n${value}`;
  return value === undefined ? null : typeof value === 'bigint' ? `b${value}` : `v${value.join()}`;
}

function restoreValue(text: string): RegisterValue {
  const rest = text.slice(1);
  return text[0] === 'n' ? Number(rest) : text[0] === 'b' ? BigInt(rest) : Uint8Array.from(rest.split(','), Number);
}
