import * as lib from 'factory-registry';
import fc from 'fast-check';

const { fromText, listOf, objectOf, recordOf } = lib;

const name = fc.constantFrom('a', 'b', 'sku', 'x y', 'constructor', '__proto__');
const keysOf = (arbitrary) => fc.uniqueArray(arbitrary, { minLength: 1, maxLength: 3 });

/** Each type is a token, with an arbitrary for the values that the token builds. */
const { type } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(
      { token: String, values: fc.string({ minLength: 1 }) },
      { token: Number, values: fc.integer() },
      { token: Boolean, values: fc.boolean() },
    ),
    tie('type').map(({ token, values }) => ({
      token: listOf(token),
      values: fc.array(values, { minLength: 1, maxLength: 3 }),
    })),
    tie('type').map(({ token, values }) => ({
      token: recordOf(token),
      values: keysOf(fc.oneof(name, fc.constantFrom('7', '07', '300'))).chain((keys) =>
        objectsOf(keys.map((key) => [key, values])),
      ),
    })),
    keysOf(name.filter((key) => !(key in {}))).chain((keys) =>
      fc.tuple(...keys.map(() => tie('type'))).map((types) => ({
        token: objectOf(Object.fromEntries(keys.map((key, index) => [key, types[index].token])), {
          exact: true,
        }),
        values: objectsOf(keys.map((key, index) => [key, types[index].values])),
      })),
    ),
  ),
}));

function objectsOf(entries) {
  return fc
    .tuple(...entries.map(([key, values]) => values.map((value) => [key, value])))
    .map(Object.fromEntries);
}

/** Returns the fields that send a value, in groups. The fields of one group have one name, so their order matters. */
function groupsOf(value, prefix, style, random) {
  if (typeof value !== 'object') return [[[prefix, String(value)]]];
  const step = (key) => ((style === 'mixed' ? random() % 2 : style === 'dots') ? `.${key}` : `[${key}]`);
  if (!Array.isArray(value))
    return Object.entries(value).flatMap(([key, inner]) =>
      groupsOf(inner, prefix + step(key), style, random),
    );
  if (typeof value[0] !== 'object' && random() % 2) {
    const repeated = random() % 2 ? prefix : `${prefix}[]`;
    return [value.map((item) => [repeated, String(item)])];
  }
  let index = -1;
  return value.flatMap((item) =>
    groupsOf(item, prefix + step((index += 1 + (random() % 30))), style, random),
  );
}

test.each(['dots', 'brackets', 'mixed'])(
  'a value that is sent with %s, gaps and in any order builds the same',
  (style) =>
    fc.assert(
      fc.asyncProperty(
        type.chain(({ token, values }) => fc.tuple(fc.constant(token), values)),
        fc.infiniteStream(fc.noBias(fc.nat())),
        async ([token, value], numbers) => {
          const random = () => numbers.next().value;
          const shuffled = groupsOf(value, 'root', style, random)
            .map((group) => [random(), group])
            .sort(([a], [b]) => a - b)
            .flatMap(([, group]) => group);
          const Form = fromText(objectOf({ root: token }, { exact: true }));
          for (const build of [lib.build, lib.buildAsync])
            expect(canonical(await build(Form, new URLSearchParams(shuffled)))).toBe(
              canonical({ root: value }),
            );
        },
      ),
      { seed: 26, numRuns: 150 },
    ),
);

/** Returns JSON with sorted keys. Jest's own comparison is misled by a key named `constructor`. */
function canonical(value) {
  return JSON.stringify(value, (_key, inner) =>
    typeof inner !== 'object' || Array.isArray(inner)
      ? inner
      : Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1))),
  );
}
