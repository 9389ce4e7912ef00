import { construct, Registry } from 'factory-registry';
import { placesOf } from './errors';

const resultOf = ({ ok, value, error }) => (ok ? value : { places: placesOf(error) });

/** The product, or `{ places }` of the issues. It fails the test unless a sync and an async build agree. */
export async function outcomeOf(token, input, registry = new Registry()) {
  const sync = resultOf(registry.tryBuild(token, input));
  const awaited = await registry.buildAsync(token, input).then(
    (value) => ({ ok: true, value }),
    (error) => ({ ok: false, error }),
  );
  expect(resultOf(awaited)).toStrictEqual(sync);
  return sync;
}

/** What `outcomeOf` gives for `INVALID_INPUT` at each of these paths. */
export const invalidAt = (...paths) => ({ places: paths.map((path) => ['INVALID_INPUT', ...path]) });

export const tuple = (...tokens) => construct((...values) => values, tokens);
