import type { PipelineSpec } from '../../runtime/contract/spec.js';
import type { Element, Text } from '../description/element.js';
import { MOST_INSTRUCTIONS, refuse, tooMany } from '../description/limits.js';
import type { Fragment, Instruction } from '../description/model.js';
import { childNamed, childrenNamed, field, required, words } from '../description/read.js';
import { INSTRUCTION_FIELDS } from '../schema/core.js';
import { partsOf } from '../variants/copy.js';
import { isRetimed } from '../variants/stages.js';
import { INTERLOCKED_ONLY } from './hardware.js';
import { type Checker, Declarations } from './names.js';
import { cyclesIn, MOST_CYCLES, type OccupancyReader } from './occupancy.js';
import { operandLists, type OperandTables } from './operands.js';

function inOrder(fragments: Fragment[]): Fragment[] {
  return fragments.sort((a, b) => a.stage - b.stage || a.phase - b.phase);
}

/** Reads the instructions, and gives each its own fragments and the shared ones that it executes. */
export class InstructionReader {
  /** A map with a mistake in it has no fragment. */
  private readonly maps = new Map<string, { key: Text; fragment?: Fragment; used: boolean }>();

  constructor(
    private readonly pipeline: PipelineSpec,
    private readonly tables: OperandTables,
    private readonly occupancy: OccupancyReader,
    private readonly checker: Checker,
  ) {}

  readAll(root: Element): Instruction[] {
    const { diagnostics } = this.checker;
    const keys = new Declarations('map', diagnostics);
    for (const map of childrenNamed(root, 'map')) {
      const key = required(map, 'key');
      const fragment = this.readMap(map, key.value);
      if (keys.add(key)) this.maps.set(key.value, { key, fragment, used: false });
    }
    const instructions: Instruction[] = [];
    for (const element of childrenNamed(root, 'instruction')) {
      for (const instruction of this.read(element)) instructions.push(instruction);
      if (instructions.length > MOST_INSTRUCTIONS)
        refuse(diagnostics, tooMany('instructions', MOST_INSTRUCTIONS), element.place);
    }
    const mnemonics = childrenNamed(root, 'instruction').map((element) => field(element, 'mnemonic')?.value ?? '');
    if (!root.damaged) this.occupancy.checkMnemonics(new Set(mnemonics.map((name) => name.toLowerCase())));
    return instructions;
  }

  get unusedMaps(): Text[] {
    return [...this.maps.values()].filter(({ used }) => !used).map(({ key }) => key);
  }

  private readMap(map: Element, key: string): Fragment | undefined {
    if (map.damaged) return undefined;
    const code = childrenNamed(map, 'code').map(({ text }) => text);
    if (code.length === 0) this.checker.diagnostics.error('a <map> needs some <code>', map.place);
    if (childNamed(map, 'timing')) this.checker.forbid(map, ['at'], 'cannot go with <timing>');
    const timing = this.readTiming(map, field(map, 'timing') ?? field(map, 'at'));
    return timing && { key, ...timing, code };
  }

  private read(element: Element): Instruction[] {
    const { checker, pipeline } = this;
    for (const name of Object.keys(INSTRUCTION_FIELDS)) {
      if (childNamed(element, name)) checker.forbid(element, [name], `is also given as <${name}>`);
    }
    const parts = partsOf(element);
    const fragments = this.readFragments(element, parts);
    if (pipeline.kind !== 'none') checker.forbid(element, ['cost'], 'is for machines with no <pipeline>');
    const cost = checker.ranged(element, 'cost', 1, MOST_CYCLES) ?? 1;
    const lists = operandLists(element, this.tables, checker.diagnostics, checker);
    const mnemonic = field(element, 'mnemonic');
    const name = mnemonic?.value.toLowerCase() ?? '';
    const occupancy = this.occupancy.read(element, parts, name);
    if (element.damaged) return [];
    if (!mnemonic || !/^\S+$/.test(mnemonic.value)) {
      const problem = mnemonic?.value ? 'a mnemonic is one word' : 'an instruction needs a mnemonic';
      checker.diagnostics.error(problem, mnemonic?.placeAt(0) ?? element.place);
      return [];
    }
    const [prefix, syntax, encoding] = ['prefix', 'syntax', 'encoding'].map((name) => field(element, name));
    const shared = { mnemonic: name, element, prefix, syntax, encoding, fragments, cost, occupancy };
    return lists.map((operands) => ({ ...shared, operands }));
  }

  private readFragments(instruction: Element, parts: readonly Element[]): Fragment[] {
    const shared = (keys: Text | undefined): (Fragment | undefined)[] =>
      words(keys).map((key) => {
        const map = this.maps.get(key.value) ?? this.checker.reportUnknown('map', key, () => this.maps.keys());
        if (map) map.used = true;
        return map?.fragment;
      });
    const fragments = shared(instruction.attributes.get('execute')).concat(
      parts.flatMap((part) => {
        if (part.name !== 'code') return part.name === 'execute' ? shared(part.text) : [];
        const timing = this.readTiming(part, field(part, 'at'));
        return timing && { ...timing, code: [part.text] };
      }),
    );
    // With one fragment missing, the temporaries of the others would all seem wrong.
    if (!fragments.every((fragment) => fragment !== undefined)) return [];
    const retimes = parts.filter(({ name }) => name === 'retime');
    return retimes.reduce((all, retime) => inOrder(this.retime(all, retime, instruction)), inOrder(fragments));
  }

  private retime(fragments: Fragment[], retime: Element, instruction: Element): Fragment[] {
    const { checker, pipeline } = this;
    const [at, latency] = [field(retime, 'at'), field(retime, 'latency')];
    const isTaken = ({ stage, key }: Fragment): boolean => isRetimed(retime, pipeline.stages[stage], key);
    if (!at && !latency) checker.diagnostics.error('<retime> needs `at` or `latency`', retime.place);
    if (!fragments.some(isTaken)) {
      const note = { message: 'in this instruction', place: instruction.place };
      checker.diagnostics.error('no fragment has this stage or key', retime.place, note);
    }
    const timing = at && this.readTiming(retime, at);
    const given = this.readLatency(retime);
    return fragments.map((each) =>
      isTaken(each) ? { ...each, ...timing, latency: latency ? given : each.latency } : each,
    );
  }

  private readLatency(element: Element): Fragment['latency'] {
    if (this.pipeline.kind === 'interlocked') return cyclesIn(element, 'latency', this.checker);
    this.checker.forbid(element, ['latency'], INTERLOCKED_ONLY);
    return 1;
  }

  private readTiming(element: Element, timing: Text | undefined): Omit<Fragment, 'code'> | undefined {
    const { checker } = this;
    const { kind, stages, phases } = this.pipeline;
    const latency = this.readLatency(element);
    const last = phases.length - 1;
    if (kind === 'none') {
      if (timing)
        checker.diagnostics.error('this machine has no <pipeline>, so leave the timing out', timing.placeAt(0));
      return { stage: 0, phase: last, latency };
    }
    const names = words(timing, /[^\s,]+/g);
    if (!timing && stages.length === 1) return { stage: 0, phase: last, latency };
    if (names.length < 1 || names.length > 2) {
      const message = `a fragment needs a stage and a phase, such as \`at="${stages.at(-1)},${phases[last]}"\``;
      return void checker.diagnostics.error(message, timing?.placeAt(0) ?? element.place);
    }
    const stage = checker.indexIn('stage', names[0], stages);
    const phase = names[1] ? checker.indexIn('phase', names[1], phases) : last;
    return stage === undefined || phase === undefined ? undefined : { stage, phase, latency };
  }
}
