// The statements inside generated functions. ts-morph has structures only for declarations, so these go to its writer.
import type { CodeBlockWriter } from 'ts-morph';
import { infix } from './expressions.js';
import { roomOnLine, writeFolded } from './fold-line.js';

/** A string is a simple statement, with its semicolon. */
export type Statement = string | Comment | Assignment | If | Switch | Block | Callbacks;

interface Comment {
  readonly kind: 'comment';
  readonly text: string;
}

/** The first for a name declares it. One with no value only makes sure that the name is declared. */
interface Assignment {
  readonly kind: 'assignment';
  readonly name: string;
  readonly value?: string;
  /** For a `let`, where the value alone would not give the right type. */
  readonly type?: string;
}

interface If {
  readonly kind: 'if';
  readonly condition: string;
  readonly then: readonly Statement[];
  readonly otherwise: readonly Statement[];
}

interface Switch {
  readonly kind: 'switch';
  readonly subject: string;
  readonly cases: readonly { readonly label: string; readonly body: readonly Statement[] }[];
}

interface Block {
  readonly kind: 'block';
  readonly body: readonly Statement[];
}

/** A call whose arguments are a value and then functions. */
interface Callbacks {
  readonly kind: 'callbacks';
  readonly callee: string;
  readonly argument: string;
  readonly bodies: readonly (readonly Statement[])[];
}

/** A description's text as a comment that nothing in it can end. */
export function comment(text: string): Comment {
  return { kind: 'comment', text: `// ${text.replace(/[\p{Cc}\u2028\u2029]/gu, ' ').replace(/^\s*@/, '(at)')}` };
}

export function assign(name: string, value: string | undefined, type?: string): Statement[] {
  return name === value ? [] : [{ kind: 'assignment', name, value, type }];
}

/** An `if` that holds nothing but another becomes one with both conditions. */
export function ifElse(condition: string, then: readonly Statement[], otherwise: readonly Statement[] = []): If {
  const inner = soleIf(then);
  if (inner && otherwise.length + inner.otherwise.length === 0)
    return { ...inner, condition: infix(condition, '&&', inner.condition) };
  return { kind: 'if', condition, then, otherwise };
}

function soleIf(statements: readonly Statement[]): If | undefined {
  const [first] = statements;
  return statements.length === 1 && typeof first !== 'string' && first.kind === 'if' ? first : undefined;
}

export function returns(statements: readonly Statement[]): boolean {
  const last = statements.at(-1);
  return typeof last === 'string' && last.startsWith('return');
}

function blocksOf(statement: Exclude<Statement, string>): readonly (readonly Statement[])[] {
  if (statement.kind === 'if') return [statement.then, statement.otherwise];
  if (statement.kind === 'switch') return statement.cases.map(({ body }) => body);
  if (statement.kind === 'block') return [statement.body];
  return statement.kind === 'callbacks' ? statement.bodies : [];
}

/** Whether any name is declared before it has a value, and so is written with its type. */
export function declaresWithoutValue(statements: readonly Statement[]): boolean {
  return [...findDeclarations(statements).keys()].some(({ value }) => value === undefined);
}

/** The assignments that declare their name, and with which keyword. */
function findDeclarations(body: readonly Statement[]): Map<Assignment, 'const' | 'let'> {
  const keywords = new Map<Assignment, 'const' | 'let'>();
  const visible = new Map<string, Assignment>();
  const visit = (block: readonly Statement[]): void => {
    const own: string[] = [];
    for (const statement of block) {
      if (typeof statement === 'string') continue;
      if (statement.kind !== 'assignment') blocksOf(statement).forEach(visit);
      else if (visible.has(statement.name)) {
        if (statement.value !== undefined) keywords.set(visible.get(statement.name)!, 'let');
      } else {
        keywords.set(statement, statement.value === undefined ? 'let' : 'const');
        visible.set(statement.name, statement);
        own.push(statement.name);
      }
    }
    for (const name of own) visible.delete(name);
  };
  visit(body);
  return keywords;
}

export function writeStatements(writer: CodeBlockWriter, statements: readonly Statement[]): void {
  new StatementWriter(writer, findDeclarations(statements)).write(statements);
}

class StatementWriter {
  constructor(
    private readonly writer: CodeBlockWriter,
    private readonly keywords: ReadonlyMap<Assignment, string>,
  ) {}

  write(statements: readonly Statement[]): void {
    const { writer } = this;
    for (const statement of statements) {
      if (typeof statement === 'string') writeFolded(writer, statement);
      else if (statement.kind === 'comment') writer.writeLine(statement.text);
      else if (statement.kind === 'assignment') this.assignment(statement);
      else if (statement.kind === 'if') this.if(statement);
      else if (statement.kind === 'switch') this.switch(statement);
      else if (statement.kind === 'callbacks') this.callbacks(statement);
      else writer.newLineIfLastNot().inlineBlock(() => this.write(statement.body));
    }
  }

  private block(statements: readonly Statement[]): void {
    if (statements.length === 0) this.writer.write(' {}');
    else this.writer.write(' ').inlineBlock(() => this.write(statements));
  }

  private assignment(assignment: Assignment): void {
    const { name, value, type } = assignment;
    const keyword = this.keywords.get(assignment);
    if (!keyword && value === undefined) return;
    const target = keyword ? `${keyword} ${name}${keyword === 'let' && type ? `: ${type}` : ''}` : name;
    writeFolded(this.writer, value === undefined ? `${target};` : `${target} = ${value};`);
  }

  private if({ condition, then, otherwise }: If): void {
    const { writer } = this;
    const short = otherwise.length === 0 && then.length === 1 && this.oneLine(then[0]);
    if (short && `if (${condition}) ${short}`.length <= roomOnLine(writer))
      return writeFolded(writer, `if (${condition}) ${short}`);
    this.clause('if', condition, then);
    for (let next; (next = soleIf(otherwise)); otherwise = next.otherwise)
      this.clause('} else if', next.condition, next.then);
    if (otherwise.length > 0) writer.write('} else {').indent(() => this.write(otherwise));
    writer.write('}');
  }

  private clause(opening: string, condition: string, body: readonly Statement[]): void {
    const { writer } = this;
    const line = `${opening} (${condition}) {`;
    if (line.length <= roomOnLine(writer)) writer.writeLine(line);
    else
      writer
        .writeLine(`${opening} (`)
        .indent(() => writeFolded(writer, condition, true))
        .writeLine(') {');
    writer.indent(() => this.write(body));
  }

  private oneLine(statement: Statement): string | undefined {
    if (typeof statement === 'string') return statement;
    const isPlain = statement.kind === 'assignment' && !this.keywords.has(statement);
    return isPlain ? `${statement.name} = ${statement.value};` : undefined;
  }

  private switch({ subject, cases }: Switch): void {
    const { writer } = this;
    writeFolded(writer, `switch (${subject})`);
    writer.block(() => {
      for (const { label, body } of cases) {
        writer.newLineIfLastNot().write(`case ${label}:`);
        if (body.some((statement) => typeof statement !== 'string' && statement.kind === 'assignment'))
          this.block(body);
        else writer.indent(() => this.write(body));
      }
    });
  }

  private callbacks({ callee, argument, bodies }: Callbacks): void {
    const { writer } = this;
    const [[first]] = bodies;
    if (bodies.flat().length === 1 && typeof first === 'string')
      return writeFolded(writer, `${callee}(${argument}, () => ${first.slice(0, -1)});`);
    const opening = `${callee}(${argument}, `;
    const writeBodies = (): void =>
      bodies.forEach((body, position) => {
        writer.write(position > 0 ? ', () =>' : '() =>');
        this.block(body);
      });
    if (`${opening}() => {`.length <= roomOnLine(writer)) {
      writeFolded(writer, opening);
      writeBodies();
    } else {
      writer.writeLine(`${callee}(`).indent(() => {
        writeFolded(writer, `${argument},`);
        writer.newLineIfLastNot();
        writeBodies();
        writer.write(',');
      });
    }
    writer.write(');');
  }
}
