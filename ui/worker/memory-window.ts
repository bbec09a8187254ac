import type { Simulator } from '../../api/portable.js';
import { MEMORY_WINDOW_BYTES, type MemoryWindow } from '../protocol.js';

const ROW_BYTES = 16;

/** The memory at an address, a symbol or the value of a register. With no `where`, the start of the program's data. */
export function readWindow(simulator: Simulator, index: number, where: string): MemoryWindow {
  const memory = simulator.memory(simulator.machine.spec.memories[index].name);
  const { unitBytes, limit } = memory;
  const found = resolve(simulator, index, where.trim());
  if (found === undefined || found >= limit) {
    const problem =
      found === undefined
        ? `\`${where}\` is not an address, a symbol or a register`
        : `${memory.spec.name} ends at 0x${limit.toString(16)}`;
    return { memory: index, address: 0, bytes: [], problem };
  }
  const address = found - (found % (ROW_BYTES / unitBytes));
  const units = Array.from({ length: Math.min(MEMORY_WINDOW_BYTES / unitBytes, limit - address) }, (_, i) =>
    memory.canRead(address + i, 1) ? [...memory.read(address + i, 1)] : new Array<number>(unitBytes).fill(-1),
  );
  return { memory: index, address, bytes: units.flat() };
}

function resolve(simulator: Simulator, memory: number, where: string): number | undefined {
  const { image, machine } = simulator;
  if (where === '') {
    const own = image.segments.filter((segment) => segment.memory === memory);
    return (own.find(({ writable, executable }) => writable && !executable) ?? own.at(-1))?.address ?? 0;
  }
  if (/^(\d+|0x[\da-f]+)$/i.test(where)) return Number(where);
  const symbol = image.symbols.find(({ name }) => name === where);
  if (symbol) return symbol.address;
  const { registerPrefix } = machine.assembly.dialect;
  const wanted = where.slice(where.startsWith(registerPrefix) ? registerPrefix.length : 0).toLowerCase();
  const register = machine.spec.registers.find(({ name, aliases }) =>
    [name, ...aliases].some((spelling) => spelling.toLowerCase() === wanted),
  );
  return register && Number(BigInt.asUintN(32, simulator.readRegister(register.name)));
}
