// What the debugger prints. Each view gives whole lines.
import { formatBundle, type InstructionPicture, type Simulator } from '../../api/index.js';
import type { MemoryRange, Term } from '../../runtime/tools/debug/expression.js';
import type { Point } from '../../runtime/tools/debug/points.js';
import { controlFlow, isAligned } from '../../runtime/tools/debug/position.js';
import type { Halt, Session } from '../../runtime/tools/debug/session.js';
import { hex, Names } from '../../runtime/tools/trace/names.js';
import { cyclesPerPage, formatChart } from '../../runtime/tools/trace/chart.js';
import { grouped, printable, table } from '../../runtime/tools/text/statistics.js';
import { describeAddress, describeFault } from '../../runtime/tools/text/stops.js';

const SCREEN_WIDTH = 100;
const ROW_BYTES = 16;
const MOST_CALLERS = 40;
const POINT_NAMES = { break: 'breakpoint', write: 'watchpoint', read: 'read watchpoint', access: 'access watchpoint' };

export class Views {
  private readonly simulator: Simulator;
  private readonly names: Names;

  constructor(private readonly session: Session) {
    this.simulator = session.simulator;
    this.names = new Names(this.simulator.machine, this.simulator.image);
  }

  /** Why a motion stopped, and where the program now is. */
  halt(halt: Halt): string {
    const { simulator } = this;
    if (halt === 'fault') return `${describeFault(simulator, simulator.report())}\n`;
    if (halt === 'exit')
      return `exited with status ${simulator.report().exitCode} after ${grouped(simulator.cycles)} cycles\n`;
    const reasons = halt === 'done' ? [] : halt.map((point) => this.hit(point));
    return reasons.join('') + (isAligned(simulator) ? this.position() : this.pipeline());
  }

  position(): string {
    const { pc, cycles, image } = this.simulator;
    const place = image.places?.get(pc);
    const source = place ? `${place.file}:${place.line}: ${place.lineText?.trim().replace(/\s+/g, ' ') ?? ''}` : '';
    const where = `cycle ${grouped(cycles)}, ${describeAddress(this.simulator, pc)}: ${this.bundle(pc).text}`;
    return `${where}\n${source && `  ${printable(source)}\n`}`;
  }

  point(point: Point): string {
    const where =
      point.kind === 'break'
        ? point.addresses.map((address) => this.codePlace(address)).join(' and ')
        : `${point.text}, ${this.range(point.cell.range)}`;
    const condition = point.condition ? ` if ${point.condition.text}` : '';
    const hits = point.hits > 0 ? `, hit ${point.hits} time${point.hits > 1 ? 's' : ''}` : '';
    return `${printable(`${POINT_NAMES[point.kind]} ${point.number}: ${where}${condition}${hits}`)}\n`;
  }

  value(value: bigint, bits: Term['bits']): string {
    if (bits !== undefined && bits > 64) return hex(value, bits);
    const width = bits ?? (value < -(2n ** 31n) ? 64 : 32);
    return `${value} (${value < 0n ? hex(BigInt.asUintN(width, value)) : hex(value, bits)})`;
  }

  /** Without those that are only parts of others. */
  registers(): string {
    const visible = this.simulator.machine.spec.registers.filter(({ hidden }) => !hidden);
    const whole = visible.filter(
      ({ offset }, i) =>
        !visible.slice(0, i).some((other) => other.offset <= offset && offset < other.offset + other.bytes),
    );
    const width = Math.max('pc'.length, ...whole.map(({ name }) => this.names.register(name).length));
    const cells = whole.map(({ name, bits }) => {
      return `${this.names.register(name).padEnd(width)} ${hex(this.simulator.readRegister(name), bits)}`;
    });
    const lines: string[] = [];
    const column = Math.max(0, ...cells.map((cell) => cell.length).filter((length) => length < SCREEN_WIDTH / 3)) + 3;
    for (const cell of [...cells, `${'pc'.padEnd(width)} ${this.names.address(this.simulator.pc)}`]) {
      const padded = cell.padEnd(Math.ceil((cell.length + 2) / column) * column);
      if (lines.length > 0 && lines.at(-1)!.length + padded.length <= SCREEN_WIDTH) lines[lines.length - 1] += padded;
      else lines.push(padded);
    }
    return lines.map((line) => `${line.trimEnd()}\n`).join('');
  }

  /** `count` values of `size` units each, as far as they are mapped. The first must be. */
  memory({ memory: name, address, size }: MemoryRange, count?: number): string {
    const memory = this.simulator.memory(name);
    const { unitBytes } = memory;
    const perRow = Math.ceil(ROW_BYTES / (size * unitBytes));
    const rows: string[][] = [];
    this.simulator.readMemory(address, size, name);
    for (let i = 0; i < (count ?? 4 * perRow) && memory.canRead(address + i * size, size); i++) {
      if (i % perRow === 0) rows.push([`${this.names.address(address + i * size, memory.spec)}:`]);
      rows.at(-1)!.push(hex(memory.readInteger(address + i * size, size * unitBytes), 8 * size * unitBytes).slice(2));
    }
    return rows.map((row) => `${row.join(' ')}\n`).join('');
  }

  disassembly(start: number, count: number): string {
    const { machine, image, pc } = this.simulator;
    const stops = this.session.points.all.flatMap((point) => (point.kind === 'break' ? point.addresses : []));
    const labels = image.symbols.filter(
      ({ memory, kind }) => memory === machine.spec.codeMemory && kind !== 'constant',
    );
    let text = '';
    for (let i = 0, address: number | undefined = start; i < count && address !== undefined; i++) {
      for (const label of labels) if (label.address === address) text += `${printable(label.name)}:\n`;
      const bundle = this.bundle(address);
      text += `${stops.includes(address) ? '*' : ' '}${address === pc ? '>' : ' '} ${this.names.address(address)}  ${bundle.text}\n`;
      address = bundle.next;
    }
    return text;
  }

  backtrace(): string {
    const { simulator } = this;
    const calls = simulator.core.calls!;
    const { depth } = controlFlow(simulator);
    const end = Math.min(depth, calls.depth + 1);
    const callers = Array.from({ length: Math.min(end, MOST_CALLERS) }, (_, i) => calls.functionAt(end - 1 - i));
    const lines = [simulator.pc, ...callers].map(
      (address, level) => `#${level}  ${describeAddress(simulator, address)}\n`,
    );
    return lines.join('') + (depth > callers.length ? `and ${grouped(depth - callers.length)} more\n` : '');
  }

  pipeline(): string {
    const { cycle, frozen, frozenBy, instructions, incomplete = false } = this.session.pipeline();
    const { stages } = this.simulator.machine.spec.pipeline;
    if (frozen) return `cycle ${grouped(cycle)}: frozen (${frozen})${this.freezer(frozenBy)}\n`;
    const lines = stages.flatMap((name, stage) => {
      const inStage = instructions.filter((picture) => picture.stage === stage);
      if (inStage.length === 0) return [[`  ${name}`, '-']];
      return inStage.map((picture) => [
        `  ${name}`,
        this.names.address(picture.pc),
        this.names.instruction(picture),
        this.notes(picture, incomplete).join('; '),
      ]);
    });
    return `cycle ${grouped(cycle)}${incomplete ? ', not yet complete' : ''}:\n${table(lines, Infinity)}`;
  }

  chart(cycles?: number): string {
    const { stages } = this.simulator.machine.spec.pipeline;
    const pictures = this.session.history.slice(-(cycles ?? cyclesPerPage(stages)));
    return pictures.length > 0 ? formatChart(pictures, stages, this.names) : 'no cycles were watched: step first\n';
  }

  private freezer(id: number | undefined): string {
    const picture = this.session.history.flatMap(({ instructions }) => instructions).find((it) => it.id === id);
    return picture ? ` for ${this.names.address(picture.pc)}  ${this.names.instruction(picture)}` : '';
  }

  private notes(picture: InstructionPicture, incomplete: boolean): string[] {
    const { names } = this;
    const earlier = this.session.history
      .flatMap(({ instructions }) => instructions)
      .filter(({ id }) => id === picture.id);
    const waited = picture.status === 'waits' ? [] : earlier.filter(({ status }) => status === 'waits');
    const causes = new Set(
      waited.flatMap(({ waitsFor, cause = [] }) =>
        waitsFor.length > 0 ? waitsFor.map(({ register }) => names.register(register)) : cause,
      ),
    );
    const guess = picture.prediction ? undefined : earlier.findLast(({ prediction }) => prediction)?.prediction;
    const state = {
      blocked: incomplete || picture.paired === false ? '' : 'blocked by the one ahead',
      squashed: 'squashed',
      runs: '',
      waits: '',
      holds: '',
    };
    return [
      picture.faults ? 'does not complete' : state[picture.status],
      causes.size > 0
        ? `waited ${waited.length} cycle${waited.length > 1 ? 's' : ''} for ${[...causes].join(', ')}`
        : '',
      ...names.hazards(picture),
      guess ? names.guess(guess) : '',
      names.temporaries(picture).join(' '),
      names.effects(picture).join(' '),
    ].filter((note) => note !== '');
  }

  private hit(point: Point): string {
    const { lastBreak } = this.simulator;
    const problem = point.problem ? `${point.problem.message}\n` : '';
    const name = `${problem}${POINT_NAMES[point.kind]} ${point.number}`;
    if (point.kind === 'break' || lastBreak?.reason !== 'watchpoint') return `${name}\n`;
    const [before, after] = point.values!.map((value) => this.value(value, point.cell.bits));
    const change = before === after ? `is ${after}` : `was ${before}, is ${after}`;
    return `${name}: ${printable(point.text)} ${change}, by ${describeAddress(this.simulator, lastBreak.pc)}\n`;
  }

  private codePlace(address: number): string {
    const place = this.simulator.image.places?.get(address);
    return describeAddress(this.simulator, address) + (place ? `, ${place.file}:${place.line}` : '');
  }

  private range({ memory, address, size }: MemoryRange): string {
    const { spec } = this.simulator.memory(memory);
    return `${size} ${spec.unitBits === 8 ? 'byte' : 'unit'}${size > 1 ? 's' : ''} at ${this.names.address(address, spec)}`;
  }

  private bundle(address: number): { text: string; next?: number } {
    const { machine, image, core } = this.simulator;
    const code = core.memories[machine.spec.codeMemory];
    const bundle = image.bundles ? image.bundles.get(address) : machine.decode(code, address);
    if (!bundle) return { text: '(no instruction)' };
    return { text: printable(formatBundle(machine, bundle, image.symbols)), next: address + bundle.size };
  }
}
