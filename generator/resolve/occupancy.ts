// The stages and units that an instruction keeps busy.
import type { HoldSpec, PipelineSpec, UnitSpec } from '../../runtime/contract/spec.js';
import type { Element, Text } from '../description/element.js';
import type { ComputedCycles, Occupancy } from '../description/model.js';
import { childrenNamed, field, flag, parseInteger, placeOf, required, words } from '../description/read.js';
import { INTERLOCKED_ONLY, MOST_REDIRECT_CYCLES, type StallCauses } from './hardware.js';
import { checkPatterns, isNamedBy } from './mnemonics.js';
import { type Checker, Declarations } from './names.js';

export const MOST_CYCLES = 1_000_000;
const MOST_UNITS = 64;
const MOST_ALIKE_UNITS = 64;

interface Unit extends UnitSpec {
  readonly element: Element;
  readonly patterns: readonly Text[];
}

/** An attribute that counts cycles: a number, or else an expression. Default 1. */
export function cyclesIn(element: Element, attribute: string, checker: Checker): number | Text {
  const text = field(element, attribute);
  if (text && parseInteger(text.value) === undefined) return text;
  return checker.ranged(element, attribute, 1, MOST_CYCLES) ?? 1;
}

export class OccupancyReader {
  private readonly units: readonly Unit[];

  constructor(
    root: Element,
    private readonly pipeline: PipelineSpec,
    private readonly causes: StallCauses,
    private readonly checker: Checker,
  ) {
    const names = new Declarations('unit', checker.diagnostics);
    const elements = this.ifInterlocked(childrenNamed(root, 'unit')).filter((each) =>
      names.add(required(each, 'name')),
    );
    if (elements.length > MOST_UNITS)
      checker.diagnostics.error(`a machine has at most ${MOST_UNITS} units`, elements[MOST_UNITS].place);
    const [first, second] = elements.filter((element) => flag(element, 'default'));
    if (second) {
      const note = { message: 'this one is', place: first.place };
      checker.diagnostics.error('only one unit is the default', placeOf(second, 'default'), note);
    }
    this.units = elements.slice(0, MOST_UNITS).map((element) => {
      const name = required(element, 'name').value;
      const count = checker.ranged(element, 'count', 1, MOST_ALIKE_UNITS) ?? 1;
      const cause = causes.add(field(element, 'cause')?.value ?? name);
      return { name, count, cause, element, patterns: words(field(element, 'for')) };
    });
  }

  get unitSpecs(): UnitSpec[] {
    return this.units.map(({ name, count, cause }) => ({ name, count, cause }));
  }

  checkMnemonics(mnemonics: ReadonlySet<string>): void {
    for (const { element, patterns } of this.units) checkPatterns(element, patterns, mnemonics, this.checker);
  }

  read(instruction: Element, parts: readonly Element[], mnemonic: string): Occupancy {
    const { checker, units } = this;
    if (this.pipeline.kind !== 'interlocked')
      checker.forbid(instruction, ['issuesAlone', 'redirectCycles'], INTERLOCKED_ONLY);
    const computed: ComputedCycles[] = [];
    const named = (tag: string): Element[] => this.ifInterlocked(parts.filter(({ name }) => name === tag));
    const holds = this.readHolds(named('hold'), computed);
    const uses = this.readUses(named('uses'), mnemonic, computed);
    return {
      holds,
      uses,
      computed,
      issuesAlone:
        flag(instruction, 'issuesAlone') || uses.some(({ unit }) => flag(units[unit].element, 'issuesAlone')),
      redirectCycles: checker.ranged(instruction, 'redirectCycles', 0, MOST_REDIRECT_CYCLES),
    };
  }

  private ifInterlocked(elements: Element[]): Element[] {
    if (this.pipeline.kind === 'interlocked') return elements;
    for (const { name, place } of elements) this.checker.diagnostics.error(`<${name}> ${INTERLOCKED_ONLY}`, place);
    return [];
  }

  private readHolds(elements: readonly Element[], computed: ComputedCycles[]): HoldSpec[] {
    const { checker, pipeline } = this;
    return elements.flatMap((element) => {
      const name = required(element, 'stage');
      const stage = checker.indexIn('stage', name, pipeline.stages);
      const cycles = cyclesIn(element, 'cycles', checker);
      const cause = this.causes.of(element);
      const first = elements.find((each) => required(each, 'stage').value === name.value)!;
      if (first !== element) {
        const note = { message: 'the first is here', place: first.place };
        checker.diagnostics.error(`an instruction has only one <hold> in ${name.value}`, element.place, note);
      }
      if (stage === undefined || cycles === 1) return [];
      if (stage < pipeline.issueStage && pipeline.issueWidth) {
        const message = `a <hold> before the issue stage, ${pipeline.stages[pipeline.issueStage]}, needs an \`issueWidth\` of 1`;
        checker.diagnostics.error(message, placeOf(element, 'stage'));
      }
      if (typeof cycles === 'number') return { stage, cycles: cycles - 1, cause };
      computed.push({ kind: 'hold', subject: cause, stage, cycles });
      return [];
    });
  }

  private readUses(elements: readonly Element[], mnemonic: string, computed: ComputedCycles[]): Occupancy['uses'] {
    const { checker, units } = this;
    const names = units.map(({ name }) => name);
    const cyclesByUnit = new Map<number, number>();
    for (const element of elements) {
      const unit = checker.indexIn('unit', required(element, 'unit'), names);
      const cycles = cyclesIn(element, 'cycles', checker);
      const stage = this.stageOfUse(element);
      if (unit === undefined) continue;
      if (cyclesByUnit.has(unit))
        checker.diagnostics.error(`an instruction has only one <uses> of \`${names[unit]}\``, element.place);
      cyclesByUnit.set(unit, typeof cycles === 'number' ? cycles : 1);
      if (typeof cycles !== 'number') computed.push({ kind: 'occupy', subject: unit, stage, cycles });
    }
    units.forEach(({ patterns }, unit) => {
      if (!cyclesByUnit.has(unit) && isNamedBy(patterns, mnemonic)) cyclesByUnit.set(unit, 1);
    });
    const fallback = units.findIndex(({ element }) => flag(element, 'default'));
    if (cyclesByUnit.size === 0 && fallback >= 0) cyclesByUnit.set(fallback, 1);
    return Array.from(cyclesByUnit, ([unit, cycles]) => ({ unit, cycles }));
  }

  private stageOfUse(element: Element): number {
    const { stages, issueStage } = this.pipeline;
    const name = field(element, 'stage');
    const stage = (name && this.checker.indexIn('stage', name, stages)) ?? Math.min(issueStage + 1, stages.length - 1);
    if (stage < issueStage) {
      const message = `a unit is taken in the issue stage, ${stages[issueStage]}, so this cannot be an earlier one`;
      this.checker.diagnostics.error(message, placeOf(element, 'stage'));
    }
    return Math.max(stage, issueStage);
  }
}
