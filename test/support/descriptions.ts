import { diskFiles } from '../../api/generator-files.js';
import type { Description } from '../../generator/description/model.js';
import { readDescription, type ReadOptions } from '../../generator/check/read-description.js';
import { Diagnostics } from '../../runtime/base/diagnostic.js';

export const XML_FILE = 'test.xml';

/** Options that serve `xml` as `XML_FILE`. Its includes come from `others`, or else from the working directory. */
export function serving(xml: string | Uint8Array, others: Record<string, string> = {}): ReadOptions {
  const files = new Map(Object.entries({ ...others, [XML_FILE]: xml }));
  const read = (file: string, limit: number) =>
    files.has(file) ? Buffer.from(files.get(file)!) : diskFiles.read(file, limit);
  return { files: { ...diskFiles, read } };
}

/** Throws an `InputError` if the description has errors. */
export function descriptionFromXml(xml: string | Uint8Array, parameters?: ReadOptions['parameters']): Description {
  const diagnostics = new Diagnostics();
  const description = readDescription(XML_FILE, { ...serving(xml), parameters }, diagnostics);
  diagnostics.throwIfErrors();
  return description;
}
