import { isLoop } from '../ir/loops.js';
import type { Item, Loop } from '../ir/plan.js';
import type { Node } from '../ir/region.js';
import type { Code } from './code.js';

/** Writes the blocks and loops of WebAssembly round a region's nodes, and the branches between them. */
export class ControlWriter {
  /** Says which entry of a loop is meant: 0 for its header. */
  private readonly wanted: number;
  /** The open labels by which each node can be reached, innermost last. */
  private readonly labels = new Map<Node, { readonly label: unknown; readonly loop?: Loop }[]>();

  constructor(
    private readonly code: Code,
    private readonly writeItem: (item: Item) => void,
  ) {
    this.wanted = code.newLocal('i32');
  }

  /**
   * A branch can only go to the end of a block that it lies in, so each item follows a block that holds all before
   * it. Control starts with the first item, unless `dispatch` chooses one.
   */
  sequence(items: readonly Item[], dispatch?: () => void): void {
    const entriesOf = (item: Item): readonly Node[] => (isLoop(item) ? item.entries : [item]);
    const labelled = dispatch ? items : items.slice(1);
    for (const item of labelled.toReversed()) {
      this.code.block(item);
      for (const node of entriesOf(item)) this.open(node, item, isLoop(item) ? item : undefined);
    }
    dispatch?.();
    for (const item of items) {
      if (dispatch || item !== items[0]) {
        this.code.end();
        for (const node of entriesOf(item)) this.labels.get(node)!.pop();
      }
      this.writeItem(item);
    }
  }

  loop(loop: Loop): void {
    const label = {};
    this.code.loop(label);
    this.body(loop, label);
    this.code.end().unreachable();
  }

  /** Writes what is inside a loop. Going round again branches to `label`. */
  body(loop: Loop, label: unknown): void {
    this.open(loop.header, label, loop);
    this.sequence(loop.body, loop.entries.length > 1 ? (): void => this.chooseEntry(loop) : undefined);
    this.labels.get(loop.header)!.pop();
  }

  goTo(node: Node): void {
    const { label, loop } = this.labels.get(node)!.at(-1)!;
    if (loop && loop.entries.length > 1) this.code.i32(loop.entries.indexOf(node)).set(this.wanted);
    this.code.br(label);
  }

  private chooseEntry({ header, entries }: Loop): void {
    const { code, wanted } = this;
    code.get(wanted).op('i32.eqz').brIf(header);
    for (let i = 1; i < entries.length; i++) {
      code.get(wanted).i32(i).op('i32.eq');
      code.if(() => this.goTo(entries[i]));
    }
    code.unreachable();
  }

  private open(node: Node, label: unknown, loop: Loop | undefined): void {
    if (!this.labels.has(node)) this.labels.set(node, []);
    this.labels.get(node)!.push({ label, loop });
  }
}
