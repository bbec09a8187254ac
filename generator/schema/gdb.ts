import { GDB_SIGNALS } from '../../runtime/contract/gdb-spec.js';
import type { AttributeRule, Schema } from './rules.js';

const APPEARANCE: Record<string, AttributeRule> = {
  type: { help: "One of GDB's types, such as `code_ptr` or `ieee_single`.", type: 'name' },
  group: { help: 'The group that `info registers` lists it in.', type: 'name' },
};

export const gdbSchema: Schema = {
  gdb: {
    help: "The registers that GDB expects of this architecture, in the remote protocol's order.",
    in: ['machine'],
    once: true,
    attributes: {
      architecture: { help: "GDB's name for it, as `set architecture` takes it." },
      watchpoints: {
        help: 'Whether GDB expects a watchpoint to stop before the access or, by default, after it.',
        type: ['before', 'after'],
      },
    },
  },
  gdbSignal: {
    tag: 'signal',
    help: 'The signal that some faults stop with. Otherwise a bad address gives `SIGSEGV`, and the rest `SIGILL`.',
    in: ['gdb'],
    attributes: {
      name: { help: "GDB's name for it.", type: Object.keys(GDB_SIGNALS), required: true },
      faults: { help: 'Kinds of fault, as `fault(…)` names them.', type: 'names', required: true },
    },
  },
  gdbFeature: {
    tag: 'feature',
    help: 'A feature of the target description.',
    in: ['gdb'],
    attributes: { name: { help: 'Such as `org.gnu.gdb.NAME.cpu`.', required: true } },
  },
  gdbRegisters: {
    tag: 'registers',
    help: 'Shows GDB a whole register file.',
    in: ['gdbFeature'],
    attributes: {
      file: { help: 'The name of a `<registers>`.', type: 'name', required: true },
      prefix: { help: "GDB's names are this and a number. By default it is the file's name.", type: 'name' },
      ...APPEARANCE,
    },
  },
  gdbRegister: {
    tag: 'register',
    help: "Shows GDB one register: by default the machine's of the same name, or the program counter for `pc`.",
    in: ['gdbFeature'],
    attributes: {
      name: { help: "GDB's name for it.", type: 'name', required: true },
      from: { help: 'The registers that it is made of, each as NAME or NAME:LOWEST_BIT.' },
      value: { help: 'Bits that are always set. Without `from`, it is this constant.', type: 'integer' },
      plus: {
        help: 'A count that is added to its registers, which makes it a counter.',
        type: ['cycles', 'instructions'],
      },
      shift: { help: 'GDB sees it from this bit up.', type: 'integer' },
      writable: { help: 'A mask of the bits that GDB can change. By default it can change all.', type: 'integer' },
      bits: { help: 'A multiple of 8. By default it is just wide enough, and 32 for a constant.', type: 'integer' },
      ...APPEARANCE,
    },
  },
};
