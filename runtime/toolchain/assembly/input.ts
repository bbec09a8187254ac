import { InputError } from '../../base/diagnostic.js';
import {
  MOST_NESTING,
  MOST_SOURCE_CHARACTERS,
  MOST_STATEMENTS,
  TOO_DEEP,
  TOO_LONG,
  TOO_MANY_STATEMENTS,
} from './limits.js';
import { Problem } from './problem.js';
import { FatalProblem, type ProblemLog } from './problem-log.js';
import { splitStatements, type SourceFrame, type Occurrence, type SourceFile, type Statement } from './source.js';
import type { Dialect } from '../../contract/assembly-spec.js';

interface Level {
  readonly statements: Iterator<Statement, void>;
  readonly frame: SourceFrame;
  readonly kind: 'file' | 'macro' | 'repeat' | 'rest';
  /** Where the statement that opened it stands. */
  readonly opener?: Occurrence;
}

const LARGE = 200_000;

/** The statements still to be read: a stack of files, macros and repeats. */
export class Input {
  private readonly levels: Level[] = [];

  private statements = 0;
  private characters = 0;

  constructor(
    private readonly dialect: Dialect,
    private readonly problems: ProblemLog,
    /** Called once, when the program turns out to be large. */
    private readonly onLarge?: () => void,
  ) {}

  openFile(source: SourceFile, frame: SourceFrame): void {
    // Comments count too, or including one long comment again and again would never reach a limit.
    this.characters += source.text.length;
    if (this.characters > MOST_SOURCE_CHARACTERS) throw InputError.of(TOO_LONG, source.placeAt(0));
    const statements = splitStatements(source, this.dialect, (offset) => {
      throw InputError.of('this comment never ends', source.placeAt(offset));
    });
    this.open('file', statements, frame);
  }

  open(kind: Level['kind'], statements: Iterator<Statement, void>, frame: SourceFrame, opener?: Occurrence): void {
    if (frame.depth > MOST_NESTING) throw new FatalProblem(TOO_DEEP);
    this.levels.push({ kind, statements, frame, opener });
  }

  /** Refuses at once what would pass a limit later. */
  reserve(statements: number, characters: number): void {
    if (this.statements + statements > MOST_STATEMENTS) throw new FatalProblem(TOO_MANY_STATEMENTS);
    if (this.characters + characters > MOST_SOURCE_CHARACTERS) throw new FatalProblem(TOO_LONG);
  }

  /** Counts the bytes of a binary file as source. */
  spend(characters: number): void {
    this.reserve(0, characters);
    this.characters += characters;
  }

  /** With `sameLevel`, it gives nothing past the end of the file or macro that is being read. */
  next(sameLevel = false): Occurrence | undefined {
    for (let level = this.levels.at(-1); level; level = this.levels.at(-1)) {
      try {
        const { value: statement } = level.statements.next();
        if (statement) return this.count({ statement, frame: level.frame, order: ++this.statements }, level);
      } catch (error) {
        if (!(error instanceof Problem) || !level.opener) throw error;
        this.problems.add(level.opener, error);
      }
      if (sameLevel && level.kind !== 'rest') return undefined;
      this.levels.pop();
    }
    return undefined;
  }

  /** Drops the rest of the innermost macro, and gives its frame. */
  leaveMacro(): SourceFrame {
    const index = this.levels.findLastIndex((level) => level.kind === 'macro');
    if (index < 0) throw new Problem('`.exitm` stands outside any macro');
    return this.levels.splice(index)[0].frame;
  }

  leaveAll(): void {
    this.levels.length = 0;
  }

  private count(occurrence: Occurrence, { kind }: Level): Occurrence {
    if (this.statements === LARGE) this.onLarge?.();
    if (kind === 'macro' || kind === 'repeat') this.characters += occurrence.statement.text.length;
    if (this.statements > MOST_STATEMENTS) this.problems.add(occurrence, new FatalProblem(TOO_MANY_STATEMENTS));
    if (this.characters > MOST_SOURCE_CHARACTERS) this.problems.add(occurrence, new FatalProblem(TOO_LONG));
    return occurrence;
  }
}
