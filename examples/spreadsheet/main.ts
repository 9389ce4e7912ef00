// npm run example:spreadsheet -- [--decimal point|comma] [--dates dmy|mdy] [--encoding NAME] [--json] [FILE...]
import { registry } from 'factory-registry';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { command, eachFile, report } from '../common/command';
import { messageOf, readText } from '../common/files';
import { datesOf, Notation, NUMBERS } from './notation';
import { OTHERS, penguin, REQUIRED, type Penguin } from './penguin';
import { rowsOf } from './sheet';

function summarise(penguins: readonly Penguin[]): void {
  const masses = penguins.flatMap(({ data }) => data.massG ?? []);
  const total = masses.reduce((sum, mass) => sum + mass, 0);
  console.log(`${penguins.length} rows, ${masses.length} masses, ${total.toLocaleString('en')} g`);
  const days = penguins.flatMap(({ data }) => data.eggDate?.toISOString().slice(0, 10) ?? []).sort();
  if (days.length) console.log(`Eggs from ${days[0] ?? ''} to ${days.at(-1) ?? ''}`);
}

command(() => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      decimal: { type: 'string' },
      dates: { type: 'string' },
      encoding: { type: 'string' },
      json: { type: 'boolean' },
    },
  });

  registry.configure({ strict: true });
  eachFile(positionals, join(__dirname, 'sample.csv'), (file) => {
    const text = readText(file, 'Name its encoding, as in --encoding windows-1252', () => values.encoding);
    const rows = rowsOf(text, REQUIRED, OTHERS);
    const scope = registry.createScope();
    scope.container.registerInstance('numbers', new Notation(NUMBERS, rows, values.decimal));
    scope.container.registerInstance('dates', new Notation(datesOf(!!values.dates), rows, values.dates));
    scope.validate();

    const penguins: Penguin[] = [];
    for (const { number, cells, problem, isTotal } of rows) {
      if (isTotal) {
        console.error(`${file}: row ${number} is a total, and is left out`);
        continue;
      }
      const result = problem ?? scope.tryBuild(penguin, cells);
      if (typeof result === 'string') report(`${file}: row ${number}: ${result}`);
      else if (result.ok) penguins.push(result.value);
      else {
        for (const { path, message, cause } of result.error.issues) {
          report(`${file}: row ${number}, column "${path.join('.')}": ${messageOf(cause ?? message)}`);
        }
      }
    }
    if (values.json) console.log(JSON.stringify(penguins.map(({ data }) => data)));
    else summarise(penguins);
  });
});
