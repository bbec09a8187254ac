import Handlebars from 'handlebars';
import { readFileSync } from 'node:fs';
import { packagePath } from '../../runtime/node/package-path.js';
import { markupHelpers } from './markup.js';

/** Fills a file from `generator/templates/`. Only templates for HTML escape what `{{…}}` gives. */
export function render(template: string, data: object): string {
  const source = readFileSync(packagePath('generator/templates', `${template}.hbs`), 'utf8');
  const fill = Handlebars.compile(source.replaceAll('\r\n', '\n'), { noEscape: !template.endsWith('.html') });
  return fill(data, { helpers: markupHelpers });
}
