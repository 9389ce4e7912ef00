// The value of a `withDefault` need not be one that its token builds, as with `withDefault(Number, () => null)`.
// So the output and the response can be described only by looking at that value.
import type { DefinitionOf } from '../../core/definition';
import { ignoreRejection, isThenable } from '../../core/values';

/** A default's value, or the reason why the value is not known. */
type Sample = { readonly value: unknown } | 'async' | 'throws';

// Keeping the sample limits the function's side effects, and keeps the schema the same in every document.
const samples = new WeakMap<object, Sample>();

/** Returns a sample of a default's value. It calls the user's function at most once, and never an `async` function. */
export function sampleOf(definition: DefinitionOf<'default'>): Sample {
  const sample = samples.get(definition) ?? takeSample(definition.make);
  samples.set(definition, sample);
  return sample;
}

function takeSample(make: () => unknown): Sample {
  if (Object.prototype.toString.call(make) === '[object AsyncFunction]') return 'async';
  try {
    const value = make();
    if (!isThenable(value)) return { value };
    ignoreRejection(value);
    return 'async';
  } catch {
    return 'throws';
  }
}
