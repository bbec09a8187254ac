import { ExposedInterpreter } from '../reference/exposed.js';
import { empty } from '../../base/lists.js';
import { NOTHING_PENDING } from '../../timing/issue-state.js';
import { FREE_REDIRECT } from '../../timing/redirects.js';
import type { Flight } from '../core/flight.js';
import type { InterlockedInterpreter } from '../reference/interlocked.js';
import type { TemporarySpec } from '../../contract/spec.js';
import type { Site } from '../core/site.js';
import type { Core } from '../core/core.js';
import { CARRY, CARRY_STRIDE } from '../../compiler/protocol/area.js';
import {
  isLive,
  MOST_IDLE_CYCLES,
  settle,
  specOf,
  type DecodedCode,
  type PipelineState,
} from '../../compiler/protocol/pipeline-state.js';

/** Moves what is in flight between the interpreter and the carry area, in the order of `carriedBy`. */
export class HandOver {
  private readonly view: DataView;
  private readonly code: DecodedCode;
  private readonly exposed: ExposedInterpreter | undefined;

  constructor(
    private readonly core: Core,
    staged: ExposedInterpreter | InterlockedInterpreter,
  ) {
    this.view = new DataView(core.arena.buffer);
    this.code = { machine: core.machine, bundleAt: (address): Site => core.code.at(address) };
    this.exposed = staged instanceof ExposedInterpreter ? staged : undefined;
  }

  /** The interpreter's state, unless it is one that compiled code cannot start from. */
  describe(): PipelineState | undefined {
    const { core } = this;
    const flights = this.exposed?.flights ?? [];
    if (flights.some(({ site }) => site.stale) || core.flow.jumps.some(({ from }) => from.stale)) return undefined;
    if (core.flow.idle > MOST_IDLE_CYCLES || (core.flow.idle > 0 && core.flow.last!.stale)) return undefined;
    const state: PipelineState = {
      leftovers: flights.map(({ pc, index, stage }) => ({ address: pc, index, stage, guarded: false })),
      jumps: core.flow.jumps.map(({ from, after, target, kind, redirect }) => ({
        from: from.address,
        after,
        target: kind === 'return' || from.profile.manyTargets ? null : target,
        conditional: false,
        kind,
        redirect: core.timing.enabled ? redirect : FREE_REDIRECT,
      })),
      idle: core.flow.idle,
      idler: core.flow.idle > 0 ? core.flow.last!.address : 0,
      loops: core.flow.loops.slice(),
      issue: this.exposed || !core.timing.enabled ? NOTHING_PENDING : core.timing.clock.save(),
    };
    return settle(this.code, state, core.flow.pc);
  }

  /** `state` is what `describe` gave. */
  toCompiled(state: PipelineState): void {
    let address = CARRY;
    for (const flight of this.exposed?.flights ?? []) {
      flight.site.instructions[flight.index].spec.temporaries.forEach((temporary, index) => {
        if (isLive(temporary, flight.stage)) address += this.putTemporary(address, temporary, flight, index);
      });
    }
    state.jumps.forEach(({ target }, index) => {
      if (target !== null) return;
      this.view.setUint32(address, this.core.flow.jumps[index].target, true);
      address += CARRY_STRIDE;
    });
  }

  toInterpreter(pc: number, { leftovers, jumps, idle, idler, loops, issue }: PipelineState): void {
    const { core, exposed, view } = this;
    let address = CARRY;
    const nextWord = (): number => view.getUint32((address += CARRY_STRIDE) - CARRY_STRIDE, true);
    exposed?.abandonFlights();
    for (const leftover of leftovers) {
      const present = !leftover.guarded || nextWord() !== 0;
      const flight = present ? exposed!.launch(core.code.at(leftover.address), leftover.index) : undefined;
      specOf(this.code, leftover).temporaries.forEach((temporary, index) => {
        if (!isLive(temporary, leftover.stage)) return;
        if (flight) this.takeTemporary(address, temporary, flight, index);
        address += temporary.bytes ?? CARRY_STRIDE;
      });
      if (!flight) continue;
      flight.stage = leftover.stage;
      flight.seek(flight.behaviour.findIndex(({ stage }) => stage >= leftover.stage));
    }
    empty(core.flow.jumps);
    for (const { from, after, target, conditional, kind, redirect } of jumps) {
      const taken = !conditional || nextWord() !== 0;
      const jump = {
        after,
        target: target ?? nextWord(),
        kind,
        redirect,
        from: core.code.at(from),
      };
      if (taken) core.flow.jumps.push(jump);
    }
    core.flow.pc = pc;
    core.flow.idle = idle;
    core.flow.last = core.code.at(idle > 0 ? idler : pc);
    core.flow.loops = loops.slice();
    if (!exposed) core.timing.clock.restore(issue);
  }

  /** Gives the room that it takes. */
  private putTemporary(address: number, { type, holder, bytes }: TemporarySpec, flight: Flight, index: number): number {
    const { view } = this;
    if (type === 'vector') {
      new Uint8Array(view.buffer, address, bytes).set(flight.vectors[index] ?? []);
      return bytes!;
    }
    // One that its instruction has not assigned holds anything, or nothing.
    const value = holder === 'bigints' ? (flight.bigints[index] ?? 0n) : flight.numbers[index];
    if (type === 'f32') view.setFloat32(address, value as number, true);
    else if (type === 'f64') view.setFloat64(address, value as number, true);
    else view.setBigInt64(address, typeof value === 'bigint' || Number.isInteger(value) ? BigInt(value) : 0n, true);
    return CARRY_STRIDE;
  }

  private takeTemporary(
    address: number,
    { type, holder, signed, bytes }: TemporarySpec,
    flight: Flight,
    index: number,
  ): void {
    const { view } = this;
    if (type === 'vector') {
      flight.vectors[index] = new Uint8Array(view.buffer, address, bytes).slice();
      return;
    }
    let value: number | bigint;
    if (type === 'i32') value = signed ? view.getInt32(address, true) : view.getUint32(address, true);
    else if (type === 'i64') value = signed ? view.getBigInt64(address, true) : view.getBigUint64(address, true);
    else value = type === 'f32' ? view.getFloat32(address, true) : view.getFloat64(address, true);
    if (holder === 'bigints') flight.bigints[index] = BigInt(value);
    else flight.numbers[index] = Number(value);
  }
}
