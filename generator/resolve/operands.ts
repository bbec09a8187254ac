import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import type { Element, Text } from '../description/element.js';
import { MOST_DEPTH, MOST_INSTRUCTIONS, MOST_REGISTERS, refuse, tooDeep, tooMany } from '../description/limits.js';
import type { Description, Operand, OperandKind } from '../description/model.js';
import { childNamed, childrenNamed, field, placeOf, required, trim, words } from '../description/read.js';
import { Replacement } from '../description/text.js';
import { Checker, Declarations } from './names.js';
import type { Registers } from './registers.js';

export type OperandTables = Pick<Description, 'operandKinds' | 'kindChoices' | 'operands'>;

const MOST_NUMBER_BITS = 48;
const MOST_OPERANDS = 64;
const FORMS = ['registers', 'type', 'oneOf'];

export function readOperandTables(root: Element, registers: Registers, checker: Checker): OperandTables {
  const { diagnostics } = checker;
  const kindNames = new Declarations('operand kind', diagnostics);
  const declared = childrenNamed(root, 'operandKind').filter((element) => kindNames.add(required(element, 'name')));
  const elements = new Map(declared.map((element) => [required(element, 'name').value, element]));
  const operandKinds = new Map<string, OperandKind>();
  // An empty list stands for a kind with a mistake in it.
  const kindChoices = new Map<string, readonly OperandKind[]>();
  const opened = new Set<string>();

  function choicesOf(use: Text): readonly OperandKind[] {
    const name = use.value;
    const element = elements.get(name) ?? checker.reportUnknown('operand kind', use, () => elements.keys());
    if (!element || kindChoices.has(name)) return kindChoices.get(name) ?? [];
    if (opened.has(name)) {
      diagnostics.error(`\`${name}\` is one of itself`, use.placeAt(0));
      return [];
    }
    if (opened.size > MOST_DEPTH) refuse(diagnostics, tooDeep('operand kinds'), use.placeAt(0));
    opened.add(name);
    const kind = readKind(name, element, registers, checker);
    if (kind) operandKinds.set(name, kind);
    kindChoices.set(name, kind ? [kind] : [...new Set(words(element.attributes.get('oneOf')).flatMap(choicesOf))]);
    opened.delete(name);
    return kindChoices.get(name)!;
  }

  for (const element of declared) choicesOf(required(element, 'name'));
  const operands = new Map<string, readonly OperandKind[]>();
  const operandNames = new Declarations('operand', diagnostics);
  for (const element of childrenNamed(root, 'operand')) {
    const kinds = choicesOf(required(element, 'kind'));
    for (const name of words(element.attributes.get('name')))
      if (operandNames.add(name)) operands.set(name.value, kinds);
  }
  return { operandKinds, kindChoices, operands };
}

function readKind(name: string, element: Element, registers: Registers, checker: Checker): OperandKind | undefined {
  const { diagnostics } = checker;
  const choices = childrenNamed(element, 'choice');
  const forms = [...FORMS.filter((form) => element.attributes.has(form)), ...(choices.length > 0 ? ['choice'] : [])];
  if (element.damaged) return undefined;
  if (forms.length !== 1) {
    const message = 'an operand kind has exactly one of `registers`, `type`, `oneOf` and <choice> children';
    return void diagnostics.error(message, element.place);
  }
  const [form] = forms;
  if (form !== 'registers') checker.forbid(element, ['first', 'count', 'code'], 'is for kinds with `registers`');
  if (form !== 'type') checker.forbid(element, ['align', 'relative'], 'is for kinds with a `type`');
  if (form === 'oneOf') return undefined;
  if (form === 'registers') return readRegisterKind(name, element, registers, checker);
  if (form === 'type') {
    const type = required(element, 'type');
    const bits = Number(/^[su]([1-9]\d*)$/.exec(type.value)?.[1]);
    if (!(bits <= MOST_NUMBER_BITS)) {
      const note = { message: `write s1 to s${MOST_NUMBER_BITS} or u1 to u${MOST_NUMBER_BITS}` };
      return void diagnostics.error(`\`${type.value}\` is not an operand type`, type.placeAt(0), note);
    }
    const relative = (field(element, 'relative')?.value ?? 'false') !== 'false';
    return { form: 'number', name, element, bits, signed: type.value.startsWith('s'), relative };
  }
  const spellings = new Declarations('choice', diagnostics);
  const distinct = choices.filter((choice) => {
    const text = required(choice, 'text');
    return spellings.add(text, text.value.toLowerCase());
  });
  const read = (choice: Element): { text: string; value: number } => ({
    text: required(choice, 'text').value,
    value: checker.ranged(choice, 'value', -(2 ** 31), 2 ** 32 - 1)!,
  });
  return { form: 'choice', name, element, choices: distinct.map(read) };
}

function readRegisterKind(name: string, element: Element, all: Registers, checker: Checker): OperandKind | undefined {
  const listed = all.list(element.attributes.get('registers'));
  const place = placeOf(element, 'registers');
  if (!listed) return undefined;
  if (listed.length === 0) return void checker.diagnostics.error('name a register file or some registers', place);
  const first = checker.ranged(element, 'first', 0, listed.length - 1) ?? 0;
  const count = checker.ranged(element, 'count', 1, listed.length - first) ?? listed.length;
  const registers = listed.slice(first, first + count);
  const [model, ...others] = registers.map((index) => all.specs[index]);
  const odd = others.find(({ type, bits }) => type !== model.type || bits !== model.bits);
  if (odd) {
    const note = { message: 'make a kind for each type, and join them with `oneOf`' };
    return void checker.diagnostics.error(`\`${odd.name}\` and \`${model.name}\` have different types`, place, note);
  }
  return {
    form: 'register',
    name,
    element,
    registers,
    firstCode: checker.ranged(element, 'code', 0, MOST_REGISTERS) ?? 0,
  };
}

/** The words of an element's prefix and syntax that could name an operand. */
export function syntaxNames(element: Element): Text[] {
  return ['prefix', 'syntax'].flatMap((name) => words(field(element, name), /\w+/g));
}

/** The kind that a child of `<operands>` names. */
export function kindNameOf(operand: Element): Text {
  return trim(operand.attributes.get('kind') ?? operand.text);
}

/**
 * The operands of an instruction, or of anything else with a syntax: one list for each combination of the members of
 * its `oneOf` kinds, and no list after a mistake.
 */
export function operandLists(
  element: Element,
  tables: OperandTables,
  diagnostics: Diagnostics,
  checker = new Checker(diagnostics),
): Operand[][] {
  const slots = new Map<string, { name: Text; kinds: readonly OperandKind[] }>();
  const names = new Declarations('operand', diagnostics);
  const own = childNamed(element, 'operands');
  if (own?.damaged) return [];
  for (const [i, operand] of (own ? childrenNamed(own, 'operand') : []).entries()) {
    const kind = kindNameOf(operand);
    const name = field(operand, 'name') ?? new Replacement(`op${i + 1}`, kind, 0);
    const known = tables.kindChoices;
    const kinds = known.get(kind.value) ?? checker.reportUnknown('operand kind', kind, () => known.keys()) ?? [];
    if (names.add(name)) slots.set(name.value, { name, kinds });
  }
  for (const name of syntaxNames(element)) {
    const kinds = tables.operands.get(name.value);
    if (kinds && !slots.has(name.value)) slots.set(name.value, { name, kinds });
    else if (!slots.has(name.value) && checker.isExcused(name.value)) return [];
  }
  if (slots.size > MOST_OPERANDS) {
    diagnostics.error(`an instruction has at most ${MOST_OPERANDS} operands`, element.place);
    return [];
  }
  let lists: Operand[][] = [[]];
  for (const { name, kinds } of slots.values()) {
    if (lists.length * kinds.length > MOST_INSTRUCTIONS)
      refuse(diagnostics, tooMany('instructions', MOST_INSTRUCTIONS), element.place);
    const operands = kinds.map((kind) => new WrittenOperand(name, kind));
    lists = lists.flatMap((list) => operands.map((operand) => [...list, operand]));
  }
  return lists;
}

class WrittenOperand implements Operand {
  readonly name: string;

  constructor(
    private readonly written: Text,
    readonly kind: OperandKind,
  ) {
    this.name = written.value;
  }

  get place(): Operand['place'] {
    return this.written.placeAt(0);
  }
}
