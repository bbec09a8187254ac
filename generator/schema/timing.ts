// What real cores add to a plain pipeline. docs/timing.md has their rules.
import { CAUSE } from './core.js';
import type { AttributeRule, Schema } from './rules.js';

const MNEMONICS = 'Mnemonics, in which `*` stands for any text';

/** The attributes of `<predictor>` that choose a built-in one. */
export const BUILT_IN_PREDICTOR: Readonly<Record<string, AttributeRule>> = {
  direction: {
    help: 'Which direct conditional branches are guessed to be taken. With any but `never`, the default, direct jumps are guessed too.',
    type: ['never', 'backward', 'always', 'counters'],
  },
  entries: { help: 'How many two-bit counters there are. Default 256.', type: 'integer' },
  history: { help: "How many branches' outcomes are exclusive-ored into a counter's index.", type: 'integer' },
  shift: {
    help: 'The low bits of an address that an index leaves out. By default, those within the shortest instruction.',
    type: 'integer',
  },
  targets: { help: 'The entries of a target buffer, which guesses computed jumps.', type: 'integer' },
  returnStack: { help: 'How many return addresses it remembers.', type: 'integer' },
};

function waitFor(access: string): AttributeRule {
  return { help: `The extra cycles of each ${access}. Default 0.`, type: 'integer' };
}

export const timingSchema: Schema = {
  pipeline: {
    attributes: {
      issueWidth: { help: 'Interlocked: how many instructions can issue in one cycle. Default 1.', type: 'integer' },
    },
  },
  instruction: {
    attributes: {
      issuesAlone: { help: 'Interlocked: no other instruction issues in its cycle.', type: 'boolean' },
      redirectCycles: {
        help: 'Interlocked: the cycles that its jumps lose, if not those that their stage implies.',
        type: 'integer',
      },
    },
  },
  trap: {
    attributes: {
      redirectCycles: { help: 'Interlocked: its jump loses at least this many cycles.', type: 'integer' },
    },
  },
  hold: {
    help: 'Interlocked: the instruction stays several cycles in a stage. Each stage may have one.',
    in: ['instruction', 'semantics'],
    namedBy: 'stage',
    restatable: true,
    attributes: {
      stage: { help: 'The stage that it stays in.', type: 'name', required: true },
      cycles: {
        help: "How many cycles it spends there in all. An expression is worked out after that stage's fragments.",
        required: true,
      },
      cause: CAUSE,
    },
  },
  unit: {
    help: 'Interlocked: a part of the core that serves one instruction at a time.',
    in: ['machine'],
    attributes: {
      name: { help: 'The name that `<uses>` refers to.', type: 'name', required: true },
      count: { help: 'How many alike there are. Default 1.', type: 'integer' },
      cause: { help: 'The name of the waits for it in the report. By default, its own.', type: 'name' },
      for: { help: `${MNEMONICS}. These instructions use it for one cycle.` },
      default: { help: 'The instructions that use no other unit use this one.', type: 'boolean' },
      issuesAlone: { help: 'An instruction that uses it issues with no other.', type: 'boolean' },
    },
  },
  uses: {
    help: 'Interlocked: the instruction waits for a unit, and keeps it busy.',
    in: ['instruction', 'semantics'],
    namedBy: 'unit',
    restatable: true,
    attributes: {
      unit: { help: 'A `<unit>`.', type: 'name', required: true },
      cycles: { help: 'For how many cycles from its issue. It may be an expression. Default 1.' },
      stage: {
        help: "An expression is worked out after this stage's fragments. By default, the one after the issue stage.",
        type: 'name',
      },
    },
  },
  fetchQueue: {
    help: 'Interlocked: a queue that code memory fills a word at a time, and in which an instruction must be whole.',
    in: ['machine'],
    once: true,
    attributes: {
      width: { help: 'The units of code memory in the aligned word of one fetch.', type: 'integer', required: true },
      depth: { help: 'The units of code memory that it holds.', type: 'integer', required: true },
      cause: CAUSE,
    },
  },
  waitStates: {
    help: 'Makes a range of addresses slow.',
    in: ['memory'],
    namedBy: 'from',
    restatable: true,
    attributes: {
      from: { help: 'The first address.', type: 'integer', required: true },
      to: { help: 'The last address.', type: 'integer', required: true },
      fetch: waitFor('fetch'),
      load: waitFor('load'),
      store: waitFor('store'),
      cause: CAUSE,
    },
  },
  predictor: {
    help: 'Interlocked: a branch predictor. Its attributes choose a built-in one, or its content makes one.',
    in: ['machine'],
    once: true,
    attributes: {
      stage: {
        help: 'Fetching follows a guess once the branch leaves this stage, which is no later than the issue stage.',
        type: 'name',
        required: true,
      },
      ...BUILT_IN_PREDICTOR,
    },
  },
  'predictor.table': {
    tag: 'table',
    help: 'What the predictor remembers.',
    in: ['predictor'],
    attributes: {
      name: { help: 'Its name in fragments.', type: 'name', required: true },
      type: { help: 'The type of an entry: `s1` to `s32`, or `u1` to `u32`.', required: true },
      entries: { help: 'With this it takes an index, which wraps round. Without, it is one value.', type: 'integer' },
      reset: { help: 'The value of each entry at the start of a run. Default 0.', type: 'integer' },
    },
  },
  predict: {
    help: 'A fragment that guesses a jump by assigning `pc`. It changes no table.',
    in: ['predictor'],
    once: true,
    text: true,
  },
  update: {
    help: 'A fragment that learns from what a branch did.',
    in: ['predictor'],
    text: true,
    attributes: { for: { help: `${MNEMONICS}, or the word \`trap\`. By default, all branches and jumps.` } },
  },
};
