import { perType } from 'factory-registry';

class Parent {}
class Child extends Parent {}

test('each class has one result, and a subclass its own', () => {
  const infoOf = perType((type) => ({ type }));
  expect(infoOf(Parent)).toBe(infoOf(Parent));
  expect(infoOf(Child).type).toBe(Child);
});

test('undefined is remembered, and a throw is not', () => {
  const create = jest.fn().mockImplementationOnce(() => {
    throw new Error('once');
  });
  const infoOf = perType(create);
  expect(() => infoOf(Parent)).toThrow('once');
  infoOf(Parent);
  infoOf(Parent);
  expect(create).toHaveBeenCalledTimes(2);
});
