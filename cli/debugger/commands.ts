import { addressOf, cellAt, parseExpression, type Cell } from '../../runtime/tools/debug/expression.js';
import { locate } from '../../runtime/tools/debug/locations.js';
import type { Condition } from '../../runtime/tools/debug/points.js';
import { controlFlow } from '../../runtime/tools/debug/position.js';
import type { Motion, Session } from '../../runtime/tools/debug/session.js';
import { InputError, type WatchKind } from '../../api/index.js';
import { suggest } from '../../runtime/base/suggest.js';
import { formatStatistics, table } from '../../runtime/tools/text/statistics.js';
import type { Views } from './views.js';

export interface Context {
  readonly session: Session;
  readonly views: Views;
  readonly mainFile: string;
}

export interface DebugCommand {
  /** Its name, its short forms, and then its arguments in capitals. */
  readonly usage: string;
  readonly help: string;
  /** Gives what to print, or a motion to make. */
  run(argument: string, context: Context): string | Motion;
}

const DISASSEMBLY_LINES = 10;
const MOST_LISTED = 1 << 16;

export const QUIT: DebugCommand = { usage: 'quit q', help: 'Leave.', run: () => '' };

export const COMMANDS: readonly DebugCommand[] = [
  {
    usage: 'break b LOCATION [if CONDITION]',
    help: 'Stop at a label, LINE, FILE:LINE or address.',
    run: setBreakpoint,
  },
  { usage: 'watch PLACE [if CONDITION]', help: 'Stop after a write to memory.', run: watching('write') },
  { usage: 'rwatch PLACE [if CONDITION]', help: 'Stop after a read.', run: watching('read') },
  { usage: 'awatch PLACE [if CONDITION]', help: 'Stop after either.', run: watching('access') },
  { usage: 'delete d [NUMBER]', help: 'Remove a breakpoint or watchpoint, or all.', run: deletePoints },
  {
    usage: 'breakpoints',
    help: 'List them.',
    run: (_, { session, views }) =>
      session.points.all.map((point) => views.point(point)).join('') || 'there are none\n',
  },
  { usage: 'continue c run', help: 'Go on at full speed.', run: (_, { session }) => session.continue() },
  {
    usage: 'step s [COUNT]',
    help: 'Run one instruction or bundle.',
    run: (count, { session }) => session.repeat(countOf(count) ?? 1, () => session.step()),
  },
  {
    usage: 'next n [COUNT]',
    help: 'The same, but over a call.',
    run: (count, { session }) => session.repeat(countOf(count) ?? 1, () => session.next()),
  },
  { usage: 'finish', help: 'Step over instructions until this function returns.', run: finish },
  {
    usage: 'cycle cy [COUNT]',
    help: 'Run one cycle, and show the pipeline.',
    run: (count, { session }) => session.cycles(countOf(count) ?? 1),
  },
  { usage: 'registers r [NAMES]', help: 'Show these registers, or all.', run: showRegisters },
  { usage: 'print p EXPRESSION', help: 'Such as `label + 4`, `[label]` or `u8[label + 1]`.', run: print },
  { usage: 'set PLACE = EXPRESSION', help: 'Change a register, memory or `pc`.', run: assign },
  { usage: 'memory x PLACE [, COUNT]', help: 'Show memory from there on.', run: showMemory },
  { usage: 'disassemble dis [LOCATION] [, COUNT]', help: 'Show code.', run: disassemble },
  { usage: 'where', help: 'Show the next instruction.', run: (_, { views }) => views.position() },
  { usage: 'backtrace bt', help: 'Show the functions whose calls are open.', run: (_, { views }) => views.backtrace() },
  {
    usage: 'pipeline pipe',
    help: 'Show each stage, with waits and forwarding.',
    run: (_, { views }) => views.pipeline(),
  },
  { usage: 'chart [COUNT]', help: 'Chart the last cycles.', run: (count, { views }) => views.chart(countOf(count)) },
  {
    usage: 'stats',
    help: 'Show the statistics so far.',
    run: (_, { session: { simulator } }) => formatStatistics(simulator.report(), simulator.profile()),
  },
  { usage: 'help h', help: 'Show this list. An empty line repeats a motion.', run: help },
  QUIT,
];

export function namesOf({ usage }: DebugCommand): string[] {
  return usage
    .match(/^[a-z ]+/)![0]
    .trim()
    .split(' ');
}

function parametersOf(command: DebugCommand): string {
  return command.usage.slice(namesOf(command).join(' ').length).trim();
}

export function parseCommand(line: string): { command: DebugCommand; argument: string } {
  const [, name, argument] = /^(\S*)\s*(.*)$/s.exec(line)!;
  const command = COMMANDS.find((candidate) => namesOf(candidate).includes(name));
  if (!command) {
    const notes = suggest(name, COMMANDS.flatMap(namesOf));
    throw InputError.of(`unknown command \`${name}\``, undefined, notes[0] ?? { message: '`help` lists the commands' });
  }
  const parameters = parametersOf(command);
  if (argument === '' ? /^[A-Z]/.test(parameters) : parameters === '')
    throw InputError.of(`\`${name}\` takes ${parameters || 'no argument'}`);
  return { command, argument };
}

function help(): string {
  const row = (command: DebugCommand): string[] => [
    `${namesOf(command).join(', ')} ${parametersOf(command)}`,
    command.help,
  ];
  return table(COMMANDS.map(row), 2);
}

function countOf(text = '', most = Number.MAX_SAFE_INTEGER): number | undefined {
  if (text === '') return undefined;
  const count = Number(text.replaceAll('_', ''));
  if (Number.isInteger(count) && count >= 1 && count <= most) return count;
  throw InputError.of(`a count is a whole number from 1 to ${most}, not \`${text}\``);
}

/** The text before the first separator, and any after it. */
function cut(text: string, separator: RegExp): [string, string | undefined] {
  const match = separator.exec(text);
  return match
    ? [text.slice(0, match.index).trim(), text.slice(match.index + match[0].length).trim()]
    : [text, undefined];
}

function withCondition(argument: string, { simulator }: Session): [string, Condition | undefined] {
  const [subject, text] = cut(argument, /\sif\b/);
  return [subject, text === undefined ? undefined : { text, term: parseExpression(simulator, text) }];
}

function setBreakpoint(argument: string, { session, views, mainFile }: Context): string {
  const [location, condition] = withCondition(argument, session);
  const addresses = locate(session.simulator, location, mainFile);
  return views.point(session.points.add({ kind: 'break', addresses }, location, condition));
}

/** A value in memory, such as `u8[label]`, or an address, which stands for the word there. Its address is fixed now. */
function placeOf(text: string, { simulator }: Session): Cell {
  const term = parseExpression(simulator, text);
  const symbol = simulator.image.symbols.find(({ name, kind }) => name === text && kind !== 'constant');
  const memory = simulator.core.memories[symbol?.memory ?? simulator.machine.spec.dataMemory];
  return term.fix?.() ?? cellAt(simulator, memory, addressOf(term));
}

function watching(kind: WatchKind): DebugCommand['run'] {
  return (argument, { session, views }) => {
    const [text, condition] = withCondition(argument, session);
    const term = parseExpression(session.simulator, text);
    if (term.write && !term.fix)
      throw InputError.of(`a watchpoint is on memory: \`[${text}]\` is the word that ${text} points to`);
    const cell = placeOf(text, session);
    return views.point(session.points.add({ kind, cell }, text, condition));
  };
}

function deletePoints(argument: string, { session: { points } }: Context): string {
  const chosen = points.all.filter(({ number }) => argument === '' || String(number) === argument);
  if (argument !== '' && chosen.length === 0) throw InputError.of(`there is no breakpoint or watchpoint ${argument}`);
  for (const point of chosen) points.remove(point);
  return '';
}

function finish(_: string, { session }: Context): Motion {
  if (controlFlow(session.simulator).depth === 0) throw InputError.of('no call is open');
  return session.finish();
}

function showRegisters(argument: string, context: Context): string {
  if (argument === '') return context.views.registers();
  const names = argument.split(/[\s,]+/).map((name) => name.replace(/^\$/, ''));
  return names.map((name) => `${name} = ${print(`$${name}`, context)}`).join('');
}

function print(argument: string, { session, views }: Context): string {
  const term = parseExpression(session.simulator, argument);
  return `${views.value(term.read(), term.bits)}\n`;
}

function assign(argument: string, { session }: Context): string {
  const [left, right = ''] = cut(argument, /(?<![=!<>])=(?!=)/);
  const [place, value] = [left, right].map((text) => parseExpression(session.simulator, text));
  if (!place.write)
    throw InputError.of(`\`${left}\` cannot be set: name a register, \`pc\` or memory, as in \`[${left}]\``);
  place.write(value.read());
  session.changed();
  return '';
}

function showMemory(argument: string, { session, views }: Context): string {
  const [text, count] = cut(argument, /,/);
  return views.memory(placeOf(text, session).range, countOf(count, MOST_LISTED));
}

function disassemble(argument: string, { session: { simulator }, views, mainFile }: Context): string {
  const [location, count] = cut(argument, /,/);
  const [address] = location === '' ? [simulator.pc] : locate(simulator, location, mainFile);
  return views.disassembly(address, countOf(count, MOST_LISTED) ?? DISASSEMBLY_LINES);
}
