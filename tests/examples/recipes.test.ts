import { script } from '../support/programs';

test('each recipe prints its result, and strict mode has no warning', () => {
  const { stdout, stderr } = script('example:recipes');
  expect(stderr).toBe('');
  expect(stdout.trim().split('\n')).toEqual([
    'The house is timber',
    'Town: brick, lake: stone',
    'Error: The map has no House with the id "farm". Its ids are: "town", "lake"',
    'Error: The map has no Car with no id',
    'Port 8080 on alpha and beta',
    'The next port is 8081',
    'Book: Herbal, Bestiary',
    'Atlas: 0 instances',
    "[ Invoice { total: 120 }, Memo { text: 'Pay by Friday' } ]",
    'By class: a total of 80',
    "By name: Memo { text: 'Call back' }",
  ]);
});
