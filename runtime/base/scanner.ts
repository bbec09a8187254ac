/** How a language divides its text into tokens. */
export interface Lexicon {
  /** A sticky pattern that matches at any character but a blank. */
  readonly token: RegExp;
  /** Where the blanks and comments at `offset` end. By default, blanks are white space. */
  readonly skipBlanks?: (text: string, offset: number) => number;
}

/** A position in some text, with the token that comes next. */
export class Scanner {
  /** Empty at the end of the text. */
  token = '';
  /** Where `token` starts. */
  start = 0;
  /** Where all that has been read ends. Only blanks lie between it and `start`. */
  end = 0;

  constructor(
    readonly text: string,
    private readonly lexicon: Lexicon,
    offset = 0,
  ) {
    this.moveTo(offset);
  }

  moveTo(offset: number): void {
    const { token, skipBlanks = skipWhiteSpace } = this.lexicon;
    this.end = offset;
    this.start = skipBlanks(this.text, offset);
    this.token = matchAt(token, this.text, this.start) ?? '';
  }

  /** Steps over the next token, and gives it. */
  take(): string {
    const { token } = this;
    this.moveTo(this.start + token.length);
    return token;
  }

  accept(token: string): boolean {
    if (this.token !== token) return false;
    this.take();
    return true;
  }

  get startsLine(): boolean {
    return this.text.slice(this.end, this.start).includes('\n');
  }
}

/** What a sticky pattern matches at `offset`. */
export function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.test(text) ? text.slice(offset, pattern.lastIndex) : undefined;
}

function skipWhiteSpace(text: string, offset: number): number {
  return offset + (matchAt(/\s+/y, text, offset)?.length ?? 0);
}
