import { InputError } from '../../base/diagnostic.js';
import type { ProgramImage } from '../../contract/image.js';
import type { Machine } from '../../contract/machine.js';
import type { Execution } from '../../engines/core/execution.js';
import { Simulator, type SimulatorOptions } from '../../engines/simulator/simulator.js';
import type { HostIo } from '../../host/io.js';
import { grouped, printable, table } from '../text/statistics.js';
import { describeFault } from '../text/stops.js';
import { hex, Names } from '../trace/names.js';
import { Recording } from './recording.js';
import { RetireCheck, type Mismatch } from './retire-check.js';
import { RetireReader, type Retirement } from './retire-reader.js';
import { explainWaits } from './waits.js';

export interface Verdict {
  readonly agrees: boolean;
  readonly text: string;
}

/** Runs a program in step with the lines of a trace from outside, and puts the outcome into words. */
export class TraceComparison {
  private readonly recording: Recording;
  private readonly simulator: Simulator;
  private readonly reader: RetireReader;
  private readonly check: RetireCheck;
  private readonly names: Names;
  private mismatch: Mismatch | undefined;
  private started = false;

  constructor(
    private readonly machine: Machine,
    private readonly image: ProgramImage,
    file: string,
    private readonly options: SimulatorOptions & { readonly io: HostIo; readonly maxCycles?: number },
  ) {
    this.recording = new Recording(options.io);
    this.simulator = this.start(this.recording.io);
    this.reader = new RetireReader(file, this.simulator.core.registers.layout);
    this.check = new RetireCheck(this.simulator, options.maxCycles);
    this.names = new Names(machine, image);
  }

  /** Takes the trace's next line, and tells whether more are wanted. */
  take(line: string): boolean {
    const theirs = this.reader.read(line);
    // Spike runs a boot ROM before the program.
    if (!theirs || (!this.started && this.reader.format === 'spike' && theirs.address !== this.image.entry))
      return true;
    this.started = true;
    this.mismatch = this.check.take(theirs);
    return !this.mismatch;
  }

  /** After the last line that was wanted. */
  finish(): Verdict {
    const { check, reader } = this;
    if (!this.started) {
      const where = reader.format === 'spike' ? ` at the entry, ${this.names.address(this.image.entry)}` : '';
      const notes = reader.format === 'spike' ? [{ message: 'Spike writes them with --log-commits' }] : [];
      throw InputError.of(`${reader.file} has no retired instruction${where}`, undefined, ...notes);
    }
    const mismatch = this.mismatch ?? check.end();
    // Spike notices only some time later that the program has asked to exit.
    const mayGoOn = check.stop === 'limit' || (check.stop === 'exit' && reader.format === 'spike');
    if (!mismatch || (mismatch.kind === 'run ends' && mayGoOn)) return { agrees: true, text: this.agreement() };
    const parts = [`${this.headline(mismatch)}\n`, this.listing(mismatch), this.details(mismatch)];
    return { agrees: false, text: parts.filter((part) => part !== '').join('\n') };
  }

  private start(io: HostIo): Simulator {
    return new Simulator(this.machine, this.image, { ...this.options, engine: 'interp', io });
  }

  private agreement(): string {
    const { agreed, timed, stop } = this.check;
    const timing =
      timed === agreed ? 'to the cycle' : timed === 0 ? 'with timing unchecked' : `${grouped(timed)} of them timed`;
    const end = stop === 'limit' ? ', up to the limit' : '';
    return `The run agrees with the trace: ${counted(agreed, 'instruction')}, ${timing}${end}.\n`;
  }

  private headline({ kind, theirs, ours }: Mismatch): string {
    const { agreed, offset = 0 } = this.check;
    const file = printable(this.reader.file);
    if (kind === 'trace ends') return `${file} ends after ${counted(agreed, 'instruction')}, but the run goes on.`;
    const place = `${file}:${theirs.line}:`;
    if (kind === 'run ends')
      return `${place} the run ends after ${counted(agreed, 'instruction')}, but the trace goes on.`;
    const subject = `${place} instruction ${agreed + 1}`;
    const { names } = this;
    const address = names.address(ours.bundle.address);
    if (kind === 'address')
      return `${subject} is at ${names.address(theirs.address)} in the trace, and ${address} here.`;
    if (kind === 'value') return `${subject}, at ${address}, has another result.`;
    const lateness = ours.retiresIn - offset - theirs.cycle!;
    const difference = `${counted(Math.abs(lateness), 'cycle')} ${lateness > 0 ? 'later' : 'earlier'}`;
    return `${subject}, at ${address}, retires ${difference} here than in the trace.`;
  }

  /** The instruction that differs and those before it, with our cycles counted as the trace counts them. */
  private listing(mismatch: Mismatch): string {
    const { recent, offset = 0 } = this.check;
    const row = (mark: string, theirs: Retirement | undefined, ours: Execution | undefined): string[] => [
      mark,
      theirs ? String(theirs.cycle ?? '-') : '',
      ours ? String(ours.retiresIn - offset) : '',
      ours ? this.names.executed(ours) + (ours.faults ? '  (traps)' : '') : this.names.address(theirs!.address),
    ];
    const rows = [
      ...recent.map(({ theirs, ours }) => row(' ', theirs, ours)),
      row('>', mismatch.theirs, mismatch.ours),
    ];
    const own = mismatch.ours?.retiresIn;
    const shift =
      offset === 0 || own === undefined
        ? ''
        : `\nBoth columns count as the trace does. In the run's own count, cycle ${own - offset} is cycle ${own}.\n`;
    return table([[' ', 'trace', 'ours', 'instruction'], ...rows], 4) + shift;
  }

  private details(mismatch: Mismatch): string {
    const { simulator, names } = this;
    if (mismatch.kind === 'cycle') return this.waits(mismatch.ours);
    if (mismatch.kind === 'value') {
      const rows = mismatch.values.map(({ register, theirs, ours }) => {
        const { name, bits } = simulator.core.registers.specs[register];
        return [' ', names.register(name), hex(theirs, bits), hex(ours, bits)];
      });
      return table([[' ', 'register', 'trace', 'ours'], ...rows], 4);
    }
    if (mismatch.kind !== 'run ends') return '';
    const report = simulator.report();
    return `${report.fault ? describeFault(simulator, report) : `The program exited with status ${report.exitCode}.`}\n`;
  }

  private waits(late: Execution): string {
    const before = this.check.recent.at(-1)!.ours;
    const gap = late.retiresIn - before.retiresIn;
    if (gap === 0) return 'Here it retires together with the instruction before.\n';
    if (gap === 1) return 'Here it waits for nothing, and retires in the cycle after the instruction before.\n';
    const replay = this.start(this.recording.replay().io);
    const waits = explainWaits(replay, this.names, before, late);
    replay.dispose();
    const rows = waits.map(({ cycles, reason }) => [' ', reason, counted(cycles, 'cycle')]);
    return `Here it retires ${gap} cycles after the instruction before. It loses time as it\n${table(rows, 3)}`;
  }
}

function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}
