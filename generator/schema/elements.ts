import { assemblySchema } from './assembly.js';
import { gdbSchema } from './gdb.js';
import { hostSchema } from './host.js';
import { semanticsSchema } from './semantics.js';
import { conventionSchema } from './convention.js';
import { coreSchema } from './core.js';
import { directiveSchema } from './directives.js';
import type { AttributeRule, Schema } from './rules.js';
import { timingSchema } from './timing.js';
import { variantSchema } from './variants.js';

/** An element's rules from every area together. */
export interface ElementType {
  readonly key: string;
  readonly tag: string;
  readonly help: string;
  readonly once: boolean;
  readonly namedBy?: string;
  readonly restatable: boolean;
  readonly text: boolean;
  readonly attributes: ReadonlyMap<string, AttributeRule>;
  /** By tag. */
  readonly children: Map<string, ElementType>;
}

const DOC_HELP = 'A description for the manual.';

function merge(schemas: readonly Schema[]): Map<string, ElementType> {
  const types = new Map<string, ElementType>();
  const rules = schemas.flatMap((schema) => Object.entries(schema));
  for (const [key, rule] of rules) {
    const earlier = types.get(key);
    types.set(key, {
      key,
      tag: earlier?.tag ?? rule.tag ?? key,
      help: earlier?.help || (rule.help ?? ''),
      once: earlier?.once || (rule.once ?? false),
      namedBy: rule.namedBy ?? earlier?.namedBy ?? (rule.attributes?.name && 'name'),
      restatable: earlier?.restatable || (rule.restatable ?? false),
      text: earlier?.text || (rule.text ?? false),
      attributes: new Map([
        ...(earlier?.attributes ?? [['doc', { help: DOC_HELP }]]),
        ...Object.entries(rule.attributes ?? {}),
      ]),
      children: new Map(),
    });
  }
  const doc = types.get('doc')!;
  for (const type of types.values()) if (type !== doc) type.children.set('doc', doc);
  for (const [key, rule] of rules) {
    const type = types.get(key)!;
    for (const parent of rule.in ?? []) types.get(parent)!.children.set(type.tag, type);
  }
  return types;
}

/** Every element of an expanded description, by key. Both the ajv schema and the XML Schema are made from this. */
export const ELEMENT_TYPES: ReadonlyMap<string, ElementType> = merge([
  { doc: { help: DOC_HELP, text: true } },
  coreSchema,
  conventionSchema,
  directiveSchema,
  semanticsSchema,
  timingSchema,
  assemblySchema,
  hostSchema,
  gdbSchema,
  variantSchema,
]);
