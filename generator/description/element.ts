import type { Place } from '../../runtime/base/diagnostic.js';

/** Text from a description, with entities and `${…}` replaced, that knows where each character was written. */
export interface Text {
  readonly value: string;
  placeAt(offset: number): Place;
}

/** An XML element after includes, conditions and templates are expanded and its structure is validated. */
export interface Element {
  readonly name: string;
  readonly place: Place;
  readonly attributes: ReadonlyMap<string, Text>;
  readonly children: readonly Element[];
  readonly text: Text;
  /** Something inside it was left out, after an error was reported. */
  readonly damaged?: boolean;
  /** What it says that it does to the base's element of its name. */
  readonly intent?: 'replace' | 'amend' | 'add';
  /** It comes from a description that this one extends. */
  readonly inherited?: boolean;
  /** The `file` of each `<include>` that led to it. */
  readonly includes?: readonly string[];
}
