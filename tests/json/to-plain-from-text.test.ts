// `toPlain` writes nested JSON for what `fromText` built from a form.
import * as lib from 'factory-registry';
import { z } from 'zod';
import { refusalFor, roundTrip } from '../support/to-plain';

const { field, fromText, listOf, objectOf, optional, recordOf, withDefault } = lib;
const form = (query) => new URLSearchParams(query);

test.each([
  [
    'dots and brackets',
    { to: objectOf({ city: String, zip: Number }) },
    'to.city=Mainz&to[zip]=5',
    { to: { city: 'Mainz', zip: 5 } },
  ],
  [
    'indexes with gaps',
    { items: listOf(objectOf({ sku: String })) },
    'items[7].sku=b&items[2][sku]=a',
    { items: [{ sku: 'a' }, { sku: 'b' }] },
  ],
  [
    'an empty item',
    { tags: listOf(optional(String)) },
    'tags[]=a&tags[]=&tags[]=b',
    { tags: ['a', null, 'b'] },
  ],
  [
    'a name that is read as it stands',
    { mode: field('hub.mode', String) },
    'hub.mode=on',
    { 'hub.mode': 'on' },
  ],
  ['a dictionary with indexes as keys', { sizes: recordOf(Number) }, 'sizes[17]=1', { sizes: { 17: 1 } }],
  ['a dictionary with a dot in a key', { hosts: recordOf(Number) }, 'hosts[a.b]=1', { hosts: { 'a.b': 1 } }],
  [
    'lists under a key with a dot',
    { hosts: recordOf(listOf(Number)) },
    'hosts[a.b][]=1',
    { hosts: { 'a.b': [1] } },
  ],
  ['a checkbox after a hidden field', { on: Boolean }, 'on=0&on=1', { on: true }],
  [
    'a patch',
    { to: objectOf({ city: String, zip: Number }, { partial: true }) },
    'to.city=Mainz&to.zip=',
    { to: { city: 'Mainz' } },
  ],
])('a form with %s builds again from its data', (_name, entries, query, data) => {
  expect(roundTrip(fromText(objectOf(entries)), form(query))).toEqual(data);
});

describe('an empty text, which fromText reads as absent,', () => {
  test.each([
    ['a default', withDefault(String, () => '')],
    ["a schema's default", z.string().default('')],
    [
      'the result of a decode',
      lib.codec(optional(String), { decode: (text) => text ?? '', encode: (text) => text }),
    ],
  ])('is written if it is %s', (_name, q) => {
    expect(roundTrip(fromText(objectOf({ q })), form('q='))).toEqual({ q: '' });
  });

  test('is written if it is computed', () => {
    expect(roundTrip(fromText(objectOf({}, { computed: { q: [String, () => ''] } })), form(''))).toEqual({
      q: '',
    });
  });

  test.each([
    ['optional', objectOf({ q: optional(z.string().trim()) })],
    ['another default', objectOf({ q: withDefault(z.string().trim(), () => 'all') })],
    ['a patch', objectOf({ q: z.string().trim().default('') }, { partial: true })],
    ['a dictionary', recordOf(z.string().trim())],
  ])('is refused under %s', (_name, token) => {
    expect(refusalFor(fromText(token), form('q=+'))).toContain('fromText() reads as absent');
  });
});
