import type { ArgumentSpec, Audience, Location } from '../../runtime/contract/host-spec.js';
import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import type { Element, Text } from '../description/element.js';
import type { Description } from '../description/model.js';
import { field, slice, words } from '../description/read.js';
import { Checker } from '../resolve/names.js';

const NUMBER = /^-?(0x[\da-f]+|0b[01]+|\d+)$/i;

/** Reads the values that `<host>` is made of. After an error each gives a harmless value. */
export class HostReader extends Checker {
  constructor(
    readonly description: Description,
    diagnostics: Diagnostics,
  ) {
    super(diagnostics);
  }

  register(name: Text): number {
    const { registers, spec } = this.description;
    const index = registers.get(name.value) ?? this.reportUnknown('register', name, () => registers.keys());
    if (index !== undefined && spec.registers[index].type === 'vector')
      this.diagnostics.error(`the host cannot use the vector register \`${name.value}\``, name.placeAt(0));
    return index ?? 0;
  }

  optionalRegister(element: Element, attribute: string): number | undefined {
    const name = field(element, attribute);
    return name && this.register(name);
  }

  registers(element: Element, attribute: string): number[] | undefined {
    const names = field(element, attribute);
    return names && words(names).map((name) => this.register(name));
  }

  arguments(element: Element): ArgumentSpec[] | undefined {
    const names = field(element, 'arguments');
    const argument = (word: Text): ArgumentSpec =>
      NUMBER.test(word.value) ? { value: this.number(word) } : this.register(word);
    return names && words(names).map(argument);
  }

  number(text: Text): number {
    const size = Number(text.value.replace(/^-/, ''));
    if (NUMBER.test(text.value) && Number.isSafeInteger(size)) return text.value.startsWith('-') ? 0 - size : size;
    this.diagnostics.error(`expected a number, not \`${text.value}\``, text.placeAt(0));
    return 0;
  }

  location(text: Text): Location {
    return /^[-\d]/.test(text.value) ? this.number(text) : text.value;
  }

  audience(element: Element): Audience {
    return { for: field(element, 'for')?.value as Audience['for'], with: field(element, 'with')?.value };
  }

  /** The `NAME=VALUE` words of an element's text, without those whose name is not a key of `known`. */
  pairs(element: Element, what: string, known: object): [name: string, value: Text][] {
    return words(element.text).flatMap((word): [string, Text][] => {
      const equals = word.value.indexOf('=');
      if (equals < 1) {
        this.diagnostics.error(`expected NAME=VALUE with no spaces, not \`${word.value}\``, word.placeAt(0));
        return [];
      }
      const name = slice(word, 0, equals);
      return this.isKey(what, name, known) ? [[name.value, slice(word, equals + 1)]] : [];
    });
  }

  isKey(what: string, name: Text, known: object): boolean {
    if (!Object.hasOwn(known, name.value)) this.reportUnknown(what, name, () => Object.keys(known));
    return Object.hasOwn(known, name.value);
  }
}
