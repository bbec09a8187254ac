import { decodeText } from '../../runtime/base/decode-text.js';
import type { Diagnostics, Place } from '../../runtime/base/diagnostic.js';
import type { GeneratorFiles } from '../description/generator-files.js';
import { MOST_BYTES, refuse } from '../description/limits.js';
import { FileText } from '../description/text.js';
import { parseXml, type XmlElement } from './parse.js';

/** The files of one description, each parsed once. */
export class XmlFiles {
  private readonly roots = new Map<string, XmlElement>();
  private totalBytes = 0;

  constructor(
    private readonly files: GeneratorFiles,
    private readonly diagnostics: Diagnostics,
  ) {}

  open(file: string, wantedAt?: Place): XmlElement {
    const key = this.files.identify(file);
    if (!this.roots.has(key)) {
      const text = decodeText(this.read(file, wantedAt));
      this.roots.set(key, parseXml(new FileText(file, text), this.diagnostics));
    }
    return this.roots.get(key)!;
  }

  openBeside(includer: XmlElement, file: string, wantedAt: Place): XmlElement {
    return this.open(this.files.beside(includer.file, file), wantedAt);
  }

  openBundled(name: string, wantedAt: Place): XmlElement {
    return this.open(this.files.inPackage(`machines/${name}.xml`), wantedAt);
  }

  bundledMachines(): readonly string[] {
    return this.files.bundledMachines();
  }

  private read(file: string, wantedAt: Place | undefined): Uint8Array {
    let bytes: Uint8Array;
    try {
      bytes = this.files.read(file, MOST_BYTES);
    } catch (error) {
      refuse(this.diagnostics, `cannot read ${file}: ${(error as Error).message}`, wantedAt);
    }
    this.totalBytes += bytes.length;
    if (this.totalBytes > MOST_BYTES) {
      const message = 'the description with its includes is larger than the limit of 16 MiB';
      refuse(this.diagnostics, message, wantedAt ?? { file, line: 1, column: 1 });
    }
    return bytes;
  }
}
