import type { Failure } from '../../base/expression-parser.js';
import { matchAt } from '../../base/scanner.js';
import { skipSpaces } from './characters.js';
import { NO_VALUE, readExpression, type Expression, type Notation, type Reading } from './expression.js';
import { stepsOf, type Form, type Language, type MatchStep } from './language.js';
import type { FormSpec } from '../../contract/assembly-spec.js';
import { TOKEN, type Trie } from './spellings.js';

/** An operand as it was written: a place among its kind's spellings, or an expression. */
export interface Written {
  readonly start: number;
  readonly end: number;
  readonly place?: number;
  readonly expression?: Expression;
  readonly looseness: number;
}

export interface Match {
  readonly form: Form;
  readonly operands: readonly Written[];
  /** What was written before the mnemonic. */
  readonly prefix: string;
}

/** Where a form stopped matching, and at which of its steps. No step means that the line should have ended. */
export interface Miss {
  readonly form: FormSpec;
  readonly offset: number;
  readonly step?: MatchStep;
  /** Why an expression that had begun could not be read. */
  readonly failure?: Failure;
}

interface Token {
  readonly text: string;
  readonly end: number;
}

/** How many shorter expressions are tried, where syntax after an operand looks like an operator. */
const MOST_CUTS = 3;
const MOST_STEPS = 200_000;

/** Matches one line against the forms of its mnemonic. */
export class Matcher {
  /** Where mnemonics were looked for. */
  readonly mnemonicOffsets = new Set([0]);
  private readonly tokens = new Map<number, Token>();
  private readonly readings = new Map<number, Reading>();
  private form!: FormSpec;
  private steps: readonly MatchStep[] = [];
  private operands: Written[] = [];
  private finish: (offset: number) => void = () => undefined;
  private budget = MOST_STEPS;

  constructor(
    private readonly language: Language,
    private readonly text: string,
    private readonly notation: Notation,
    private readonly onMiss?: (miss: Miss) => void,
  ) {}

  /** The matches with the fewest names and brackets in their expressions, in the order that they are tried. */
  matches(): Match[] {
    let matches: Match[] = [];
    let least = Infinity;
    for (const [forms, mnemonicOffset] of this.candidates()) {
      const prefix = this.text.slice(0, mnemonicOffset);
      for (const form of forms) {
        this.run(form.spec, this.language.stepsOf(form.spec), (end) => {
          const offset = skipSpaces(this.text, end);
          if (offset < this.text.length) return this.onMiss?.({ form: form.spec, offset });
          const looseness = this.operands.reduce((sum, operand) => sum + operand.looseness, 0);
          if (looseness < least) [matches, least] = [[], looseness];
          if (looseness === least && matches.at(-1)?.form !== form)
            matches.push({ form, operands: this.operands.slice(), prefix });
        });
      }
    }
    return matches;
  }

  private candidates(): Map<Form[], number> {
    for (const form of this.language.prefixed)
      this.run(form, stepsOf(form.prefix!), (end) => this.mnemonicOffsets.add(end));
    const found = new Map<Form[], number>();
    for (const offset of this.mnemonicOffsets)
      this.eachSpelling(this.language.mnemonics, offset, (forms) => found.set(forms, offset));
    return found;
  }

  private run(form: FormSpec, steps: readonly MatchStep[], finish: (offset: number) => void): void {
    this.form = form;
    this.steps = steps;
    this.operands = [];
    this.finish = finish;
    this.matchFrom(0, 0);
  }

  private matchFrom(firstStep: number, start: number): void {
    let offset = start;
    if (this.budget-- < 0) return;
    for (let index = firstStep; index < this.steps.length; index++) {
      const step = this.steps[index];
      if (typeof step === 'number') return this.matchOperand(index, step, skipSpaces(this.text, offset));
      const token = this.tokenAt(offset);
      if (token.text === step) offset = token.end;
      else if (!this.mayBeLeftOut(index, token, offset))
        return this.onMiss?.({ form: this.form, offset: skipSpaces(this.text, offset), step });
    }
    this.finish(offset);
  }

  private mayBeLeftOut(index: number, token: Token, offset: number): boolean {
    const { steps, language } = this;
    if (steps[index] === ',')
      return language.assembly.dialect.optionalCommas && token.text !== '' && skipSpaces(this.text, offset) > offset;
    const [before, after] = [steps[index - 1], steps[index + 1]];
    if (steps[index] !== '+' || token.text !== '-' || typeof before !== 'number' || typeof after !== 'number')
      return false;
    return ['number', 'value'].includes(language.assembly.kinds[this.form.kinds[after]].form);
  }

  private matchOperand(index: number, operand: number, start: number): void {
    const kind = this.language.assembly.kinds[this.form.kinds[operand]];
    const earlier = this.operands[operand] as Written | undefined;
    let taken = false;
    const take = (written: Written): void => {
      if (earlier && !this.same(earlier, written)) return;
      taken = true;
      this.operands[operand] = earlier ?? written;
      this.matchFrom(index + 1, written.end);
      if (!earlier) delete this.operands[operand];
    };
    this.eachSpelling(this.language.trieOf(this.form.kinds[operand]), start, (place, end) =>
      take({ start, end, place, looseness: 0 }),
    );
    if (kind.form === 'number' || kind.form === 'value') {
      const reading = this.readingAt(start);
      const shorter = index + 1 < this.steps.length ? reading.cuts.slice(-MOST_CUTS).reverse() : [];
      const readings = [
        reading,
        ...shorter.map((cut) => readExpression(this.text.slice(0, cut), start, this.notation)),
      ];
      for (const { expression, end, looseness } of readings)
        if (expression) take({ start, end, expression, looseness });
      if (kind.form === 'number' && kind.default !== undefined)
        take({ start, end: start, expression: { op: 'number', value: BigInt(kind.default) }, looseness: 0 });
      const { failure } = reading;
      if (failure && (failure.start > start || failure.message !== NO_VALUE))
        this.onMiss?.({ form: this.form, offset: reading.end, step: operand, failure });
    }
    // An operand that may be empty never fails, but a misspelling of it should still be explained as one.
    const mayBeEmpty = this.language.trieOf(this.form.kinds[operand]).meaning !== undefined;
    if (!taken || mayBeEmpty) this.onMiss?.({ form: this.form, offset: start, step: operand });
  }

  private same(a: Written, b: Written): boolean {
    if (a.place !== undefined || b.place !== undefined) return a.place === b.place;
    return this.text.slice(a.start, a.end) === this.text.slice(b.start, b.end);
  }

  /** Visits each spelling that the text at `offset` starts with, longest first. */
  private eachSpelling<Meaning>(trie: Trie<Meaning>, offset: number, visit: (m: Meaning, end: number) => void): void {
    const token = trie.next.size > 0 ? this.tokenAt(offset) : undefined;
    const next = token && trie.next.get(token.text);
    if (next) this.eachSpelling(next, token.end, visit);
    if (trie.meaning !== undefined) visit(trie.meaning, offset);
  }

  private tokenAt(offset: number): Token {
    let token = this.tokens.get(offset);
    if (!token) {
      const start = skipSpaces(this.text, offset);
      const text = matchAt(TOKEN, this.text, start) ?? '';
      this.tokens.set(offset, (token = { text: text.toLowerCase(), end: start + text.length }));
    }
    return token;
  }

  private readingAt(offset: number): Reading {
    if (!this.readings.has(offset)) this.readings.set(offset, readExpression(this.text, offset, this.notation));
    return this.readings.get(offset)!;
  }
}
