import type { Schema } from './rules.js';

/** The attributes of `<callingConvention>` that list registers, each with its name in the manual. */
export const REGISTER_ROLES = {
  arguments: { label: 'arguments, in order', help: 'The registers that pass arguments, in order.' },
  results: { label: 'results', help: 'The registers that return results, in order.' },
  returnAddress: { label: 'return address', help: 'The register that holds the return address.' },
  stackPointer: { label: 'stack pointer', help: 'The stack pointer.' },
  framePointer: { label: 'frame pointer', help: 'The frame pointer, in functions that keep one.' },
  globalPointer: { label: 'global pointer', help: 'The register that points at global data.' },
  preserved: { label: 'preserved by a call', help: 'The registers that a function must leave as it found them.' },
  scratch: { label: 'not preserved', help: 'The registers that a function may change.' },
  reserved: { label: 'reserved', help: 'The registers that are kept for the assembler or the system.' },
} as const;

export const conventionSchema: Schema = {
  callingConvention: {
    help: 'How functions call each other. It goes in the manual, and changes nothing about a run.',
    in: ['machine'],
    attributes: {
      name: { help: 'What the convention is called.' },
      ...Object.fromEntries(Object.entries(REGISTER_ROLES).map(([role, { help }]) => [role, { help }])),
      stackAlign: { help: 'At a call, the stack pointer is a multiple of this.', type: 'integer' },
    },
  },
};
