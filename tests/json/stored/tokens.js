// The tokens and inputs of format-1.json. Each token of the library that can be serialized is here.
const { URL, URLSearchParams } = require('node:url');
const v = require('valibot');
const { z } = require('zod');

/** Returns a registry, and for each sample's name its token and the input from which its value is built. */
exports.samplesFor = (lib) => {
  const { codec, field, inherited, listOf, model, nullable, objectOf, oneOf, optional, pipe, withDefault } =
    lib;
  const registry = new lib.Registry();
  registry.container.registerInstance('tenant', 'north');
  registry.register(URL, codec(String, { decode: (text) => new URL(text), encode: (url) => url.href }));

  class Stop extends model({ id: String }) {}
  class Folder extends model({ name: String, folders: listOf(lib.lazy(() => Folder)) }) {}
  class Line extends model({ quantity: Number }) {}
  class Product extends model(Line, { sku: String, tenant: lib.service('tenant') }) {}
  class Other extends Line {}
  registry.register(Line, lib.subtypeOf(Line, 'type', { fallback: Other }));
  lib.variant(['product', 'item'], { registry })(Product);
  class Order extends model(
    { placedAt: Date, lines: listOf(Line) },
    { names: (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`), exact: true },
  ) {}
  const Stops = lib.key('Stops');
  registry.register(Stops, listOf(Stop));
  const day = z.codec(z.iso.date(), z.date(), {
    decode: (text) => new Date(text),
    encode: (date) => date.toISOString().slice(0, 10),
  });
  const rows = listOf(objectOf({ lang: inherited('lang', String) }));

  const samples = {
    scalars: [
      objectOf({ text: String, number: Number, boolean: Boolean, bigint: BigInt, date: Date }),
      {
        text: 'ä',
        number: '1.50',
        boolean: 'TRUE',
        bigint: '9007199254740993',
        date: '2024-02-29T13:00+01:00',
      },
    ],
    'model and family': [
      Order,
      { placed_at: '2024-02-29', lines: [{ type: 'item', sku: 'tea', quantity: 2 }, { quantity: 1 }] },
    ],
    lazy: [Folder, { name: 'a', folders: [{ name: 'b', folders: [] }] }],
    key: [Stops, [{ id: 'a' }]],
    optional: [objectOf({ a: optional(String), list: listOf(optional(Number)) }), { list: [1, null] }],
    'absent root': [optional(String), undefined],
    nullable: [objectOf({ a: nullable(String) }), { a: null }],
    withDefault: [objectOf({ a: withDefault(Number, () => 7), b: withDefault(Number, () => null) }), {}],
    recordOf: [lib.recordOf(BigInt), { a: 1 }],
    attempt: [lib.attempt(Number), '7'],
    field: [
      objectOf({
        x: field(['at', 0], Number),
        y: field(['at', 1], Number),
        zip: field('zip_code', String, { aliases: ['zip'] }),
        stop: field([], Stop),
      }),
      { at: [1, 2], zip: '55116', id: 'a' },
    ],
    inherited: [objectOf({ lang: String, rows }), { lang: 'de', rows: [{}, { lang: 'la' }] }],
    'inherited with no parent': [objectOf({ rows }), { lang: 'de', rows: [{}] }],
    'oneOf of classes': [oneOf('v', { 1: Stop, 2: Folder }), { v: '1', id: 'a' }],
    'oneOf of objects': [oneOf('kind', { a: objectOf({ kind: String, n: Number }) }), { kind: 'a', n: 1 }],
    'oneOf by function': [
      listOf(oneOf((input) => typeof input, { string: String, number: Number })),
      ['a', 1],
    ],
    codec: [objectOf({ home: URL }), { home: 'https://EXAMPLE.org' }],
    pipe: [objectOf({ n: pipe(Number, z.int()), at: pipe(z.string(), Date) }), { n: '7', at: '2024-02-29' }],
    schemas: [objectOf({ day, list: v.array(v.number()) }), { day: '2024-02-29', list: [1] }],
    fromText: [
      lib.fromText(objectOf({ on: Boolean, tags: listOf(String) })),
      new URLSearchParams('on=on&tags=a'),
    ],
    references: [
      objectOf({ stops: listOf(lib.withId(field('id', String), Stop)), first: lib.refTo(Stop) }),
      { stops: [{ id: 'a' }], first: 'a' },
    ],
  };
  return { registry, samples };
};
