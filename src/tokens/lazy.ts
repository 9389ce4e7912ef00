import { provenByToken } from '../core/casts';
import { isToken } from '../core/inspect';
import type { Use, Wiring } from '../core/key-token';
import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { Composite } from '../engine/composite';
import type { Plan } from '../engine/plan';
import { assertFunction } from '../errors/registration-error';
import { messageOf } from '../errors/text';
import { notAToken } from '../errors/wording';

/** A token for what `get` returns, which is looked at on first use: for recursion and circular imports. */
export function lazy<K extends Token>(get: () => K): Key<OutputOf<K>, InputOf<K>> {
  assertFunction(get, 'Cannot make a lazy token');
  const wiring = new LazyWiring(get);
  return provenByToken(
    new Composite('(lazy)', wiring, (planner) => {
      let plan: Plan | undefined;
      return (input, context) => {
        if (!plan) {
          const found = wiring.find();
          if (typeof found === 'string') return context.fail('INVALID_TOKEN', found);
          plan = planner.planFor(found);
        }
        return plan.run(input, context);
      };
    }),
  );
}

/** The source texts of the `get` functions that led to the one that is running, and of that one. */
let running: ReadonlySet<string> = new Set();

class LazyWiring implements Wiring {
  #token: Token | undefined;
  readonly #madeBy = running;

  constructor(private readonly get: () => unknown) {}

  /** The token, or why there is none. A failure is not kept, since a module may yet finish loading. */
  find(): Token | string {
    if (this.#token) return this.#token;
    const before = running;
    running = new Set(this.#madeBy).add(String(this.get));
    try {
      const found = this.get.call(undefined);
      return isToken(found) ? (this.#token = found) : `in lazy(): ${notAToken(found)}`;
    } catch (thrown) {
      return `the function given to lazy() failed: ${messageOf(thrown)}`;
    } finally {
      running = before;
    }
  }

  get passesTo(): Token | undefined {
    const found = this.find();
    return typeof found === 'string' ? undefined : found;
  }

  /** A function that makes a new token around `lazy` of itself would give `validate` no end. */
  get uses(): readonly Use[] {
    const token = this.#madeBy.has(String(this.get)) ? undefined : this.passesTo;
    return token ? [{ token }] : [];
  }

  get problem(): string | undefined {
    const found = this.find();
    return typeof found === 'string' ? found : undefined;
  }
}
