import Handlebars from 'handlebars';
import { decodeText } from '../../runtime/base/decode-text.js';
import type { GeneratorFiles } from '../description/generator-files.js';
import { MOST_BYTES } from '../description/limits.js';
import { markupHelpers } from './markup.js';

/** Fills a file from `generator/templates/`. Only templates for HTML escape what `{{…}}` gives. */
export function render(template: string, data: object, files: GeneratorFiles): string {
  const source = decodeText(files.read(files.inPackage(`generator/templates/${template}.hbs`), MOST_BYTES));
  const fill = Handlebars.compile(source, { noEscape: !template.endsWith('.html') });
  return fill(data, { helpers: markupHelpers });
}
