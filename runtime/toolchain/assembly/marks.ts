import type { Place } from '../../base/diagnostic.js';
import { isCounter, type Item, type ItemContext } from './items.js';
import { sizeOf, type Piece } from './select.js';
import { placeOf } from './source.js';
import { bundlesOf } from './writer.js';

/** Remembers where instructions and counters were written. It lasts as long as the program, so it keeps no items. */
export class Marks {
  readonly counters: { name: string; address: number }[] = [];
  /** These three have an element for each bundle. */
  private readonly addresses: number[] = [];
  private readonly offsets: number[] = [];
  private readonly contexts: ItemContext[] = [];

  get firstInstruction(): number | undefined {
    return this.addresses[0];
  }

  note(item: Item, pieces: readonly Piece[] = []): void {
    let { address } = item;
    if (isCounter(item)) this.counters.push({ name: item.text, address });
    if (item.kind !== 'code' || item.size === 0) return;
    for (const bundle of pieces.length > 1 ? bundlesOf(pieces) : [pieces]) {
      this.addresses.push(address);
      this.offsets.push(item.offset);
      this.contexts.push(item.context);
      address += sizeOf(bundle);
    }
  }

  places(): Map<number, Place> {
    const places = new Map<number, Place>();
    this.contexts.forEach(({ source, frame }, index) => {
      const statement = { source, offset: this.offsets[index], text: '' };
      places.set(this.addresses[index], placeOf({ statement, frame, order: 0 }, 0));
    });
    return places;
  }
}
