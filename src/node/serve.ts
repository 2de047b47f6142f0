import { once } from 'node:events';
import { readdir, readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, sep } from 'node:path';
import { InputError } from '../base/input-error.js';

const LOOPBACK = '127.0.0.1';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.json': 'application/json',
  '.md': 'text/plain; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

/** Maps each URL path to its content. A request is only looked up here, and is never used as a file name. */
export type Site = Map<string, () => Promise<string | Uint8Array>>;

/** Lists the files now in a folder as a site, with `index.html` also served at the root. */
export async function siteOf(folder: string): Promise<Site> {
  const names = (await readdir(folder, { recursive: true })).filter((name) => extname(name) in TYPES);
  const site: Site = new Map(
    names.map((name) => [`/${name.replaceAll(sep, '/')}`, () => readFile(join(folder, name))]),
  );
  return site.set('/', site.get('/index.html')!);
}

/** Serves a site on loopback, at the first of `ports` that is free, and returns its address. */
export async function serve(site: Site, ports: readonly number[]): Promise<string> {
  const server = createServer((request, response) => {
    void answer(site, request).then(([status, body, type = 'text/plain; charset=utf-8']) => {
      response.writeHead(status, {
        'Content-Type': type,
        // The name of each asset holds a hash of its content.
        'Cache-Control':
          status === 200 && request.url!.startsWith('/assets/') ? 'max-age=31536000, immutable' : 'no-store',
        'Cross-Origin-Resource-Policy': 'same-origin',
        'X-Content-Type-Options': 'nosniff',
        ...(status === 405 && { Allow: 'GET, HEAD' }),
      });
      response.end(body);
    });
  });
  await listen(server, ports);
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
}

async function listen(server: Server, [port, ...others]: readonly number[]): Promise<void> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    if (others.length > 0) return listen(server, others);
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'EADDRINUSE' ? 'it is in use' : code === 'EACCES' ? 'permission denied' : message;
    throw new InputError(`cannot listen on port ${port}: ${cause}`);
  }
}

async function answer(
  site: Site,
  { headers, method, url = '' }: IncomingMessage,
): Promise<[status: number, body: string | Uint8Array, type?: string]> {
  // Refuse other host names, to stop a DNS rebinding attack from reading the plan.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(headers.host ?? '')) return [403, 'Forbidden\n'];
  if (method !== 'GET' && method !== 'HEAD') return [405, 'Method not allowed\n'];
  const [path] = url.split('?');
  const body = await site
    .get(path)?.()
    .catch(() => undefined);
  return body === undefined ? [404, 'Not found\n'] : [200, body, TYPES[extname(path) || '.html']];
}
