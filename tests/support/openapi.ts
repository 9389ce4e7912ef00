import { join } from 'node:path';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';

// The validator is an ES module, which jest cannot load, and it takes a second to start. So it runs in a thread that
// serves all the tests of a file.
const { port1: port, port2: workerPort } = new MessageChannel();
const answered = new Int32Array(new SharedArrayBuffer(4));
const worker = new Worker(join(__dirname, 'openapi-worker.mjs'), {
  workerData: { port: workerPort, answered },
  transferList: [workerPort],
});
// Jest skips `afterAll` when it runs no test of a file.
worker.unref();
afterAll(() => worker.terminate());

/** What a validator says of an OpenAPI document. It refuses a reference that dangles. */
export function verdictOn(document) {
  Atomics.store(answered, 0, 0);
  port.postMessage(JSON.stringify(document));
  if (Atomics.wait(answered, 0, 0, 60_000) === 'timed-out') throw new Error('The validator did not answer');
  return JSON.parse(receiveMessageOnPort(port).message);
}
