import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError } from '../../api/index.js';
import { packagePath } from '../../runtime/node/package-path.js';
import type { Workspace } from '../protocol.js';

const ADDRESS = '127.0.0.1';
const SCRIPT = 'text/javascript';

export interface Content {
  /** As `machineScript` gives it. */
  readonly machine: string;
  readonly workspace: Workspace;
}

interface Answer {
  readonly status?: number;
  readonly type?: string;
  readonly body: string;
}

/** Makes the page's server. Each load of the page calls `reload`, and so sees the files as they are then. */
export function createPageServer(content: Content, reload: () => Content): Server {
  const asset = (name: string, type: string): Answer => ({
    type,
    body: readFileSync(packagePath('dist/ui', name), 'utf8'),
  });
  const routes = new Map<string, (nonce: string) => Answer>([
    ['/', (nonce) => ({ type: 'text/html', body: asset('index.html', '').body.replace('%NONCE%', nonce) })],
    ['/page.js', () => asset('page.js', SCRIPT)],
    ['/worker.js', () => asset('worker.js', SCRIPT)],
    ['/style.css', () => asset('style.css', 'text/css')],
    ['/icon.svg', () => asset('icon.svg', 'image/svg+xml')],
    ['/machine.js', () => ({ type: SCRIPT, body: `self.linkMachine = ${content.machine}` })],
    ['/workspace.json', () => ({ type: 'application/json', body: JSON.stringify((content = reload()).workspace) })],
  ]);

  function answer({ headers, method, url = '' }: IncomingMessage, nonce: string): Answer {
    // Another site can point a name of its own at this address, and would then count as the page's origin.
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(headers.host ?? ''))
      return { status: 403, body: `This server answers only to ${ADDRESS} and localhost.` };
    if (method !== 'GET' && method !== 'HEAD') return { status: 405, body: 'Only GET and HEAD are served.' };
    try {
      return routes.get(url.split('?')[0])?.(nonce) ?? { status: 404, body: 'There is no such page.' };
    } catch (error) {
      return { status: 500, body: (error as Error).message };
    }
  }

  return createServer((request, response) => {
    const nonce = randomBytes(16).toString('hex');
    const { status = 200, type = 'text/plain', body } = answer(request, nonce);
    response.writeHead(status, {
      allow: 'GET, HEAD',
      'cache-control': 'no-store',
      'content-security-policy': securityPolicy(nonce),
      'content-type': `${type}; charset=utf-8`,
      'cross-origin-resource-policy': 'same-origin',
      'x-content-type-options': 'nosniff',
    });
    response.end(body);
  });
}

/** The nonce is for the style sheet that the editor makes, and WebAssembly for the compiled emulator. */
function securityPolicy(nonce: string): string {
  return [
    "default-src 'none'",
    "script-src 'self' 'wasm-unsafe-eval'",
    `style-src 'self' 'nonce-${nonce}'`,
    "connect-src 'self'",
    "img-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

/** Gives the page's address. Port 0 is any that is free. */
export function listen(server: Server, port: number): Promise<string> {
  return new Promise((resolve, reject) => {
    server.once('error', ({ code, message }: NodeJS.ErrnoException) => {
      const reason = code === 'EADDRINUSE' ? 'it is in use' : code === 'EACCES' ? 'permission denied' : message;
      reject(InputError.of(`cannot listen on port ${port}: ${reason}`));
    });
    server.listen(port, ADDRESS, () => resolve(`http://${ADDRESS}:${(server.address() as AddressInfo).port}/`));
  });
}
