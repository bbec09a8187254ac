import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { BlockListing } from '../../../runtime/compiler/listing.js';
import { MOST_JOB_CYCLES, type Job } from '../../protocol.js';
import { counted } from '../format.js';
import type { Store } from '../store.js';
import { useJob } from './use-job.js';

const MOST_SHOWN = 100;

/** What the compiled emulator makes of the program, with each block's duplicates beside it. */
export function Blocks({ store: { draft, build, stale, typed, machine } }: { readonly store: Store }): VNode {
  const [guard, setGuard] = useState(false);
  const [filter, setFilter] = useState('');
  const ready = build.runnable && !stale;
  const job = useMemo<Job | undefined>(
    () => (ready ? { kind: 'blocks', draft, input: typed, guard } : undefined),
    [ready, draft, guard],
  );
  const reply = useJob(job);
  const listing = reply?.kind === 'blocks' ? reply : undefined;
  const byAddress = new Map<number, BlockListing[]>();
  for (const block of listing?.blocks ?? []) {
    if (block.title.includes(filter.trim()))
      byAddress.set(block.address, [...(byAddress.get(block.address) ?? []), block]);
  }
  const duplicates = listing?.blocks.filter(({ duplicate }) => duplicate).length ?? 0;
  return (
    <div class="body blocks" tabIndex={0}>
      <div class="toolbar">
        <span class="summary">
          {listing && `${counted(listing.blocks.length, 'block')}, ${counted(duplicates, 'duplicate')}`}
          {listing && !listing.complete && ` in the first ${counted(MOST_JOB_CYCLES, 'cycle')}`}
          {!reply && (ready ? 'Translating…' : 'The program must assemble first.')}
          {reply?.kind === 'failure' && reply.message}
        </span>
        {machine!.pipeline.kind !== 'none' && (
          <label>
            <input type="checkbox" checked={guard} onChange={() => setGuard(!guard)} /> Guard leftovers
          </label>
        )}
        <input
          type="text"
          aria-label="Filter blocks"
          placeholder="Label or address"
          value={filter}
          onInput={({ currentTarget }) => setFilter(currentTarget.value)}
        />
      </div>
      {[...byAddress.values()].slice(0, MOST_SHOWN).map((copies) => (
        <div class="copies">
          {copies.map((block) => (
            <Block block={block} />
          ))}
        </div>
      ))}
      {byAddress.size > MOST_SHOWN && <p class="muted">There are more. Filter to find them.</p>}
    </div>
  );
}

function Block({ block: { title, duplicate, lines } }: { readonly block: BlockListing }): VNode {
  const kindOf = (line: string): string =>
    /^(0x|\(idle)/.test(line) ? 'bundle' : line[0] === ' ' ? 'fragment' : 'edge';
  return (
    <details class={duplicate ? 'duplicate' : undefined} open>
      <summary>{title}</summary>
      <pre>
        {lines.map((line) => (
          <div class={kindOf(line)}>{line}</div>
        ))}
      </pre>
    </details>
  );
}
