// The one parser of expressions. Assembly, formulas, templates, fragments and the debugger each give it a `Grammar`.
import { nameInC, type BinaryOperators } from './operators.js';
import { Scanner, type Lexicon } from './scanner.js';
import type { Span } from './span.js';

/** An operator, by its name in C, and where it is written. */
export interface OperatorUse extends Span {
  readonly operator: string;
}

/** A binary operator with its right operand. */
export interface Link<Node> extends OperatorUse {
  readonly operand: Node;
}

export interface Failure extends Span {
  readonly message: string;
}

/** A language's operators, and how to make its nodes. `Context` is whatever else it needs while it reads one text. */
export interface Grammar<Node, Context> extends Lexicon {
  readonly binary: BinaryOperators;
  /** Each prefix operator, with the loosest rank that its operand takes in: `TIGHTEST`, unless it is like Python's `not`. */
  readonly prefix: ReadonlyMap<string, number>;
  /** How deep brackets, prefix operators and conditionals may nest. */
  readonly deepest: number;
  /** Each binary operator counts as a level too, since the language makes a deep tree of a long sum. */
  readonly linksNest?: boolean;
  /** Whether the expression ends here, though a binary operator comes next. */
  endsBefore?(parser: ExpressionParser<Node, Context>): boolean;
  /** Reads a prefix operator that no table can list, with its operand. It goes before `prefix`. False if there is none. */
  ownPrefix?(parser: ExpressionParser<Node, Context>): Node | undefined | false;
  /** Reads whatever is not an operator: a number, a name, a call, brackets. */
  operand(parser: ExpressionParser<Node, Context>): Node | undefined;
  unary(use: OperatorUse, operand: Node, context: Context): Node;
  /** Binary operators, to be applied from the left. */
  chain(first: Node, links: readonly Link<Node>[], context: Context): Node;
  /** Absent if the language has no `?:`. */
  conditional?(question: Span, condition: Node, then: Node, otherwise: Node, context: Context): Node;
  /** The message for a token that is missing. */
  missing(token: string, parser: ExpressionParser<Node, Context>): string;
  tooDeep(limit: number): string;
}

export const TIGHTEST = Infinity;

export function prefixOperators(spellings: string): Map<string, number> {
  return new Map(spellings.split(' ').map((spelling) => [spelling, TIGHTEST]));
}

/**
 * Precedence climbing. After a mistake a method gives undefined and `failure` says why: nothing is thrown, because the
 * assembler tries one form after another and most of them fail.
 */
export class ExpressionParser<Node, Context> extends Scanner {
  failure: Failure | undefined = undefined;
  depth = 0;
  /** Where the binary operators outside any brackets start. A shorter expression would end at each. */
  readonly cuts: number[] = [];
  private brackets = 0;

  constructor(
    private readonly grammar: Grammar<Node, Context>,
    readonly context: Context,
    text: string,
    offset = 0,
  ) {
    super(text, grammar, offset);
  }

  /** Reads the longest expression that starts here. */
  expression(): Node | undefined {
    const { grammar } = this;
    const condition = this.binary(1);
    if (condition === undefined || this.token !== '?' || !grammar.conditional) return condition;
    const question = this.nextSpan;
    this.take();
    if (!this.deepen()) return undefined;
    const then = this.expression();
    const otherwise = then !== undefined && this.expect(':') ? this.expression() : undefined;
    this.depth--;
    return otherwise === undefined
      ? undefined
      : grammar.conditional(question, condition, then!, otherwise, this.context);
  }

  /** An expression inside brackets of any kind. The caller reads the brackets. */
  inner(): Node | undefined {
    if (!this.deepen()) return undefined;
    this.brackets++;
    const node = this.expression();
    this.brackets--;
    this.depth--;
    return node;
  }

  /** An expression and its closing bracket. */
  closedBy(closer: string): Node | undefined {
    const node = this.inner();
    return node !== undefined && this.expect(closer) ? node : undefined;
  }

  /** One or more expressions with commas between them, and their closing bracket. */
  listClosedBy(closer: string): Node[] | undefined {
    const nodes: Node[] = [];
    do {
      const node = this.inner();
      if (node === undefined) return undefined;
      nodes.push(node);
    } while (this.accept(','));
    return this.expect(closer) && nodes;
  }

  /** What a prefix operator applies to. */
  prefixed(loosest = TIGHTEST): Node | undefined {
    if (!this.deepen()) return undefined;
    const node = loosest === TIGHTEST ? this.unary() : this.binary(loosest);
    this.depth--;
    return node;
  }

  expect(token: string): true | undefined {
    return this.accept(token) || this.fail(this.grammar.missing(token, this));
  }

  /** Goes one level deeper. The caller restores `depth`. */
  deepen(): true | undefined {
    const { grammar } = this;
    return ++this.depth <= grammar.deepest || this.fail(grammar.tooDeep(grammar.deepest));
  }

  fail(message: string, { start, end } = this.nextSpan): undefined {
    this.failure ??= { message, start, end };
    return undefined;
  }

  get nextSpan(): Span {
    return { start: this.start, end: this.start + this.token.length };
  }

  private binary(loosest: number): Node | undefined {
    const { grammar, depth } = this;
    const first = this.unary();
    if (first === undefined) return undefined;
    let links: Link<Node>[] | undefined;
    for (;;) {
      const operator = grammar.binary.get(this.token);
      if (!operator || operator.rank < loosest || grammar.endsBefore?.(this)) break;
      if (grammar.linksNest && !this.deepen()) return undefined;
      const { start } = this;
      if (this.brackets === 0) this.cuts.push(start);
      const end = start + this.take().length;
      const operand = this.binary(operator.rank + 1);
      if (operand === undefined) return undefined;
      const link = { operator: operator.name, operand, start, end };
      // An array that grows from empty reserves 17 places, and the assembler keeps millions of these.
      if (links) links.push(link);
      else links = [link];
    }
    this.depth = depth;
    return links ? grammar.chain(first, links, this.context) : first;
  }

  private unary(): Node | undefined {
    const { grammar, start } = this;
    const own = grammar.ownPrefix ? grammar.ownPrefix(this) : false;
    if (own !== false) return own;
    const loosest = grammar.prefix.get(this.token);
    if (loosest === undefined) return grammar.operand(this);
    const use = { operator: nameInC(this.take()), start, end: this.end };
    const operand = this.prefixed(loosest);
    return operand === undefined ? undefined : grammar.unary(use, operand, this.context);
  }
}
