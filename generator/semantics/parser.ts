import { InputError } from '../../runtime/base/diagnostic.js';
import { ExpressionParser } from '../../runtime/base/expression-parser.js';
import { SpanPlace } from '../../runtime/base/span.js';
import type { Text } from '../description/element.js';
import { expected, FRAGMENTS, placeFrom, readName, readOperand, startsLine, type FragmentParser } from './grammar.js';
import type { Arithmetic, Expression, Statement } from './syntax.js';

const ASSIGNMENT = /^(<<|>>|[-+*/%&|^])?=$/;

/** Throws an `InputError` at the first mistake. */
export function parseStatements(source: Text): Statement[] {
  return new StatementParser(source).whole();
}

export function parseExpression(source: Text): Expression {
  return new StatementParser(source).wholeExpression();
}

class StatementParser {
  private readonly parser: FragmentParser;

  constructor(private readonly source: Text) {
    this.parser = new ExpressionParser(FRAGMENTS, source, source.value);
  }

  whole(): Statement[] {
    const statements = this.statements();
    if (this.parser.token !== '') this.fail('nothing more');
    return statements;
  }

  wholeExpression(): Expression {
    const expression = this.need(this.parser.expression());
    if (this.parser.token !== '') this.fail('nothing more');
    return expression;
  }

  private statements(): Statement[] {
    const { parser } = this;
    const statements: Statement[] = [];
    while (parser.token !== '' && parser.token !== '}') {
      if (!parser.accept(';')) statements.push(this.statement());
    }
    return statements;
  }

  private statement(): Statement {
    const { parser } = this;
    const { start } = parser;
    if (parser.accept('if')) {
      const place = placeFrom(parser, start);
      const condition = this.need(parser.expect('(') && parser.closedBy(')'));
      const then = this.body();
      return { kind: 'if', condition, then, otherwise: parser.accept('else') ? this.body() : [], place };
    }
    if (parser.accept('for')) {
      const name = this.need(parser.expect('(') && readName(parser));
      const first = this.need(parser.expect('in') && parser.closedBy('..'));
      const last = this.need(parser.closedBy(')'));
      const place = placeFrom(parser, start);
      return { kind: 'for', name, first, last, body: this.body(), place };
    }
    const statement = this.simpleStatement();
    if (!this.atStatementEnd) this.fail('the end of the statement');
    parser.accept(';');
    return statement;
  }

  private simpleStatement(): Statement {
    const { parser } = this;
    const { start } = parser;
    if (parser.accept('cancel')) return { kind: 'cancel', place: placeFrom(parser, start) };
    if (parser.accept('return')) {
      const value = this.atStatementEnd ? undefined : this.need(parser.expression());
      return { kind: 'return', value, place: placeFrom(parser, start) };
    }
    const target = this.need(readOperand(parser));
    const assignment = ASSIGNMENT.exec(parser.token);
    if (!assignment)
      return target.kind === 'call' ? { kind: 'do', call: target, place: placeFrom(parser, start) } : this.fail('`=`');
    const operator = assignment[1] as Arithmetic | undefined;
    const place = new SpanPlace(this.source, parser.start, parser.nextSpan.end);
    parser.take();
    const right = this.need(parser.expression());
    const value: Expression = operator ? { kind: 'binary', operator, left: target, right, place } : right;
    return { kind: 'assign', target, value, place: placeFrom(parser, start) };
  }

  private body(): Statement[] {
    const { parser } = this;
    this.need(parser.deepen());
    const isBlock = parser.accept('{');
    const statements = isBlock ? this.statements() : [this.statement()];
    if (isBlock) this.need(parser.expect('}'));
    parser.depth--;
    return statements;
  }

  private get atStatementEnd(): boolean {
    return startsLine(this.parser) || [';', '}', 'else'].includes(this.parser.token);
  }

  private fail(what: string): never {
    return this.need<never>(this.parser.fail(expected(what, this.parser)));
  }

  /** Throws the parser's failure if it gave no result. */
  private need<Result>(result: Result | undefined): Result {
    if (result !== undefined) return result;
    const { message, start, end } = this.parser.failure!;
    // What is missing at the end belongs after the last thing written, not on a later, empty line.
    const last = this.source.value.trimEnd().length;
    throw InputError.of(message, new SpanPlace(this.source, Math.min(start, last), Math.min(end, last)));
  }
}
