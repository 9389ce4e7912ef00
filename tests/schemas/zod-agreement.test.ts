// A build of a zod schema gives what zod's own safeParse and safeParseAsync give.
import { Registry } from 'factory-registry';
import { z as z4 } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod3';

const registry = new Registry();
const short = (value) => String(value).length < 3;
const upper = (text) => text.toUpperCase();

const common = (z) => ({
  string: z.string(),
  coerced: z.coerce.number(),
  optional: z.optional(z.number()),
  nullable: z.nullable(z.string()),
  enum: z.enum(['a', 'b']),
  array: z.array(z.number()),
  tuple: z.tuple([z.number(), z.string()]),
  record: z.record(z.string(), z.number()),
  object: z.object({ a: z.string(), n: z.optional(z.number()) }),
  strict: z.strictObject({ a: z.string() }),
  union: z.union([z.string(), z.array(z.number())]),
  tagged: z.discriminatedUnion('a', [z.object({ a: z.literal('a') }), z.object({ a: z.literal('long') })]),
  intersection: z.intersection(z.object({ a: z.string() }), z.object({ n: z.number() })),
  lazy: z.lazy(() => z.string()),
  custom: z.custom((value) => value === 7),
});
const classic = (z) => ({
  ...common(z),
  checks: z.string().trim().min(2),
  default: z.string().default('none'),
  catch: z.number().catch(0),
  refine: z.object({ a: z.string().refine(short) }),
  superRefine: z
    .any()
    .superRefine((value, context) => short(value) || context.addIssue({ code: 'custom', message: 'long' })),
  transform: z.string().transform(upper),
  preprocess: z.preprocess(String, z.string().max(2)),
  asyncRefine: z.object({ a: z.string().refine(async (text) => short(text)) }),
  asyncTransform: z.string().transform(async (text) => upper(text)),
});
const tree = (z) =>
  z.object({
    a: z.string(),
    get next() {
      return z.optional(tree(z));
    },
  });

const INPUTS = [
  undefined,
  null,
  7,
  'a',
  ' long ',
  [1, 'a'],
  [1],
  { a: 'a', n: 1 },
  { a: 'long', next: { a: 'b', next: { a: 7 } } },
  { a: 'a', next: { a: 'b' } },
];
const expected = ({ success, data, error }) =>
  success ? { data } : error.issues.map(({ path, message }) => [path, message]);
const refused = ({ issues }) => issues.map(({ path, message }) => [path, message]);

describe.each([
  ['zod 3', classic(z3)],
  [
    'zod 4',
    {
      ...classic(z4),
      madeAnew: tree(z4),
      codec: z4.stringbool(),
      compiled: z4.compile(z4.object({ a: z4.string().refine(short) })),
    },
  ],
  [
    'zod mini',
    {
      ...common(mini),
      madeAnew: tree(mini),
      refine: mini.string().check(mini.refine(short)),
      transform: mini.pipe(mini.string(), mini.transform(upper)),
      asyncRefine: mini.string().check(mini.refine(async (text) => short(text))),
    },
  ],
])('%s', (_name, schemas) => {
  test.each(Object.entries(schemas))('%s', async (name, schema) => {
    for (const input of INPUTS) {
      if (!name.startsWith('async')) {
        const { ok, value, error } = registry.tryBuild(schema, input);
        expect(ok ? { data: value } : refused(error)).toEqual(expected(schema.safeParse(input)));
      }
      const built = await registry.buildAsync(schema, input).then((data) => ({ data }), refused);
      expect(built).toEqual(expected(await schema.safeParseAsync(input)));
    }
  });
});

test('a build writes nothing to a schema, and runs no getter that zod would not run', () => {
  const unused = jest.fn(() => z4.string());
  const schema = z4.union([
    z4.string().refine(short),
    z4.array(z4.object(Object.defineProperty({}, 'a', { get: unused, enumerable: true }))),
  ]);
  const write = jest.fn();
  const { run } = schema._zod;
  Object.defineProperty(schema._zod, 'run', { get: () => run, set: write });
  expect(['a', 'long'].map((input) => registry.tryBuild(schema, input).ok)).toEqual([true, false]);
  expect([write.mock.calls, unused.mock.calls]).toEqual([[], []]);
});
