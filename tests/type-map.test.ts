import { key, TypeMap } from 'factory-registry';

class Building {
  constructor(readonly name = '') {}
}
class House extends Building {}
class Barn extends Building {}

let map: TypeMap;
beforeEach(() => (map = new TypeMap()));

test('a value is found by its class and id, and ids count per token', () => {
  const [house, barn] = [map.add(new House('h'), 1), map.add(new Barn('b'), 1)];
  expect(map.get(House, 1)).toBe(house);
  expect(map.get(Barn, 1)).toBe(barn);
  expect([map.find(House), map.find(House, '1'), map.size]).toEqual([undefined, undefined, 2]);
});

test('an absent value is an error that names the token, the id and the ids there are', () => {
  map.add(new House(), 'town');
  expect(() => map.get(House, 'lake')).toThrow(
    'The map has no House with the id "lake". Its ids are: "town"',
  );
  expect(() => map.get(Barn)).toThrow('The map has no Barn with no id');
});

test('a base class finds the one subclass that has the id, and refuses to pick among several', () => {
  const house = map.add(new House(), 1);
  expect(map.get(Building, 1)).toBe(house);
  map.add(new Barn(), 1);
  for (const method of ['get', 'find', 'delete']) {
    expect(() => map[method](Building, 1)).toThrow('more than one Building with the id 1: House, Barn');
  }
  expect(map.has(Building, 1)).toBe(true);
  const own = map.add(new Building(), 1);
  expect(map.get(Building, 1)).toBe(own);
});

test('add loses no value, and set replaces', () => {
  const first = map.add(new House('first'));
  expect(map.add(first)).toBe(first);
  expect(() => map.add(new House('second'))).toThrow(/already has House.*set\(\)/);
  map.set(House, new House('second'));
  expect([map.size, map.get(Building).name, map.all(Building).length]).toEqual([1, 'second', 1]);
});

test('add goes by the prototype, and needs one', () => {
  map.add(Object.assign(new House(), { constructor: Barn }));
  expect([map.has(House), map.has(Barn)]).toEqual([true, false]);
  for (const value of [null, Object.create(null)]) expect(() => map.add(value)).toThrow(/has no class/);
});

test('keys and primitives hold any value, undefined too', () => {
  const Note = key('Note');
  const create = jest.fn();
  map.set(Number, 0, 0).getOrCreate(Note, create);
  map.getOrCreate(Note, create);
  expect([map.get(Number, 0), map.get(Note), map.has(Note)]).toEqual([0, undefined, true]);
  expect(create).toHaveBeenCalledTimes(1);
});

test('all, iteration and delete agree', () => {
  const values = [map.add(new House(), 1), map.add(new Barn(), 2), map.add(new House(), 3)];
  expect(map.all(Building)).toStrictEqual(values);
  expect([map.delete(Building, 1), map.delete(House, 1), map.has(Building, 1)]).toEqual([true, false, false]);
  expect(map.all(House)).toEqual([values[2]]);
  expect([...map]).toStrictEqual([
    [Barn, values[1], 2],
    [House, values[2], 3],
  ]);
});
