import type { AttributeRule, Schema } from './rules.js';

const CONDITIONS: Record<string, AttributeRule> = {
  when: { help: 'It is used only if this holds, such as `fits(value, s12)`.' },
  mode: { help: 'Modes that must be on, or off as `!name`.' },
};

export const assemblySchema: Schema = {
  operandKind: {
    attributes: {
      exclude: { help: 'Registers or numbers that are not allowed and do not decode.' },
      names: { help: 'A spelling for each register, in place of its own names. `fp/s8` gives two.' },
      numbered: { help: 'Each register may also be written as this text and its code.' },
      step: { help: 'How much the code grows from one register to the next. Default 1.', type: 'integer' },
      min: { help: 'The lowest value, if the type allows lower ones.', type: 'integer' },
      max: { help: "The highest value, if the type allows higher ones. It may name the instruction's other numbers." },
      wrap: { help: 'The number may also be written as this many bits with the other sign. Several may be listed.' },
      bias: { help: "The field holds the value minus this expression, which may name the instruction's numbers." },
      default: { help: 'The value when it is left out.', type: 'integer' },
      constant: { help: "It never takes a value that depends on a label's address.", type: 'boolean' },
      format: { help: 'How the number is printed. Default `decimal`.', type: ['decimal', 'hex', 'address'] },
      attached: { help: 'The choice is printed with no space before it.', type: 'boolean' },
    },
  },
  named: {
    help: 'A name for one value of a number.',
    in: ['operandKind'],
    attributes: {
      text: { help: 'What is written in assembly.', required: true },
      value: { help: 'The number that it stands for.', type: 'integer', required: true },
    },
  },
  choice: {
    attributes: {
      code: { help: 'What is encoded. By default, the value.', type: 'integer' },
      unit: { help: 'Units that the instruction also uses with this choice.' },
    },
  },
  instruction: {
    attributes: {
      overrides: { help: 'Mnemonics whose encodings also match some of its words. This one is decoded.' },
      decodeOnly: { help: 'The assembler never chooses it, since another is written the same.', type: 'boolean' },
    },
  },
  bundles: {
    help: 'Lets `||` join instructions that issue together.',
    in: ['machine'],
    once: true,
    attributes: {
      size: { help: 'The most instructions in a bundle.', type: 'integer', required: true },
      parallelBit: { help: 'The bit, `p` in encodings, that is set when the bundle goes on.', type: 'integer' },
      stopBit: { help: 'The bit, `p` in encodings, that is set when the bundle ends.', type: 'integer' },
      boundary: { help: 'No bundle crosses a multiple of this many units.', type: 'integer' },
      writes: {
        help: 'How often a bundle may write a register at one time. Default `once`.',
        type: ['once', 'guarded', 'any'],
      },
      sharedWrites: { help: 'Registers that several instructions of a bundle may write, such as sticky flags.' },
      negation: { help: 'Instructions whose prefixes differ only by this text never both write. Default `!`.' },
    },
  },
  'bundles.unit': {
    tag: 'unit',
    help: 'Functional units that the instructions of a bundle share out.',
    in: ['bundles'],
    attributes: {
      name: { help: 'One or more names.', required: true },
      count: { help: 'How many there are of each. Default 1.', type: 'integer' },
    },
  },
  pseudo: {
    help: 'A spelling that the assembler replaces with other lines.',
    in: ['machine'],
    text: true,
    attributes: {
      mnemonic: { help: 'One or more. One that starts with a dot is a directive.', required: true },
      prefix: { help: 'What is written before the mnemonic.' },
      syntax: { help: 'What is written after the mnemonic.' },
      values: { help: 'Operands that may be any expression.', type: 'names' },
      prefer: { help: 'Tries it before the instructions with this mnemonic.', type: 'boolean' },
      ...CONDITIONS,
    },
  },
  expand: {
    help: 'One way to expand a pseudo-instruction. The first that fits is used.',
    in: ['pseudo'],
    text: true,
    attributes: CONDITIONS,
  },
  operator: {
    help: 'An operator such as `%lo`, as an expression of `value` and `pc`.',
    in: ['machine'],
    text: true,
    attributes: {
      name: { help: 'As written in assembly. One that starts with a letter gets a `%`.', required: true },
      pairs: { help: 'Its argument labels a use of one of these operators, which gives `value` and `pc`.' },
    },
  },
  symbol: {
    help: 'A symbol for programs that do not define it, as an expression.',
    in: ['machine'],
    text: true,
    attributes: { name: { help: 'Its name in assembly.', required: true } },
  },
  assembly: {
    help: 'The dialect of the assembly language.',
    in: ['machine'],
    once: true,
    attributes: {
      comment: { help: 'What starts a comment. Default `# //`.' },
      lineComment: { help: 'What starts a comment only at the start of a line.' },
      separator: { help: 'Separates statements on a line. Default `;`, unless that is a comment.' },
      registerPrefix: { help: "Goes before every register's names." },
      printAliases: { help: 'A register is printed as its first alias.', type: 'boolean' },
      hexPrefix: { help: 'A character that starts a hexadecimal number, besides `0x`.' },
      binaryPrefix: { help: 'A character that starts a binary number, besides `0b`.' },
      here: { help: 'A character that stands for the current address, besides `.`.' },
      localPrefix: { help: 'How labels that stay out of the symbol table start. Default `.L`.' },
      optionalCommas: { help: 'Spaces may separate operands.', type: 'boolean' },
      align: { help: 'What `.align` takes. Default `power`.', type: ['power', 'units'] },
      org: { help: 'What `.org` takes. Default `offset`.', type: ['offset', 'address'] },
      entry: { help: 'Symbols, of which the first that is defined starts the program. Default `_start`.' },
      padding: { help: 'Instructions that fill gaps in code, separated by `;`, longest first. Default `nop`.' },
      push: { help: 'The directive that saves the modes.' },
      pop: { help: 'The directive that restores the modes.' },
    },
  },
  section: {
    help: 'Places a section.',
    in: ['assembly'],
    attributes: {
      name: { help: 'Such as `.data`. It is also a directive.', required: true },
      address: { help: 'Where it starts. By default it follows the section before it.', type: 'integer' },
      memory: { help: 'By default the code memory for code, and the data memory for the rest.', type: 'name' },
      align: { help: 'It starts and ends at a multiple of this.', type: 'integer' },
      holds: { help: 'Other sections that go into it.' },
      code: { help: 'It holds instructions.', type: 'boolean' },
      afterTable: {
        help: 'It goes between `.got` and `.bss`, so that one base register reaches it and the table.',
        type: 'boolean',
      },
    },
  },
  data: {
    help: 'Directives that store values.',
    in: ['assembly'],
    attributes: {
      name: { help: 'One or more, such as `.word`.', required: true },
      type: { help: '`u8` to `u64`, `f32` or `f64`.', required: true },
      aligned: { help: 'The value is aligned to its size and takes its labels along.', type: 'boolean' },
    },
  },
  mode: {
    help: 'A switch of the assembler that directives set.',
    in: ['assembly'],
    attributes: {
      name: { help: 'What `mode` attributes call it.', type: 'name', required: true },
      on: { help: 'Directives that turn it on, separated by commas.', required: true },
      off: { help: 'Directives that turn it off, separated by commas.', required: true },
      default: { help: 'Its state at the start of each file. Default `off`.', type: ['on', 'off'] },
      fillSlots: { help: 'While it is on, this instruction fills delay slots.' },
      elfFlags: { help: 'Added to the ELF flags of a program that turns it on.', type: 'integer' },
    },
  },
  ignore: { help: 'Directives, or their first words, to skip. Commas separate them.', in: ['assembly'], text: true },
};
