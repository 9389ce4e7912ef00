// The tokens and inputs of format-2.json: those of format 1, and then computed values, patches and other additions.
const { z } = require('zod');
const format1 = require('./tokens');

/** Returns a registry, and for each sample's name its token and the input from which its value is built. */
exports.samplesFor = (lib) => {
  const { field, inherited, listOf, model, nullable, objectOf, oneOf, optional, withDefault } = lib;
  const { registry, samples: earlier } = format1.samplesFor(lib);
  const names = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

  class Line extends model(
    { unitCents: BigInt, quantity: Number },
    { names, computed: { lineCents: [BigInt, (line) => line.unitCents * BigInt(line.quantity)] } },
  ) {}
  class Invoice extends model(
    { sentAt: Date, lines: listOf(Line), tenant: lib.service('tenant') },
    {
      names,
      exact: true,
      computed: {
        dueAt: [Date, ({ sentAt }) => new Date(sentAt.getTime() + 86_400_000)],
        firstLine: [optional(Line), ({ lines }) => lines[0]],
      },
    },
  ) {}
  class Reminder extends model(
    Invoice,
    { level: Number },
    { computed: { isLast: [Boolean, ({ level }) => level > 2] } },
  ) {}
  class Point extends model({ x: Number, y: Number }, { computed: { sum: [Number, ({ x, y }) => x + y] } }) {}
  const Patch = objectOf(
    {
      displayName: optional(String),
      bornAt: optional(Date),
      role: withDefault(String, () => 'guest'),
      manager: nullable(String),
      city: field(['address', 'city'], optional(String)),
      settings: objectOf({ theme: optional(String), size: Number }, { partial: true }),
    },
    { names, partial: true },
  );
  const sent_at = '2024-02-29';

  const samples = {
    ...earlier,
    'computed values': [Invoice, { sent_at, lines: [{ unit_cents: 250, quantity: 2 }] }],
    'absent computed value': [Invoice, { sent_at, lines: [] }],
    'computed values of a parent': [Reminder, { sent_at, lines: [], level: 3 }],
    'computed value in a variant': [
      oneOf('shape', { point: Point, line: Line }),
      { shape: 'point', x: 1, y: 2 },
    ],
    'computed value in a dictionary': [lib.recordOf(Point), { origin: { x: 0, y: 0 } }],
    'empty patch': [Patch, {}],
    'patch that sets': [Patch, { display_name: 'Ada', born_at: '1815-12-10', address: { city: 'London' } }],
    'patch that clears': [Patch, { display_name: null, manager: null, address: { city: null } }],
    'patch that resets a default': [Patch, { role: null }],
    'nested patch': [Patch, { settings: { theme: null } }],
    'list of patches': [listOf(Patch), [{ role: 'admin' }, {}, { born_at: null }]],
    'patch with a computed value': [
      objectOf(
        { name: optional(String) },
        { partial: true, computed: { renames: [Boolean, (patch) => 'name' in patch] } },
      ),
      { name: null },
    ],
    'patch with inherited': [
      objectOf({
        lang: String,
        edits: listOf(objectOf({ lang: inherited('lang', optional(String)) }, { partial: true })),
      }),
      { lang: 'de', edits: [{}, { lang: 'la' }, { lang: null }] },
    ],
    'absent write-only entry': [
      objectOf({ name: String, password: lib.writeOnly(optional(String)) }),
      { name: 'Ada' },
    ],
    fromParts: [lib.fromParts(Point), { x: 1, y: 2 }],
    'shared field': [objectOf({ text: field('id', String), id: Number }), { id: '1.50' }],
    'zod object': [z.object({ page: z.number().default(1), at: z.coerce.date() }), { at: sent_at, other: 1 }],
  };
  return { registry, samples };
};
