import { outputOf, TSX } from '../support/programs';

test('a callback of toPlain that rejects does not end the process', () => {
  const output = outputOf('node', [...TSX, `${__dirname}/programs/to-plain-rejections.ts`]);
  expect(output.trim().split('\n')).toEqual([
    'encode TypeError',
    'decode written',
    'tag TypeError',
    'toJSON TypeError',
    'default TypeError',
    'zod checks written',
    'zod custom written',
    'zod check and transform TypeError',
    'zod encode TypeError',
    'zod/mini check written',
    'zod 3 check written',
    'zod 3 transform TypeError',
    'valibot check written',
    'other schema written',
    'other encode TypeError',
  ]);
});
