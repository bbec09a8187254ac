import type { MachineSpec } from '../../contract/spec.js';
import type { Item } from './items.js';
import type { AssemblySpec, SectionSpec } from '../../contract/assembly-spec.js';
import type { FileScope } from './symbols.js';

/** What one file puts under one section name. */
export interface InputSection {
  readonly name: string;
  /** Absent for one that takes no memory, such as debugging information. */
  readonly output?: OutputSection;
  readonly items: Item[];
  align: number;
  /** A directive gave it an address, so it is neither aligned nor padded at its end. */
  moved: boolean;
  address: number;
  end: number;
  /** How many items have a provisional place, while the source is still being read. */
  placed: number;
}

export interface OutputSection {
  readonly spec: SectionSpec;
  readonly inputs: InputSection[];
  address: number;
  end: number;
}

/** Every machine's layout starts with these. */
export const USUAL_SECTIONS = ['.text', '.data', '.rodata'];
export const TABLE_SECTION = '.got';
export const ZERO_SECTION = '.bss';

/** Without flags, a section that is not known is taken for data, unless it has one of these names. */
const UNLOADED = /^\.(?:debug|zdebug|mdebug|comment|note|stab|gnu\.attributes|gnu\.lto|pdr|line)/;

export class Sections {
  /** In the order of their layout. */
  private readonly declared: OutputSection[];
  private readonly undeclared = new Map<string, OutputSection>();
  private readonly inputs = new Map<FileScope, Map<string, InputSection>>();

  constructor(
    private readonly spec: MachineSpec,
    assembly: AssemblySpec,
  ) {
    this.declared = assembly.sections.map((section) => ({ spec: section, inputs: [], address: 0, end: 0 }));
  }

  get outputs(): OutputSection[] {
    const extra = [...this.undeclared.values()];
    const [text, ...rest] = this.declared;
    const table = rest.findIndex((output) => output.spec.name === TABLE_SECTION);
    const [code, data] = [extra.filter((output) => output.spec.code), extra.filter((output) => !output.spec.code)];
    return [text, ...code, ...rest.slice(0, table), ...data, ...rest.slice(table)];
  }

  /** Frees the memory of what has been written. */
  dropItems(): void {
    for (const inputs of this.inputs.values()) for (const { items } of inputs.values()) items.length = 0;
  }

  named(name: string): OutputSection {
    return this.declared.find((output) => output.spec.name === name)!;
  }

  /** Whether this name alone is a directive. */
  isDirective(name: string): boolean {
    return this.declared.some(({ spec }) => spec.name === name || spec.holds?.includes(name));
  }

  /** `flags` are those of `.section`. Subsections are laid out in the order that they are first used. */
  open(scope: FileScope, name: string, flags?: string, subsection = 0): InputSection {
    if (!this.inputs.has(scope)) this.inputs.set(scope, new Map());
    const inputs = this.inputs.get(scope)!;
    const key = `${subsection} ${name}`;
    if (!inputs.has(key)) {
      const output = subsection === 0 ? this.outputFor(name, flags) : this.open(scope, name, flags).output;
      const input = { name, output, items: [], align: 1, moved: false, address: 0, end: 0, placed: 0 };
      inputs.set(key, input);
      output?.inputs.push(input);
    }
    return inputs.get(key)!;
  }

  private outputFor(name: string, flags: string | undefined): OutputSection | undefined {
    const takers = (test: (own: string) => boolean): OutputSection | undefined =>
      this.declared.find(({ spec }) => test(spec.name)) ?? this.declared.find(({ spec }) => spec.holds?.some(test));
    const known = takers((own) => own === name) ?? takers((own) => name.startsWith(`${own}.`));
    if (known) return known;
    if (UNLOADED.test(name) || (flags !== undefined && !/[awx]/.test(flags))) return undefined;
    if (!this.undeclared.has(name)) {
      const code = flags?.includes('x') ?? false;
      const spec = { name, code, memory: code ? this.spec.codeMemory : this.spec.dataMemory };
      this.undeclared.set(name, { spec, inputs: [], address: 0, end: 0 });
    }
    return this.undeclared.get(name);
  }
}
