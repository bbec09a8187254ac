import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { SourcePanel } from '../editor/source-panel.js';
import { classes } from '../format.js';
import { Header } from '../header.js';
import { Blocks } from '../panels/blocks.js';
import { Console } from '../panels/console.js';
import { Engines } from '../panels/engines.js';
import { Memory } from '../panels/memory.js';
import { Registers } from '../panels/registers.js';
import { Statistics } from '../panels/statistics.js';
import { Pipeline } from '../pipeline/pipeline.js';
import { Splitter } from '../splitter.js';
import type { Store } from '../store.js';
import { Tabs } from '../tabs.js';

const VIEWS = { Pipeline, Statistics, Blocks, Engines };
type ViewName = keyof typeof VIEWS;

export function App({ store }: { readonly store: Store }): VNode {
  const [selected, select] = useState<ViewName>('Pipeline');
  const Selected = VIEWS[selected];
  const { machine, failure, build, stale } = store;
  return (
    <>
      {machine && <Header store={store} />}
      {failure && (
        <pre class="failure" role="alert">
          {failure}
        </pre>
      )}
      {machine && (
        <main class={classes(!build.runnable && !stale && 'broken')}>
          <SourcePanel store={store} />
          <Splitter />
          <section class="panel views" aria-label={selected}>
            <div class="bar">
              <Tabs
                label="Views"
                tabs={(Object.keys(VIEWS) as ViewName[]).map((id) => ({ id, title: id }))}
                selected={selected}
                onSelect={select}
              />
            </div>
            <Selected store={store} />
          </section>
          <Console store={store} />
          <Registers store={store} />
          <Memory store={store} />
        </main>
      )}
    </>
  );
}
