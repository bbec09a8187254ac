import { skipSpaces } from '../../runtime/toolchain/assembly/characters.js';
import { readExpression, walk, type Expression, type Notation } from '../../runtime/toolchain/assembly/expression.js';
import type { AssemblySpec, Dialect, OperatorSpec } from '../../runtime/contract/assembly-spec.js';
import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import { SpanPlace } from '../../runtime/base/span.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { Text } from '../description/element.js';
import type { Description } from '../description/model.js';
import { childrenNamed, field, required, trim, words } from '../description/read.js';
import { Declarations } from '../resolve/names.js';

/** Reads the description's operators and symbols, and checks expressions that may use them. */
export class Formulas {
  readonly operators: OperatorSpec[];
  readonly symbols: AssemblySpec['symbols'];
  private readonly notation: Notation;
  private readonly symbolNames: ReadonlySet<string>;

  constructor(
    private readonly description: Description,
    private readonly dialect: Dialect,
    private readonly diagnostics: Diagnostics,
  ) {
    const [operatorNames, symbolNames] = [
      new Declarations('operator', diagnostics),
      new Declarations('symbol', diagnostics),
    ];
    const operators = childrenNamed(description.root, 'operator').filter((element) => {
      const name = required(element, 'name');
      if (/^\S+$/.test(name.value)) return operatorNames.add(name, operatorName(name));
      return void diagnostics.error("an operator's name is one word or mark", name.placeAt(0));
    });
    const symbols = childrenNamed(description.root, 'symbol').filter((element) =>
      symbolNames.add(required(element, 'name')),
    );
    const names = operators.map((element) => operatorName(required(element, 'name')));
    this.notation = { ...dialect, formula: true, operators: names.toSorted((a, b) => b.length - a.length) };
    this.symbolNames = new Set(symbols.map((element) => required(element, 'name').value));
    this.symbols = symbols.map((element) => ({
      name: required(element, 'name').value,
      formula: this.read(trim(element.text), []),
    }));
    this.operators = operators.map((element, index) => {
      const pairs = words(field(element, 'pairs'));
      for (const pair of pairs.filter((each) => !names.includes(operatorName(each))))
        diagnostics.error(`unknown operator \`${pair.value}\``, pair.placeAt(0), ...suggest(pair.value, names));
      const formula = this.read(trim(element.text), ['value', 'pc']);
      return { name: names[index], formula, pairs: pairs.length > 0 ? pairs.map(operatorName) : undefined };
    });
  }

  /** Checks a formula that may use these names, and gives its text for the runtime. */
  read(text: Text, locals: readonly string[]): string {
    const expression = this.parse(text);
    if (expression) this.checkNames(expression, locals, (offset) => text.placeAt(offset));
    return text.value.replace(/\s+/g, ' ');
  }

  parse(text: Text, start = 0): Expression | undefined {
    const { expression, failure, end } = readExpression(text.value, start, this.notation);
    const rest = skipSpaces(text.value, end);
    if (expression && rest === text.value.length) return expression;
    const message = failure?.message ?? 'expected an operator or the end of the expression';
    return void this.diagnostics.error(message, new SpanPlace(text, rest, failure?.end ?? text.value.length));
  }

  checkNames(expression: Expression, locals: readonly string[], placeAt: Text['placeAt']): void {
    walk(expression, (part) => {
      if (part.op !== 'name' || locals.includes(part.name) || this.isGlobal(part.name)) return;
      const known = [...locals, ...this.symbolNames];
      const place = new SpanPlace({ placeAt }, part.at, part.at + part.name.length);
      this.diagnostics.error(`unknown name \`${part.name}\``, place, ...suggest(part.name, known));
    });
  }

  private isGlobal(name: string): boolean {
    const { registerPrefix } = this.dialect;
    const { registers } = this.description;
    if (name === '.' || name === 'tableStart' || this.symbolNames.has(name) || registers.has(name)) return true;
    return name.startsWith(registerPrefix) && registers.has(name.slice(registerPrefix.length));
  }
}

function operatorName({ value }: Text): string {
  return (/^[a-z]/i.test(value) ? `%${value}` : value).toLowerCase();
}
