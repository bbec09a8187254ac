import type { Diagnostics, Place } from '../../runtime/base/diagnostic.js';
import type { Text } from '../description/element.js';
import { MOST_BYTES, MOST_DEPTH, refuse, tooDeep } from '../description/limits.js';
import { concatenate, type FileText, Replacement, Slice } from '../description/text.js';

const PREDEFINED = Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" });
const REFERENCE = /&(?:(#\d+|#x[\da-fA-F]+|[A-Za-z_][\w.-]*);)?/g;
const DOCTYPE_HEAD = /<!DOCTYPE\s+[^\s[>]+\s*(SYSTEM|PUBLIC)?/y;
const DECLARATION = /\s+|\[|<!--[^]*?-->|<!ENTITY\s+([A-Za-z_][\w.-]*)\s+(?:"([^"]*)"|'([^']*)')\s*>/y;
const DOCTYPE_END = /\]?\s*>/y;
const BARE_AMPERSAND = 'a bare `&` is not allowed in XML: write `&amp;`, or wrap the text in `<![CDATA[ … ]]>`';

/** One file's entities: XML's own five, character numbers, and the plain text that its DOCTYPE declares. */
export class Entities {
  private readonly declared = new Map<string, Text>();
  private readonly values = new Map(PREDEFINED);
  private readonly opened = new Set<string>();
  private expandedLength = 0;

  constructor(
    private readonly source: FileText,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** Returns the offset just past the DOCTYPE. */
  readDoctype(start: number): number {
    const text = this.source.value;
    DOCTYPE_HEAD.lastIndex = start;
    const head = DOCTYPE_HEAD.exec(text);
    if (!head || head[1]) this.refuse('external entities and DTDs are not allowed', this.source.placeAt(start));
    let at = (DECLARATION.lastIndex = start + head[0].length);
    for (let found; (found = DECLARATION.exec(text)); at = DECLARATION.lastIndex) {
      if (found[1]) this.declared.set(found[1], new Replacement(found[2] ?? found[3], this.source, at));
    }
    DOCTYPE_END.lastIndex = at;
    if (!DOCTYPE_END.test(text)) {
      const message = 'a DOCTYPE may only declare entities as plain text; external entities are not allowed';
      this.refuse(message, this.source.placeAt(at));
    }
    // An entity that is recursive or too large is refused even if nothing uses it.
    for (const [name, value] of this.declared) this.resolve(name, value, 0);
    return DOCTYPE_END.lastIndex;
  }

  decode(text: Text): Text {
    if (!text.value.includes('&')) return text;
    const parts: Text[] = [];
    let done = 0;
    for (const { 0: reference, 1: name, index } of text.value.matchAll(REFERENCE)) {
      const value = name === undefined ? undefined : this.resolve(name, text, index);
      if (value === undefined) {
        const bad = name?.startsWith('#') ? `\`${reference}\` is not a character that XML allows` : BARE_AMPERSAND;
        this.diagnostics.error(bad, text.placeAt(index));
        continue;
      }
      this.expandedLength += value.length;
      if (this.expandedLength > MOST_BYTES)
        this.refuse('entities expand past the limit of 16 MiB', text.placeAt(index));
      if (index > done) parts.push(new Slice(text, done, index));
      parts.push(new Replacement(value, text, index));
      done = index + reference.length;
    }
    parts.push(new Slice(text, done));
    return concatenate(parts);
  }

  private resolve(name: string, user: Text, offset: number): string | undefined {
    if (name.startsWith('#')) {
      const code = Number(name[1] === 'x' ? `0${name.slice(1)}` : name.slice(1));
      return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : undefined;
    }
    const declared = this.declared.get(name);
    if (declared && !this.values.has(name)) {
      if (this.opened.has(name))
        this.refuse(`the entity \`${name}\` is recursive, which is not allowed`, user.placeAt(offset));
      if (this.opened.size >= MOST_DEPTH) this.refuse(tooDeep('entities'), user.placeAt(offset));
      this.opened.add(name);
      this.values.set(name, this.decode(declared).value);
      this.opened.delete(name);
    }
    return this.values.get(name);
  }

  private refuse(message: string, place: Place): never {
    return refuse(this.diagnostics, message, place);
  }
}
