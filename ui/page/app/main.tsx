// The entry of the page.
import { render } from 'preact';
import { App } from './app.js';
import { listenForKeys } from '../controls.js';
import { Store } from '../store.js';

const store = new Store(() => render(<App store={store} />, document.body));
listenForKeys(store);
void store.start();
