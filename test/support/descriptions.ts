import type { Description } from '../../generator/description/model.js';
import { readDescription, type ReadOptions } from '../../generator/check/read-description.js';
import { readDescriptionFile } from '../../generator/xml/read-file.js';
import { Diagnostics } from '../../runtime/base/diagnostic.js';

export const XML_FILE = 'test.xml';

/** Options that serve `xml` as `XML_FILE`. Its includes come from `others`, or else from the working directory. */
export function serving(xml: string | Uint8Array, others: Record<string, string> = {}): ReadOptions {
  const files = new Map(Object.entries({ ...others, [XML_FILE]: xml }));
  return { readFile: (file) => (files.has(file) ? Buffer.from(files.get(file)!) : readDescriptionFile(file)) };
}

/** Throws an `InputError` if the description has errors. */
export function descriptionFromXml(xml: string | Uint8Array, parameters?: ReadOptions['parameters']): Description {
  const diagnostics = new Diagnostics();
  const description = readDescription(XML_FILE, { ...serving(xml), parameters }, diagnostics);
  diagnostics.throwIfErrors();
  return description;
}
