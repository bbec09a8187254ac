import { Ajv, type ErrorObject, type SchemaObject, type ValidateFunction } from 'ajv';
import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { ExpandedElement } from './expanded-element.js';
import type { ElementType } from '../schema/elements.js';
import { VALUE_TYPES, type ValueType } from '../schema/rules.js';

const LONGEST_TYPED_VALUE = 10_000;
const ajv = new Ajv({ allErrors: true, meta: false, validateSchema: false, messages: false, ownProperties: true });
const validators = new Map<ElementType, ValidateFunction>();

function valueSchema(type: ValueType = 'text'): SchemaObject {
  if (type === 'text') return {};
  if (typeof type !== 'string') return { enum: type };
  return { type: 'string', maxLength: LONGEST_TYPED_VALUE, pattern: `^(${VALUE_TYPES[type].pattern})$` };
}

/** The JSON Schema of an element's attributes. */
function attributesSchema({ attributes }: ElementType): SchemaObject {
  return {
    type: 'object',
    properties: Object.fromEntries([...attributes].map(([name, rule]) => [name, valueSchema(rule.type)])),
    required: [...attributes].filter(([, rule]) => rule.required).map(([name]) => name),
    additionalProperties: false,
  };
}

/** Reports and removes bad attributes. Tells whether the element can still be understood. */
export function validateAttributes(element: ExpandedElement, type: ElementType, diagnostics: Diagnostics): boolean {
  if (!validators.has(type)) validators.set(type, ajv.compile(attributesSchema(type)));
  const validate = validators.get(type)!;
  const values = Object.create(null) as Record<string, string>;
  for (const [name, text] of element.attributes) values[name] = text.value.trim().slice(0, LONGEST_TYPED_VALUE + 1);
  if (validate(values)) return true;
  const errors = validate.errors!;
  const unknown = errors.flatMap(({ params }) => (params.additionalProperty as string | undefined) ?? []);
  const unused = [...type.attributes.keys(), 'if'].filter((name) => !element.attributes.has(name));
  let understood = true;
  for (const name of unknown) {
    const notes = suggest(name, unused);
    if (notes.length > 0) understood = false;
    else notes.push({ message: `its attributes are ${[...type.attributes.keys()].join(', ')}` });
    diagnostics.error(`unknown attribute \`${name}\` of <${type.tag}>`, element.placeOfAttributeName(name), ...notes);
    element.attributes.delete(name);
  }
  for (const error of errors.filter(({ keyword }) => keyword !== 'additionalProperties')) {
    understood = false;
    const missing = error.params.missingProperty as string | undefined;
    if (missing === undefined) reportValue(error, element, type, diagnostics);
    else if (suggest(missing, unknown).length === 0) {
      const note = { message: `${missing}: ${type.attributes.get(missing)!.help}` };
      diagnostics.error(`<${type.tag}> needs the attribute \`${missing}\``, element.place, note);
    }
  }
  return understood;
}

function reportValue(error: ErrorObject, element: ExpandedElement, type: ElementType, diagnostics: Diagnostics): void {
  const name = error.instancePath.slice(1);
  const text = element.attributes.get(name)!;
  const valueType = type.attributes.get(name)!.type as Exclude<ValueType, 'text'>;
  const isList = typeof valueType !== 'string';
  const wanted = isList ? valueType.map((word) => `\`${word}\``).join(' or ') : VALUE_TYPES[valueType].wanted;
  const found = error.keyword === 'maxLength' ? 'something this long' : `\`${text.value.slice(0, 80)}\``;
  const notes = isList ? suggest(text.value, valueType) : [];
  diagnostics.error(`\`${name}\` must be ${wanted}, not ${found}`, text.placeAt(0), ...notes);
}
