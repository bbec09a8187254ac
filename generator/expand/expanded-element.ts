import type { Place } from '../../runtime/base/diagnostic.js';
import type { Element, Text } from '../description/element.js';
import { concatenate, type TrailLink, withTrail } from '../description/text.js';
import type { XmlElement } from '../xml/parse.js';

/** An element under construction. Its places are worked out only when they are asked for. */
export class ExpandedElement implements Element {
  readonly name: string;
  readonly attributes = new Map<string, Text>();
  readonly children: Element[] = [];
  damaged = false;
  intent?: Element['intent'];
  private pieces?: Text[];

  constructor(
    readonly written: XmlElement,
    private readonly step: TrailLink | undefined,
    readonly includes?: readonly string[],
  ) {
    this.name = written.name;
  }

  get place(): Place {
    return this.placeInFile(this.written.start);
  }

  get text(): Text {
    if (!this.pieces) return { value: '', placeAt: () => this.place };
    if (this.pieces.length > 1) this.pieces = [concatenate(this.pieces)];
    return this.pieces[0];
  }

  addText(text: Text): void {
    if (this.pieces) this.pieces.push(text);
    else this.pieces = [text];
  }

  placeOfAttributeName(name: string): Place {
    return this.placeInFile(this.written.attributes.find((attribute) => attribute.name === name)!.nameStart);
  }

  private placeInFile(offset: number): Place {
    return withTrail(this.written.source.placeAt(offset), this.step);
  }
}
