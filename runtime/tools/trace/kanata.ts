import type { CyclePicture, InstructionPicture } from '../../engines/core/picture.js';
import type { TraceContext, TraceWriter } from './writer.js';

const LANE = { stages: 0, stalls: 1 };
const LABEL = { row: 0, hover: 1 };
const ENDING = { retires: 0, flushed: 1 };
const STALL = 'stl';

interface Entry {
  /** Its id in the file, where they count up from 0. */
  readonly serial: number;
  stage: number;
  stalled: boolean;
  /** Those of its last cycle. */
  hazards: readonly string[];
  /** Set in its last cycle, and written in the next. */
  ending?: number;
}

/** Version 0004 of the Kanata log, which the Konata viewer reads. */
export class KanataTrace implements TraceWriter {
  private readonly entries = new Map<number, Entry>();
  private serials = 0;
  private retirements = 0;

  constructor(private readonly context: TraceContext) {}

  begin(): void {
    this.command('Kanata', '0004');
    this.command('C=', this.context.simulator.cycles);
  }

  cycle({ frozen, frozenBy, instructions }: CyclePicture): void {
    // On an exposed pipeline an instruction's cost and stalls follow its last fragment, and it leaves after them.
    if (this.entries.get(frozenBy ?? -1)?.ending === undefined) this.end();
    if (frozen) this.freeze(frozen, frozenBy);
    else {
      const present = new Set(instructions.map(({ id }) => id));
      // A hook completes what an exposed pipeline holds, between two cycles.
      const vanished = this.context.simulator.machine.spec.pipeline.kind === 'interlocked' ? 'flushed' : 'retires';
      for (const id of this.entries.keys()) if (!present.has(id)) this.close(id, ENDING[vanished]);
    }
    for (const picture of instructions) this.show(picture);
    this.command('C', 1);
  }

  end(): void {
    for (const [id, { ending }] of this.entries) if (ending !== undefined) this.close(id, ending);
  }

  /** An instruction's own cost is no stall for it. */
  private freeze(cause: string, by: number | undefined): void {
    for (const [id, entry] of this.entries) {
      const isCost = cause === 'busy' && entry.ending !== undefined;
      if (id === by && !isCost) this.remark(entry, [`stalls (${cause})`], []);
      this.stall(entry, !isCost);
    }
  }

  /** Adds to its hover text. A hazard that lasts is named once. */
  private remark(entry: Entry, hazards: readonly string[], effects: readonly string[]): void {
    const notes = [...hazards.filter((note) => !entry.hazards.includes(note)), ...effects];
    entry.hazards = hazards;
    if (notes.length > 0) this.command('L', entry.serial, LABEL.hover, `${notes.join('; ')}; `);
  }

  private show(picture: InstructionPicture): void {
    const { simulator, names } = this.context;
    const { id, stage, status } = picture;
    let entry = this.entries.get(id);
    if (!entry) {
      this.entries.set(id, (entry = { serial: this.serials++, stage: -1, stalled: false, hazards: [] }));
      this.command('I', entry.serial, entry.serial, 0);
      this.command('L', entry.serial, LABEL.row, `${names.address(picture.pc)}: ${names.instruction(picture)}`);
    }
    if (stage !== entry.stage)
      this.command('S', entry.serial, LANE.stages, simulator.machine.spec.pipeline.stages[stage]);
    entry.stage = stage;
    this.remark(entry, names.hazards(picture), names.effects(picture));
    this.stall(entry, status !== 'runs' && status !== 'squashed');
    for (const from of picture.forwarded) {
      const producer = this.entries.get(from.id);
      if (producer) this.command('W', entry.serial, producer.serial, 0);
    }
    if (picture.retires) entry.ending = ENDING.retires;
    else if (picture.faults || status === 'squashed') entry.ending = ENDING.flushed;
  }

  private stall(entry: Entry, stalled: boolean): void {
    if (stalled !== entry.stalled) this.command(stalled ? 'S' : 'E', entry.serial, LANE.stalls, STALL);
    entry.stalled = stalled;
  }

  private close(id: number, ending: number): void {
    const entry = this.entries.get(id)!;
    this.stall(entry, false);
    this.command('R', entry.serial, ending === ENDING.retires ? this.retirements++ : this.retirements, ending);
    this.entries.delete(id);
  }

  private command(...columns: (string | number)[]): void {
    this.context.write(`${columns.join('\t')}\n`);
  }
}
