// The section on the services that a program can ask of the host.
import type { ArgumentSpec, CallSpec, CallsSpec } from '../../runtime/contract/host-spec.js';
import type { CheckedMachine } from '../check/check-machine.js';
import { childNamed, field } from '../description/read.js';
import { type Block, code, joined, paragraph, paragraphsOf, type Phrase, remarkOf, table } from './document.js';

const AUDIENCES = {
  assembly: 'programs run from source',
  binary: 'assembled programs',
  bare: 'programs that were not linked for an operating system',
  stripped: 'bare-metal programs with no symbols',
};

export function hostBlocks({ description: { root, spec }, host }: CheckedMachine): Block[] {
  const element = childNamed(root, 'host');
  const register = (index: number): Phrase => code(spec.registers[index].name);
  const list = (items: readonly ArgumentSpec[] = []): Phrase =>
    joined(items.map((item) => (typeof item === 'number' ? register(item) : String(item.value))));
  const cells = (call: CallSpec, shared?: CallsSpec): Phrase[] => [
    code(call.service),
    list(call.arguments ?? shared?.arguments),
    list(call.result ?? shared?.result),
  ];
  const numbered = (calls: CallsSpec): Block[] => [
    ...paragraph(
      [code(`host(${calls.name})`), ' chooses a service by the number in ', register(calls.number!)],
      calls.for && `, in ${AUDIENCES[calls.for]}`,
      calls.with && [', if the program has the symbol ', code(calls.with)],
      '.',
      calls.arguments.length > 0 && [' Arguments: ', list(calls.arguments), '.'],
      calls.stackArguments !== undefined && ` Further ones start ${calls.stackArguments} above the stack pointer.`,
      calls.result.length > 0 && [' Result: ', list(calls.result), '.'],
      calls.errorFlag !== undefined && [' A failure sets ', register(calls.errorFlag), '.'],
    ),
    ...table(
      ['number', 'service', 'own arguments', 'own result'],
      [...calls.calls].sort((a, b) => a.number! - b.number!).map((call) => [String(call.number), ...cells(call)]),
    ),
  ];
  const { calls = [], hooks = [], semihosting, tohost, cio } = host;
  const buffers = cio ? [cio.buffer, ...(cio.otherBuffers ?? [])].map((name, i) => [i > 0 && ' or ', code(name)]) : [];
  const single = [
    ...calls
      .filter(({ number }) => number === undefined)
      .map((each) => [code(`host(${each.name})`), ...cells(each.calls[0], each)]),
    ...hooks.map(({ symbol, call }) => [['reaching ', code(symbol)], ...cells(call)]),
  ];
  const remarks = (element?.children ?? []).flatMap((child) => {
    const [name, remark] = [field(child, 'name')?.value, remarkOf(child)];
    return paragraph(name && remark && [code(`host(${name})`), ': ', remark]);
  });
  return [
    ...paragraphsOf(element),
    ...remarks,
    ...table(['call', 'service', 'arguments', 'result'], single),
    ...calls.filter(({ number }) => number !== undefined).flatMap(numbered),
    ...paragraph(
      semihosting && [
        [code(`host(${semihosting.name})`), ' makes the semihosting call in ', register(semihosting.operation)],
        [', with its parameter in ', register(semihosting.parameter), ' and its result in '],
        [register(semihosting.result), '.'],
      ],
    ),
    ...paragraph(tohost && ['A command stored at ', code(tohost.symbol), ' is answered at ', code(tohost.reply), '.']),
    ...paragraph(cio && ['Reaching ', code(cio.symbol), ' serves the C I/O request in ', buffers, '.']),
  ];
}
