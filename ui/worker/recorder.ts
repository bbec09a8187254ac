import { formatInstruction, type CyclePicture, type InstructionPicture, type Simulator } from '../../api/portable.js';
import type { Cell, Chart, Row } from '../protocol.js';
import type { SourceMap } from './source-map.js';

const NO_EVENTS = { waitsFor: [], forwarded: [], writes: [], accesses: [], paired: undefined, prediction: undefined };

/** A bundle, and the cycle in which it starts to execute. */
export interface Start {
  readonly pc: number;
  readonly cycle: number;
}

/** Turns the pictures of a stretch of cycles into a row for each instruction. */
export class Recorder {
  /** The first cycle that it has. */
  first: number;
  private readonly rows = new Map<number, Row>();
  private readonly frozen = new Map<number, string>();
  /** The rows of the last cycle that was not frozen. */
  private latest: Row[] = [];
  private readonly executeStage: number;

  constructor(
    private readonly simulator: Simulator,
    private readonly map: SourceMap,
  ) {
    const { kind, issueStage, stages } = simulator.machine.spec.pipeline;
    this.executeStage = kind === 'interlocked' ? Math.min(issueStage + 1, stages.length - 1) : 0;
    this.first = simulator.cycles;
  }

  add({ cycle, frozen, frozenBy, instructions }: CyclePicture): void {
    if (frozen !== undefined) return this.freeze(cycle, frozen, frozenBy);
    const rows = instructions.map((picture, i) => this.extend(cycle, picture, instructions[i - 1]));
    // What is fetched again leaves the pipeline between two cycles.
    for (const row of this.latest) if (!rows.includes(row)) row.fate ??= 'squashed';
    this.latest = rows;
  }

  forgetBefore(cycle: number): void {
    this.first = Math.max(this.first, cycle);
    for (const { id, cells } of this.rows.values()) if (cells.at(-1)!.cycle < cycle) this.rows.delete(id);
    for (const old of this.frozen.keys()) if (old < cycle) this.frozen.delete(old);
  }

  /** What is known by the start of cycle `end`. */
  chart(end: number): Chart {
    const rows = [...this.rows.values()].flatMap((row) => {
      const cells = row.cells.filter(({ cycle }) => cycle < end);
      const over = row.cells.every(({ cycle }) => cycle < end);
      return cells.length === 0 ? [] : [{ ...row, cells, fate: over ? row.fate : undefined }];
    });
    return { first: this.first, end, rows, frozen: this.frozen };
  }

  /** The first bundle that starts to execute in `cycle` or later. */
  startFrom(cycle: number): Start | undefined {
    for (const row of this.rows.values()) {
      const start = this.startOf(row);
      if (start !== undefined && start >= cycle) return { pc: row.pc, cycle: start };
    }
    return undefined;
  }

  /** The writes that come in `cycle` or later, from instructions that started before it. */
  arriving(cycle: number): Map<string, bigint> {
    const started = [...this.rows.values()].filter((row) => (this.startOf(row) ?? Infinity) < cycle);
    const due = started.flatMap(({ cells }) => cells.filter((cell) => cell.cycle >= cycle));
    const writes = due.sort((a, b) => a.cycle - b.cycle).flatMap((cell) => cell.writes);
    return new Map(writes.map(({ register, value }) => [register, value]));
  }

  private startOf({ cells }: Row): number | undefined {
    // Where the issue stage is the last, an instruction may wait in it before it starts.
    const hasStarted = ({ status }: Cell): boolean => status === 'runs' || status === 'holds';
    return cells.find((cell) => cell.stage >= this.executeStage && hasStarted(cell))?.cycle;
  }

  private extend(cycle: number, picture: InstructionPicture, before: InstructionPicture | undefined): Row {
    const { machine, image } = this.simulator;
    const { id, pc, instruction, retires, faults, ...state } = picture;
    const row = this.rows.get(id) ?? {
      id,
      pc,
      mnemonic: instruction ? machine.instructions[instruction.opcode].mnemonic : '',
      text: instruction ? formatInstruction(machine, instruction, image.symbols) : '(not code)',
      spots: this.map.spotsOf(pc),
      parallel: state.slot > 0 && before?.pc === pc && before.stage === state.stage,
      cells: [],
    };
    this.rows.set(id, row);
    // The interpreter uses a vector's bytes again for later instructions.
    put(row, { ...state, cycle, temporaries: structuredClone(state.temporaries) });
    if (retires || faults || state.status === 'squashed')
      row.fate = retires ? 'retired' : faults ? 'faulted' : 'squashed';
    return row;
  }

  /** An instruction's cost is no stall. That and its stalls belong to it, even though it has had its effects. */
  private freeze(cycle: number, cause: string, by: number | undefined): void {
    const isCost = cause === 'busy';
    if (!isCost) this.frozen.set(cycle, cause);
    for (const row of this.latest.filter(({ id, fate }) => !fate || id === by || (isCost && fate === 'retired')))
      put(row, { ...row.cells.at(-1)!, ...NO_EVENTS, cycle, status: isCost ? 'runs' : 'frozen' });
  }
}

/** A cycle can be shown again when the pipeline has been refilled. */
function put({ cells }: Row, cell: Cell): void {
  while (cells.length > 0 && cells.at(-1)!.cycle >= cell.cycle) cells.pop();
  cells.push(cell);
}
