import { InputError, type Place } from '../../runtime/base/diagnostic.js';
import type { Text } from '../description/element.js';
import type { Arithmetic, BinaryOperator, Expression, Statement } from './syntax.js';
import { tokenize, type Token } from './tokens.js';

export const MOST_NESTING = 200;
const LONGEST_NUMBER = 160;

const PRECEDENCE = new Map(
  ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'].flatMap((operators, level) =>
    operators.split(' ').map((operator): [string, number] => [operator, level]),
  ),
);
const ASSIGNMENT = /^(<<|>>|[-+*/%&|^])?=$/;
const KEYWORDS = new Set(['if', 'else', 'for', 'return', 'cancel']);

/** Throws an `InputError` at the first mistake. */
export function parseExpression(source: Text): Expression {
  const parser = new Parser(source);
  const expression = parser.expression();
  parser.expectEnd();
  return expression;
}

/** Throws an `InputError` at the first mistake. */
export function parseStatements(source: Text): Statement[] {
  const parser = new Parser(source);
  const statements = parser.statements();
  parser.expectEnd();
  return statements;
}

class Parser {
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;

  constructor(private readonly source: Text) {
    this.tokens = tokenize(source);
  }

  statements(): Statement[] {
    const statements: Statement[] = [];
    while (this.next.kind !== 'end' && this.next.text !== '}') {
      if (!this.accept(';')) statements.push(this.statement());
    }
    return statements;
  }

  expression(): Expression {
    return this.nested(() => {
      const condition = this.binary(0);
      if (this.next.text !== '?') return condition;
      const place = this.take();
      const then = this.expression();
      this.expect(':');
      return { kind: 'conditional', condition, then, otherwise: this.expression(), place };
    });
  }

  expectEnd(): void {
    if (this.next.kind !== 'end') this.fail('nothing more');
  }

  private statement(): Statement {
    const { place } = this;
    if (this.accept('if')) {
      this.expect('(');
      const condition = this.closedBy(')');
      const then = this.body();
      return { kind: 'if', condition, then, otherwise: this.accept('else') ? this.body() : [], place };
    }
    if (this.accept('for')) {
      this.expect('(');
      const name = this.name();
      this.expect('in');
      const first = this.closedBy('..');
      const last = this.closedBy(')');
      return { kind: 'for', name, first, last, body: this.body(), place };
    }
    const statement = this.simpleStatement(place);
    if (!this.atStatementEnd) this.fail('the end of the statement');
    this.accept(';');
    return statement;
  }

  private simpleStatement(place: Place): Statement {
    if (this.accept('cancel')) return { kind: 'cancel', place };
    if (this.accept('return'))
      return { kind: 'return', value: this.atStatementEnd ? undefined : this.expression(), place };
    const target = this.postfix();
    const assignment = ASSIGNMENT.exec(this.next.text);
    if (!assignment) return target.kind === 'call' ? { kind: 'do', call: target, place } : this.fail('`=`');
    const operator = assignment[1] as Arithmetic | undefined;
    const operatorPlace = this.take();
    const right = this.expression();
    const value: Expression = operator
      ? { kind: 'binary', operator, left: target, right, place: operatorPlace }
      : right;
    return { kind: 'assign', target, value, place };
  }

  private body(): Statement[] {
    return this.nested(() => {
      if (!this.accept('{')) return [this.statement()];
      const statements = this.statements();
      this.expect('}');
      return statements;
    });
  }

  private binary(lowest: number): Expression {
    const { depth } = this;
    let left = this.unary();
    for (;;) {
      const { text, startsLine } = this.next;
      const level = PRECEDENCE.get(text) ?? -1;
      // Any operator may continue a line but `%`, which starts an operand there.
      if (level < lowest || (text === '%' && startsLine)) break;
      this.deepen();
      const place = this.take();
      left = { kind: 'binary', operator: text as BinaryOperator, left, right: this.binary(level + 1), place };
    }
    this.depth = depth;
    return left;
  }

  private unary(): Expression {
    const operator = this.next.text;
    if (operator !== '-' && operator !== '~' && operator !== '!') return this.postfix();
    const place = this.take();
    return { kind: 'unary', operator, operand: this.nested(() => this.unary()), place };
  }

  private postfix(): Expression {
    const { depth, place } = this;
    let target = this.primary(place);
    while (this.next.text === '.' || this.next.text === '[') {
      this.deepen();
      if (this.accept('.')) {
        target = { kind: 'member', target, name: this.name(), place };
        continue;
      }
      this.expect('[');
      const index = this.expression();
      if (this.accept(':')) target = { kind: 'slice', target, high: index, low: this.expression(), place };
      else target = { kind: 'index', target, index, place };
      this.expect(']');
    }
    this.depth = depth;
    return target;
  }

  private primary(place: Place): Expression {
    if (this.accept('(')) return this.closedBy(')');
    if (this.accept('%')) return { kind: 'operand', name: this.name(), place };
    if (this.next.kind === 'number') return this.number(place);
    if (this.next.kind !== 'name' || KEYWORDS.has(this.next.text)) this.fail('a value');
    const name = this.name();
    if (this.next.startsLine || !this.accept('(')) return { kind: 'name', name, place };
    const args: Expression[] = [];
    if (this.accept(')')) return { kind: 'call', name, args, place };
    do args.push(this.expression());
    while (this.accept(','));
    this.expect(')');
    return { kind: 'call', name, args, place };
  }

  private number(place: Place): Expression {
    const { text } = this.tokens[this.position++];
    if (text.length > LONGEST_NUMBER) throw InputError.of(`a number has at most ${LONGEST_NUMBER} digits`, place);
    if (text.includes('.')) return { kind: 'real', value: Number(text), place };
    const digits = text.replaceAll('_', '');
    if (!/^(\d+|0x[\da-f]+|0b[01]+|0o[0-7]+)$/i.test(digits)) throw InputError.of(`\`${text}\` is not a number`, place);
    return { kind: 'integer', value: BigInt(digits), place };
  }

  private name(): string {
    if (this.next.kind !== 'name') this.fail('a name');
    return this.tokens[this.position++].text;
  }

  private closedBy(closer: string): Expression {
    const expression = this.expression();
    this.expect(closer);
    return expression;
  }

  private nested<Result>(parse: () => Result): Result {
    this.deepen();
    const result = parse();
    this.depth--;
    return result;
  }

  private deepen(): void {
    if (this.depth++ > MOST_NESTING) throw InputError.of(`this nests more than ${MOST_NESTING} deep`, this.place);
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private get place(): Place {
    return this.source.placeAt(this.next.offset);
  }

  private get atStatementEnd(): boolean {
    return this.next.startsLine || [';', '}', 'else'].includes(this.next.text);
  }

  private take(): Place {
    return this.source.placeAt(this.tokens[this.position++].offset);
  }

  private accept(text: string): boolean {
    if (this.next.text !== text) return false;
    this.position++;
    return true;
  }

  private expect(text: string): void {
    if (!this.accept(text)) this.fail(`\`${text}\``);
  }

  private fail(expected: string): never {
    const found = this.next.kind === 'end' ? 'the end of the text' : `\`${this.next.text}\``;
    throw InputError.of(`expected ${expected}, but found ${found}`, this.place);
  }
}
