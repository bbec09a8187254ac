// The sections on parameters, registers, memories, the pipeline and the calling convention.
import type { RegisterSpec } from '../../runtime/contract/spec.js';
import type { CheckedMachine } from '../check/check-machine.js';
import type { Element } from '../description/element.js';
import type { Description } from '../description/model.js';
import { childNamed, childrenNamed, field, integer, required, words } from '../description/read.js';
import { REGISTER_ROLES } from '../schema/convention.js';
import {
  type Block,
  code,
  counted,
  joined,
  nameList,
  paragraph,
  paragraphsOf,
  type Phrase,
  remarkOf,
  table,
} from './document.js';

function namesIn(element: Element, attribute: string): string[] {
  return words(field(element, attribute)).map(({ value }) => value);
}

export function parameterBlocks({ root, spec }: Description): Block[] {
  const rows = childrenNamed(root, 'parameter').map((element) => {
    const name = required(element, 'name').value;
    const [min, max] = ['min', 'max'].map((limit) => field(element, limit)?.value);
    const allowed = element.attributes.has('values')
      ? joined(namesIn(element, 'values').map((value) => code(value)))
      : joined(['an integer', min && `from ${min}`, max && `up to ${max}`], ' ');
    return [code(name), code(spec.parameters[name]), allowed, remarkOf(element)];
  });
  return table(['parameter', 'value in this manual', 'may be', 'meaning'], rows);
}

export function registerBlocks(description: Description): Block[] {
  const { root, spec, registers, registerFiles } = description;
  const groups = root.children
    .filter(({ name }) => name === 'register' || name === 'registers')
    .map((element) => {
      const name = required(element, 'name').value;
      const indices = element.name === 'register' ? [registers.get(name)!] : registerFiles.get(name)!;
      return { element, members: indices.map((index) => spec.registers[index]) };
    });
  const rows = groups.map(({ element, members }) => {
    const { reset } = members.find((member) => member.reset) ?? {};
    const constants = members.filter(({ constant }) => constant).map(({ name }) => name);
    const notes = [
      remarkOf(element),
      reset !== undefined && `Starts as ${reset > 9n ? `0x${reset.toString(16)}` : reset}.`,
      constants.length > 0 && ['Writes to ', nameList(constants), ' are ignored.'],
      members[0].hidden && 'Left out of reports.',
    ];
    return [
      nameList(members.map(({ name }) => name)),
      `${members[0].bits}-bit ${members[0].type}`,
      nameList([...namesIn(element, 'of'), ...namesIn(element, 'joins')]),
      joined(notes, ' '),
    ];
  });
  const aliases = spec.registers
    .filter((register) => register.aliases.length > 0)
    .map((register) => code([register.name, ...register.aliases].join(' = ')));
  const views = groups.flatMap(({ element, members }) => {
    const places = placesOfViews(element, members, description);
    const each = places.map((place, index) => code(`${members[index].name} = ${place}`));
    return places.length > 0 ? paragraph('Views: ', joined(each), '.') : [];
  });
  return [
    ...table(['registers', 'type', 'view of', 'notes'], rows),
    ...paragraph(aliases.length > 0 && ['Other names: ', joined(aliases), '.']),
    ...views,
  ];
}

/** Where each view lies: `l0[15:0]` inside one register, or `{r1, r0}` across several, highest first. */
function placesOfViews(element: Element, views: readonly RegisterSpec[], description: Description): string[] {
  const { spec, registers, registerFiles } = description;
  const isInside = element.attributes.has('of');
  const viewed = namesIn(element, isInside ? 'of' : 'joins')
    .flatMap((name) => registerFiles.get(name) ?? registers.get(name)!)
    .map((index) => spec.registers[index]);
  if (viewed.length === 0) return [];
  const first = integer(element, 'first');
  const joinsAll = !isInside && element.name === 'register' && first === undefined;
  const parts = integer(element, 'parts') ?? (joinsAll ? viewed.length : 1);
  return views.map(({ offset, bits }, index) => {
    if (isInside) {
      const whole = viewed[Math.floor(((first ?? 0) + index) / parts)];
      const low = (offset - whole.offset) * 8;
      return `${whole.name}[${low + bits - 1}:${low}]`;
    }
    const start = (first ?? 0) + index * parts;
    const under = viewed.slice(start, start + parts).reverse();
    const isPartial = bits < under.reduce((sum, part) => sum + part.bits, 0);
    return `{${under.map(({ name }) => name).join(', ')}}${isPartial ? `[${bits - 1}:0]` : ''}`;
  });
}

export function memoryBlocks({ root, spec }: Description): Block[] {
  const elements = childrenNamed(root, 'memory');
  const rows = spec.memories.map(({ name, unitBits, size, endian, ports }, index) => [
    code(name),
    counted(unitBits, 'bit'),
    size === undefined ? 'what is mapped of a 32-bit space' : counted(size, 'unit'),
    `${endian}-endian`,
    joined([index === spec.codeMemory && 'code', index === spec.dataMemory && 'data']),
    ports && `${ports.count}, each serving an equal part once a cycle`,
    remarkOf(elements[index]),
  ]);
  return table(['memory', 'unit', 'size', 'order', 'holds', 'ports', 'notes'], rows);
}

const PIPELINE_KINDS = {
  none: 'There is no pipeline. Each instruction takes the cycles that are given with it.',
  exposed: 'The pipeline is exposed: nothing waits for a result, and a register read too early gives its old value.',
  interlocked: 'The pipeline is interlocked: an instruction waits until the registers that it reads are ready.',
};

export function pipelineBlocks({ description, assembly }: CheckedMachine): Block[] {
  const { root, spec, delaySlots } = description;
  const { kind, stages, phases, issueStage, forwarding, issueWidth } = spec.pipeline;
  const { instructionBuffer: buffer, fetchQueue: queue, loopDepth, stallCauses } = spec;
  const { bundles } = assembly.spec;
  const inOrder = (names: readonly string[]): Phrase => joined(names.map((name) => code(name)));
  const facts: [name: string, value: Phrase, element?: string][] = [
    ['stages', kind !== 'none' && inOrder(stages)],
    ['phases of a cycle', kind !== 'none' && inOrder(phases)],
    ['instructions wait in', kind === 'interlocked' && code(stages[issueStage])],
    ['instructions that can issue together', issueWidth !== undefined && String(issueWidth)],
    ['forwarding', kind === 'interlocked' && (forwarding ? 'on' : 'off')],
    ['delay slots', kind !== 'none' && String(delaySlots)],
    ['hardware loops', loopDepth > 0 && `nest ${loopDepth} deep`, 'loops'],
    ['bundles', bundles && ['up to ', counted(bundles.size, 'instruction'), ', joined by ', code('||')], 'bundles'],
    ['units', joined(bundles?.units.map(({ name, count }) => [count > 1 && `${count} × `, code(name)]) ?? [])],
    [
      'instruction buffer',
      buffer &&
        `${counted(buffer.slots, 'slot')} of ${counted(buffer.slotSize, 'unit')}, read ${buffer.window} a cycle`,
      'instructionBuffer',
    ],
    ['fetch queue', queue && `holds ${counted(queue.depth, 'unit')}, filled ${queue.width} a cycle`, 'fetchQueue'],
    ['causes of stalls', inOrder(stallCauses)],
  ];
  const rows = facts
    .filter(([, value]) => joined([value]).length > 0)
    .map(([name, value, element]) => [name, value, element && remarkOf(childNamed(root, element))]);
  return [
    ...paragraph(PIPELINE_KINDS[kind]),
    ...paragraphsOf(childNamed(root, 'pipeline')),
    ...table(['fact', 'value', 'notes'], rows),
  ];
}

export function conventionBlocks({ root }: Description): Block[] {
  return childrenNamed(root, 'callingConvention').flatMap((element) => {
    const name = field(element, 'name')?.value;
    const alignment = integer(element, 'stackAlign');
    const rows = Object.entries(REGISTER_ROLES)
      .filter(([attribute]) => element.attributes.has(attribute))
      .map(([attribute, { label }]) => [label, nameList(namesIn(element, attribute))]);
    return [
      ...paragraph(name && `This is the ${name} convention.`),
      ...table(['role', 'registers'], rows),
      ...paragraph(alignment !== undefined && `At a call, the stack pointer is a multiple of ${alignment}.`),
      ...paragraphsOf(element),
    ];
  });
}
