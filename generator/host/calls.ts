import { CONSTANTS, STRUCTURES, type StructureName } from '../../runtime/host/constants.js';
import { SERVICES } from '../../runtime/host/services/index.js';
import type { CallSpec, CallsSpec, StructureSpec } from '../../runtime/contract/host-spec.js';
import type { Element, Text } from '../description/element.js';
import { childNamed, childrenNamed, flag, integer, placeOf, required, words } from '../description/read.js';
import { Declarations } from '../resolve/names.js';
import type { HostReader } from './reader.js';

const LARGEST_STRUCTURE = 4096;

/** A `<call>` or a `<hook>`, without its number. */
export function checkCall(element: Element, reader: HostReader): CallSpec {
  const service = required(element, 'service');
  const register = reader.optionalRegister(element, 'register');
  if (reader.isKey('service', service, SERVICES)) checkRegister(service.value, register, service, reader);
  const result = reader.registers(element, 'result');
  return { service: service.value, arguments: reader.arguments(element), result, register };
}

export function checkCalls(element: Element, host: Element, reader: HostReader): CallsSpec {
  if (element.attributes.has('stackArguments') && !childNamed(host, 'stack'))
    reader.diagnostics.error('`stackArguments` needs a `<stack>`', placeOf(element, 'stackArguments'));
  const constants = childrenNamed(element, 'constants')
    .flatMap((child) => reader.pairs(child, 'constant', CONSTANTS))
    .map(([name, value]) => [name, reader.number(value)] as const);
  const structures = childrenNamed(element, 'structure')
    .filter((child) => reader.isKey('structure', required(child, 'name'), STRUCTURES))
    .map((child) => [required(child, 'name').value, checkStructure(child, reader)] as const);
  return {
    name: required(element, 'name').value,
    number: reader.register(required(element, 'number')),
    ...reader.audience(element),
    arguments: reader.arguments(element) ?? [],
    result: reader.registers(element, 'result') ?? [],
    stackArguments: reader.ranged(element, 'stackArguments', 0, LARGEST_STRUCTURE),
    alignPairs: flag(element, 'alignPairs') || undefined,
    errorFlag: reader.optionalRegister(element, 'errorFlag'),
    failure: reader.ranged(element, 'failure', -(2 ** 31), 2 ** 32 - 1),
    constants: constants.length > 0 ? Object.fromEntries(constants) : undefined,
    structures: structures.length > 0 ? Object.fromEntries(structures) : undefined,
    calls: numberedCalls(element, reader),
  };
}

function numberedCalls(element: Element, reader: HostReader): CallSpec[] {
  const base = integer(element, 'base') ?? 0;
  const declared = new Declarations('call number', reader.diagnostics);
  const numberOf = (text: Text): number => {
    const number = base + reader.number(text);
    declared.add(text, String(number));
    return number;
  };
  return element.children.flatMap((child): CallSpec[] => {
    if (child.name === 'call') return [{ number: numberOf(required(child, 'number')), ...checkCall(child, reader) }];
    if (child.name !== 'services') return [];
    return reader.pairs(child, 'service', SERVICES).flatMap(([service, numbers]) => {
      checkRegister(service, undefined, numbers, reader);
      if (numbers.value === '') reader.number(numbers);
      return words(numbers, /[^,]+/g).map((number) => ({ number: numberOf(number), service }));
    });
  });
}

function checkRegister(service: string, register: number | undefined, where: Text, reader: HostReader): void {
  if (service === 'setRegister' && register === undefined)
    reader.diagnostics.error('`setRegister` needs a `<call>` with a `register`', where.placeAt(0));
}

function checkStructure(element: Element, reader: HostReader): StructureSpec {
  const size = reader.ranged(element, 'size', 1, LARGEST_STRUCTURE)!;
  const generic = STRUCTURES[required(element, 'name').value as StructureName];
  const fields = reader.pairs(element, 'field', generic.fields).map(([name, place]) => {
    const [offset, bytes, ...rest] = words(place, /[^:]+/g).map((part) => reader.number(part));
    if (rest.length > 0 || ![1, 2, 4, 8].includes(bytes))
      reader.diagnostics.error('expected OFFSET:BYTES, with 1, 2, 4 or 8 bytes', place.placeAt(0));
    else if (offset < 0 || offset + bytes > size)
      reader.diagnostics.error(`\`${name}\` lies outside the structure's ${size} bytes`, place.placeAt(0));
    return [name, [offset, bytes]] as const;
  });
  return { size, fields: Object.fromEntries(fields) };
}
