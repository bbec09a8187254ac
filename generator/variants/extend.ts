import type { Element } from '../description/element.js';
import { childNamed, childrenNamed, field } from '../description/read.js';
import { ELEMENT_TYPES } from '../schema/elements.js';
import { copyOf } from './copy.js';
import { type MergeContext, Merger } from './merge.js';
import { withoutOrphanedPseudos } from './pseudos.js';
import { StageMover } from './stages.js';

/** One `<machine>` that says what a variant and its base say together. Parameters are dealt with before expansion. */
export function extend(base: Element, variant: Element, context: MergeContext): Element {
  // The base's introduction is about the base.
  const inherited = base.children.filter(({ name }) => name !== 'doc').map((each) => copyOf(each, { inherited: true }));
  const mover = changesPipeline(variant)
    ? new StageMover(inherited, pipelineOf(base, variant), context.diagnostics)
    : undefined;
  const moved = copyOf(base, { children: mover ? inherited.flatMap((element) => mover.move(element)) : inherited });
  const merged = new Merger(moved, ELEMENT_TYPES.get('machine')!, context).merge(variant.children);
  mover?.reportLostStages(merged);
  const children = withoutOrphanedPseudos(inherited, merged).map((each) =>
    each.name === 'pipeline' ? copyOf(each, { attributes: { moves: undefined } }) : each,
  );
  return copyOf(variant, { attributes: { extends: undefined }, children, damaged: base.damaged || variant.damaged });
}

function changesPipeline(variant: Element): boolean {
  const removed = childrenNamed(variant, 'remove').map((removal) => field(removal, 'element')!.value);
  return removed.includes('pipeline') || childNamed(variant, 'pipeline') !== undefined;
}

function pipelineOf(base: Element, variant: Element): Element | undefined {
  const [old, own] = [childNamed(base, 'pipeline'), childNamed(variant, 'pipeline')];
  if (!old || own?.intent !== 'amend') return own;
  return copyOf(own, { attributes: { phases: field(own, 'phases') ?? field(old, 'phases') } });
}

/** The kinds of fault that a base raises. Its `<trap>` may test for them, though a variant removes what raised them. */
export function faultKindsIn({ text, children }: Element): string[] {
  const own = Array.from(text.value.matchAll(/\bfault\s*\(\s*(\w+)/g), ([, kind]) => kind);
  return [...own, ...children.flatMap(faultKindsIn)];
}
