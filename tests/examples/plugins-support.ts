import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { root, scratch } from '../support/programs';

export const ROUTER = ['--import', 'tsx', 'examples/plugins/main.ts'];
/** A period that no test waits out. */
export const LONG = 100_000;

/** Returns the tools of one test file. Whatever they start ends with the test. */
export function routerTools() {
  const { folder, write } = scratch();
  const cleanUps = [];
  afterEach(() => cleanUps.splice(0).forEach((cleanUp) => cleanUp()));

  /** Listens on loopback. The port is below those that the system gives out, so it stays free once it is closed. */
  async function listen(onSocket = (socket) => socket.resume()) {
    for (;;) {
      const port = randomInt(20_000, 32_000);
      const server = createServer((socket) => {
        cleanUps.push(() => socket.destroy());
        onSocket(socket.on('error', () => undefined));
      });
      try {
        await once(server.listen(port, '127.0.0.1'), 'listening');
      } catch (error) {
        if (error.code === 'EADDRINUSE') continue;
        throw error;
      }
      cleanUps.push(() => server.close());
      return { server, port };
    }
  }

  async function freePort() {
    const { server, port } = await listen();
    await once(server.close(), 'close');
    return port;
  }

  /** Connects to a port. `closed` resolves to whether the connection closed with no error. */
  function sender(port, options = {}) {
    const socket = connect({ host: '127.0.0.1', port, ...options }).on('error', () => undefined);
    cleanUps.push(() => socket.destroy());
    const closed = new Promise((resolve) => socket.resume().on('close', (hadError) => resolve(!hadError)));
    return { socket, closed, send: (text) => socket.end(text) && closed };
  }

  /** Starts the router. What it prints has the scratch folder and the advice on reloading removed. */
  function launch(config, { name = 'router.yaml', flags = [] } = {}) {
    const child = spawn('node', [...ROUTER, ...flags, write(name, config)], { cwd: root });
    cleanUps.push(() => child.kill('SIGKILL'));
    child.stdin.on('error', () => undefined);
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'])
      child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
    const closed = once(child, 'close');
    const tidy = (text) => text.replaceAll(`${folder}/`, '').replace(/\. To reload it: .*/g, '');

    /** Waits for the next lines of a stream, and returns them. */
    async function take(stream, count) {
      while (output[stream].split('\n').length <= count) {
        const data = once(child[stream], 'data').then(() => true);
        if (!(await Promise.race([data, closed.then(() => false)])))
          throw new Error(`The router ended: ${output.stderr}`);
      }
      const lines = output[stream].split('\n');
      output[stream] = lines.splice(count).join('\n');
      return lines.map(tidy);
    }
    return {
      child,
      printed: (count = 1) => take('stdout', count),
      logged: (count = 1) => take('stderr', count),
      reload(next) {
        write(name, next);
        child.kill('SIGHUP');
      },
      /** Waits for the end, and returns what has not been taken. */
      async ended() {
        const [code, signal] = await closed;
        return { status: code ?? signal, stdout: output.stdout, stderr: tidy(output.stderr) };
      },
      terminate() {
        child.kill('SIGTERM');
        return this.ended();
      },
    };
  }

  async function start(config, options) {
    const router = launch(config, options);
    expect(await router.logged()).toEqual([expect.stringMatching(/^Loaded /)]);
    return router;
  }

  const contentOf = (name) => readFileSync(join(folder, name), 'utf8');
  return { folder, write, contentOf, listen, freePort, sender, launch, start };
}
