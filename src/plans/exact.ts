// The option `exact`: each key of the input that nothing reads is an issue.
import type { Definition } from '../core/definition';
import type { Token } from '../core/types';
import type { Context } from '../engine/context';
import { Failure } from '../engine/outcome';
import { REPLACED } from '../engine/place';
import type { Plan, Planner } from '../engine/plan';
import { MAX_ISSUES } from '../errors/build-error';
import { nearNames } from '../errors/text';
import { didYouMean } from '../errors/wording';
import { knownKeys, mayBeExact, type KnownKeys } from '../readers/known-keys';

/** Gives the keys that a definition reads of an input. */
function keysReadBy(definition: Definition, planner: Planner): (input: unknown) => KnownKeys {
  let known: KnownKeys | undefined;
  return (input) => (known && !known.varies ? known : (known = knownKeys(definition, planner, input)));
}

/** A plan whose input something else reads too. It leaves a context that tells an `exact` object so. */
class SharedInput implements Plan {
  constructor(
    private readonly plan: Plan,
    readonly keysOf: (input: unknown) => KnownKeys,
  ) {}

  run(input: unknown, context: Context): unknown {
    return this.plan.run(input, context.marked(this, input));
  }
}

/** The plan of a token that gets the same input as the definition `reader`. */
export function planBeside(reader: Definition, token: Token, planner: Planner): Plan {
  const plan = planner.planFor(token);
  return mayBeExact(token, planner) ? new SharedInput(plan, keysReadBy(reader, planner)) : plan;
}

/** The last part of an `exact` object. It has no product. */
export class UnknownKeys implements Plan {
  private readonly keysOf: (input: unknown) => KnownKeys;

  constructor(definition: Definition, planner: Planner) {
    this.keysOf = keysReadBy(definition, planner);
  }

  run(input: unknown, context: Context): unknown {
    const own = this.keysOf(input);
    let unknown = Object.keys(input ?? {}).filter((key) => !own.keys.has(key));
    if (!unknown.length) return undefined;
    const readers = [own, ...readersBeside(context)];
    unknown = unknown.filter((key) => !readers.some(({ all, keys }) => all || keys.has(key)));
    if (!unknown.length) return undefined;
    const known = readers.flatMap(({ keys }) => [...keys]);
    return new Failure(unknown.slice(0, MAX_ISSUES).flatMap((key) => refuseKey(key, known, context).issues));
  }
}

function readersBeside(context: Context): KnownKeys[] {
  const readers: KnownKeys[] = [];
  let { input } = context;
  for (let here: Context | undefined = context; here && here.input === input; here = here.parent) {
    if (here.plan instanceof SharedInput) readers.push(here.plan.keysOf(input));
    if (here.at === REPLACED) input = here.parent?.input;
  }
  return readers;
}

function refuseKey(key: string, known: readonly string[], context: Context): Failure {
  const [near] = nearNames(key, known);
  return context
    .inside(key, undefined)
    .refuse({ reason: 'unknownField', near }, `unknown field${didYouMean(near, '. ')}`);
}
