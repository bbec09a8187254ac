import type { CyclePicture } from '../../engines/core/probe.js';
import { RegisterFile } from '../../state/registers.js';
import type { TraceContext, TraceWriter } from './writer.js';

const ADDRESS_BITS = 32;
/** Codes are made of the printable characters, but for `$` and those before it. */
const FIRST_CODE = '%'.charCodeAt(0);
const CODES = '~'.charCodeAt(0) - FIRST_CODE + 1;

interface Signal {
  readonly code: string;
  readonly bits: number;
  /** In binary, or `x`. */
  value: string;
}

type StageSignals = Record<'pc' | 'stalled' | 'squashed', Signal>;

/** A value change dump (IEEE 1364) in which cycle N lasts from time 2N to 2N + 2. */
export class VcdTrace implements TraceWriter {
  private readonly stages: StageSignals[] = [];
  private readonly registers = new Map<number, Signal>();
  private readonly causes = new Map<string, Signal>();
  private clock!: Signal;
  private retires!: Signal;
  private signals = 0;
  /** A copy that takes each write, so that overlapping registers change together. */
  private readonly file: RegisterFile;
  private changes = '';

  constructor(private readonly context: TraceContext) {
    const { layout } = context.simulator.core.registers;
    this.file = new RegisterFile(layout, new ArrayBuffer(layout.bytes));
  }

  begin(): void {
    const { simulator, names, write } = this.context;
    const { spec } = simulator.machine;
    write('$version cyclesmith $end\n$timescale 1ns $end\n');
    this.scope(spec.name, () => {
      this.clock = this.declare('clock', 1);
      this.retires = this.declare('retires', 8);
      this.scope('frozen', () => {
        for (const cause of [...simulator.core.timing.causes, 'busy']) this.causes.set(cause, this.declare(cause, 1));
      });
      this.scope('pipeline', () => {
        for (const stage of spec.pipeline.stages) this.scope(stage, () => this.stages.push(this.declareStage()));
      });
      this.scope('registers', () =>
        spec.registers.forEach(({ name, bits, hidden }, register) => {
          if (!hidden) this.registers.set(register, this.declare(names.register(name), bits, 'reg'));
        }),
      );
    });
    write(`$enddefinitions $end\n#${2 * simulator.cycles}\n`);
    this.file.bytes.set(simulator.core.registers.bytes);
    this.showRegisters();
    write(`$dumpvars\n${this.takeChanges()}$end\n`);
  }

  cycle({ cycle, frozen, instructions }: CyclePicture): void {
    this.set(this.clock, 1);
    this.set(this.retires, instructions.filter(({ retires }) => retires).length);
    for (const [cause, signal] of this.causes) this.set(signal, Number(cause === frozen));
    if (!frozen) {
      this.stages.forEach(({ pc, stalled, squashed }, stage) => {
        const { pc: address, status = 'runs' } = instructions.find((picture) => picture.stage === stage) ?? {};
        this.set(pc, address);
        this.set(stalled, Number(status !== 'runs' && status !== 'squashed'));
        this.set(squashed, Number(status === 'squashed'));
      });
    }
    this.changes += `#${2 * cycle + 1}\n`;
    this.set(this.clock, 0);
    // A write shows from the next rising edge on.
    this.changes += `#${2 * cycle + 2}\n`;
    for (const { register: name, value } of instructions.flatMap(({ writes }) => writes)) {
      const register = this.file.layout.byName.get(name.toLowerCase())!;
      this.file.put(register, this.file.fromBits(register, value));
      this.showRegisters(this.file.layout.groupOf[register]);
    }
    this.context.write(this.takeChanges());
  }

  private showRegisters(group?: number): void {
    const { file } = this;
    for (const [register, signal] of this.registers) {
      if (group === undefined || file.layout.groupOf[register] === group)
        this.set(signal, file.toBits(register, file.get(register)));
    }
  }

  private declareStage(): StageSignals {
    const pc = this.declare('pc', ADDRESS_BITS);
    return { pc, stalled: this.declare('stalled', 1), squashed: this.declare('squashed', 1) };
  }

  private scope(name: string, declare: () => void): void {
    this.context.write(`$scope module ${identifier(name)} $end\n`);
    declare();
    this.context.write('$upscope $end\n');
  }

  private declare(name: string, bits: number, type = 'wire'): Signal {
    let code = '';
    for (let rest = this.signals++; code === '' || rest > 0; rest = Math.floor(rest / CODES))
      code += String.fromCharCode(FIRST_CODE + (rest % CODES));
    this.context.write(`$var ${type} ${bits} ${code} ${identifier(name)}${bits > 1 ? ` [${bits - 1}:0]` : ''} $end\n`);
    return { code, bits, value: 'x' };
  }

  private set(signal: Signal, number: number | bigint | undefined): void {
    const value = number?.toString(2) ?? 'x';
    if (value === signal.value) return;
    signal.value = value;
    this.changes += signal.bits === 1 ? `${value}${signal.code}\n` : `b${value} ${signal.code}\n`;
  }

  private takeChanges(): string {
    const { changes } = this;
    this.changes = '';
    return changes;
  }
}

function identifier(name: string): string {
  return name.replace(/\W/g, '_');
}
