// The thread behind `verdictOn` in openapi.ts.
import { Validator } from '@seriousme/openapi-schema-validator';
import { workerData } from 'node:worker_threads';

const { port, answered } = workerData;
const validator = new Validator();

port.on('message', async (document) => {
  const verdict = await validator
    .validate(JSON.parse(document))
    .catch((error) => ({ valid: false, errors: String(error) }));
  port.postMessage(JSON.stringify(verdict));
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
});
