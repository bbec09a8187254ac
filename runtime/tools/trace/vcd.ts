import type { Machine } from '../../contract/machine.js';
import type { CyclePicture, InstructionPicture } from '../../engines/core/picture.js';
import { RegisterFile } from '../../state/registers.js';
import { needsIssueRules } from '../../timing/issue-rules.js';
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
  /** By stage, a set for each instruction that it has room for. */
  private readonly stages: StageSignals[][] = [];
  /** Each is 1 in a cycle in which its test holds for some instruction. */
  private readonly events: { readonly signal: Signal; readonly test: (picture: InstructionPicture) => boolean }[] = [];
  private readonly registers = new Map<number, Signal>();
  private readonly causes = new Map<string, Signal>();
  private clock!: Signal;
  private retires!: Signal;
  private signals = 0;
  /** A copy that takes each write, so that overlapping registers change together. */
  private readonly file: RegisterFile;
  private changes = '';
  /** A cycle is written once the next is known, since a freeze may put off what retires in it. */
  private pending: CyclePicture | undefined;
  private retiring = 0;

  constructor(private readonly context: TraceContext) {
    const { layout } = context.simulator.core.registers;
    this.file = new RegisterFile(layout, new ArrayBuffer(layout.bytes));
  }

  begin(): void {
    const { simulator, names, write } = this.context;
    const { spec } = simulator.machine;
    const lanes = Array.from({ length: spec.pipeline.issueWidth ?? 1 }, (_, lane) => lane);
    write('$version cyclesmith $end\n$timescale 1ns $end\n');
    this.scope(spec.name, () => {
      this.clock = this.declare('clock', 1);
      this.retires = this.declare('retires', 8);
      this.scope('frozen', () => {
        for (const cause of [...simulator.core.timing.causes, 'busy']) this.causes.set(cause, this.declare(cause, 1));
      });
      this.scope('pipeline', () => {
        for (const stage of spec.pipeline.stages)
          this.scope(stage, () => this.stages.push(lanes.map((lane) => this.declareStage(lane))));
      });
      this.scope('registers', () =>
        spec.registers.forEach(({ name, bits, hidden }, register) => {
          if (!hidden) this.registers.set(register, this.declare(names.register(name), bits, 'reg'));
        }),
      );
      if (hasTimingUnits(simulator.machine)) this.declareEvents();
    });
    write(`$enddefinitions $end\n#${2 * simulator.cycles}\n`);
    this.file.bytes.set(simulator.core.registers.bytes);
    this.showRegisters();
    write(`$dumpvars\n${this.takeChanges()}$end\n`);
  }

  cycle(picture: CyclePicture): void {
    const { pending } = this;
    const followsOwner = this.context.simulator.machine.spec.pipeline.kind !== 'interlocked';
    if (pending) this.writeCycle(pending, followsOwner && picture.frozenBy !== undefined);
    this.pending = picture;
  }

  end(): void {
    if (this.pending) this.writeCycle(this.pending, false);
  }

  private writeCycle({ cycle, frozen, instructions }: CyclePicture, retiresLater: boolean): void {
    this.set(this.clock, 1);
    this.retiring += instructions.filter(({ retires }) => retires).length;
    this.set(this.retires, retiresLater ? 0 : this.retiring);
    if (!retiresLater) this.retiring = 0;
    for (const [cause, signal] of this.causes) this.set(signal, Number(cause === frozen));
    if (!frozen)
      this.stages.forEach((lanes, stage) =>
        this.showStage(
          lanes,
          instructions.filter((it) => it.stage === stage),
        ),
      );
    for (const { signal, test } of this.events) this.set(signal, Number(instructions.some(test)));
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

  private showStage(lanes: readonly StageSignals[], occupants: readonly InstructionPicture[]): void {
    const bundles = occupants.filter(({ slot }, i) => i === 0 || slot === 0);
    lanes.forEach(({ pc, stalled, squashed }, lane) => {
      const { pc: address, status = 'runs' } = bundles.at(lane) ?? {};
      this.set(pc, address);
      this.set(stalled, Number(status !== 'runs' && status !== 'squashed'));
      this.set(squashed, Number(status === 'squashed'));
    });
  }

  private showRegisters(group?: number): void {
    const { file } = this;
    for (const [register, signal] of this.registers) {
      if (group === undefined || file.layout.groupOf[register] === group)
        this.set(signal, file.toBits(register, file.get(register)));
    }
  }

  private declareStage(lane: number): StageSignals {
    const declare = (name: string, bits: number): Signal => this.declare(lane === 0 ? name : `${name}_${lane}`, bits);
    return { pc: declare('pc', ADDRESS_BITS), stalled: declare('stalled', 1), squashed: declare('squashed', 1) };
  }

  private declareEvents(): void {
    const { predictor, pipeline, stallCauses } = this.context.simulator.machine.spec;
    const event = (name: string, test: (picture: InstructionPicture) => boolean): void =>
      void this.events.push({ signal: this.declare(name, 1), test });
    if (pipeline.issueWidth) event('paired', ({ paired }) => paired === true);
    if (predictor) {
      event('predicted_taken', ({ prediction }) => prediction?.target !== undefined && prediction.wrong === undefined);
      event('mispredicted', ({ prediction, status }) => prediction?.wrong === true && status !== 'squashed');
    }
    this.scope('waiting', () => {
      for (const name of stallCauses) event(name, ({ cause }) => cause === name);
    });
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

/** Without these, an instruction waits only for data and holds only one stage, so `stalled` tells all. */
function hasTimingUnits(machine: Machine): boolean {
  const { spec, instructions } = machine;
  const hasOwnRules = instructions.some(({ holds, adjustsUntil }) => holds ?? adjustsUntil !== undefined);
  return spec.predictor !== undefined || needsIssueRules(machine) || hasOwnRules;
}

function identifier(name: string): string {
  return name.replace(/\W/g, '_');
}
