import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { Element, Text } from '../description/element.js';
import { placeOf, required, trim, words } from '../description/read.js';
import { DIRECTIVES } from '../schema/directives.js';
import { PARAMETER_RULE } from '../variants/merge.js';
import { attributeOf, isElement, type XmlElement } from '../xml/parse.js';
import type { Generation } from './lineage.js';
import type { Parameters } from './parameters.js';
import type { Scope } from './scope.js';

export type Written = readonly [XmlElement, Scope];

/** What finding declarations needs of the expander. */
export interface Reader {
  keeps(written: XmlElement, scope: Scope): boolean;
  openInclude(written: XmlElement, scope: Scope): Written | undefined;
  /** A `<parameter>` or `<remove>`, with its content. */
  read(written: XmlElement, scope: Scope): Element | undefined;
}

/** `level` is the position in the lineage of the description that holds it. */
type Found = readonly [XmlElement, Scope, level: number];

/** A variant's replacement or removal of a parameter. */
interface Change {
  readonly found: Found;
  readonly name: Text;
  used: boolean;
}

/** A parameter, and the levels that see it. */
interface Claim {
  readonly element: Element;
  readonly level: number;
  readonly end: number;
}

function mustWait({ attributes }: XmlElement): boolean {
  return attributes.some(({ name, value }) => name === 'if' || value.value.includes('${'));
}

function plainAttribute(written: XmlElement, name: string): string | undefined {
  return attributeOf(written, name)?.value.trim();
}

/** Finds parameters and named templates before anything is expanded, so that order does not matter. */
export class DeclarationFinder {
  readonly templates = new Map<string, XmlElement>();
  /** What has been dealt with here. */
  readonly declared = new Set<XmlElement>();
  /** By name, the nearest variant's first. */
  private readonly changes = new Map<string, Change[]>();
  private readonly claims = new Map<string, Claim[]>();

  constructor(
    private readonly lineage: readonly Generation[],
    private readonly parameters: Parameters,
    private readonly reader: Reader,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** What has a condition or a `${…}` waits until all that has none is declared. */
  findAll(): void {
    const ready = this.lineage.map(({ written, scope }, level): Found => [written, scope, level]);
    for (const root of ready.slice(1)) this.findChanges(root, new Set());
    const visited = new Set(ready.map(([written]) => written));
    const waiting: Found[] = [];
    for (let r = 0, w = 0; r < ready.length || w < waiting.length;) {
      const found = r < ready.length ? ready[r++] : waiting[w++];
      const [written, scope, level] = found;
      if (this.declared.has(written) || !this.reader.keeps(written, scope)) continue;
      if (written.name === 'parameter') this.declareParameter(found);
      else if (written.name === 'template') this.declareTemplates(written);
      else if (written.name === 'include') {
        const part = this.reader.openInclude(written, scope);
        if (part && !visited.has(part[0])) ready.push([...part, level]);
        if (part) visited.add(part[0]);
      } else {
        for (const child of written.content.filter(isElement)) {
          const item: Found = [child, scope, level];
          if (child.name !== 'parameter' && !DIRECTIVES.includes(child.name)) this.declareTemplates(child);
          else if (mustWait(child)) waiting.push(item);
          // The base's own conditions may use it, so it waits ahead of them.
          else if (child.name === 'parameter' && this.hasWaitingChange(child)) waiting.splice(w, 0, item);
          else ready.push(item);
        }
      }
    }
    this.reportUnusedChanges();
  }

  /** A base's conditions must see a parameter as its variants leave it, so their changes are found first of all. */
  private findChanges([parent, scope, level]: Found, visited: Set<XmlElement>): void {
    if (visited.has(parent)) return;
    visited.add(parent);
    for (const child of parent.content.filter(isElement)) {
      const isReplacement = child.name === 'parameter' && plainAttribute(child, 'replace') === 'true';
      const isRemoval = child.name === 'remove' && plainAttribute(child, 'element') === 'parameter';
      const names = attributeOf(child, 'name');
      if ((isReplacement || isRemoval) && names && !names.value.includes('${')) {
        this.declared.add(child);
        for (const name of isRemoval ? words(names) : [trim(names)]) {
          const change = { found: [child, scope, level] as const, name, used: false };
          if (!this.changes.get(name.value)?.push(change)) this.changes.set(name.value, [change]);
        }
      } else if (!mustWait(child) && (child.name === 'part' || child.name === 'include')) {
        const part = child.name === 'part' ? ([child, scope] as const) : this.reader.openInclude(child, scope);
        if (part && !mustWait(part[0])) this.findChanges([...part, level], visited);
      }
    }
  }

  private hasWaitingChange(parameter: XmlElement): boolean {
    const changes = this.changes.get(plainAttribute(parameter, 'name') ?? '') ?? [];
    return changes.some(({ found: [written] }) => mustWait(written));
  }

  private declareParameter([written, scope, level]: Found): void {
    this.declared.add(written);
    const first = this.reader.read(written, scope);
    if (!first) return;
    if (first.intent === 'amend') return this.diagnostics.error('a parameter is replaced, not amended', first.place);
    if (first.intent === 'replace')
      this.diagnostics.error(
        level > 0 ? PARAMETER_RULE : 'this machine extends none, so it has nothing to replace',
        first.place,
      );
    const name = required(first, 'name').value;
    const { versions, end } = this.followChanges(name, first, level);
    if (!this.claim(name, { element: first, level, end })) return;
    const variable = this.parameters.declare(versions, end < this.lineage.length);
    if (variable) for (const each of this.lineage.slice(level, end)) each.scope.variables.set(name, variable);
  }

  /** A parameter with each replacement of it, and the level that removes it, or else one past the last. */
  private followChanges(name: string, first: Element, level: number): { versions: Element[]; end: number } {
    const versions = [first];
    let latest = level;
    for (const change of this.changes.get(name) ?? []) {
      const [written, scope, changeLevel] = change.found;
      if (changeLevel <= level) continue;
      change.used = true;
      const element = this.reader.keeps(written, scope) && this.reader.read(written, scope);
      if (!element) continue;
      if (changeLevel === latest) {
        const note = { message: 'it is replaced here', place: versions.at(-1)!.place };
        this.diagnostics.error(`the parameter \`${name}\` is changed twice`, element.place, note);
      }
      if (element.name === 'remove') return { versions, end: changeLevel };
      versions.push(element);
      latest = changeLevel;
    }
    return { versions, end: this.lineage.length };
  }

  /** Tells whether the name is free of what other levels declare. */
  private claim(name: string, claim: Claim): boolean {
    const claims = this.claims.get(name) ?? [];
    const rival = claims.find(({ level, end }) => level !== claim.level && level < claim.end && claim.level < end);
    this.claims.set(name, [...claims, claim]);
    if (!rival) return true;
    const [base, variant] = [rival, claim].sort((a, b) => a.level - b.level).map(({ element }) => element);
    this.diagnostics.error(
      `the base already has the <parameter> \`${name}\``,
      placeOf(variant, 'name'),
      { message: "the base's is here", place: base.place },
      { message: 'write replace="true" to replace it' },
    );
    return false;
  }

  private reportUnusedChanges(): void {
    for (const { found, name } of [...this.changes.values()].flat().filter(({ used }) => !used)) {
      const verb = found[0].name === 'remove' ? 'remove' : 'replace';
      const notes = suggest(
        name.value,
        [...this.claims.keys()].filter((known) => known !== name.value),
      );
      this.diagnostics.error(`the base has no <parameter> \`${name.value}\` to ${verb}`, name.placeAt(0), ...notes);
    }
  }

  private declareTemplates(written: XmlElement): void {
    const name = written.name === 'template' ? attributeOf(written, 'name') : undefined;
    const earlier = name && this.templates.get(name.value);
    if (earlier) {
      const note = { message: 'first declared here', place: earlier.source.placeAt(earlier.start) };
      this.diagnostics.error(`the template \`${name.value}\` is declared twice`, name.placeAt(0), note);
    } else if (name) this.templates.set(name.value, written);
    for (const child of written.content) if (isElement(child)) this.declareTemplates(child);
  }
}
