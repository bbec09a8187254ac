// Fragments as listings.
import type { Text } from '../description/element.js';
import type { Description, Fragment } from '../description/model.js';
import { childNamed, childrenNamed, field, required, words } from '../description/read.js';
import { type Block, code, counted, groupBy, idOf, joined, paragraph, paragraphsOf } from './document.js';

/** Lines indented by two spaces a level, however the description was saved. */
export function linesOf({ value }: Text): string[] {
  const open: number[] = [];
  return value.split('\n').flatMap((written, index) => {
    const text = written.trim().replace(/\s+/g, ' ');
    if (text === '') return [];
    // A line that starts beside its tag has no indentation to go by.
    if (index === 0) return [text];
    const indent = written.search(/\S/);
    while (open.length > 0 && open.at(-1)! >= indent) open.pop();
    return ['  '.repeat(open.push(indent) - 1) + text];
  });
}

/** A shared fragment of several lines is listed once, and only named by its instructions. */
function isListedApart({ key, code: parts }: Fragment): boolean {
  return key !== undefined && parts.flatMap(linesOf).length > 1;
}

export function meaningOf(fragments: readonly Fragment[], { spec: { pipeline } }: Description): string {
  const steps = groupBy(fragments, ({ stage, phase }) => `${stage} ${phase}`).flatMap((together) => {
    const [{ stage, phase }] = together;
    const lines = together.flatMap((fragment) => [
      ...(typeof fragment.latency === 'number' ? [] : [`// with a latency of ${linesOf(fragment.latency).join(' ')}`]),
      ...(isListedApart(fragment) ? [`// the shared fragment ${fragment.key}`] : fragment.code.flatMap(linesOf)),
    ]);
    if (pipeline.kind === 'none') return lines;
    return [`${pipeline.stages[stage]}, ${pipeline.phases[phase]}:`, ...lines.map((text) => `  ${text}`)];
  });
  return steps.join('\n');
}

/** Links to what some fragments name but do not show. */
export function references(fragments: readonly Fragment[], functions: ReadonlySet<string>): Block[] {
  const apart = fragments.filter(isListedApart).map(({ key }) => code(key!, idOf('fragment', key!)));
  const names = fragments.flatMap(({ code: parts }) => parts.flatMap(({ value }) => value.match(/\b\w+(?=\()/g) ?? []));
  const called = [...new Set(names)].filter((name) => functions.has(name));
  const links = [...apart, ...called.map((name) => code(name, idOf('function', name)))];
  return paragraph(links.length > 0 && ['See ', joined(links), '.']);
}

export function functionNames({ root }: Description): Set<string> {
  return new Set(childrenNamed(root, 'function').map((element) => required(element, 'name').value));
}

export function sharedFragmentBlocks({ root, instructions }: Description): Block[] {
  const apart = new Set(
    [...new Set(instructions.flatMap(({ fragments }) => fragments))].filter(isListedApart).map(({ key }) => key),
  );
  const maps = childrenNamed(root, 'map').flatMap((element): Block[] => {
    const key = required(element, 'key').value;
    if (!apart.has(key)) return [];
    const lines = childrenNamed(element, 'code').flatMap(({ text }) => linesOf(text));
    return [
      { heading: { text: key, id: idOf('fragment', key) } },
      ...paragraphsOf(element),
      { listing: lines.join('\n') },
    ];
  });
  const functions = childrenNamed(root, 'function').flatMap((element): Block[] => {
    const name = required(element, 'name').value;
    const parameters = words(field(element, 'parameters')).map(({ value }) => value);
    const heading = { text: `${name}(${parameters.join(', ')})`, id: idOf('function', name) };
    return [{ heading }, ...paragraphsOf(element), { listing: linesOf(element.text).join('\n') }];
  });
  return [...maps, ...functions];
}

export function trapBlocks({ root, spec }: Description): Block[] {
  const lost = spec.pipeline.trapRedirectCycles;
  const trap = childNamed(root, 'trap');
  if (!trap) return [];
  return [
    ...paragraph('This runs in place of an instruction that faults. If it jumps, the run goes on.'),
    ...paragraphsOf(trap),
    ...paragraph(lost !== undefined && `Its jump loses at least ${counted(lost, 'cycle')}.`),
    { listing: linesOf(trap.text).join('\n') },
  ];
}
