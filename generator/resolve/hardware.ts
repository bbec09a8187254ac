import type { InstructionBufferSpec, MachineSpec, MemorySpec, PipelineSpec } from '../../runtime/contract/spec.js';
import { placeMemories } from '../../runtime/state/arena.js';
import type { Element } from '../description/element.js';
import { childNamed, childrenNamed, field, placeOf, required, words } from '../description/read.js';
import { DEFAULT_PHASES, ONLY_STAGE } from '../schema/core.js';
import { type Checker, Declarations } from './names.js';
import type { Registers } from './registers.js';
import { readWaitStates } from './wait-states.js';

export const INTERLOCKED_ONLY = 'is for interlocked pipelines';
export const MOST_REDIRECT_CYCLES = 1000;

const MOST_STAGES = 64;
const MOST_ISSUE_WIDTH = 8;
const MOST_MEMORIES = 64;
const MOST_MEMORY_BYTES = 2 ** 31;

/** Numbers the causes of stalls in the order in which they are met. */
export class StallCauses {
  private readonly numbers = new Map<string, number>();

  get names(): string[] {
    return [...this.numbers.keys()];
  }

  add(name: string): number {
    if (!this.numbers.has(name)) this.numbers.set(name, this.numbers.size);
    return this.numbers.get(name)!;
  }

  of(element: Element): number {
    return this.add(required(element, 'cause').value);
  }
}

export function readPipeline(root: Element, registers: Registers, checker: Checker): PipelineSpec {
  const [element, trap] = [childNamed(root, 'pipeline'), childNamed(root, 'trap')];
  if (trap && (!element || required(element, 'kind').value !== 'interlocked'))
    checker.forbid(trap, ['redirectCycles'], INTERLOCKED_ONLY);
  if (!element) return { kind: 'none', stages: [ONLY_STAGE], phases: DEFAULT_PHASES, issueStage: 0, forwarding: true };
  const kind = required(element, 'kind').value as PipelineSpec['kind'];
  const [stages, phases] = ['stage', 'phase'].map((what) => {
    const declarations = new Declarations(what, checker.diagnostics);
    const names = words(element.attributes.get(`${what}s`)).filter((name) => declarations.add(name));
    if (names.length > MOST_STAGES)
      checker.diagnostics.error(`a pipeline has at most ${MOST_STAGES} ${what}s`, names[MOST_STAGES].placeAt(0));
    return names.map((name) => name.value);
  });
  const issue = field(element, 'issue');
  if (kind === 'exposed') checker.forbid(element, ['issue', 'forwarding', 'issueWidth'], INTERLOCKED_ONLY);
  else if (!issue)
    checker.diagnostics.error(
      'an interlocked pipeline needs `issue`: the stage where instructions wait',
      element.place,
    );
  const link = field(element, 'link');
  const linkRegister =
    link &&
    (registers.byName.get(link.value) ?? checker.reportUnknown('register', link, () => registers.byName.keys()));
  const issueWidth = checker.ranged(element, 'issueWidth', 1, MOST_ISSUE_WIDTH) ?? 1;
  const trapRedirectCycles = trap && checker.ranged(trap, 'redirectCycles', 0, MOST_REDIRECT_CYCLES);
  return {
    kind,
    stages,
    phases: phases.length > 0 ? phases : DEFAULT_PHASES,
    issueStage: (issue && kind === 'interlocked' ? checker.indexIn('stage', issue, stages) : 0) ?? 0,
    forwarding: field(element, 'forwarding')?.value !== 'off',
    ...(linkRegister !== undefined && { linkRegister }),
    ...(issueWidth > 1 && { issueWidth }),
    ...(trapRedirectCycles !== undefined && { trapRedirectCycles }),
  };
}

type Memories = Pick<MachineSpec, 'memories' | 'codeMemory' | 'dataMemory'>;

export function readMemories(root: Element, causes: StallCauses, checker: Checker): Memories {
  const { diagnostics } = checker;
  const names = new Declarations('memory', diagnostics);
  const elements = childrenNamed(root, 'memory').filter((element) => names.add(required(element, 'name')));
  if (elements.length > MOST_MEMORIES)
    diagnostics.error(`a machine has at most ${MOST_MEMORIES} memories`, elements[MOST_MEMORIES].place);
  const [codeMemory, dataMemory] = ['code', 'data'].map((content) => {
    const [holder, second] = elements.filter((element) => field(element, 'holds')?.value.includes(content));
    if (second) {
      const note = { message: 'this one does', place: holder.place };
      diagnostics.error(`only one memory holds ${content}`, placeOf(second, 'holds'), note);
    }
    const index = holder ? elements.indexOf(holder) : elements.findIndex((each) => !each.attributes.has('holds'));
    if (index < 0 && elements.length > 0)
      diagnostics.error(`no memory holds ${content}`, placeOf(elements[0], 'holds'));
    return Math.max(index, 0);
  });
  const memories = elements.map((element) => readMemory(element, causes, checker));
  for (const range of elements
    .filter((_, index) => index !== codeMemory)
    .flatMap((each) => childrenNamed(each, 'waitStates')))
    checker.forbid(range, ['fetch'], 'is for the memory that holds code');
  checkTotalSize({ memories, codeMemory }, elements, checker);
  return { memories, codeMemory, dataMemory };
}

function checkTotalSize(spec: Omit<Memories, 'dataMemory'>, elements: readonly Element[], checker: Checker): void {
  const { fits, paged } = placeMemories(spec);
  if (fits) return;
  const bytes = spec.memories.map(({ size = 0, unitBytes }) => size * unitBytes);
  const largest = elements[bytes.indexOf(bytes.reduce((most, each) => Math.max(most, each)))];
  const limit = paged ? '180 MiB, where one has no `size`' : '3.9 GiB';
  checker.diagnostics.error(
    `together, the memories take more than the limit of about ${limit}`,
    placeOf(largest, 'size'),
    {
      message: 'code memory takes up to 4 MiB more, and a memory with no `size` takes 16 MiB',
    },
  );
}

function readMemory(element: Element, causes: StallCauses, checker: Checker): MemorySpec {
  const unitBits = checker.ranged(element, 'unit', 1, 64)!;
  const unitBytes = [1, 2, 4, 8].find((bytes) => unitBits <= bytes * 8)!;
  const size = checker.ranged(element, 'size', 1, MOST_MEMORY_BYTES / unitBytes);
  if (size === undefined && unitBits !== 8)
    checker.diagnostics.error('a memory whose unit is not 8 bits needs a `size`', element.place);
  const ports = childNamed(element, 'ports');
  const count = ports && checker.ranged(ports, 'count', 1, 32)!;
  if (count && (size === undefined || size % count !== 0))
    checker.diagnostics.error(`the memory needs a \`size\` that splits in ${count} equal parts`, ports.place);
  const waitStates = readWaitStates(element, size ?? 2 ** 32, causes, checker);
  return {
    name: required(element, 'name').value,
    unitBits,
    unitBytes,
    ...(size !== undefined && { size }),
    endian: field(element, 'endian')?.value === 'big' ? 'big' : 'little',
    ...(count && { ports: { count, cause: causes.of(ports) } }),
    ...(waitStates.length > 0 && { waitStates }),
  };
}

export function readInstructionBuffer(element: Element, causes: StallCauses, checker: Checker): InstructionBufferSpec {
  const slots = checker.ranged(element, 'slots', 1, 1024)!;
  const slotSize = checker.ranged(element, 'slotSize', 1, 1024)!;
  return { slots, slotSize, window: checker.ranged(element, 'window', 1, slots)!, cause: causes.of(element) };
}
