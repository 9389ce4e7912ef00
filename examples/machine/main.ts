// npm run example:machine -- [FILE...]
import { build, listOf, registry } from 'factory-registry';
import { discover } from 'factory-registry/node';
import { join } from 'node:path';
import { command, eachFile } from '../common/command';
import { FileError, readJson } from '../common/files';
import { Machine, Part } from './machine';

command(async () => {
  const plugins = await discover('plugins/*.ts', { cwd: __dirname });
  registry.configure({ strict: true }).validate();
  console.log(`Plugins: ${plugins.map(({ name }) => name).join(', ')}`);

  eachFile(process.argv.slice(2), join(__dirname, 'sample.json'), (file) => {
    const records = readJson(file);
    if (!Array.isArray(records)) throw new FileError('expected a JSON list of parts');
    const machine = new Machine(build(listOf(Part), records));
    for (const line of machine.run()) console.log(line);
    console.log(`${machine.parts.length} parts share ${machine.actionInstances} actions`);
  });
});
