import { InputError } from '../../base/diagnostic.js';
import { Names } from './names.js';
import type { Execution } from '../../engines/core/execution.js';
import type { CyclePicture } from '../../engines/core/picture.js';
import { Probe } from '../../engines/core/probe.js';
import type { Stop } from '../../engines/simulator/report.js';
import type { Simulator } from '../../engines/simulator/simulator.js';
import { pipelineTrace } from './chart.js';
import { KanataTrace } from './kanata.js';
import { dineroTrace, memoryTrace } from './memory.js';
import { retireTrace } from './retire.js';
import { TextTrace } from './text.js';
import { VcdTrace } from './vcd.js';
import type { TraceContext, TraceWriter } from './writer.js';

const WRITERS = {
  text: (context): TraceWriter => new TextTrace(context),
  pipeline: pipelineTrace,
  kanata: (context): TraceWriter => new KanataTrace(context),
  vcd: (context): TraceWriter => new VcdTrace(context),
  memory: memoryTrace,
  dinero: dineroTrace,
  retire: retireTrace,
} satisfies Record<string, (context: TraceContext) => TraceWriter>;

export type TraceFormat = keyof typeof WRITERS;
export const TRACE_FORMATS = Object.keys(WRITERS) as TraceFormat[];

/** The cycles from `from` up to, but not including, `to`. */
export interface CycleRange {
  readonly from: number;
  readonly to: number;
}

/** The cycles that are watched on each side of the range, to see all of the instructions that cross its ends. */
const MARGIN = 4096;
/** The most cycles that one call of `run` watches. */
const WATCHED_SLICE = 4096;

/** Runs a simulator, and writes traces of a range of its cycles. Outside that, the run is at full speed. */
export class Tracer {
  private readonly writers: TraceWriter[];
  /** While the run is watched: the functions that end that. */
  private endings: (() => void)[] = [];
  private begun = false;

  constructor(
    private readonly simulator: Simulator,
    traces: readonly { readonly format: TraceFormat; readonly write: TraceContext['write'] }[],
    private readonly range: CycleRange = { from: 0, to: Infinity },
  ) {
    const { machine, image, core } = simulator;
    const interlocked = machine.spec.pipeline.kind === 'interlocked';
    const names = new Names(machine, image);
    this.writers = traces.map(({ format, write }) => {
      const writer = WRITERS[format]({ simulator, names, write });
      if (writer.cycle && interlocked && !core.timing.enabled)
        throw InputError.of(`a ${format} trace shows the pipeline, which this machine has only with timing on`);
      return writer;
    });
  }

  /** Like the simulator's `run`, but it may give `limit` early. */
  run(cycles: number): Stop | 'break' {
    const { simulator } = this;
    const { from, to } = this.range;
    const now = simulator.cycles;
    if (now >= from - MARGIN && now < to + MARGIN) this.attach();
    else this.detach();
    if (now >= from) this.begin();
    const next = Math.min(...[from - MARGIN, from, to + MARGIN].filter((mark) => mark > now));
    const stop = simulator.run(Math.min(cycles, next - now, this.endings.length > 0 ? WATCHED_SLICE : Infinity));
    this.flush();
    return stop;
  }

  /** Completes the traces. */
  end(): void {
    this.begin();
    this.detach();
    for (const writer of this.writers) writer.end?.();
    this.flush();
  }

  private flush(): void {
    for (const writer of this.writers) writer.flush?.();
  }

  private begin(): void {
    if (!this.begun) for (const writer of this.writers) writer.begin?.();
    this.begun = true;
  }

  private attach(): void {
    if (this.endings.length > 0) return;
    const probe = Probe.of(this.simulator.core);
    this.endings = [probe.listen((execution) => this.tell(execution))];
    if (this.writers.some((writer) => writer.cycle)) this.endings.push(probe.observe((picture) => this.show(picture)));
  }

  private detach(): void {
    for (const end of this.endings.splice(0)) end();
  }

  private tell(execution: Execution): void {
    for (const writer of this.writers) {
      if (this.covers(execution.cycle)) writer.executed?.(execution);
      if (this.covers(execution.retiresIn)) writer.retired?.(execution);
    }
  }

  private show(picture: CyclePicture): void {
    if (this.covers(picture.cycle)) for (const writer of this.writers) writer.cycle?.(picture);
  }

  private covers(cycle: number): boolean {
    return cycle >= this.range.from && cycle < this.range.to;
  }
}
