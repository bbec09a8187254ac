import { suggest } from '../runtime/base/suggest.js';
import { type Command, Invocation, type Option, UsageError } from './command.js';

const SET: Option = { help: 'Override a parameter of the description.', value: 'NAME=VALUE', repeatable: true };
const HELP: Option = { help: 'Show this help.', short: 'h' };

export function optionsOf(command: Command): Map<string, Option> {
  const options = new Map(Object.entries(command.options ?? {}));
  if (command.operands.some((operand) => operand.includes('MACHINE'))) options.set('set', SET);
  return options.set('help', HELP);
}

export function withSuggestion(message: string, word: string, known: Iterable<string>): UsageError {
  return new UsageError([message, ...suggest(word, known).map((note) => note.message)].join('; '));
}

export function parseArguments(command: Command, words: readonly string[]): Invocation {
  const known = optionsOf(command);
  const operands: string[] = [];
  const options = new Map<string, string[]>();
  let at = 0;
  for (; at < words.length && words[at] !== '--'; at++) {
    if (!/^-./.test(words[at])) {
      operands.push(words[at]);
      continue;
    }
    const [, spelling, attached] = /^(--[^=]*|-[a-zA-Z](?![a-z-]{2,}$)|[^=]*)=?(.+|(?<==))?$/s.exec(words[at])!;
    const [name, option] = findOption(spelling, known);
    if (!option.value && attached !== undefined) throw new UsageError(`${spelling} takes no value`);
    const value = option.value ? (attached ?? words[++at]) : '';
    checkValue(spelling, option, value);
    options.set(name, [...(option.repeatable ? (options.get(name) ?? []) : []), value]);
  }
  const rest = words.slice(at + 1);
  if (!command.takesGuestArguments) operands.push(...rest.splice(0));
  checkOperands(command, operands);
  for (const [name, { required, short }] of known) {
    if (required && !options.has(name)) throw new UsageError(`${short ? `-${short}` : `--${name}`} is missing`);
  }
  return new Invocation(operands, options, rest);
}

function findOption(spelling: string, known: ReadonlyMap<string, Option>): [string, Option] {
  const found = [...known].find(([name, { short }]) => spelling === `--${name}` || spelling === `-${short}`);
  if (found) return found;
  const spellings = [...known.keys()].map((name) => `--${name}`);
  throw withSuggestion(`unknown option \`${spelling}\``, spelling, spellings);
}

function checkValue(spelling: string, { value: wanted }: Option, value: string | undefined): void {
  const isList = typeof wanted === 'object';
  const description = isList ? `one of ${wanted.join(', ')}` : wanted;
  if (wanted && !value) throw new UsageError(`${spelling} needs a value: ${description}`);
  if (isList && !wanted.includes(value!)) throw new UsageError(`${spelling} takes ${description}, not \`${value}\``);
}

function checkOperands({ operands: wanted, takesGuestArguments }: Command, operands: readonly string[]): void {
  const missing = wanted.filter((name) => !name.startsWith('['))[operands.length];
  if (missing) throw new UsageError(`${missing.replace('...', '')} is missing`);
  if (operands.length > wanted.length && !wanted.at(-1)?.includes('...')) {
    const hint = takesGuestArguments ? "; the program's own arguments go after `--`" : '';
    throw new UsageError(`unexpected argument \`${operands[wanted.length]}\`${hint}`);
  }
}
