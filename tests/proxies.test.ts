// State libraries hand objects out behind a proxy, on which a `#private` field throws.
import { computed, reactive, readonly } from '@vue/reactivity';
import * as lib from 'factory-registry';
import { buildError } from './support/errors';

const { field, key, listOf, model, refTo, Registry, TypeMap, withId } = lib;

describe.each([
  ["Vue's reactive", reactive],
  ['a bare proxy', (target) => new Proxy(target, {})],
])('behind %s', (_name, wrap) => {
  test('a Ref leads to its object, and is written as its id', () => {
    class Stop extends model({ id: String }) {}
    class Linked extends model(Stop, { next: refTo(Stop) }) {}
    const input = [
      { id: 'a', next: 'b' },
      { id: 'b', next: 'a' },
    ];
    const [first] = lib.build(listOf(withId(field('id', String), Linked)), input);
    expect(wrap(first.next).value.id).toBe('b');
    expect(wrap(first).next.value.next.value.id).toBe('a');
    expect(JSON.stringify(wrap(first))).toBe('{"id":"a","next":"b"}');
    expect(lib.toPlain(Linked, wrap(first))).toEqual(input[0]);
  });

  test('every method of a TypeMap works', () => {
    class Building {}
    class House extends Building {}
    const [map, house, Name] = [wrap(new TypeMap()), new House(), key('Name')];
    map.add(house, 1);
    map.add(house, 1);
    map.add(map.get(House, 1), 1);
    expect(() => map.add(new House(), 1)).toThrow('already has House');
    map.set(Name, 'a');
    expect([map.size, map.has(Building, 1), map.find(Name), map.getOrCreate(Name, () => 'b')]).toEqual([
      2,
      true,
      'a',
      'a',
    ]);
    expect(map.all(Building)).toEqual([house]);
    expect([...map].map(([token, , id]) => [token.name, id])).toEqual([
      ['House', 1],
      ['Name', undefined],
    ]);
    expect([map.delete(Name), map.delete(Building, 1), map.size, map.has(Name)]).toEqual([
      true,
      true,
      0,
      false,
    ]);
  });

  test('a registry registers, builds, makes scopes and is disposed', async () => {
    const [registry, Double] = [wrap(new Registry()), key('Double')];
    registry.register(Double, (n) => n * 2).validate();
    expect([registry.build(Double, 1), await registry.createScope().buildAsync(Double, 2)]).toEqual([2, 4]);
    await registry.dispose();
    expect(buildError(() => registry.build(Double, 1)).code).toBe('DISPOSED');
  });
});

test('a reactive TypeMap reports its changes, and a read-only TypeMap can be read', () => {
  const map = reactive(new TypeMap());
  const count = computed(() => map.all(Date).length);
  expect(count.value).toBe(0);
  map.add(new Date(0));
  expect([count.value, readonly(map).get(Date)]).toEqual([1, new Date(0)]);
});
