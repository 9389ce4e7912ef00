// npm run test:browser. It needs `chromium` on the PATH, or its path in CHROMIUM.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { APP_RESULT, COMPILED_APP, consumer } from './consumer';

const { folder, bundle } = consumer();

test.each([
  ["default-src 'self'", 1],
  ["default-src 'self' 'unsafe-eval'", 'several'],
])('the minified bundle with the compile entry runs in Chromium under %s', async (policy, attempts) => {
  const { code } = bundle(
    `${COMPILED_APP} compiled().then((result) => (document.body.textContent = result));`,
  );
  const server = createServer((request, response) => {
    const script = request.url === '/app.js';
    response.setHeader('content-security-policy', policy);
    response.setHeader('content-type', `${script ? 'text/javascript' : 'text/html'}; charset=utf-8`);
    response.end(script ? code : '<!doctype html><body><script src="/app.js"></script></body>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const { stdout } = await promisify(execFile)(process.env.CHROMIUM ?? 'chromium', [
      ...'--headless --disable-gpu --disable-quic --no-first-run --dump-dom'.split(' '),
      ...'--disable-background-networking --disable-component-update --disable-sync'.split(' '),
      // Chromium refuses to start its sandbox as root.
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
      `--user-data-dir=${join(folder, 'profile')}`,
      `http://127.0.0.1:${server.address().port}/`,
    ]);
    expect(stdout).toContain(`${APP_RESULT}, attempts: ${attempts}`);
  } finally {
    server.close();
  }
});
