// What an element says about the base's element of its name.
import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import { placeOf } from '../description/read.js';
import { INTENTS } from '../schema/variants.js';
import type { ExpandedElement } from './expanded-element.js';

/** Turns the attributes `replace` and `amend` into the element's `intent`. */
export function readIntent(element: ExpandedElement, diagnostics: Diagnostics): void {
  const [replace, amend] = Object.keys(INTENTS).map((name) => {
    const text = element.attributes.get(name);
    const value = text?.value.trim();
    element.attributes.delete(name);
    if (text && value !== 'true' && value !== 'false')
      diagnostics.error(`\`${name}\` must be \`true\` or \`false\``, text.placeAt(0));
    return value;
  });
  if (replace === 'true' && amend === 'true')
    diagnostics.error('an element replaces or amends, not both', element.placeOfAttributeName('amend'));
  if (amend === 'true') element.intent = 'amend';
  else if (replace !== undefined) element.intent = replace === 'true' ? 'replace' : 'add';
}

/** For an element with no base to change. Tells whether it tries to, and has been reported. */
export function reportStrayChange(element: ExpandedElement, diagnostics: Diagnostics): boolean {
  const rule = 'directly in a <machine> that `extends` another, or in an element with amend="true"';
  if (element.name === 'remove') diagnostics.error(`<remove> stands ${rule}`, element.place);
  else if (element.intent) {
    const attribute = element.intent === 'amend' ? 'amend' : 'replace';
    diagnostics.error(`\`${attribute}\` is for what stands ${rule}`, element.placeOfAttributeName(attribute));
  } else if (element.attributes.has('moves'))
    diagnostics.error('`moves` is for a <machine> that `extends` another', placeOf(element, 'moves'));
  else return false;
  return true;
}
