// npm run example:queue -- redis://127.0.0.1:PORT [--serve]
import { build, registry } from 'factory-registry';
import { parseArgs } from 'node:util';
import { command } from '../common/command';
import { messageOf } from '../common/files';
import { shutDown, shutDownOnSignal } from '../common/shutdown';
import { enqueue, Reminder } from './jobs';
import { ReminderQueue } from './services';

async function sendSamples(reminders: ReminderQueue): Promise<void> {
  const reminder = build(Reminder, { to: 'ada@example.org', due: '2027-01-31', cents: 450 });
  const good = await enqueue(reminders.queue, reminder);
  const bad = await reminders.queue.add('remind', { to: 'ada@example.org', due: 'soon', cents: '450' });
  for (const job of [good, bad]) console.log(await reminders.resultOf(job).catch(messageOf));
}

command(async () => {
  const { values, positionals } = parseArgs({
    options: { serve: { type: 'boolean' } },
    allowPositionals: true,
  });
  const [url] = positionals;
  if (!url) throw new Error('Give the URL of a Redis server, such as redis://127.0.0.1:6379');
  registry.configure({ strict: true }).use(Reminder).validate();
  shutDownOnSignal();
  await registry.start({ url });
  if (values.serve) console.log('Waiting for jobs');
  else await sendSamples(registry.container.resolve(ReminderQueue)).finally(shutDown);
});
