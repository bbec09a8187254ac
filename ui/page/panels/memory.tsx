import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { MemorySpec } from '../../../runtime/contract/spec.js';
import { MEMORY_WINDOW_BYTES, type MemoryWindow } from '../../protocol.js';
import { classes, hex } from '../format.js';
import { Icon } from '../icons.js';
import type { Store } from '../store.js';

const ROW_BYTES = 16;
const CELL_BYTES = [1, 2, 4, 8];

export function Memory({ store }: { readonly store: Store }): VNode {
  const { memories, dataMemory } = store.machine!;
  const [{ index, where }, setPlace] = useState({ index: dataMemory, where: '' });
  const [wanted, setWanted] = useState<number | undefined>(undefined);
  const go = (index: number, where: string): void => {
    setPlace({ index, where });
    store.showMemory(index, where);
  };
  const window = store.view?.memory;
  const spec = memories[window?.memory ?? index];
  const cellBytes = Math.max(wanted ?? (spec.unitBytes === 1 ? 4 : 1), spec.unitBytes);
  const turn = (pages: number): void => {
    const address = (window?.address ?? 0) + (pages * MEMORY_WINDOW_BYTES) / spec.unitBytes;
    if (address < (spec.size ?? 2 ** 32)) go(index, hex(Math.max(address, 0)));
  };
  return (
    <section class="panel memory" aria-label="Memory">
      <div class="bar">
        <h2>Memory</h2>
        {memories.length > 1 && (
          <select
            aria-label="Which memory"
            value={index}
            onChange={({ currentTarget }) => go(Number(currentTarget.value), '')}
          >
            {memories.map(({ name }, i) => (
              <option value={i}>{name}</option>
            ))}
          </select>
        )}
        <input
          type="text"
          aria-label="Address, symbol or register"
          title="Address, symbol or register"
          placeholder="Go to"
          spellcheck={false}
          value={where}
          onInput={({ currentTarget }) => go(index, currentTarget.value)}
        />
        <select
          aria-label="Width"
          value={cellBytes}
          onChange={({ currentTarget }) => setWanted(Number(currentTarget.value))}
        >
          {CELL_BYTES.filter((bytes) => bytes >= spec.unitBytes).map((bytes) => (
            <option value={bytes}>{(bytes / spec.unitBytes) * spec.unitBits} bits</option>
          ))}
        </select>
        <button class="quiet" aria-label="Lower addresses" onClick={() => turn(-1)}>
          <Icon name="up" />
        </button>
        <button class="quiet" aria-label="Higher addresses" onClick={() => turn(1)}>
          <Icon name="down" />
        </button>
      </div>
      <div class="body" tabIndex={0}>
        {window?.problem && <p class="muted">{window.problem}</p>}
        {window && <Dump spec={spec} window={window} before={store.previous?.memory} cellBytes={cellBytes} />}
      </div>
    </section>
  );
}

interface DumpProps {
  readonly spec: MemorySpec;
  readonly window: MemoryWindow;
  readonly before: MemoryWindow | undefined;
  readonly cellBytes: number;
}

function Dump({ spec, window, before, cellBytes }: DumpProps): VNode {
  const { unitBytes, endian, size = 2 ** 32 } = spec;
  const { address, bytes } = window;
  const old = (offset: number): number | undefined =>
    before?.memory === window.memory ? before.bytes[offset + (address - before.address) * unitBytes] : undefined;
  const offsets = (start: number, length: number, step: number): number[] =>
    Array.from({ length: Math.ceil(Math.min(length, bytes.length - start) / step) }, (_, i) => start + i * step);
  const cell = (start: number): VNode => {
    const own = bytes.slice(start, start + cellBytes);
    const changed = own.some((byte, i) => (old(start + i) ?? byte) !== byte);
    const digits = own.map((byte) => (byte < 0 ? '··' : byte.toString(16).padStart(2, '0')));
    return (
      <td class={classes(changed && 'changed', own.every((byte) => byte <= 0) && 'zero')}>
        {(endian === 'little' ? digits.reverse() : digits).join('')}
      </td>
    );
  };
  const character = (byte: number): string => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·');
  return (
    <table>
      <tbody>
        {offsets(0, bytes.length, ROW_BYTES).map((start) => (
          <tr>
            <th scope="row">
              {(address + start / unitBytes).toString(16).padStart((size - 1).toString(16).length, '0')}
            </th>
            {offsets(start, ROW_BYTES, cellBytes).map(cell)}
            {unitBytes === 1 && (
              <td class="text">
                {bytes
                  .slice(start, start + ROW_BYTES)
                  .map(character)
                  .join('')}
              </td>
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
