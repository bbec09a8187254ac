import { InputError, type Diagnostics, type Place } from '../../runtime/base/diagnostic.js';
import type { Element, Text } from '../description/element.js';
import type { Description } from '../description/model.js';
import { childrenNamed, required, words } from '../description/read.js';

import { bindingNames } from '../host/check.js';
import { parseStatements } from './parser.js';
import { allSyntax, assignedNames, type Statement, type Syntax } from './syntax.js';

export interface UserFunction {
  readonly name: string;
  readonly place: Place;
  readonly parameters: readonly string[];
  readonly body: readonly Statement[];
  /** The caller's temporaries that it assigns. */
  readonly shared: readonly string[];
}

const RUNTIME_FAULTS = ['illegal', 'fetch', 'load', 'store', 'loop'];

/** What every fragment of a description can name. */
export class Environment {
  readonly functions = new Map<string, UserFunction>();
  readonly faultKinds = new Set(RUNTIME_FAULTS);
  readonly hostBindings: readonly string[];
  private readonly parsed = new Map<Text, Statement[]>();

  constructor(
    readonly description: Description,
    private readonly diagnostics: Diagnostics,
  ) {
    for (const kind of description.bases.flatMap(({ faultKinds }) => faultKinds)) this.faultKinds.add(kind);
    this.hostBindings = [...new Set(bindingNames(description))];
    for (const element of childrenNamed(description.root, 'function')) this.attempt(() => this.define(element));
  }

  /** Reports bad input, and gives undefined for it. */
  attempt<Result>(work: () => Result, context?: { message: string; place: Place }): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const { message, place, notes = [] } of error.diagnostics)
        this.diagnostics.error(message, place, ...notes, ...(context ? [context] : []));
      return undefined;
    }
  }

  warn(message: string, place: Place): void {
    this.diagnostics.warning(message, place);
  }

  parse(text: Text): Statement[] {
    let statements = this.parsed.get(text);
    if (statements) return statements;
    statements = parseStatements(text);
    this.parsed.set(text, statements);
    for (const node of allSyntax(statements)) {
      if (node.kind === 'call' && node.name === 'fault' && node.args[0]?.kind === 'name')
        this.faultKinds.add(node.args[0].name);
    }
    return statements;
  }

  /** The nodes of some statements and of every function that they call, whatever their conditions. */
  reachable(statements: readonly Syntax[]): Syntax[] {
    const nodes = allSyntax(statements);
    const visited = new Set<UserFunction>();
    for (const node of nodes) {
      const callee = node.kind === 'call' ? this.functions.get(node.name) : undefined;
      if (!callee || visited.has(callee)) continue;
      visited.add(callee);
      allSyntax(callee.body, nodes);
    }
    return nodes;
  }

  /** The temporaries that some statements may assign, through functions too. */
  assignedBy(statements: readonly Statement[]): Map<string, Place> {
    const names = assignedNames(statements);
    for (const node of this.reachable(statements)) {
      if (node.kind === 'call')
        for (const name of this.functions.get(node.name)?.shared ?? []) names.set(name, node.place);
    }
    return names;
  }

  /** The words that a parameter may be. */
  parameterValues(name: string): string[] {
    return [...(this.description.constants.get(name)?.allowed ?? [])];
  }

  private define(element: Element): void {
    const { value: name } = required(element, 'name');
    const { place } = element;
    const earlier = this.functions.get(name);
    if (earlier)
      throw InputError.of(`there are two functions called \`${name}\``, place, {
        message: 'the other',
        place: earlier.place,
      });
    const [parameters, shared] = ['parameters', 'assigns'].map((attribute) =>
      words(element.attributes.get(attribute)).map((word) => word.value),
    );
    if (new Set([...parameters, ...shared]).size < parameters.length + shared.length)
      throw InputError.of(`\`${name}\` lists a name twice`, place);
    this.functions.set(name, { name, place, parameters, shared, body: this.parse(element.text) });
  }
}
