// Records that share no base class, chosen by their `class` field.
import { builtFrom, field, listOf, Registry, subtypeOf } from 'factory-registry';

const registry = new Registry();

@builtFrom([field('total', Number)], { tag: 'Invoice', registry })
class Invoice {
  constructor(readonly total: number) {}
}

@builtFrom([field('text', String)], { tag: 'Memo', registry })
export class Memo {
  constructor(readonly text: string) {}
}

const records = registry.build(listOf(subtypeOf(Object, 'class')), [
  { class: 'Invoice', total: 120 },
  { class: 'Memo', text: 'Pay by Friday' },
]);
console.log(records);

const byClass = registry.factoryFor(Invoice);
console.log(`By class: a total of ${byClass({ total: 80 }).total}`);

const named = registry.typeFor(Object, 'Memo');
if (named) console.log('By name:', registry.factoryFor(named)({ text: 'Call back' }));
