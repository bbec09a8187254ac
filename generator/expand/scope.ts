import type { Text } from '../description/element.js';
import type { TrailLink } from '../description/text.js';

export interface Variable {
  readonly text: Text;
  /** A parameter's `values`. */
  readonly allowed?: readonly string[];
  readonly isColumn?: boolean;
}

/** The parameters and template columns that `${…}` can see, and the rows and includes that led here. */
export class Scope {
  readonly variables = new Map<string, Variable>();
  readonly step?: TrailLink;
  readonly depth: number;
  /** See `Element.includes`. */
  readonly includes?: readonly string[];

  constructor(
    private readonly outer?: Scope,
    step?: TrailLink,
    includedFile?: string,
  ) {
    this.includes = includedFile === undefined ? outer?.includes : [...(outer?.includes ?? []), includedFile];
    this.depth = outer ? outer.depth + 1 : 0;
    this.step = step && { message: step.message, text: step.text, offset: step.offset, outer: outer?.step };
  }

  find(name: string): Variable | undefined {
    return this.variables.get(name) ?? this.outer?.find(name);
  }

  names(): string[] {
    return [...this.variables.keys(), ...(this.outer?.names() ?? [])];
  }
}
