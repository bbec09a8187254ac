import { InputError, type Place } from '../../runtime/base/diagnostic.js';
import { pack, real, valueOf } from './terms.js';
import type { FloatType, Term } from './tree.js';

export function isFloat(term: Term): term is Term & { type: FloatType } {
  return term.type === 'f32' || term.type === 'f64';
}

export function describe(term: Term): string {
  if (term.type === 'vector') return `a vector of ${term.bytes! * 8} bits`;
  if (term.lanes) return `${term.lanes} ${term.type} lanes`;
  return `an ${term.type}`;
}

export function expectInteger(term: Term, place: Place): Term {
  if (term.type === 'integer') return term;
  const message = isFloat(term)
    ? 'write `bits(x)` for its encoding, or `s32(x)` to truncate it'
    : 'choose its lanes, as in `x.s16`';
  throw InputError.of(`expected an integer, but this is ${describe(term)}`, place, { message });
}

export function expectScalar(term: Term, place: Place): Term {
  if (!expectInteger(term, place).lanes) return term;
  throw InputError.of(`expected one integer, but this is ${describe(term)}`, place);
}

/** Gives two values one type. Only a constant changes its type to do so. */
export function unify(a: Term, b: Term, place: Place, what = 'this'): [Term, Term] {
  const pair: [Term, Term] = [adapt(a, b), adapt(b, a)];
  const [first, second] = pair;
  if (
    first.type === second.type &&
    first.bytes === second.bytes &&
    (first.lanes ?? second.lanes) === (second.lanes ?? first.lanes)
  )
    return pair;
  throw InputError.of(`${what} mixes ${describe(a)} and ${describe(b)}`, place);
}

function adapt(term: Term, other: Term): Term {
  if (other.type === 'vector' && valueOf(term) === 0n) return pack(term, 8, other.bytes!);
  const adapts = term.kind === 'constant' || (term.kind === 'real' && term.type === 'f64' && other.type === 'f32');
  return adapts && isFloat(other) ? real(Number(term.value), other.type) : term;
}
