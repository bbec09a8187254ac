import type { AttributeRule, Schema } from './rules.js';

/** Attributes that any element of a variant may have, to say what it does to the base's element of its name. */
export const INTENTS: Readonly<Record<string, AttributeRule>> = {
  replace: {
    help: "`true`: it takes the place of the base's element of this name. `false`: it is added beside it.",
    type: 'boolean',
  },
  amend: {
    help: "It changes the base's elements of these names: it sets their attributes, and adds to their content.",
    type: 'boolean',
  },
};

/** What a description needs to state only how it differs from another. */
export const variantSchema: Schema = {
  machine: {
    attributes: { extends: { help: 'The machine that it starts from: a bundled name, or a path from this file.' } },
  },
  remove: {
    help: "Leaves out some of the base's elements.",
    in: ['machine', 'instruction', 'map', 'memory', 'predictor', 'operandKind', 'bundles', 'assembly', 'host', 'gdb'],
    attributes: {
      element: {
        help: 'Their tag, such as `instruction`; or `include`, for all that a file gave.',
        type: 'name',
        required: true,
      },
      name: { help: 'Their names, in which `*` stands for any text. Without it, all with that tag go.' },
      syntax: { help: 'Takes only the forms with this syntax.' },
    },
  },
  pipeline: {
    attributes: {
      moves: { help: "Where the base's stages and phases go in this pipeline, such as `EX=X MEM=M,begin`." },
    },
  },
  retime: {
    help: "Gives some of this instruction's fragments another stage or latency. With no `stage` or `map`, all.",
    in: ['instruction', 'semantics'],
    attributes: {
      stage: { help: 'Takes the fragments in this stage.', type: 'name' },
      map: { help: 'Takes the shared fragments with these keys.' },
      at: { help: 'Their new `STAGE,PHASE`.' },
      latency: { help: 'Their new latency.' },
    },
  },
  instruction: { namedBy: 'mnemonic' },
  pseudo: { namedBy: 'mnemonic' },
  map: { namedBy: 'key' },
  stall: { namedBy: 'cause' },
};
