/** What a value must look like once `${…}` is replaced. A list gives the words allowed. */
export type ValueType = 'text' | 'integer' | 'boolean' | 'name' | 'names' | readonly string[];

export interface AttributeRule {
  /** One or two sentences, which editors show on hover. */
  readonly help: string;
  /** `text` by default. */
  readonly type?: ValueType;
  readonly required?: boolean;
}

export interface ElementRule {
  readonly help?: string;
  /** The name in XML, if it is not the key: one name may mean two things in two parents. */
  readonly tag?: string;
  /** The keys of the elements that may hold it. */
  readonly in?: readonly string[];
  /** A parent holds at most one. */
  readonly once?: boolean;
  /** The attribute by which a variant refers to it. By default that is `name`, if it has one. */
  readonly namedBy?: string;
  /** In an amendment, giving one again replaces the base's of its name. */
  readonly restatable?: boolean;
  /** It may hold text. */
  readonly text?: boolean;
  readonly attributes?: Readonly<Record<string, AttributeRule>>;
}

/** The elements of one area, by key. Rules with one key in several areas are merged. */
export type Schema = Readonly<Record<string, ElementRule>>;

const NAME = '[A-Za-z_][A-Za-z0-9_]*';

/** Each pattern means the same to JavaScript and to XML Schema. */
export const VALUE_TYPES = {
  integer: {
    pattern: '-?([0-9][0-9_]*|0[xX][0-9a-fA-F][0-9a-fA-F_]*|0[bB][01][01_]*)',
    wanted: 'an integer, such as 42, 0x2a or 0b101010',
  },
  boolean: { pattern: 'true|false', wanted: '`true` or `false`' },
  name: { pattern: NAME, wanted: 'a name made of letters, digits and `_`' },
  names: { pattern: `${NAME}(\\s+${NAME})*`, wanted: 'names made of letters, digits and `_`, with spaces between' },
} as const;
