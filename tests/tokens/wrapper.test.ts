// The `nonEmpty` example of CONTRIBUTING.md, run from the page itself. A wrapper must work everywhere with no other edit.
import * as lib from 'factory-registry';
import { transpileModule } from 'typescript';
import { invalidAt, outcomeOf } from '../support/builds';
import { textsOf } from '../support/pages';

const { field, key, listOf, model, objectOf, optional, Registry } = lib;

const example = {};
const { outputText } = transpileModule(textsOf('CONTRIBUTING.md', 'typescript')[0], {
  compilerOptions: { module: 'commonjs' },
});
new Function('exports', 'require', outputText)(example, (path) =>
  jest.requireActual(`../../src/tokens/${path}`),
);
const { nonEmpty } = example;

class Post extends model(
  {
    title: String,
    tags: nonEmpty(listOf(String)),
    ids: nonEmpty(field('id_list', listOf(Number))),
    more: optional(nonEmpty(listOf(Date))),
  },
  { exact: true },
) {}
const input = { title: 'Tea', tags: ['hot'], id_list: [1], more: ['2024-02-29T00:00:00.000Z'] };

test('as an entry it gets its own field, or the field that the inner token names', async () => {
  expect(await outcomeOf(Post, input)).toEqual({
    title: 'Tea',
    tags: ['hot'],
    ids: [1],
    more: [new Date('2024-02-29')],
  });
  expect(await outcomeOf(Post, { ...input, tags: [], more: [] })).toEqual(invalidAt(['tags'], ['more']));
});

test('exact knows the keys that it reads, and no others', async () => {
  expect(await outcomeOf(Post, { ...input, ids: [1] })).toEqual(invalidAt(['ids']));
});

test('toPlain writes it as the list', () => {
  expect(lib.toPlain(Post, lib.build(Post, input))).toEqual(input);
});

test('JSON Schema describes it as the list', () => {
  const registry = new Registry();
  const [wrapped, plain] = [nonEmpty, (list) => list].map((wrap) => objectOf({ tags: wrap(listOf(String)) }));
  expect(registry.jsonSchemaFor(wrapped)).toEqual(registry.jsonSchemaFor(plain));
  expect(registry.jsonSchemaFor(Post).required).toEqual(['title', 'tags', 'id_list']);
});

test('it awaits async items', async () => {
  const Late = nonEmpty(listOf(key('Late', async (n) => n)));
  expect(await lib.buildAsync(Late, [7])).toEqual([7]);
});
