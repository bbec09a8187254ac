// The ts-morph structures that generated files are made of.
import {
  StructureKind,
  VariableDeclarationKind,
  type CodeBlockWriter,
  type ImportDeclarationStructure,
  type VariableStatementStructure,
  type WriterFunction,
} from 'ts-morph';
import { roomOnLine, writeFilled } from './fold-line.js';
import { writeLiteral } from './literal.js';
import { comment } from './statements.js';

export const RUNTIME = 'cyclesmith/runtime';

export interface Constant {
  readonly name: string;
  readonly type?: string;
  readonly isExported?: boolean;
  readonly doc?: string;
  /** It follows the one before with no empty line. */
  readonly isGrouped?: boolean;
}

export function constant(
  { name, type, isExported, doc, isGrouped }: Constant,
  initializer: WriterFunction,
): VariableStatementStructure {
  // ts-morph indents every later line of an `initializer` as a continuation, even the brace that closes it.
  const trailingTrivia: WriterFunction = (writer) => initializer(writer.queueIndentationLevel(0).write(' = '));
  return {
    kind: StructureKind.VariableStatement,
    declarationKind: VariableDeclarationKind.Const,
    isExported,
    docs: doc ? [doc] : [],
    leadingTrivia: isGrouped ? undefined : blankLine,
    declarations: [{ name, type, trailingTrivia }],
  };
}

export function dataConstant(declared: Constant, value: unknown): VariableStatementStructure {
  const opening = `${declared.isExported ? 'export ' : ''}const ${declared.name}: ${declared.type ?? ''} = `;
  return constant(declared, (writer) => writeLiteral(writer, value, opening.length));
}

export function blankLine(writer: CodeBlockWriter): void {
  writer.blankLineIfLastNot();
}

/** An array with a line for each item, which ends in a comment. */
export function commentedList(items: readonly (readonly [item: string, note: string])[]): WriterFunction {
  return (writer) => {
    writer.write('[').indent(() => {
      for (const [item, note] of items) {
        const { text } = comment(note);
        if (`${item}, ${text}`.length <= roomOnLine(writer)) writer.writeLine(`${item}, ${text}`);
        else writeFilled(writer.writeLine(text), [`${item},`]);
      }
    });
    writer.write(']');
  };
}

/** Imports types and values, each with a declaration of their own if there are any. */
export function importsFrom(
  moduleSpecifier: string,
  { types = [], values = [] }: { types?: Iterable<string>; values?: Iterable<string> },
): ImportDeclarationStructure[] {
  return [types, values].flatMap((imported) => {
    const names = [...imported].sort();
    const oneToALine: WriterFunction = (writer) => {
      writer.newLine().withIndentationLevel(1, () => names.forEach((name) => writer.writeLine(`${name},`)));
    };
    const namedImports = names.join(', ').length > 80 ? oneToALine : names;
    if (names.length === 0) return [];
    return { kind: StructureKind.ImportDeclaration, moduleSpecifier, isTypeOnly: imported === types, namedImports };
  });
}
