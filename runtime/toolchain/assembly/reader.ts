import { decodeText } from '../../base/decode-text.js';
import { InputError } from '../../base/diagnostic.js';
import { suggest } from '../../base/suggest.js';
import { Arguments } from './arguments.js';
import type { FileAssembler } from './file-assembler.js';
import { matchAt } from '../../base/scanner.js';
import { findOutside, NAME, skipSpaces } from './characters.js';
import { CONDITIONAL_DIRECTIVES, Conditionals, type Facts } from './conditionals.js';
import { readData, UNIT } from './data.js';
import { assign, DIRECTIVES, isAlwaysIgnored, origin } from './directives.js';
import type { Input } from './input.js';
import type { Language } from './language.js';
import { directiveOf, Macros } from './macros.js';
import { Modes } from './modes.js';
import { explainMiss } from './near-miss.js';
import { Problem, quote } from './problem.js';
import type { ProblemLog } from './problem-log.js';
import { partOf, rewritten, SourceFile, type Occurrence, type Statement } from './source.js';

/** Where included files come from. */
export interface Files {
  /** Gives undefined, or throws, for a file that does not exist. */
  readonly readFile?: (path: string) => Uint8Array | string | undefined;
  /** Searched after the folder of the including file. */
  readonly includePaths?: readonly string[];
}

const LABEL = /(?:[A-Za-z_.$\u00a1-\uffff][\w.$\u00a1-\uffff]*|\d+)(?=[ \t]*:)/y;
const WORDS = new RegExp(`(?<![\\w.$])${NAME.source}`, 'g');

/** Reads one source file and what it includes, statement by statement. */
export class Reader {
  readonly modes: Modes;
  private readonly language: Language;
  private readonly macros: Macros;
  private readonly conditionals = new Conditionals();
  private readonly aliases = new Map<string, string>();
  private readonly included = new Map<string, SourceFile>();
  /** The `||` that waits for an instruction. */
  private joining?: Occurrence;
  /** The last instruction could not be read, so nothing can be joined to it. */
  private broken = false;

  private readonly facts: Facts = {
    number: (args) => this.assembler.numberNow(args.operand()),
    isDefined: (name) => (this.assembler.scope.lookUp(name)?.definitions.length ?? 0) > 0,
  };

  private readonly controls = new Map<string, (args: Arguments, occurrence: Occurrence) => void>([
    ['.macro', (args, occurrence) => this.macros.define(occurrence, args)],
    ['.purgem', (args) => this.macros.purge(args)],
    ['.exitm', () => this.conditionals.leave(this.input.leaveMacro())],
    [
      '.rept',
      (args, occurrence) => this.macros.repeat(occurrence, () => this.assembler.countNow(args.operand(), 2 ** 53)),
    ],
    ['.irp', (args, occurrence) => this.macros.iterate(occurrence, args, false)],
    ['.irpc', (args, occurrence) => this.macros.iterate(occurrence, args, true)],
    ['.endm', () => refuse('`.endm` has no `.macro`')],
    ['.endr', () => refuse('`.endr` has no `.rept`, `.irp` or `.irpc`')],
    ['.include', (args, occurrence) => this.include(args, occurrence)],
    ['.incbin', (args, occurrence) => this.includeBytes(args, occurrence)],
    ['.unreq', (args) => this.aliases.delete(args.name())],
    ['.err', () => refuse('the source has `.err`')],
    ['.error', (args) => refuse(messageOf(args, 'the source has `.error`'))],
    [
      '.warning',
      (args, occurrence) =>
        this.problems.add(occurrence, new Problem(messageOf(args, 'the source has `.warning`')), 'warning'),
    ],
    ['.end', (args) => void (args.rest(), this.input.leaveAll())],
  ]);

  constructor(
    private readonly assembler: FileAssembler,
    private readonly input: Input,
    private readonly problems: ProblemLog,
    private readonly files: Files,
  ) {
    this.language = assembler.resolver.selector.language;
    this.modes = new Modes(this.language.assembly, this.language.initialModes);
    this.macros = new Macros(input);
  }

  read(source: SourceFile): void {
    const { assembler, problems } = this;
    this.input.openFile(source, { scope: assembler.scope, depth: 0 });
    for (let occurrence = this.input.next(); occurrence; occurrence = this.input.next()) {
      assembler.occurrence = occurrence;
      try {
        assembler.resolver.heap.keep();
        this.statement();
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        problems.add(assembler.occurrence, error);
      }
    }
    if (this.joining) problems.add(this.joining, new Problem('`||` has no instruction after it'));
    if (this.conditionals.unclosed) problems.add(this.conditionals.unclosed, new Problem('this has no `.endif`'));
  }

  private get text(): string {
    return this.assembler.occurrence.statement.text;
  }

  /** Goes on with a part of the statement, so that offsets in problems count from there. */
  private narrow(start: number, end?: number): void {
    const { statement, frame, order } = this.assembler.occurrence;
    this.assembler.occurrence = { statement: partOf(statement, start, end), frame, order };
  }

  private argumentsFrom(offset: number): Arguments {
    return new Arguments(this.text, offset, this.language.notation, this.language.assembly.dialect.optionalCommas);
  }

  private statement(): void {
    const { skipping } = this.conditionals;
    if (skipping && !CONDITIONAL_DIRECTIVES.has(directiveOf(this.text) ?? '')) return;
    for (let label; (label = matchAt(LABEL, this.text, 0)); this.narrow(this.text.indexOf(':') + 1))
      if (!skipping) this.assembler.label(label);
    const { text } = this;
    if (text === '') return;
    const word = text[0] === this.language.assembly.dialect.here ? text[0] : (matchAt(NAME, text, 0) ?? '');
    const after = skipSpaces(text, word.length);
    if (skipping && !CONDITIONAL_DIRECTIVES.has(word.toLowerCase())) return;
    if (word !== '' && text[after] === '=' && text[after + 1] !== '=') {
      const args = this.argumentsFrom(after + 1);
      assign(this.assembler, word === this.language.assembly.dialect.here ? '.' : word, args.operand(), false);
      args.end();
    } else if (word !== '' && matchAt(/\.req\s/iy, text, after))
      this.aliases.set(word, this.unaliased(text.slice(after + 5).trim()));
    else if (word[0] !== '.' || !this.directive(word.toLowerCase())) this.instruction();
  }

  /** Whether it was one. Macros and pseudo-instructions whose names start with a dot are not. */
  private directive(name: string): boolean {
    const { assembler, language } = this;
    const args = this.argumentsFrom(name.length);
    if (CONDITIONAL_DIRECTIVES.has(name)) {
      this.conditionals.run(name, assembler.occurrence, args, this.facts);
      return true;
    }
    if (this.macros.has(name)) return false;
    if (this.modes.run(name, this.text)) return true;
    if (language.mnemonicNames.has(name)) return false;
    if (isAlwaysIgnored(name) || (assembler.rehearsal && language.data.has(name))) return true;
    if (language.data.has(name)) readData(assembler, args, language.data.get(name)!);
    else if (this.controls.has(name)) this.controls.get(name)!(args, assembler.occurrence);
    else if (DIRECTIVES.has(name)) DIRECTIVES.get(name)!(assembler, args);
    else if (assembler.resolver.sections.isDirective(name)) {
      assembler.switchTo(assembler.resolver.sections.open(assembler.scope, name));
      if (!args.done) origin(assembler, args.operand(), true);
    } else throw this.unknownDirective(name);
    args.end();
    return true;
  }

  private unknownDirective(name: string): Problem {
    const { language, modes } = this;
    const variants = modes.directives.filter((directive) => directive.startsWith(`${name} `));
    if (variants.length > 0)
      return new Problem(`unknown directive ${quote(this.text)}`, undefined, suggest(this.text, variants));
    const sections = language.assembly.sections.map((section) => section.name);
    const known = [DIRECTIVES.keys(), this.controls.keys(), CONDITIONAL_DIRECTIVES, language.data.keys(), sections];
    return new Problem(
      `unknown directive ${quote(name)}`,
      0,
      suggest(
        name,
        known.flatMap((names) => [...names]),
      ),
    );
  }

  private instruction(): void {
    if (this.text.includes('||') && !this.splitBundle()) return;
    const { assembler } = this;
    const word = matchAt(NAME, this.text, 0)?.toLowerCase();
    if (word && this.macros.has(word))
      return this.macros.use(word, assembler.occurrence, this.argumentsFrom(word.length));
    if (assembler.rehearsal) return;
    if (this.aliases.size > 0) this.applyAliases();
    assembler.resolver.heap.keep(this.text.length);
    const line = assembler.resolver.selector.line(this.text);
    const joined = this.joining !== undefined && !this.broken;
    this.joining = undefined;
    this.broken = line.matches.length === 0;
    if (this.broken) throw explainMiss(this.language, this.text, this.macros.names);
    assembler.code(this.modes.current, joined, line.shared ? line.text : undefined);
  }

  /** Narrows the statement to its first instruction and leaves the rest for later. Whether there is one. */
  private splitBundle(): boolean {
    const hasBundles = this.language.assembly.bundles !== undefined;
    if (this.text.startsWith('||')) {
      if (!hasBundles) refuse('this machine has no bundles, so `||` cannot join instructions');
      this.joining = this.assembler.occurrence;
      this.narrow(2);
    }
    const { text } = this;
    const end = hasBundles ? findOutside(text, 0, (at) => text.startsWith('||', at)) : text.length;
    if (end < text.length) {
      const { statement, frame } = this.assembler.occurrence;
      this.input.open('rest', [partOf(statement, end)].values(), frame);
      this.narrow(0, end);
    }
    return this.text !== '';
  }

  private unaliased(text: string): string {
    return text.replace(WORDS, (word) => this.aliases.get(word) ?? word);
  }

  private applyAliases(): void {
    const { occurrence } = this.assembler;
    const first = matchAt(NAME, this.text, 0) ?? '';
    const text = first + this.unaliased(this.text.slice(first.length));
    this.input.reserve(0, text.length);
    const statement: Statement = rewritten(occurrence.statement, text);
    if (text !== this.text) this.assembler.occurrence = { ...occurrence, statement };
  }

  private include(args: Arguments, occurrence: Occurrence): void {
    const { offset } = args;
    const name = args.string();
    const key = `${occurrence.statement.source.name}\n${name}`;
    if (!this.included.has(key)) {
      const { path, content } = this.load(name, occurrence, offset);
      this.included.set(
        key,
        new SourceFile(path, typeof content === 'string' ? plainText(content) : decodeText(content)),
      );
    }
    const opened = { message: 'included from here', occurrence };
    this.input.openFile(this.included.get(key)!, {
      scope: occurrence.frame.scope,
      depth: occurrence.frame.depth + 1,
      opened,
    });
  }

  private includeBytes(args: Arguments, occurrence: Occurrence): void {
    const { offset } = args;
    const { content } = this.load(args.string(), occurrence, offset);
    const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
    const [skip, count] = [args.optional(), args.optional()];
    const start = skip ? this.assembler.countNow(skip, bytes.length) : 0;
    const values = bytes.subarray(start, count && start + this.assembler.countNow(count, bytes.length - start));
    this.input.spend(values.length);
    this.assembler.data(UNIT, values, values.length);
  }

  private load(name: string, occurrence: Occurrence, offset: number): { path: string; content: Uint8Array | string } {
    const { readFile, includePaths = [] } = this.files;
    if (!readFile) throw new Problem('files cannot be included here', offset);
    const folders = [
      occurrence.statement.source.name.replace(/[^/\\]*$/, ''),
      ...includePaths.map((path) => `${path}/`),
      '',
    ];
    let reason: string | undefined;
    for (const path of /^(?:[/\\]|[A-Za-z]:)/.test(name) ? [name] : new Set(folders.map((folder) => folder + name))) {
      try {
        const content = readFile(path);
        if (content !== undefined) return { path, content };
      } catch (error) {
        // Another folder may have it. Anything but a failure to read is a fault of the caller's.
        if (error instanceof InputError) reason ??= error.diagnostics[0].message.replace(/\p{Cc}/gu, '?');
        else if (!(error instanceof Error && 'code' in error)) throw error;
      }
    }
    throw new Problem(reason ?? `cannot read ${quote(name)}`, offset);
  }
}

/** Text as `decodeText` would give it. */
export function plainText(text: string): string {
  return text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
}

function messageOf(args: Arguments, fallback: string): string {
  return args.done ? fallback : args.string().replace(/\p{Cc}/gu, ' ');
}

function refuse(message: string): never {
  throw new Problem(message);
}
