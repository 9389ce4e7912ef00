// Implements the option `exact`, which reports each key of the input that no token reads as an unknown field.
import type { Definition } from '../core/definition';
import type { Token } from '../core/types';
import type { Context } from '../engine/context';
import { Failure } from '../engine/outcome';
import { REPLACED } from '../engine/place';
import type { Plan, Planner } from '../engine/plan';
import { MAX_ISSUES } from '../errors/build-error';
import { didYouMean } from '../errors/messages';
import { nearNames } from '../errors/text';
import { inheritedNames, knownKeys, mayBeExact, type KnownKeys } from '../queries/known-keys';

/** Finds and caches the keys that one definition reads from its input. */
class KeyReader {
  #known: KnownKeys | undefined;
  #inherited: ReadonlySet<string> | undefined;

  constructor(
    private readonly definition: Definition,
    private readonly planner: Planner,
  ) {}

  keysIn(input: unknown): KnownKeys {
    const known = this.#known;
    return known && !known.varies ? known : (this.#known = knownKeys(this.definition, this.planner, input));
  }

  /** The keys that nested objects read from this input, through `inherited(…)` tokens. */
  get inherited(): ReadonlySet<string> {
    return (this.#inherited ??= inheritedNames(this.definition, this.planner));
  }
}

/**
 * Runs a plan whose input is also read by another definition. For example, a `oneOf` reads the tag from the same object
 * as its variant. This class records the other definition in the context, so that an `exact` object inside the plan
 * does not report that definition's keys as unknown.
 */
class SharedInput implements Plan {
  constructor(
    private readonly plan: Plan,
    readonly reader: KeyReader,
  ) {}

  run(input: unknown, context: Context): unknown {
    return this.plan.run(input, context.marked(this, input));
  }
}

/**
 * Returns the plan of a token that receives the same input as the definition `other`. If the token is `exact`, the plan
 * also accepts the keys that `other` reads.
 */
export function planBeside(other: Definition, token: Token, planner: Planner): Plan {
  const plan = planner.planFor(token);
  return mayBeExact(token, planner) ? new SharedInput(plan, new KeyReader(other, planner)) : plan;
}

/** Reports the input's unknown keys. It runs as an extra, last part of an `exact` object, and builds no value. */
export class UnknownKeys implements Plan {
  private readonly reader: KeyReader;

  constructor(definition: Definition, planner: Planner) {
    this.reader = new KeyReader(definition, planner);
  }

  run(input: unknown, context: Context): unknown {
    const own = this.reader.keysIn(input);
    let unknown = Object.keys(input ?? {}).filter((key) => !own.keys.has(key));
    if (!unknown.length) return undefined;
    const others = readersBeside(context);
    const read = [own, ...others.map(([reader, seen]) => reader.keysIn(seen))];
    if (read.some(({ all }) => all)) return undefined;
    const known = [
      ...read.map(({ keys }) => keys),
      this.reader.inherited,
      ...others.map(([reader]) => reader.inherited),
    ];
    unknown = unknown.filter((key) => !known.some((keys) => keys.has(key)));
    if (!unknown.length) return undefined;
    const names = known.flatMap((keys) => [...keys]);
    return new Failure(unknown.slice(0, MAX_ISSUES).flatMap((key) => refuseKey(key, names, context).issues));
  }
}

/**
 * Returns a `KeyReader` for each enclosing definition that reads the same input as `context`. Each is paired with the
 * input as that definition saw it, which differs if a schema in between has replaced the input with its output.
 */
function readersBeside(context: Context): [reader: KeyReader, input: unknown][] {
  const readers: [KeyReader, unknown][] = [];
  let { input } = context;
  for (let here: Context | undefined = context; here && here.input === input; here = here.parent) {
    if (here.plan instanceof SharedInput) readers.push([here.plan.reader, input]);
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
