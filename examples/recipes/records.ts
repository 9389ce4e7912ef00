// Builds records that have no common base class. The `class` field of each record selects its class.
import { listOf, model, Registry, subtypeOf, variant } from 'factory-registry';

const registry = new Registry({ strict: true });

@variant('Invoice', { registry })
class Invoice extends model({ total: Number }) {}

@variant('Memo', { registry })
export class Memo extends model({ text: String }) {}

const AnyRecord = subtypeOf(Object, 'class');
registry.validate();

const records = registry.build(listOf(AnyRecord), [
  { class: 'Invoice', total: 120 },
  { class: 'Memo', text: 'Pay by Friday' },
]);
console.log(records);

const byClass = registry.factoryFor(Invoice);
console.log(`By class: a total of ${byClass({ total: 80 }).total}`);

const named = registry.typeFor(Object, 'Memo');
if (named) console.log('By name:', registry.factoryFor(named)({ text: 'Call back' }));
