import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { Element, Text } from '../description/element.js';
import { field, slice, words } from '../description/read.js';
import { Replacement } from '../description/text.js';
import { DEFAULT_PHASES, ONLY_STAGE } from '../schema/core.js';
import { copyOf, executeOf, partsOf } from './copy.js';

interface Pipeline {
  readonly kind: string;
  readonly stages: readonly string[];
  readonly phases: readonly string[];
}

/** A fragment of an instruction, with its timing in the base. */
interface Timed {
  /** A `<code>`, or an `<execute>` of one key. */
  readonly part: Element;
  at?: Text;
  latency?: Text;
  retime?: Element;
}

/** What only an interlocked pipeline has. Some of these name a `stage`. */
const INTERLOCKED_TAGS = ['hold', 'uses', 'unit', 'fetchQueue', 'predictor'];

function pipelineOf(element: Element | undefined): Pipeline {
  if (!element) return { kind: 'none', stages: [ONLY_STAGE], phases: DEFAULT_PHASES };
  const [stages, phases] = ['stages', 'phases'].map((name) => words(field(element, name)).map(({ value }) => value));
  return { kind: field(element, 'kind')!.value, stages, phases: phases.length > 0 ? phases : DEFAULT_PHASES };
}

function namesIn(timing: Text | undefined): string[] {
  return timing?.value.match(/[^\s,]+/g) ?? [];
}

function timingOf(element: Element): Text | undefined {
  return field(element, 'timing') ?? field(element, 'at');
}

/** Restates the timing of a base's maps and instructions for a variant's pipeline, or for its lack of one. */
export class StageMover {
  private readonly from: Pipeline;
  private readonly to: Pipeline;
  private readonly moves = new Map<string, string>();
  private readonly maps = new Map<string, Element>();

  constructor(
    base: readonly Element[],
    private readonly pipeline: Element | undefined,
    private readonly diagnostics: Diagnostics,
  ) {
    this.from = pipelineOf(base.find(({ name }) => name === 'pipeline'));
    this.to = pipelineOf(pipeline);
    for (const map of base) if (map.name === 'map') this.maps.set(field(map, 'key')!.value, map);
    for (const move of words(pipeline && field(pipeline, 'moves'))) this.readMove(move);
  }

  /** Gives nothing for what the variant's pipeline cannot have. */
  move(element: Element): Element | [] {
    if (INTERLOCKED_TAGS.includes(element.name)) return this.to.kind === 'interlocked' ? this.moveStage(element) : [];
    if (element.name === 'trap') return this.withoutInterlocks(element);
    if (element.name === 'instruction') return this.moveInstruction(element);
    if (element.name !== 'map') return element;
    const children = element.children.filter(({ name }) => name !== 'timing');
    return copyOf(this.withTiming(element, timingOf(element), field(element, 'latency')), { children });
  }

  /** Reports each of the base's stages that something is left in, though the pipeline lacks it. */
  reportLostStages(merged: readonly Element[]): void {
    const lost = new Set(this.from.stages.filter((stage) => !this.to.stages.includes(stage)));
    for (const element of merged.filter(({ inherited }) => inherited).flatMap((each) => [each, ...each.children])) {
      const timing = field(element, INTERLOCKED_TAGS.includes(element.name) ? 'stage' : 'at');
      const [stage] = namesIn(timing);
      if (!this.pipeline || !lost.delete(stage)) continue;
      this.diagnostics.error(
        `this pipeline has no stage \`${stage}\`, which the base uses`,
        this.pipeline.place,
        { message: 'as it does here', place: timing!.placeAt(0) },
        { message: `say where it goes, as in moves="${stage}=${this.to.stages.at(-1)}"` },
      );
    }
  }

  private readMove(move: Text): void {
    const [, source, stage, phase] = /^(\w+)=(\w+)(?:,(\w+))?$/.exec(move.value) ?? [];
    if (!source)
      return this.diagnostics.error(`expected OLD=NEW, such as \`EX=X\`, not \`${move.value}\``, move.placeAt(0));
    const { from, to } = this;
    const expect = (what: string, name: string, known: readonly string[], offset: number): void => {
      if (known.includes(name)) return;
      const note = suggest(name, known)[0] ?? { message: `there are ${known.join(', ')}` };
      this.diagnostics.error(`${what} \`${name}\``, slice(move, offset).placeAt(0), note);
    };
    const isPhase = !from.stages.includes(source) && from.phases.includes(source) && !phase;
    if (!isPhase) expect('the base has no stage', source, from.stages, 0);
    expect(isPhase ? 'unknown phase' : 'unknown stage', stage, isPhase ? to.phases : to.stages, source.length + 1);
    if (phase) expect('unknown phase', phase, to.phases, move.value.length - phase.length);
    if (this.moves.has(source)) this.diagnostics.error(`\`${source}\` is moved twice`, move.placeAt(0));
    this.moves.set(source, move.value.slice(source.length + 1));
  }

  private moveStage(element: Element): Element {
    const written = field(element, 'stage');
    if (!written) return element;
    const [stage] = (this.moves.get(written.value) ?? written.value).split(',');
    return copyOf(element, { attributes: { stage: new Replacement(stage, written, 0) } });
  }

  private withoutInterlocks(element: Element): Element {
    if (this.to.kind === 'interlocked') return element;
    return copyOf(element, { attributes: { issuesAlone: undefined, redirectCycles: undefined } });
  }

  private moveInstruction(instruction: Element): Element {
    const parts = partsOf(instruction);
    const others = parts.flatMap((part) => (['code', 'execute', 'retime'].includes(part.name) ? [] : this.move(part)));
    const fragments = this.inOrderOfRunning(instruction, parts).flatMap(({ part, at, latency, retime }) => {
      if (part.name === 'code') return this.withTiming(part, at, latency);
      if (!retime || this.to.kind === 'none') return part;
      return [part, this.withTiming(copyOf(retime, { attributes: { stage: undefined, map: part.text } }), at, latency)];
    });
    const cost = this.to.kind === 'none' ? field(instruction, 'cost') : undefined;
    const children = [...others, ...fragments];
    return copyOf(this.withoutInterlocks(instruction), { attributes: { execute: undefined, cost }, children });
  }

  /** Fragments that come to share a stage run as they are written, so they are written out in the order that they had. */
  private inOrderOfRunning(instruction: Element, parts: readonly Element[]): Timed[] {
    const executing = (keys: Text | undefined): Timed[] =>
      words(keys).map((key) => {
        const map = this.maps.get(key.value);
        return { part: executeOf(key), at: map && timingOf(map), latency: map && field(map, 'latency') };
      });
    const fragments = executing(instruction.attributes.get('execute'));
    for (const part of parts) {
      if (part.name === 'execute') fragments.push(...executing(part.text));
      if (part.name === 'code') fragments.push({ part, at: field(part, 'at'), latency: field(part, 'latency') });
    }
    const { stages, phases } = this.from;
    const rank = ({ at }: Timed): number => {
      const [stage = stages[0], phase = phases.at(-1)!] = namesIn(at);
      return stages.indexOf(stage) * phases.length + phases.indexOf(phase);
    };
    const sort = (): Timed[] => fragments.sort((a, b) => rank(a) - rank(b));
    for (const retime of parts.filter(({ name }) => name === 'retime')) {
      for (const each of sort()) {
        const key = each.part.name === 'execute' ? each.part.text.value : undefined;
        if (!isRetimed(retime, namesIn(each.at)[0] ?? stages[0], key)) continue;
        Object.assign(each, {
          retime,
          at: field(retime, 'at') ?? each.at,
          latency: field(retime, 'latency') ?? each.latency,
        });
      }
    }
    return sort();
  }

  private withTiming(element: Element, timing: Text | undefined, latency: Text | undefined): Element {
    const [stage = this.from.stages[0], phase] = namesIn(timing);
    const target = this.moves.get(stage) ?? stage;
    const value = phase === undefined || target.includes(',') ? target : `${target},${this.moves.get(phase) ?? phase}`;
    const at = { value, placeAt: () => timing?.placeAt(0) ?? element.place };
    // With one stage in each, there is only one way to go.
    const isImplied = !timing && this.to.stages.length === 1 && !this.moves.has(stage);
    const attributes = {
      at: this.to.kind === 'none' || isImplied ? undefined : at,
      latency: this.to.kind === 'interlocked' ? latency : undefined,
    };
    return copyOf(element, { attributes });
  }
}

/** Whether a `<retime>` takes a fragment in this stage. `key` is that of its map. */
export function isRetimed(retime: Element, stage: string, key: string | undefined): boolean {
  const [onlyStage, keys] = [field(retime, 'stage'), field(retime, 'map')];
  return (!onlyStage || onlyStage.value === stage) && (!keys || words(keys).some(({ value }) => value === key));
}
