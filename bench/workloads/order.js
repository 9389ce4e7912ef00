import { bothModes, tsyringe, zodModes } from './shared.js';

const lines = Array.from({ length: 10 }, (_, n) => ({
  sku: `sku-${n}`,
  name: `Item ${n}`,
  quantity: n + 1,
  gift: n === 3,
}));
const head = { reference: 'A-1001', email: 'ada@example.org', note: 'Ring twice', express: true };

const prices = `class Prices { of(sku) { return sku.length * 100; } }`;
const [sku, quantity] = ['z.string().max(40)', 'z.int().min(1).max(1000)'];
const [reference, email] = ['z.string().min(1).max(80)', 'z.email()'];
/** As a host calls a Standard Schema. */
const validating = `export async function make(turn, body) { return (await schema['~standard'].validate(body)).value; }`;

/** @param options `compile` goes around each zod field, and `computed` replaces the class field. */
function ours({ compile = '', computed = false } = {}) {
  const entries = `{ sku: ${compile}(${sku}), name: String, quantity: ${compile}(${quantity}), gift: Boolean, prices: service(Prices) }`;
  const line = computed
    ? `model(${entries}, { computed: { cents: [Number, ({ quantity, prices, sku }) => quantity * prices.of(sku)] } }) {}`
    : `model(${entries}) { cents = this.quantity * this.prices.of(this.sku); }`;
  return `
    import { listOf, model, registry, service } from '../../dist/index.js';
    import { z } from 'zod';
    ${tsyringe} @singleton() ${prices}
    class Line extends ${line}
    class Order extends model({
      reference: ${compile}(${reference}), email: ${compile}(${email}), note: String, express: Boolean, lines: listOf(Line),
    }) {}
    const schema = registry.schemaFor(Order);
    ${validating}`;
}

export const order = {
  title: 'An order of 10 lines through a Standard Schema',
  turns: [
    {
      input: { ...head, lines },
      expected: {
        Order: { ...head, lines: lines.map((line) => ({ Line: { ...line, cents: line.quantity * 500 } })) },
      },
    },
  ],
  contenders: {
    ...zodModes(
      (compile) => `${prices} const prices = new Prices();
        class Line {
          constructor(raw) {
            this.sku = raw.sku; this.name = raw.name; this.quantity = raw.quantity; this.gift = raw.gift;
            this.cents = raw.quantity * prices.of(raw.sku);
          }
        }
        class Order {
          constructor(raw) {
            this.reference = raw.reference; this.email = raw.email; this.note = raw.note; this.express = raw.express;
            this.lines = raw.lines;
          }
        }
        const line = z.object({ sku: ${sku}, name: z.string(), quantity: ${quantity}, gift: z.boolean() }).transform((raw) => new Line(raw));
        const schema = ${compile}(z.object({
          reference: ${reference}, email: ${email}, note: z.string(), express: z.boolean(), lines: z.array(line),
        }).transform((raw) => new Order(raw)));
        ${validating}`,
    ),
    ...bothModes(ours()),
    'factory-registry, compiled, with compiled fields': `import '../../dist/compile.js'; ${ours({ compile: 'z.compile' })}`,
    'factory-registry, with computed': ours({ computed: true }),
    'factory-registry, compiled, with computed': `import '../../dist/compile.js'; ${ours({ computed: true })}`,
  },
};

const range = { room: 'A-12', from: 3, to: 9 };
const refinedSchema = `import { z } from 'zod';
  const schema = z.compile(z.object({ room: z.string().min(1), from: z.int(), to: z.int() }).refine(({ from, to }) => from < to));`;
const withLibrary = `import { registry } from '../../dist/index.js'; ${refinedSchema}`;

export const refined = {
  title: 'A compiled zod object with a refine',
  turns: [{ input: range, expected: { Object: range } }],
  contenders: {
    'zod, compiled': `${refinedSchema} export const make = (turn, input) => schema.safeParse(input).data;`,
    'factory-registry': `${withLibrary} export const make = (turn, input) => registry.build(schema, input);`,
    "zod's safeParseAsync": `${refinedSchema} export async function make(turn, input) { return (await schema.safeParseAsync(input)).data; }`,
    'factory-registry, buildAsync': `${withLibrary} export async function make(turn, input) { return await registry.buildAsync(schema, input); }`,
  },
};
