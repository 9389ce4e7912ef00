// npm run test:queue. It starts redis-server, which must be on the PATH, so it is not part of `npm test`.
import { QueueEvents } from 'bullmq';
import { build } from 'factory-registry';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { enqueue, Mailer, openQueue, Reminder, startWorker } from '../../examples/queue/jobs';
import { root, scratch, script, TSX } from '../support/programs';

const { folder, write } = scratch();
let redis, connection;

beforeAll(async () => {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  connection = { host: '127.0.0.1', port: probe.address().port };
  await once(probe.close(), 'close');
  redis = spawn('redis-server', ['--bind', '127.0.0.1', '--port', connection.port, '--save', ''], {
    cwd: folder,
  });
  await new Promise((resolve, reject) => {
    redis.on('error', reject).on('exit', () => reject(new Error('redis-server did not start')));
    redis.stdout.on('data', (text) => String(text).includes('Ready to accept') && resolve());
  });
});
afterAll(() => redis.kill() && once(redis, 'exit'));

describe('a worker', () => {
  let queue, events, worker;
  beforeAll(() => {
    [queue, events, worker] = [
      openQueue(connection),
      new QueueEvents('reminders', { connection }),
      startWorker(connection),
    ];
    return events.waitUntilReady();
  });
  afterAll(() => Promise.all([worker.close(), events.close(), queue.close()]));
  afterEach(() => jest.restoreAllMocks());

  const reminder = () =>
    build(Reminder, { to: 'ada@example.org', due: '2027-01-31', cents: '9007199254740993' });
  async function finished(adding) {
    const job = await adding;
    await job.waitUntilFinished(events).catch(() => undefined);
    return queue.getJob(job.id);
  }

  test('builds what the producer wrote, with the services of a scope for each job', async () => {
    const send = jest.spyOn(Mailer.prototype, 'send');
    const jobs = await Promise.all([1, 2].map(() => finished(enqueue(queue, reminder()))));
    expect(jobs[0].data).toEqual({
      to: 'ada@example.org',
      due: '2027-01-31T00:00:00.000Z',
      cents: '9007199254740993',
    });
    expect(jobs[0].returnvalue).toBe('To ada@example.org: 9007199254740993 cents are due in 2027');
    expect(new Set(send.mock.contexts).size).toBe(2);
  });

  test('does not retry bad data', async () => {
    expect(await finished(queue.add('remind', { to: 'ada@example.org', cents: 1 }))).toMatchObject({
      attemptsMade: 1,
      failedReason: expect.stringContaining('at due: the field is missing'),
    });
  });

  test('retries a service that fails', async () => {
    jest.spyOn(Mailer.prototype, 'send').mockRejectedValueOnce(new Error('down'));
    expect(await finished(enqueue(queue, reminder()))).toMatchObject({
      attemptsMade: 2,
      returnvalue: expect.stringContaining('To ada'),
    });
  });

  test('sends the mail once and logs the error if dispose fails', async () => {
    const send = jest.spyOn(Mailer.prototype, 'send');
    const log = jest.spyOn(console, 'error').mockImplementation(() => undefined);
    const failure = new Error('cannot close');
    jest.spyOn(Mailer.prototype, 'dispose').mockImplementation(() => Promise.reject(failure));
    const job = await finished(enqueue(queue, reminder()));
    expect(send).toHaveBeenCalledTimes(1);
    expect(await job.getState()).toBe('completed');
    expect(log.mock.calls).toEqual([
      [expect.stringContaining(`job ${job.id}`), expect.objectContaining({ errors: [failure] })],
    ]);
  });
});

test('the npm script sends one reminder, and reports a bad one', () => {
  expect(script('example:queue', `redis://127.0.0.1:${connection.port}`)).toEqual({
    status: 0,
    stderr: '',
    stdout: expect.stringMatching(
      /^To ada@example.org: 450 cents are due in 2027\nCannot build Reminder.*at due: /,
    ),
  });
});

test('on SIGTERM the worker finishes its job, takes no other, and the process ends by itself', async () => {
  // The mail is sent only after the signal, so the job is certain to be running when the signal comes.
  const slowMail = write(
    'slow-mail.cjs',
    `const { Mailer } = require(${JSON.stringify(join(root, 'examples/queue/jobs.ts'))});
    process.exit = () => console.log('process.exit was called');
    Mailer.prototype.dispose = async () => console.log('mailer closed');
    Mailer.prototype.send = async () => {
      await new Promise((resolve) => process.once('SIGTERM', resolve) && console.log('sending'));
      await new Promise((resolve) => setTimeout(resolve, 200));
      console.log('sent');
      return 'delivered';
    };`,
  );
  const url = `redis://127.0.0.1:${connection.port}`;
  const child = spawn('node', [...TSX, '--require', slowMail, 'examples/queue/main.ts', url, '--serve'], {
    cwd: root,
  });
  const closed = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const queue = openQueue(connection);
  try {
    while (!output.includes('Waiting for jobs')) await once(child.stdout, 'data');
    const reminder = build(Reminder, { to: 'ada@example.org', due: '2027-01-31', cents: 1 });
    const [first, second] = [await enqueue(queue, reminder), await enqueue(queue, reminder)];
    while (!output.includes('sending')) await once(child.stdout, 'data');
    child.kill('SIGTERM');
    expect(await closed).toEqual([0, null]);
    expect(output).toBe('Waiting for jobs\nsending\nsent\nmailer closed\n');
    expect([await first.getState(), await second.getState()]).toEqual(['completed', 'waiting']);
  } finally {
    child.kill('SIGKILL');
    await queue.drain();
    await queue.close();
  }
});

test('a server that cannot be reached gives one error, with no password', async () => {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const { status, stdout, stderr } = script('example:queue', `redis://:secret@127.0.0.1:${port}`);
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr).toMatch(/^Cannot start: 1 problem .*Cannot connect to that Redis server\n$/);
  expect(stderr).not.toContain('secret');
});
