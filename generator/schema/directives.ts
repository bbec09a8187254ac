import type { Schema } from './rules.js';

/** The elements that may stand in any parent. */
export const DIRECTIVES = ['include', 'part', 'template', 'rows'];

/** The elements that shape a description and are gone once it is expanded. */
export const directiveSchema: Schema = {
  parameter: {
    help: 'A word or an integer that `${…}`, conditions and fragments can use, and `--set NAME=VALUE` overrides.',
    in: ['machine'],
    attributes: {
      name: { help: 'Its name.', type: 'name', required: true },
      default: { help: 'Its value unless it is set.', required: true },
      values: { help: 'The words that it may be. Without them it is an integer.' },
      min: { help: 'Its least value.', type: 'integer' },
      max: { help: 'Its greatest value.', type: 'integer' },
    },
  },
  include: {
    help: "Stands for the children of another file's `<part>`.",
    attributes: { file: { help: 'Its path, relative to this file.', required: true } },
  },
  part: { help: 'The root of an included file, or a group of elements that share an `if`.' },
  template: {
    help: 'Repeats its children for each row, with `${COLUMN}` replaced by the cells.',
    attributes: {
      columns: { help: 'The names of the columns.', type: 'names', required: true },
      range: { help: '`FIRST LAST`: counts the one column up, in place of `<rows>`.' },
      name: { help: 'Lets `<rows template="NAME">` use its rows from anywhere.', type: 'name' },
    },
  },
  rows: {
    help: 'One line for each repetition. Spaces separate cells, and the last cell takes the rest of the line.',
    text: true,
    attributes: { template: { help: 'Takes the rows of the template with this name.', type: 'name' } },
  },
};
