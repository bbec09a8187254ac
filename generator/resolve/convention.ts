import type { Element, Text } from '../description/element.js';
import { words } from '../description/read.js';
import { REGISTER_ROLES } from '../schema/convention.js';
import type { Checker } from './names.js';
import type { Registers } from './registers.js';

const MOST_ALIGNMENT = 65_536;
/** A register has at most one of these roles. */
const EXCLUSIVE = ['preserved', 'scratch', 'reserved'];

export function checkConvention(element: Element, registers: Registers, checker: Checker): void {
  checker.ranged(element, 'stackAlign', 1, MOST_ALIGNMENT);
  const claims = new Map<number, { role: string; name: Text }>();
  for (const role of Object.keys(REGISTER_ROLES)) {
    for (const name of words(element.attributes.get(role))) {
      const listed = registers.list(name) ?? [];
      if (!EXCLUSIVE.includes(role)) continue;
      const earlier = listed.map((index) => claims.get(index)).find((claim) => claim && claim.role !== role);
      if (earlier) {
        const note = { message: `it is ${earlier.role} here`, place: earlier.name.placeAt(0) };
        checker.diagnostics.error(
          `\`${name.value}\` cannot be both ${earlier.role} and ${role}`,
          name.placeAt(0),
          note,
        );
      } else for (const index of listed) claims.set(index, { role, name });
    }
  }
}
