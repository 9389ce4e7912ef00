// npm start -- [--json] [FILE...]
import { registry, tryBuild } from 'factory-registry';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { command, eachFile, report } from '../common/command';
import { messageOf } from '../common/files';
import { idOf } from './catalogue';
import { readHida } from './hida';
import { Manuscript } from './model';
import { tableOf } from './table';

command(() => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { json: { type: 'boolean' }, help: { type: 'boolean', short: 'h' } },
  });
  if (values.help) {
    console.log(
      'Usage: npm start -- [--json] [FILE...]\nLists the manuscripts in HiDA XML files, or in a sample.',
    );
    return;
  }

  registry.configure({ strict: true }).validate();
  const manuscripts: Manuscript[] = [];
  eachFile(positionals, join(__dirname, 'sample.xml'), (file) => {
    for (const record of readHida(file)) {
      const result = tryBuild(Manuscript, record);
      if (result.ok) manuscripts.push(result.value);
      else {
        const place = `${file}:${record.line ?? 1}: record ${messageOf(idOf(record) ?? 'with no id')}`;
        report(`${place}: ${result.error.message}`);
      }
    }
  });

  if (values.json) console.log(JSON.stringify(manuscripts, undefined, 2));
  else if (manuscripts.length || !process.exitCode) console.log(tableOf(manuscripts));
});
