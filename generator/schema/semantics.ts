import type { Schema } from './rules.js';

export const semanticsSchema: Schema = {
  function: {
    help: 'A fragment that is expanded wherever it is called.',
    in: ['machine'],
    text: true,
    attributes: {
      name: { help: 'What fragments call it.', type: 'name', required: true },
      parameters: { help: 'Names for its arguments.', type: 'names' },
      assigns: {
        help: 'Temporaries of the calling instruction that it assigns. Other names that it assigns are its own.',
        type: 'names',
      },
    },
  },
  trap: {
    help: 'A fragment that runs in place of an instruction that faults. If it jumps, the run goes on.',
    in: ['machine'],
    once: true,
    text: true,
  },
};
