import type { AttributeRule, ElementRule, Schema } from './rules.js';

/** The stage of a machine with no pipeline. */
export const ONLY_STAGE = 'EX';
export const DEFAULT_PHASES = ['begin', 'end'];

const REGISTER_ATTRIBUTES: Record<string, AttributeRule> = {
  type: { help: '`s1` to `s64`, `u1` to `u64`, or a vector such as `v256`.', required: true },
  reset: { help: 'The value at the start of a run. Default 0.', type: 'integer' },
  constant: { help: 'Writes are ignored.', type: 'boolean' },
  steady: { help: 'It seldom changes, so compiled code is specialised on its value.', type: 'boolean' },
  hidden: { help: 'Left out of the report.', type: 'boolean' },
  of: { help: 'Makes views: each of the named registers holds `parts` of these, lowest first.' },
  joins: { help: 'Makes views: each of these spans `parts` consecutive named registers, lowest first.' },
  parts: { help: 'How many parts `of` or `joins` counts.', type: 'integer' },
  first: { help: 'How many parts of the named registers come before the first view. Default 0.', type: 'integer' },
};

const TIMING_HELP = '`STAGE,PHASE`. Without a phase it is the last one.';
const LATENCY: AttributeRule = {
  help: 'Interlocked: cycles until its results are ready. It may be an expression. Default 1.',
};
export const CAUSE: AttributeRule = { help: 'The name of these stalls in the report.', type: 'name', required: true };

/** What `<instruction>` takes either as an attribute or as a child. */
export const INSTRUCTION_FIELDS = {
  mnemonic: 'Its name in assembly and in reports.',
  prefix: 'What is written before the mnemonic, such as a predicate.',
  syntax: 'What is written after the mnemonic: operand names and punctuation.',
  encoding: 'Its bits, most significant first.',
  unit: 'The functional units that can run it.',
} as const;

const fields = Object.entries(INSTRUCTION_FIELDS);

export const coreSchema: Schema = {
  machine: {
    help: 'A processor.',
    attributes: {
      name: { help: 'Names the folder of its generated code.', required: true },
      format: { help: 'The version of the description language.', type: ['1'] },
    },
  },
  register: {
    help: 'One register.',
    in: ['machine'],
    attributes: {
      name: { help: 'Its name in assembly, fragments and reports.', required: true },
      aliases: { help: 'Other names for it.' },
      ...REGISTER_ATTRIBUTES,
    },
  },
  registers: {
    help: 'A file of registers of one type.',
    in: ['machine'],
    attributes: {
      name: { help: 'The name of the file. `r` gives `r0`, `r1` and so on.', required: true },
      count: { help: 'How many registers it has.', type: 'integer', required: true },
      names: { help: 'A name for each register, in place of the numbered ones.' },
      aliases: { help: 'A word for each register. `s0/fp` gives two aliases, and `-` none.' },
      zero: { help: 'The number of the register that always reads 0.', type: 'integer' },
      ...REGISTER_ATTRIBUTES,
    },
  },
  memory: {
    help: 'An address space.',
    in: ['machine'],
    attributes: {
      name: { help: 'Its name in fragments.', type: 'name', required: true },
      unit: { help: 'The bits at each address.', type: 'integer', required: true },
      size: { help: 'In units. Without it, a 32-bit byte space where only what is mapped exists.', type: 'integer' },
      endian: { help: 'The order of the units of a wider value. Default `little`.', type: ['little', 'big'] },
      holds: { help: 'By default the first memory holds both.', type: ['code', 'data', 'code data', 'nothing'] },
    },
  },
  ports: {
    help: 'Splits the memory in equal parts that each serve one access a cycle.',
    in: ['memory'],
    once: true,
    attributes: { count: { help: 'How many parts.', type: 'integer', required: true }, cause: CAUSE },
  },
  pipeline: {
    help: 'The stages that instructions pass through.',
    in: ['machine'],
    once: true,
    attributes: {
      kind: {
        help: 'In an exposed pipeline nothing waits. In an interlocked one readers wait for their operands.',
        type: ['exposed', 'interlocked'],
        required: true,
      },
      stages: { help: 'Their names, in order.', type: 'names', required: true },
      phases: { help: 'The parts of a cycle, in order. Default `begin end`.', type: 'names' },
      delaySlots: { help: 'How many bundles issue after a jump before its target. Default 0.', type: 'integer' },
      issue: { help: 'Interlocked: the stage where instructions wait.', type: 'name' },
      forwarding: { help: 'Interlocked: whether results bypass the registers. Default `on`.', type: ['on', 'off'] },
      link: { help: 'For machines with no call instruction: the register that holds a return address.' },
    },
  },
  loops: {
    help: 'Gives the machine hardware loops.',
    in: ['machine'],
    once: true,
    attributes: { depth: { help: 'How deep they nest.', type: 'integer', required: true } },
  },
  instructionBuffer: {
    help: 'A buffer between code memory and the decoder.',
    in: ['machine'],
    once: true,
    attributes: {
      slots: { help: 'How many slots it has.', type: 'integer', required: true },
      slotSize: { help: 'Units of code memory in one slot.', type: 'integer', required: true },
      window: { help: 'How many slots the aligner reads in a cycle.', type: 'integer', required: true },
      cause: CAUSE,
    },
  },
  stall: { help: 'Declares a cause for the `stall` statement.', in: ['machine'], attributes: { cause: CAUSE } },
  operandKind: {
    help: 'What an operand may be: registers, a number, some spellings, or one of several kinds.',
    in: ['machine'],
    attributes: {
      name: { help: 'The name that operands refer to.', type: 'name', required: true },
      registers: { help: 'A register file, or a list of registers.' },
      first: { help: 'Takes the file from this register number on.', type: 'integer' },
      count: { help: 'Takes only this many registers.', type: 'integer' },
      code: { help: 'How the first register is encoded. Default 0.', type: 'integer' },
      type: { help: 'A number, such as `s12` or `u5`.' },
      align: { help: 'The number is a multiple of this.', type: 'integer' },
      relative: { help: 'The field holds a distance from this address, and fragments see the target.' },
      oneOf: { help: 'Any of these kinds. The instruction is generated once for each.', type: 'names' },
    },
  },
  choice: {
    help: 'One spelling of an operand.',
    in: ['operandKind'],
    attributes: {
      text: { help: 'What is written in assembly. It may be empty.', required: true },
      value: { help: 'What is encoded, and what fragments see.', type: 'integer', required: true },
    },
  },
  operand: {
    help: "Operand names that any instruction's syntax may use.",
    in: ['machine'],
    attributes: {
      name: { help: 'One or more names.', type: 'names', required: true },
      kind: { help: 'An `<operandKind>`.', type: 'name', required: true },
    },
  },
  instruction: {
    help: 'An instruction: how it is written and encoded, and what it does.',
    in: ['machine'],
    attributes: {
      ...Object.fromEntries(fields.map(([name, help]) => [name, { help }])),
      execute: { help: 'The keys of the shared fragments that it runs.' },
      cost: { help: 'Its cycles, on a machine with no pipeline. Default 1.', type: 'integer' },
    },
  },
  ...Object.fromEntries(
    fields.map(([tag, help]): [string, ElementRule] => [
      `instruction.${tag}`,
      { tag, help, in: ['instruction'], once: true, text: true },
    ]),
  ),
  operands: { help: 'Operands of this instruction alone.', in: ['instruction'], once: true },
  'operands.operand': {
    tag: 'operand',
    help: 'An operand of the kind written inside.',
    in: ['operands'],
    text: true,
    attributes: {
      name: { help: 'Default `op1`, `op2` and so on.', type: 'name' },
      kind: { help: 'Its kind, in place of the text.', type: 'name' },
    },
  },
  semantics: { help: 'Groups what an instruction does.', in: ['instruction'], once: true },
  execute: { help: 'Runs the shared fragments with these keys.', in: ['instruction', 'semantics'], text: true },
  code: {
    help: 'A fragment of this instruction alone.',
    in: ['instruction', 'semantics'],
    text: true,
    attributes: { at: { help: TIMING_HELP }, latency: LATENCY },
  },
  map: {
    help: 'A fragment that instructions share.',
    in: ['machine'],
    attributes: {
      key: { help: 'The name that `<execute>` refers to.', required: true },
      at: { help: TIMING_HELP },
      latency: LATENCY,
    },
  },
  timing: { help: TIMING_HELP, in: ['map'], once: true, text: true },
  'map.code': { tag: 'code', help: 'Statements of the fragment.', in: ['map'], text: true },
};
