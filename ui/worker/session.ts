import { describeFault } from '../../runtime/tools/text/stops.js';
import { InputError, type Machine, type ProgramImage, type SimulatorOptions } from '../../api/portable.js';
import { DISASSEMBLY } from '../protocol.js';
import type { Build, Draft, Job, MemoryWindow, Motion, Reply, Request, Spot, Status, View } from '../protocol.js';
import { assembleDraft, optionsOf } from './draft.js';
import { readWindow } from './memory-window.js';
import { LOOKAHEAD, Timeline } from './timeline.js';

/** How long a run goes on before it looks for requests, and before it shows how far it is. */
const SLICE_MILLISECONDS = 20;
const SHOW_MILLISECONDS = 120;
/** Code can turn a thousand times slower from one burst to the next, so none is long. */
const BURST_CYCLES = { least: 10_000, most: 1_000_000 };

/** The debugger behind the page. */
export class Session {
  private loaded: { readonly image: ProgramImage; readonly options: SimulatorOptions } | undefined;
  private timeline: Timeline | undefined;
  private status: Status = 'paused';
  private spots: readonly Spot[] = [];
  private window: { readonly memory: number; readonly where: string };
  /** The last thing asked for, which goes on when the input that it waits for comes. */
  private motion: Motion = 'pause';
  /** Counts up to stop a run. */
  private turn = 0;

  constructor(
    private readonly machine: Machine,
    private readonly send: (reply: Reply) => void,
  ) {
    this.window = { memory: machine.spec.dataMemory, where: '' };
  }

  handle(request: Exclude<Request, Job>): void {
    switch (request.kind) {
      case 'load': {
        const build = this.load(request.draft);
        return this.send({ kind: 'loaded', build, view: this.timeline && this.view(), version: request.version });
      }
      case 'move':
        return this.timeline && this.move(this.timeline, request.motion);
      case 'breakpoints':
        this.spots = request.spots;
        if (this.status === 'running') this.timeline?.arm(this.breakpoints(), -1);
        return;
      case 'memory':
        this.window = request;
        return this.timeline && this.send({ kind: 'memory', window: this.readMemory() });
      case 'input':
        this.timeline?.type(request.line);
        if (this.timeline && this.status === 'input') this.move(this.timeline, this.motion);
    }
  }

  private load(draft: Draft): Build {
    const { image, documents, diagnostics } = assembleDraft(this.machine, draft);
    this.loaded = image && { image, options: optionsOf(draft) };
    try {
      this.reset();
    } catch (error) {
      if (error instanceof InputError) return { runnable: false, documents, diagnostics: error.diagnostics };
      throw error;
    }
    const disassembly = this.timeline ? [{ file: DISASSEMBLY, text: this.timeline.map.disassembly }] : [];
    return { runnable: image !== undefined, documents: [...documents, ...disassembly], diagnostics };
  }

  private reset(): void {
    this.turn++;
    this.status = 'paused';
    this.timeline?.dispose();
    this.timeline = undefined;
    if (this.loaded) this.timeline = new Timeline(this.machine, this.loaded.image, this.loaded.options);
  }

  private move(timeline: Timeline, motion: Motion): void {
    if (motion === 'reset') {
      this.reset();
      return this.show('paused');
    }
    const wasRunning = this.status === 'running';
    if (wasRunning ? motion === 'run' : motion === 'pause') return;
    this.turn++;
    this.motion = motion;
    const { cycle } = timeline;
    if (wasRunning) return this.goTo(timeline, cycle);
    const next = timeline.recorder.startFrom(cycle);
    if (motion === 'run') {
      // A run leaves the instruction that it stands at, but at the very start that has not had its stop yet.
      const isFresh = cycle === 0 && this.status !== 'breakpoint';
      timeline.arm(this.breakpoints(), isFresh ? -1 : (next?.cycle ?? cycle));
      this.run(timeline, this.turn).catch(({ message }: Error) => this.send({ kind: 'failure', message }));
    } else if (motion === 'instruction') {
      this.goTo(timeline, (next && timeline.recorder.startFrom(next.cycle + 1)?.cycle) ?? cycle + LOOKAHEAD);
    } else this.goTo(timeline, motion === 'back' ? Math.max(cycle - 1, 0) : cycle + 1);
  }

  private goTo(timeline: Timeline, cycle: number): void {
    if (!timeline.goTo(cycle)) return this.show('input');
    const next = timeline.recorder.startFrom(cycle);
    this.show(next?.cycle === cycle && this.breakpoints().includes(next.pc) ? 'breakpoint' : 'paused');
  }

  private async run(timeline: Timeline, turn: number): Promise<void> {
    this.status = 'running';
    let shown = { time: performance.now(), cycle: timeline.cycle };
    for (let burst = BURST_CYCLES.least; turn === this.turn; await nextTask()) {
      let now = performance.now();
      for (const deadline = now + SLICE_MILLISECONDS; now < deadline;) {
        const stop = timeline.run(burst);
        if (stop !== 'limit') return this.show(stop === 'break' ? 'breakpoint' : stop === 'input' ? stop : 'paused');
        const wasQuick = performance.now() - now < SLICE_MILLISECONDS / 2;
        burst = wasQuick ? Math.min(2 * burst, BURST_CYCLES.most) : Math.max(burst >> 2, BURST_CYCLES.least);
        now = performance.now();
      }
      if (now - shown.time < SHOW_MILLISECONDS) continue;
      this.show('running', (timeline.cycle - shown.cycle) / (now - shown.time) / 1000);
      shown = { time: now, cycle: timeline.cycle };
    }
  }

  private breakpoints(): number[] {
    return this.spots.flatMap((spot) => this.timeline!.map.addressesOf(spot));
  }

  private readMemory(): MemoryWindow {
    return readWindow(this.timeline!.simulator, this.window.memory, this.window.where);
  }

  private show(status: Status, megahertz?: number): void {
    this.status = status;
    this.send({ kind: 'view', view: { ...this.view(), megahertz } });
  }

  private view(): View {
    const { simulator, recorder, terminal, map, cycle } = this.timeline!;
    const report = simulator.report();
    const isRunning = this.status === 'running';
    const pc = report.fault?.pc ?? recorder.startFrom(cycle)?.pc;
    return {
      status: report.stop === 'limit' ? this.status : report.stop,
      report,
      fault:
        report.fault &&
        describeFault(simulator, report)
          .split('\n')[0]
          .replace(/^.*?error: /, ''),
      next: isRunning || pc === undefined ? [] : map.spotsOf(pc),
      arriving: isRunning ? new Map<string, bigint>() : recorder.arriving(cycle),
      output: terminal.text,
      memory: this.readMemory(),
      chart: isRunning ? { first: cycle, end: cycle, rows: [], frozen: new Map() } : recorder.chart(cycle),
    };
  }
}

/** Lets waiting requests in. A timer would idle for milliseconds. */
function nextTask(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = (): void => resolve(port1.close());
    port2.postMessage(undefined);
  });
}
