import { InputError } from '../../runtime/base/diagnostic.js';
import type { Text } from '../description/element.js';

export interface Token {
  readonly kind: 'number' | 'name' | 'symbol' | 'end';
  readonly text: string;
  readonly offset: number;
  readonly startsLine: boolean;
}

const TOKEN =
  /(\s+|\/\/.*)|(\d+\.\d+(?:e[+-]?\d+)?|\d\w*)|([A-Za-z_]\w*)|(\.\.|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|[~?:;,.()[\]{}])/y;

const SPELT_OUT = new Map([
  ['and', '&&'],
  ['or', '||'],
  ['not', '!'],
]);

export function tokenize(source: Text): Token[] {
  const tokens: Token[] = [];
  let startsLine = false;
  for (let offset = 0; offset < source.value.length; offset = TOKEN.lastIndex) {
    TOKEN.lastIndex = offset;
    const match = TOKEN.exec(source.value);
    if (!match)
      throw InputError.of(`unexpected character ${JSON.stringify(source.value[offset])}`, source.placeAt(offset));
    const [written, blank, number, name] = match;
    if (blank) {
      startsLine ||= blank.includes('\n');
      continue;
    }
    const symbol = SPELT_OUT.get(written);
    const kind = number ? 'number' : name && !symbol ? 'name' : 'symbol';
    tokens.push({ kind, text: symbol ?? written, offset, startsLine });
    startsLine = false;
  }
  tokens.push({ kind: 'end', text: '', offset: source.value.trimEnd().length, startsLine: true });
  return tokens;
}
