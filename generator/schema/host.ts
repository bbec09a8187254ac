import type { AttributeRule, ElementRule, Schema } from './rules.js';

type Attributes = Record<string, AttributeRule>;

const needed = (help: string): AttributeRule => ({ help, required: true });
const number = (help: string): AttributeRule => ({ help, type: 'integer', required: true });

const AUDIENCE: Attributes = {
  for: {
    help: 'Applies only to programs run from source, to the others, to those not linked for an operating system, or to such files with no symbols.',
    type: ['assembly', 'binary', 'bare', 'stripped'],
  },
  with: { help: 'Applies only to programs that have this symbol.' },
};
const BINDING: AttributeRule = { help: 'The name that `host(…)` uses.', type: 'name', required: true };
const REGISTERS: Attributes = {
  arguments: { help: 'The registers that hold the arguments. A number is a constant argument.' },
  result: { help: 'The register for the result, or several for a wide one, lowest first.' },
};
const CALL: Attributes = {
  service: { help: 'One of the generic services.', type: 'name', required: true },
  ...REGISTERS,
  register: { help: 'What `setRegister` sets.' },
};

const IN_HOST: Record<string, ElementRule> = {
  elf: {
    help: 'How ELF files name this machine.',
    once: true,
    attributes: {
      machine: number('`e_machine`.'),
      flags: { help: 'The `e_flags` of the files that `asm` writes.', type: 'integer' },
      endianParameter: { help: "A parameter that takes the file's byte order, `little` or `big`.", type: 'name' },
    },
  },
  stack: {
    help: 'A stack that holds the arguments, as under Linux.',
    once: true,
    attributes: { pointer: needed('The stack pointer.'), top: number('Where it ends.'), size: number('In units.') },
  },
  set: {
    help: "A register's value at the start.",
    attributes: { register: needed('The register.'), value: needed('A number, a symbol or `entry`.'), ...AUDIENCE },
  },
  main: {
    help: 'A program that starts at this symbol is called as a function.',
    once: true,
    attributes: {
      symbol: needed('The function.'),
      link: needed('The register for the return address.'),
      arguments: { help: 'The registers for argc, argv and envp.' },
      status: { help: 'The register that holds the exit status on return. Without it the status is 0.' },
    },
  },
  heap: {
    help: "The heap follows the program's data, and starts no lower than this.",
    attributes: { start: number('An address.'), ...AUDIENCE },
  },
  ram: {
    help: 'Memory that exists without the program asking for it.',
    attributes: { start: needed('An address or a symbol.'), end: needed('An address or a symbol.'), ...AUDIENCE },
  },
  call: { help: 'A binding with one service.', attributes: { name: BINDING, ...CALL } },
  calls: {
    help: 'Services chosen by number, under one convention.',
    attributes: {
      name: BINDING,
      number: needed('The register that selects the service.'),
      base: { help: "Added to each call's number.", type: 'integer' },
      ...REGISTERS,
      stackArguments: { help: 'Further arguments lie this far above the stack pointer.', type: 'integer' },
      alignPairs: { help: 'A 64-bit argument starts at an even place.', type: 'boolean' },
      errorFlag: { help: 'A register that tells failure from success. The result is then a positive error number.' },
      failure: { help: 'What every failure gives, in place of the negated error number.', type: 'integer' },
      ...AUDIENCE,
    },
  },
  semihosting: {
    help: 'A binding that makes semihosting calls.',
    once: true,
    attributes: {
      name: BINDING,
      operation: needed("The register with the operation's number."),
      parameter: needed('The register with its parameter.'),
      result: needed('The register for its result.'),
    },
  },
  tohost: {
    help: 'A 64-bit word in memory that takes exit, console and system-call commands.',
    once: true,
    attributes: { symbol: needed('Where commands are stored.'), reply: needed('Where they are answered.') },
  },
  hook: {
    help: 'Runs a service when the bundle at a symbol is about to issue.',
    attributes: { symbol: needed('A label of the program.'), ...CALL },
  },
  cio: {
    help: "Serves a debugger's C I/O protocol.",
    once: true,
    attributes: {
      symbol: needed('The label where a request is ready.'),
      buffer: needed('The symbol of its buffer. Of several, the first that the program has.'),
    },
  },
};

const IN_CALLS: Record<string, ElementRule> = {
  services: { help: '`SERVICE=NUMBER` pairs. Commas join several numbers.', text: true },
  call: { help: 'A call with registers of its own.', attributes: { number: number('Its number.'), ...CALL } },
  constants: { help: '`NAME=VALUE` pairs for the error numbers and flags that differ from generic Linux.', text: true },
  structure: {
    help: '`FIELD=OFFSET:BYTES` pairs for a structure that differs from generic Linux.',
    text: true,
    attributes: { name: needed('Such as `stat64`.'), size: number('In bytes.') },
  },
};

function childrenOf(parent: string, rules: Record<string, ElementRule>): Schema {
  return Object.fromEntries(
    Object.entries(rules).map(([tag, rule]) => [`${parent}.${tag}`, { ...rule, tag, in: [parent] }]),
  );
}

export const hostSchema: Schema = {
  host: {
    help: "Binds the runtime's generic services to this machine.",
    in: ['machine'],
    once: true,
    attributes: {
      architecture: { help: 'What `uname` calls the machine. By default it is its name.', type: 'name' },
      frequency: { help: "Cycles in a second of the guest's clock. Default 100 million.", type: 'integer' },
    },
  },
  ...childrenOf('host', IN_HOST),
  ...childrenOf('host.calls', IN_CALLS),
};
