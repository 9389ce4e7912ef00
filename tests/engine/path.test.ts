import { builder, key, listOf, optional, Registry } from 'factory-registry';
import { tick } from '../support/async';

const Where = key('Where', (_input, context) => context.path);
const whole = (token) => builder((parts) => parts).field('rows', listOf(optional(token)), 'items');

test('context.path is the full path of the input', () => {
  expect(new Registry().build(Where, 0)).toEqual([]);
  expect(new Registry().build(whole(Where), { items: [1, 2] }).rows).toEqual([
    ['items', 0],
    ['items', 1],
  ]);
});

test('context.build adds its steps to the path', () => {
  const Outer = key('Outer', (input, context) => context.build(Where, input, ['a', 3]));
  expect(new Registry().build(listOf(Outer), [0])).toEqual([[0, 'a', 3]]);
});

test('the path holds across an await, while other parts run', async () => {
  const Late = key('Late', async (turns: number, context) => {
    while (turns--) await tick();
    return [context.path, await context.buildAsync(Where, 0, 'below')];
  });
  const { rows } = await new Registry().buildAsync(whole(Late), { items: [3, 1] });
  expect(rows).toEqual(
    [0, 1].map((index) => [
      ['items', index],
      ['items', index, 'below'],
    ]),
  );
});

test('a part that is asked for after the build has ended still knows its place', () => {
  const Later = key('Later', (input, context) => () => context.build(Where, input, 'late'));
  expect(new Registry().build(listOf(Later), [0])[0]()).toEqual([0, 'late']);
});
