import { cyclesIn } from '../../timing/counts.js';
import type { Value } from '../../contract/value.js';
import { carriedBy, type PipelineState } from '../protocol/pipeline-state.js';
import { cyclesOf } from '../protocol/records.js';
import { forEachUse, type Branch, type CarriedState, type Exit, type Save, type Statement } from './block.js';
import type { Compilation } from './compilation.js';
import { isLoop } from './loops.js';
import type { Item, Loop, Sweep } from './plan.js';
import { directTarget, type Node, type Region, type Transfer } from './region.js';

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
const hex = (number: number): string => `0x${(number >>> 0).toString(16)}`;
const cycles = (count: number): string => `${count} cycle${count === 1 ? '' : 's'}`;
const numeral = (number: number): string => (Math.abs(number) < 4096 ? `${number}` : hex(number));

/**
 * Writes a region's IR as text, with all that the passes have worked out so far. Nodes and values keep their names
 * from one call to the next, so that two listings of a region can be compared.
 */
export class RegionPrinter {
  private readonly names = new Map<Node | Value, string>();
  private readonly named = { b: 0, v: 0 };
  /** Of the node being printed: its lines, the values that it uses more than once, and those that it has shown. */
  private lines: string[] = [];
  private shared = new Set<Value>();
  private shown = new Set<Value>();

  constructor(
    private readonly region: Region,
    private readonly compilation: Compilation,
  ) {}

  print(): string[] {
    const { items, nodes } = this.region;
    for (const node of nodes) this.nameOf(node, 'b');
    return (items.length > 0 ? items : nodes).flatMap((item) => this.item(item));
  }

  private nameOf(thing: Node | Value, prefix: 'b' | 'v'): string {
    if (!this.names.has(thing)) this.names.set(thing, `${prefix}${this.named[prefix]++}`);
    return this.names.get(thing)!;
  }

  private slot(index: number): string {
    const { slots, layout } = this.compilation;
    const register = slots.ofRegister.findIndex((own) => own.includes(index));
    if (register < 0) return `slot${index}`;
    const pieces = slots.ofRegister[register];
    return layout.specs[register].name + (pieces.length > 1 ? `.${pieces.indexOf(index)}` : '');
  }

  private item(item: Item): string[] {
    return isLoop(item) ? this.loop(item) : this.node(item);
  }

  private loop(loop: Loop): string[] {
    const entries = loop.entries.map((node) => this.nameOf(node, 'b')).join(', ');
    const sweeps = this.region.strides.get(loop)?.sweeps.map((sweep) => this.sweep(sweep)) ?? [];
    const body = loop.body.flatMap((item) => this.item(item));
    return [`${loop.header.smallLoop === loop ? 'small ' : ''}loop from ${entries}`, ...indented([...sweeps, ...body])];
  }

  private sweep({ terms, offset, spread, stride, window }: Sweep): string {
    const sum = [...terms].map(([slot, factor]) => (factor === 1 ? '' : `${factor} * `) + this.slot(slot)).join(' + ');
    const offsets = spread > 0 ? `${offset}..${offset + spread}` : offset;
    return `check first that ${sum || 0} + ${offsets}, by ${stride}, stays in ${hex(window.start)}..${hex(window.end)}`;
  }

  private node(node: Node): string[] {
    const { block, transfers, uses, held, unsaved } = node;
    this.beginNode(node);
    const { lines } = this;
    const fuel = this.region.fuelChecks.get(node);
    if (held.size > 0) lines.push(`held ${[...held].map((slot) => this.slot(slot)).join(', ')}`);
    const when = node.smallLoop ? 'saved on leaving' : 'not saved yet';
    if (unsaved.size > 0) lines.push(`${when} ${[...unsaved].map((slot) => this.slot(slot)).join(', ')}`);
    if (fuel !== undefined) lines.push(`check fuel for ${cycles(fuel)}`);
    for (const statement of block.statements) {
      if (statement.kind === 'define') this.define(statement.value, uses);
      else lines.push(this.statement(statement));
    }
    if (block.stop) lines.push(`interpret ${hex(block.stop.pc)}${this.afterwards(transfers[0])}`);
    block.branches.forEach((branch, i) => lines.push(this.branch(branch, transfers[i])));
    const arms = block.choice ? ` + ${block.choice.map(cyclesOf).join(' or ')}` : '';
    const entered = this.region.flow?.intoNode.get(node)?.derived === false ? ', entries counted' : '';
    const length = arms ? `${cyclesOf(block.steps)}${arms} cycles` : cycles(cyclesOf(block.steps));
    return [
      `${this.nameOf(node, 'b')} at ${hex(node.pc)}: ${length}${this.state(node.state)}${entered}`,
      ...indented(lines),
    ];
  }

  private beginNode({ block }: Node): void {
    const seen = new Set<Value>();
    [this.lines, this.shared, this.shown] = [[], new Set(), new Set()];
    const see = (value: Value): void => {
      if (seen.has(value)) return void this.shared.add(value);
      seen.add(value);
      for (const operand of value.operands) see(operand);
    };
    forEachUse(block, see);
  }

  private state({ leftovers, jumps, idle, loops, issue: { busy, rules } }: PipelineState): string {
    const { stages } = this.compilation.machine.spec.pipeline;
    const { cellsOf, specs } = this.compilation.layout;
    const parts = [
      ...leftovers.map(
        ({ address, stage, guarded }) => `${guarded ? 'maybe ' : ''}${stages[stage]} of ${hex(address)}`,
      ),
      ...jumps.map(({ from, after }) => `jump of ${hex(from)} after ${after}`),
      ...(idle > 0 ? [`${idle} idle`] : []),
      ...loops.map(({ end }) => `loop to ${hex(end)}`),
      ...busy.flatMap((cell, i) => (i % 2 ? [] : `${specs[cellsOf.findIndex((it) => it.includes(cell))].name} busy`)),
      ...(rules.length > 0 ? [`timing units at ${rules.join('; ')}`] : []),
    ];
    return parts.map((part) => `, ${part}`).join('');
  }

  /** A register as the block found it goes by its own name. Once uses are counted, each read shows its count. */
  private define(value: Value, uses: Uint32Array): void {
    const { kind, immediates, operands, id } = value;
    const counted = uses.length > 0 && uses[id] !== 1 ? (uses[id] === 0 ? 'unused' : 'reused') : '';
    if (kind === 'entry') return void (counted && this.lines.push(`${this.slot(immediates[0])} is ${counted}`));
    const [offset, bytes, signed] = immediates;
    const source =
      kind === 'load'
        ? `load${signed ? '_s' : ''} ${this.place(operands[0], offset, bytes)}`
        : `reload ${this.slot(immediates[0])}`;
    this.shown.add(value);
    this.lines.push(`${this.nameOf(value, 'v')} = ${source}${counted && `, ${counted}`}`);
  }

  /** `offset` is in the arena. It is shown from the nearest start of a memory or of one of its tables. */
  private place(address: Value, offset: number, bytes: number): string {
    const { machine, settings } = this.compilation;
    const parts = settings.memories.flatMap(({ place: { base, flags, codeMap = Infinity } }, index) => {
      const { name } = machine.spec.memories[index];
      return Object.entries({ [name]: base, [`${name}.flags`]: flags, [`${name}.code`]: codeMap });
    });
    const [[name, start]] = parts.sort(([, a], [, b]) => Math.abs(offset - a) - Math.abs(offset - b));
    return `${bytes} at ${name}[${this.value(address)}${offset === start ? '' : ` + ${numeral(offset - start)}`}]`;
  }

  private value(value: Value): string {
    const { kind, type, constant, operands, immediates } = value;
    if (kind === 'constant') return type === 'i32' ? numeral(constant as number) : `${type}(${constant ?? immediates})`;
    if (kind === 'entry') return this.slot(immediates[0]);
    if (kind === 'carried') return `carried${immediates[0]}`;
    if (this.shown.has(value)) return this.nameOf(value, 'v');
    const text = `${kind.replace('i32.', '')}(${[...immediates, ...operands.map((it) => this.value(it))].join(', ')})`;
    if (!this.shared.has(value)) return text;
    this.shown.add(value);
    this.lines.push(`${this.nameOf(value, 'v')} = ${text}`);
    return this.nameOf(value, 'v');
  }

  private when(condition: Value): string {
    return condition.constant === undefined ? `if ${this.value(condition)}: ` : '';
  }

  private statement(it: Exclude<Statement, { kind: 'define' }>): string {
    const { causes } = this.compilation.settings;
    switch (it.kind) {
      case 'save':
        return this.save(it);
      case 'exit':
        return this.exit(it);
      case 'store':
        return `${this.when(it.condition)}store ${this.place(it.address, it.offset, it.bytes)}, ${this.value(it.value)}`;
      case 'clock':
        this.shown.add(it.value);
        return `${this.nameOf(it.value, 'v')} = clock`;
      case 'choice':
        return `count the first arm if ${this.value(it.condition)}`;
      case 'stall':
        return `stall ${this.value(it.cycles)} for ${causes[it.cause]}`;
      case 'cache':
        return `${this.when(it.condition)}touch ${causes[it.cache.cause]} at ${this.value(it.address)}`;
    }
  }

  private save({ slot, value }: Save): string {
    return `save ${this.slot(slot)}, ${this.value(value)}`;
  }

  private exit({ condition, exit, unless, unsaved }: Exit): string {
    const saves = unsaved.map((save) => `${this.save(save)}; `).join('');
    const other = unless ? `, or to ${hex(unless.exit.pc)} if ${this.value(unless.condition)}` : '';
    return `${this.when(condition)}${saves}exit to ${hex(exit.pc)}${this.carried(exit)}${other}`;
  }

  private carried({ state, values }: CarriedState): string {
    const all = carriedBy(this.compilation, state).map(({ name }) => values.get(name));
    return all.length > 0 ? ` carrying ${all.map((value) => (value ? this.value(value) : 0)).join(', ')}` : '';
  }

  private branch(branch: Branch, transfer: Transfer): string {
    const { condition, target, charges } = branch;
    const start = this.when(condition);
    const next = directTarget(branch, transfer);
    const way = next
      ? `go to ${this.nameOf(next, 'b')}`
      : `${transfer.kind === 'call' ? 'call' : 'leave for'} ${this.value(target)}${this.afterwards(transfer)}`;
    const counted = this.region.flow?.ofBranch.get(branch)!.derived === false ? ', counted' : '';
    return `${start}${way}${this.carried(branch)}${charges.length > 0 ? `, ${cycles(cyclesIn(charges))}` : ''}${counted}`;
  }

  private afterwards(transfer: Transfer): string {
    const [word, nodes] =
      transfer.kind === 'call'
        ? ['then', transfer.continuations.map(({ node }) => node)]
        : ['unless it is', [...transfer.cases.values()]];
    return nodes.length > 0 ? `, ${word} ${nodes.map((node) => this.nameOf(node, 'b')).join(' or ')}` : '';
  }
}
