import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { Text } from '../description/element.js';
import { MOST_DEPTH, refuse, tooDeep } from '../description/limits.js';
import { trim } from '../description/read.js';
import type { XmlFiles } from '../xml/files.js';
import { attributeOf, type XmlElement } from '../xml/parse.js';
import { Scope } from './scope.js';

/** One description in a chain of `extends`. */
export interface Generation {
  readonly written: XmlElement;
  /** Holds the parameters that it can see. */
  readonly scope: Scope;
}

const BUNDLED_NAME = /^[\w-]+$/;

/** A description and those that it extends, the first base first. */
export function openLineage(file: string, files: XmlFiles, diagnostics: Diagnostics): Generation[] {
  const lineage: Generation[] = [{ written: files.open(file), scope: new Scope() }];
  for (let wanted: Text | undefined; ;) {
    const { written } = lineage[0];
    if (written.name !== 'machine') {
      const hint =
        written.name !== 'part'
          ? ''
          : wanted
            ? '; a part is included, not extended'
            : '; name the file that includes this part';
      const place = wanted?.placeAt(0) ?? written.source.placeAt(written.start);
      refuse(diagnostics, `the root element must be <machine>, not <${written.name}>${hint}`, place);
    }
    wanted = attributeOf(written, 'extends');
    if (!wanted) return lineage;
    if (lineage.length > MOST_DEPTH) refuse(diagnostics, tooDeep('bases'), wanted.placeAt(0));
    const base = openBase(written, trim(wanted), files, diagnostics);
    const again = lineage.findIndex((each) => each.written === base);
    if (again >= 0) {
      const ring = [
        ...lineage
          .slice(0, again + 1)
          .reverse()
          .map((each) => each.written.file),
        base.file,
      ];
      refuse(diagnostics, `a machine cannot extend itself: ${ring.join(' extends ')}`, wanted.placeAt(0));
    }
    const scope = new Scope(undefined, { message: 'extended from here', text: wanted, offset: 0 });
    lineage.unshift({ written: base, scope });
  }
}

function openBase(variant: XmlElement, name: Text, files: XmlFiles, diagnostics: Diagnostics): XmlElement {
  const place = name.placeAt(0);
  if (name.value === '' || name.value.includes('${'))
    refuse(diagnostics, '`extends` is a plain name or path: parameters are not known until the base is read', place);
  if (!BUNDLED_NAME.test(name.value)) return files.openBeside(variant, name.value, place);
  const bundled = files.bundledMachines();
  if (bundled.includes(name.value)) return files.openBundled(name.value, place);
  const message = `unknown machine \`${name.value}\`; give a path such as ${name.value}.xml, or one of ${bundled.join(', ')}`;
  return refuse(diagnostics, message, place, ...suggest(name.value, bundled));
}
