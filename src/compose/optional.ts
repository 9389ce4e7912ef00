import { assertToken } from '../errors/registration-error';
import { nameOf } from '../tokens/inspect';
import { KeyToken } from '../tokens/key';
import { Link, planOf, type Planner } from '../tokens/plan';
import type { InputOf, Key, OutputOf, Token } from '../tokens/types';
import { provenByToken } from '../tokens/casts';

const optionals = new WeakMap<Token, KeyToken>();

/** A token that gives `undefined` for `null` or `undefined`, and builds `token` from anything else. */
export function optional<K extends Token>(
  token: K,
): Key<OutputOf<K> | undefined, InputOf<K> | null | undefined> {
  assertToken(token, 'Cannot make an optional');
  let maybe = optionals.get(token);
  if (!maybe) {
    const name = `${nameOf(token)} | undefined`;
    const planner: Planner = () => {
      const link = new Link(token);
      return planOf(name, (input, runner) =>
        input === undefined || input === null ? undefined : runner.run(link, input),
      );
    };
    optionals.set(token, (maybe = new KeyToken(name, planner, [{ token }])));
  }
  return provenByToken(maybe);
}
