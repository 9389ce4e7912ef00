// Records that share no base class, chosen by their `class` field.
import { listOf, Registry, subtypeOf } from 'factory-registry';
import { z } from 'zod';

class Invoice {
  constructor(readonly total: number) {}
}

class Memo {
  constructor(readonly text: string) {}
}

const registry = new Registry()
  .register(Invoice, ({ total }) => new Invoice(total), {
    tag: 'Invoice',
    schema: z.object({ total: z.number() }),
  })
  .register(Memo, ({ text }) => new Memo(text), { tag: 'Memo', schema: z.object({ text: z.string() }) });

const json = '[{ "class": "Invoice", "total": 120 }, { "class": "Memo", "text": "Pay by Friday" }]';
const records = registry.build(
  listOf(subtypeOf(Object, 'class')),
  z.array(z.unknown()).parse(JSON.parse(json)),
);
console.log(records);

const byClass = registry.factoryFor(Invoice);
console.log(`By class: a total of ${byClass({ total: 80 }).total}`);

const named = registry.typeFor(Object, 'Memo');
if (named) console.log('By name:', registry.factoryFor(named)({ text: 'Call back' }));
