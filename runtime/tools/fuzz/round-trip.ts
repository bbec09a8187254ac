import { assemble } from '../../toolchain/assembly/assemble.js';
import { disassemble } from '../../toolchain/assembly/disassemble.js';
import { formatBundle } from '../../toolchain/assembly/format.js';
import { InputError } from '../../base/diagnostic.js';
import type { Machine } from '../../contract/machine.js';
import type { ProgramImage } from '../../contract/image.js';

/** Says what goes wrong when a program is disassembled and assembled again, if anything does. */
export function roundTripFailure(machine: Machine, image: ProgramImage): string | undefined {
  const text = machine.assembly.encoded ? disassemble(machine, image) : printBundles(machine, image);
  let again: ProgramImage;
  try {
    again = assemble(machine, [{ file: 'disassembly', text }]);
  } catch (error) {
    if (error instanceof InputError) return `its disassembly does not assemble:\n${error.message}`;
    throw error;
  }
  if (!machine.assembly.encoded) {
    return printBundles(machine, again) === text ? undefined : 'printing it and reading it back changes it';
  }
  for (const { memory, address, bytes } of image.segments) {
    const other = again.segments.find((segment) => segment.memory === memory && segment.address === address)?.bytes;
    let at = 0;
    while (at < bytes.length && bytes[at] === other?.[at]) at++;
    if (at === bytes.length && at === (other?.length ?? 0)) continue;
    const unit = address + Math.floor(at / machine.spec.memories[memory].unitBytes);
    return `its disassembly assembles to other bytes at 0x${unit.toString(16)}`;
  }
  // The disassembler falls back on data, which would hide a decoder that does not know an instruction.
  const lost = [...(image.places?.keys() ?? [])].find((address) => !again.places?.has(address));
  return lost === undefined ? undefined : `the instruction at 0x${lost.toString(16)} disassembles as data`;
}

function printBundles(machine: Machine, { bundles }: ProgramImage): string {
  return [...(bundles?.values() ?? [])].map((bundle) => formatBundle(machine, bundle)).join('\n');
}
