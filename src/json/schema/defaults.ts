// The default of a `withDefault` need not fit the inner token, as in `withDefault(Number, () => null)`. So to describe
// the output or the response, the library must call the default's function and look at the result.
import { cached } from '../../core/cached';
import type { DefinitionOf } from '../../core/definition';
import { builtInTypeOf, ignoreRejection, isThenable } from '../../core/values';

/** A default's value, or the reason why the value is not known. */
type Sample = { readonly value: unknown } | 'async' | 'throws';

// Caching means that the user's function is called only once, and that every document gets the same schema.
const samples = new WeakMap<object, Sample>();

/** Returns a sample of a default's value. It calls the user's function at most once, and never an `async` function. */
export function sampleOf(definition: DefinitionOf<'default'>): Sample {
  return cached(samples, definition, () => takeSample(definition.make));
}

function takeSample(make: () => unknown): Sample {
  if (builtInTypeOf(make) === 'AsyncFunction') return 'async';
  try {
    const value = make();
    if (!isThenable(value)) return { value };
    ignoreRejection(value);
    return 'async';
  } catch {
    return 'throws';
  }
}
