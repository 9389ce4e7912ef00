// Implements the token `inherited`, with which a nested object reads a field of an enclosing input, as an order's lines
// read the order's `currency`. The field is built once, and every part that inherits it shares the result.
import { AsyncBuild } from '../engine/async/async-build';
import type { Context } from '../engine/context';
import { isReady } from '../engine/copy';
import { share } from '../engine/discarded';
import { isPolluted, isRecord, type Field } from '../engine/input-access';
import { Failure, Pending, whenSettled } from '../engine/outcome';
import { COLLECTION, enclosing, goesBack, isText, REPLACED, TEXT, type Place } from '../engine/place';
import type { Plan } from '../engine/plan';
import { quote } from '../errors/text';
import type { FieldPart } from './aggregate-part';

/** The shared build of one inherited field of one input. */
interface InheritedBuild {
  readonly part: FieldPart;

  readonly requesters: Place[];
  /** The pending outcomes of the parts that are waiting for this build. It is `undefined` once `outcome` is set. */
  waiting: Pending[] | undefined;
  outcome: unknown;
  /** The other inherited fields that this build depends on, for detecting cycles. */
  readonly needs: Set<InheritedBuild>;
}

const byOwner = new WeakMap<Place, InheritedBuild[]>();
const byContext = new WeakMap<Place, InheritedBuild>();

/**
 * Searches outwards from `context` for the nearest input that has the field. Returns that input's place (the "owner")
 * and the field's value, or `undefined` if no input has the field. If the field's getter throws, the value is a
 * `Failure`.
 */
export function findOwner(field: Field, context: Context): { owner: Place; value: unknown } | undefined {
  const polluted = isPolluted();
  let skipped: unknown;
  for (let place: Place | undefined = context; place; place = enclosing(place)) {
    const { input, at } = place;
    if (input !== skipped && at !== COLLECTION && isRecord(input, field.isIndex)) {
      let value: unknown;
      try {
        value = field.read(input, polluted);
      } catch (thrown) {
        value = field.threw(thrown, context.inside(outermostWith(place), input));
      }
      if (value !== undefined) return { owner: outermostWith(place), value };
    }
    // Two kinds of parent input must not be searched. One is the input that a schema or a pipe step has replaced,
    // because a field that the schema removed must not reappear. The other is a list or a dictionary, because its keys
    // are data and not fields.
    if (at === REPLACED || at === COLLECTION) skipped = place.parent?.input;
  }
  return undefined;
}

/**
 * Returns the outermost place that has the same input as `place`, so that an issue gets the field's real path. For
 * example, a builder's `.part('a', …)` keeps the input but adds `a` to the path. An inherited field `id` must still be
 * reported at `id`, and not at `a.id`.
 */
function outermostWith(place: Place): Place {
  let owner = place;
  for (let outer = enclosing(owner); outer && outer.input === place.input; outer = enclosing(outer)) {
    // Do not move outside a `fromText`. The field's value is text, and must still be parsed by the rules of `fromText`.
    if (owner.at === TEXT && !isText(outer)) break;
    owner = outer;
  }
  return owner;
}

/** The plan of `inherited`. */
export class InheritedField implements Plan {
  /** @param isReference Whether the field is an `instanceIn`, whose section does the sharing. */
  constructor(
    private readonly part: FieldPart,
    private readonly isReference: boolean,
  ) {}

  run(_input: unknown, context: Context): unknown {
    const { part } = this;
    const found = findOwner(part.field, context);
    if (!found) return part.fromValue(undefined, context);
    const { owner, value } = found;
    if (value instanceof Failure) return value;
    const primitive = part.plan?.primitive;
    if (this.isReference || (primitive && isReady(primitive, value)))
      return part.fromValue(value, context.inside(owner, owner.input));

    const all = byOwner.get(owner) ?? [];
    const shared = all.find(
      (each) => each.part.plan === part.plan && each.part.field.name === part.field.name,
    );
    if (!shared) return this.#build(all, owner, value, context);
    shared.requesters.push(context);
    if (!shared.waiting) return shared.outcome;
    const requester = enclosingBuild(context);
    requester?.needs.add(shared);
    if (requester && dependsOn(shared, requester))
      return context.fail(
        'TOO_DEEP',
        `the inherited field ${quote(part.field.name)} is needed to build itself`,
      );
    // The shared build of the field is still pending, and a synchronous build cannot wait for it. Build the field again
    // here, so that its async factory fails with the usual `ASYNC_FACTORY` issue.
    if (!(context.state instanceof AsyncBuild))
      return part.fromValue(value, context.inside(owner, owner.input));
    const pending = new Pending();
    shared.waiting.push(pending);
    return pending;
  }

  #build(all: InheritedBuild[], owner: Place, value: unknown, requester: Context): unknown {
    const { part } = this;
    const context = requester.inside(owner, owner.input);
    const waiting: Pending[] = [];
    const shared: InheritedBuild = {
      part,
      requesters: [requester],
      waiting,
      outcome: undefined,
      needs: new Set(),
    };
    byOwner.set(owner, [...all, shared]);
    byContext.set(context, shared);
    share(context, shared.requesters);
    enclosingBuild(requester)?.needs.add(shared);
    return whenSettled(part.fromValue(value, context), (outcome) => {
      shared.waiting = undefined;
      shared.outcome = outcome;
      for (const pending of waiting) pending.settle(outcome);
      return outcome;
    });
  }
}

/** Returns whether the shared build of an inherited field starts at this place. */
export function startsInheritedField(place: Place): boolean {
  return goesBack(place.at) && byContext.has(place);
}

/** If this context is inside the build of another inherited field, returns the nearest such build. */
function enclosingBuild(context: Place): InheritedBuild | undefined {
  for (let place: Place | undefined = context; place; place = place.parent) {
    const shared = goesBack(place.at) && byContext.get(place);
    if (shared) return shared;
  }
  return undefined;
}

function dependsOn(start: InheritedBuild, goal: InheritedBuild): boolean {
  const reached = new Set([start]);
  for (const shared of reached) for (const need of shared.needs) if (need.waiting) reached.add(need);
  return reached.has(goal);
}
