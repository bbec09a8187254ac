import type { CallsSpec, ElfSpec, HostSpec } from '../../runtime/contract/host-spec.js';
import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import { PAGED_LIMIT } from '../../runtime/state/arena.js';
import type { Element } from '../description/element.js';
import type { Description } from '../description/model.js';
import { childNamed, childrenNamed, field, placeOf, required } from '../description/read.js';
import { Declarations } from '../resolve/names.js';
import { checkCall, checkCalls } from './calls.js';
import { checkGdb } from './gdb.js';
import { HostReader } from './reader.js';

/** The names that a fragment may give to `host(…)`. */
export function bindingNames({ root }: Description): string[] {
  return [...new Set(bindingsOf(childNamed(root, 'host')).map((element) => required(element, 'name').value))];
}

export function checkHost(description: Description, diagnostics: Diagnostics): HostSpec {
  const host = childNamed(description.root, 'host');
  const reader = new HostReader(description, diagnostics);
  const spec: HostSpec = { ...(host && checkServices(host, reader)), gdb: checkGdb(reader) };
  // What a description leaves out stays out of the generated code.
  return JSON.parse(JSON.stringify(spec)) as HostSpec;
}

function checkServices(host: Element, reader: HostReader): HostSpec {
  const { description, diagnostics } = reader;
  const { memories, dataMemory } = description.spec;
  const limit = memories[dataMemory]?.size ?? PAGED_LIMIT;
  const one = <T>(name: string, read: (element: Element) => T): T | undefined => all(name, read)?.[0];
  const all = <T>(name: string, read: (element: Element) => T): T[] | undefined => {
    const elements = childrenNamed(host, name);
    return elements.length > 0 ? elements.map(read) : undefined;
  };
  const text = (element: Element, name: string): string => required(element, name).value;
  const register = (element: Element, name: string): number => reader.register(required(element, name));
  const single = (element: Element): CallsSpec => {
    return { name: text(element, 'name'), arguments: [], result: [], calls: [checkCall(element, reader)] };
  };

  checkBindingNames(host, reader);
  return {
    frequency: reader.ranged(host, 'frequency', 1, 2 ** 40),
    architecture: field(host, 'architecture')?.value,
    elf: one('elf', (element) => checkElf(element, reader)),
    stack: one('stack', (element) => {
      const top = reader.ranged(element, 'top', 1, limit)!;
      return { pointer: register(element, 'pointer'), top, size: reader.ranged(element, 'size', 1, top)! };
    }),
    main: one('main', (element) => ({
      symbol: text(element, 'symbol'),
      link: register(element, 'link'),
      arguments: reader.registers(element, 'arguments') ?? [],
      status: reader.optionalRegister(element, 'status'),
    })),
    settings: all('set', (element) => ({
      register: register(element, 'register'),
      value: reader.location(required(element, 'value')),
      ...reader.audience(element),
    })),
    heaps: all('heap', (element) => ({
      start: reader.ranged(element, 'start', 0, limit)!,
      ...reader.audience(element),
    })),
    rams: all('ram', (element) => {
      const [start, end] = ['start', 'end'].map((name) => reader.location(required(element, name)));
      if (typeof start === 'number' && typeof end === 'number' && !(start >= 0 && start < end && end <= limit))
        diagnostics.error(`this is not a range of memory, which ends at 0x${limit.toString(16)}`, element.place);
      return { start, end, ...reader.audience(element) };
    }),
    calls: [...(all('call', single) ?? []), ...(all('calls', (element) => checkCalls(element, host, reader)) ?? [])],
    semihosting: one('semihosting', (element) => ({
      name: text(element, 'name'),
      operation: register(element, 'operation'),
      parameter: register(element, 'parameter'),
      result: register(element, 'result'),
    })),
    tohost: one('tohost', (element) => ({ symbol: text(element, 'symbol'), reply: text(element, 'reply') })),
    hooks: all('hook', (element) => ({ symbol: text(element, 'symbol'), call: checkCall(element, reader) })),
    cio: one('cio', (element) => {
      const [buffer, ...others] = text(element, 'buffer').trim().split(/\s+/);
      return { symbol: text(element, 'symbol'), buffer, otherBuffers: others.length > 0 ? others : undefined };
    }),
  };
}

function bindingsOf(host: Element | undefined): Element[] {
  return host?.children.filter(({ name }) => ['call', 'calls', 'semihosting'].includes(name)) ?? [];
}

/** Only `<calls>` may share a name, and then they share the register that selects the call. */
function checkBindingNames(host: Element, reader: HostReader): void {
  const declared = new Declarations('binding', reader.diagnostics);
  const selectors = new Map<string, number>();
  for (const element of bindingsOf(host)) {
    const name = required(element, 'name');
    const selector = element.name === 'calls' ? reader.register(required(element, 'number')) : undefined;
    if (selector === undefined || !selectors.has(name.value)) declared.add(name);
    else if (selectors.get(name.value) !== selector)
      reader.diagnostics.error(`all the calls named \`${name.value}\` need one \`number\``, placeOf(element, 'number'));
    if (selector !== undefined) selectors.set(name.value, selector);
  }
}

function checkElf(element: Element, reader: HostReader): ElfSpec {
  const parameter = field(element, 'endianParameter');
  if (parameter) reader.isKey('parameter', parameter, reader.description.spec.parameters);
  return {
    machine: reader.ranged(element, 'machine', 0, 0xffff)!,
    flags: reader.ranged(element, 'flags', 0, 0xffff_ffff) ?? 0,
    endianParameter: parameter?.value,
  };
}
