// A section is the dictionary from id to settings that `instancesOf` reads. This file reads it, and builds nothing.
import type { Token } from '../../core/types';
import { isPlainObject } from '../../core/values';
import { Context } from '../../engine/context';
import { NOT_BUILT } from '../../engine/dry-run';
import { isPolluted, type Field, type Fields } from '../../engine/input-access';
import { Failure } from '../../engine/outcome';
import { COLLECTION } from '../../engine/place';
import type { Plan, Planner } from '../../engine/plan';
import { fieldsOf, keysWithinLimit } from '../record-of';
import type { Instance } from './graph';

/** The checked arguments of `instancesOf`. */
export interface SectionDeclaration {
  readonly field: Field;
  readonly token: Token;
  /** `recordOf(token)`, which describes the field's value. */
  readonly dictionary: Token;
  readonly onDemand: boolean;
  readonly shared: boolean;
}

/** One id of a section, with the state that `InstanceGraph` keeps for the id. */
export class Entry {
  /** The latest build of the entry. An entry that is shared has only one. */
  last: Instance | undefined = undefined;
  /** The product of a shared entry. Until that exists, this is `NOT_BUILT`. */
  product: unknown = NOT_BUILT;
  /** The failure that the section reports: that of the first build that has issues of its own. */
  failure: Failure | undefined = undefined;
  /** The number of builds that have not settled. */
  running = 0;
  /** The entry's index in the stack of entries that are starting, or -1. */
  position = -1;
  /** The entries that this entry has had to wait for. */
  needs: Set<Entry> | undefined = undefined;
  /** Whether another entry has had to wait for this entry. */
  isNeeded = false;

  constructor(
    readonly section: Section,
    readonly id: string,
    readonly settings: unknown,
  ) {}
}

/** A section of one input. */
export class Section {
  readonly entries = new Map<string, Entry>();
  /** The plan of each entry. */
  readonly plan: Plan;
  /** The context under which each entry is built, whoever asks for the entry. */
  readonly context: Context;
  /** Set if the field cannot be read as a dictionary. */
  readonly failure: Failure | undefined;

  /** @param object The context of the object that has the section. */
  constructor(
    readonly declaration: SectionDeclaration,
    planner: Planner,
    object: Context,
  ) {
    const { field, token, dictionary } = declaration;
    const { scope, state, input, depth } = object;
    this.plan = planner.planFor(token);
    this.context = object;
    try {
      const value = field.read(input as Fields, isPolluted()) ?? {};
      const plan = planner.planFor(dictionary);
      const own = new Context(scope, state, object, field.name, value, depth + 1, plan);
      this.context = own.inside(COLLECTION, value);
      this.failure = this.#read(value, own);
    } catch (thrown) {
      this.failure = field.threw(thrown, object);
    }
  }

  #read(value: unknown, context: Context): Failure | undefined {
    const fields = isPlainObject(value) ? value : fieldsOf(value, context);
    if (fields instanceof Failure) return fields;
    const ids = keysWithinLimit(fields, context);
    if (ids instanceof Failure) return ids;
    for (const id of ids) this.entries.set(id, new Entry(this, id, fields[id]));
    return undefined;
  }
}
