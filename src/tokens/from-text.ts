import type { Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';
import { REPLACED, TEXT } from '../engine/place';
import { withoutEmpty } from '../engine/text-input';
import { AbsentField } from '../plans/absent-field';

/**
 * A token for input that is all text: a `FormData`, a `URLSearchParams`, a `Headers`, the environment or a row of
 * CSV. Under it `""` is absent, one value serves as a list of one, and `Boolean` also takes `on`, `yes` and `1`.
 */
export function fromText<K extends Token>(token: K): Key<OutputOf<K>> {
  return wrapper(
    'text',
    token,
    (name) => name,
    (inner, planner) => (input, context) => {
      let data: unknown;
      try {
        data = withoutEmpty(
          input,
          (context.state.texts ??= new Map<object, unknown>()),
          context.scope.maxDepth - context.depth,
        );
      } catch (thrown) {
        return context.caught(thrown, 'reading the input');
      }
      const here = context.inside(REPLACED, data).inside(TEXT, data);
      return data === undefined
        ? here.part(new AbsentField(inner, token, planner), data)
        : inner.run(data, here);
    },
  );
}
