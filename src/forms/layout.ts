// A layout is the structure that tokens expect of a value: an object with certain fields, a list, a dictionary or a
// single value. `fromText` uses it to decide whether a form's `a.b` is one key or the field `b` of `a`, and whether
// `a[17]` is a list item or a dictionary key. This file derives layouts from the tokens' definitions.
import { cached } from '../core/cached';
import {
  tokenOfStep,
  variantsOf,
  type ChoiceDefinition,
  type Definition,
  type Resolver,
} from '../core/definition';
import { isSchema } from '../core/inspect';
import type { Path, Schema, Token } from '../core/types';
import { tokensWithSameKeys } from '../queries/known-keys';
import { selectedVariants } from '../queries/receivers';
import { graphOf } from '../queries/token-graph';
import { lazyConsumer, readsOfSchema, type Consumer, type InputRead } from '../schemas/contents';
import { isIndex, stepsOfName, type NameStep } from './names';

/** The ways of reading a value that only a token has, and no part of a schema. */
type TokenOnly =
  | { readonly kind: 'choice'; readonly choice: ChoiceDefinition; readonly by: Path }
  /** The consumer is a schema, whose callbacks may read names that the schema does not declare. */
  | { readonly kind: 'schema' }
  /** The consumer is a `recordOf`, which reads every key, including the keys that other tokens read. */
  | { readonly kind: 'everyKey' }
  /** The consumer has variants that a user's function or a key selects, so the variant cannot be known in advance. */
  | { readonly kind: 'unknownVariant' };

type FormRead = InputRead<TokenOnly>;
type FormConsumer = Consumer<TokenOnly>;

const OPAQUE: FormRead = { kind: 'opaque' };
const USER_CODE: FormConsumer = { reads: [OPAQUE] };
const TAG: FormConsumer = { reads: [{ kind: 'scalar' }] };

/** Creates the layouts for one token and its inner tokens. Values with the same consumers share one cached layout. */
export class FormLayouts {
  readonly root: FormLayout;
  /** The layout of a value that only user code reads, so that no structure is known. */
  readonly opaque: FormLayout;
  /**
   * The fields that `inherited` tokens read. Such a token looks for its field in every enclosing object, so these
   * fields are added to every layout.
   */
  readonly inherited: readonly FormRead[];
  readonly #consumers = new WeakMap<object, FormConsumer>();
  /** A number for each consumer, from which the keys of `#layouts` are made. */
  readonly #ids = new Map<FormConsumer, number>();
  readonly #layouts = new Map<string, FormLayout>();

  constructor(
    token: Token,
    private readonly resolver: Resolver,
  ) {
    this.inherited = graphOf([token], resolver).flatMap(({ definition }) =>
      definition.kind === 'inherited' ? this.#readsOf(definition) : [],
    );
    this.root = this.of([this.#consumer(token)]);
    this.opaque = this.of([USER_CODE]);
  }

  /** Returns the layout of a value that all these consumers receive. */
  of(consumers: readonly FormConsumer[]): FormLayout {
    const all = new Set(consumers);
    for (const { reads } of all) for (const read of reads) if (read.kind === 'same') all.add(read.consumer);
    const ids = Array.from(all, (each) => cached(this.#ids, each, () => this.#ids.size)).sort();
    return cached(this.#layouts, ids.join(), () => new FormLayout([...all], this));
  }

  /** Returns the consumer of the variant that a tag selects. */
  variant(choice: ChoiceDefinition, tag: unknown): FormConsumer | undefined {
    const [token] = selectedVariants(choice, tag, this.resolver);
    return token && this.#consumer(token);
  }

  #consumer(token: Token): FormConsumer {
    const find = (): FormRead[] => {
      const { definition, schema } = this.resolver.resolve(token);
      if (!schema) return this.#readsOf(definition);
      return isSchema(schema)
        ? [...this.#readsOf(definition), ...readsOfSchemaToken(schema)]
        : [{ kind: 'same', consumer: this.#consumer(schema) }];
    };
    return cached(this.#consumers, token, () => lazyConsumer<TokenOnly>(find));
  }

  #readsOf(definition: Definition): FormRead[] {
    const same = (token: Token): FormRead => ({ kind: 'same', consumer: this.#consumer(token) });
    const passedOn = tokensWithSameKeys(definition, this.resolver).map(same);
    switch (definition.kind) {
      case 'scalar':
      case 'ref':
      case 'instance':
        return [{ kind: 'scalar' }];
      case 'factory':
        return [OPAQUE];
      case 'schema':
        return readsOfSchemaToken(definition.schema);
      case 'list':
        return [{ kind: 'items', consumer: this.#consumer(definition.token) }];
      case 'record':
        return [{ kind: 'values', consumer: this.#consumer(definition.token) }, { kind: 'everyKey' }];
      case 'field':
        return [definition.at, ...definition.aliases].map((at) =>
          readAt(at, this.#consumer(definition.token)),
        );
      case 'inherited':
        return [readAt([definition.name], this.#consumer(definition.token))];
      case 'object':
        return definition.entries.map(({ token }) => same(token));
      case 'choice': {
        const { by } = definition;
        if (typeof by === 'function') return [OPAQUE, { kind: 'unknownVariant' }, ...passedOn];
        if (!('tag' in by)) return [readAt(by, TAG), { kind: 'choice', choice: definition, by }];
        return by.tag === 'ownKey'
          ? [{ kind: 'unknownVariant' }, ...passedOn]
          : this.#readsOfOnlyKey(definition);
      }
      case 'builder':
        return [
          ...passedOn,
          ...definition.schemas.flatMap(readsOfSchemaToken),
          ...definition.steps.flatMap(({ at, token, opaque }) => {
            if (at) return readAt(at, token ? this.#consumer(token) : USER_CODE);
            return opaque ? OPAQUE : [];
          }),
        ];
      case 'pipe':
        return definition.steps[0] && tokenOfStep(definition.steps[0], this.resolver) ? passedOn : [OPAQUE];
      case 'lazy':
        return passedOn.length ? passedOn : [OPAQUE];
      default:
        return passedOn;
    }
  }

  /** Returns the reads of a choice by `onlyKey`: a name as text, or a field for each name. */
  #readsOfOnlyKey(choice: ChoiceDefinition): FormRead[] {
    const { fallback } = choice;
    return [
      ...TAG.reads,
      ...variantsOf(choice, this.resolver).map(([name, token]) => readAt([name], this.#consumer(token))),
      ...(fallback ? [{ kind: 'values', consumer: this.#consumer(fallback) } as const] : []),
    ];
  }
}

function readsOfSchemaToken(schema: Schema): FormRead[] {
  return [{ kind: 'schema' }, ...readsOfSchema(schema)];
}

/** Returns the read that passes the value at a path to `consumer`. */
function readAt([step, ...rest]: Path, consumer: FormConsumer): FormRead {
  if (step === undefined) return { kind: 'same', consumer };
  return {
    kind: 'field',
    name: String(step),
    consumer: rest.length ? { reads: [readAt(rest, consumer)] } : consumer,
  };
}

/** The structure that is expected of one value, combined from all the tokens that receive the value. */
export class FormLayout {
  readonly hasFields: boolean;
  /**
   * The declared field names that contain a dot or a bracket, such as `hub.mode`, each with its steps (`hub`, `mode`).
   */
  readonly nestedNames: (readonly [name: string, steps: NameStep[]])[] = [];
  readonly #kinds: ReadonlySet<FormRead['kind']>;
  readonly #reads: readonly FormRead[];
  readonly #fields = new Map<string, FormConsumer[]>();
  readonly #cache = new Map<unknown, FormLayout>();

  constructor(
    private readonly consumers: readonly FormConsumer[],
    readonly layouts: FormLayouts,
  ) {
    this.#reads = consumers.flatMap(({ reads }) => reads);
    this.#kinds = new Set(this.#reads.map(({ kind }) => kind));
    this.hasFields = this.#kinds.has('field');
    for (const read of [...this.#reads, ...layouts.inherited])
      if (read.kind === 'field')
        cached(this.#fields, read.name, (): FormConsumer[] => []).push(read.consumer);
    for (const name of this.#fields.keys()) {
      const steps = stepsOfName(name);
      if (steps) this.nestedNames.push([name, steps]);
    }
  }

  has(kind: FormRead['kind']): boolean {
    return this.#kinds.has(kind);
  }

  /** Whether a token reads this value by position, as `field(0, …)` does. */
  get hasIndexFields(): boolean {
    return this.#reads.some((read) => read.kind === 'field' && isIndex(read.name));
  }

  /** Whether a token expects this value to be an object or a list. */
  get isStructured(): boolean {
    return this.hasFields || this.has('items') || this.has('values');
  }

  /** Whether a token may accept text as this value, either directly or as the only item of a list. */
  get takesText(): boolean {
    const { single } = this;
    return single.has('scalar') || single.has('opaque') || !single.isStructured;
  }

  /** Returns whether a token or user code may read this key of an object. */
  mayRead(key: NameStep): boolean {
    return this.has('opaque') || this.has('values') || (key !== null && this.#fields.has(key));
  }

  /** Returns the layout of a field that a token reads by name. */
  field(name: string): FormLayout | undefined {
    const consumers = this.#fields.get(name);
    return consumers && this.#derived(consumers, () => consumers);
  }

  /** Returns the layout of the value under a key. Unlike `field`, this includes dictionaries and user code. */
  child(key: string): FormLayout {
    return this.#derived(this.#fields.has(key) ? `.${key}` : 'child', () => [
      ...(this.#fields.get(key) ?? []),
      ...this.#consumersOf('values'),
      ...(this.has('opaque') ? [USER_CODE] : []),
    ]);
  }

  /** The layout of a dictionary's values. */
  get values(): FormLayout {
    return this.#derived('values', () => this.#consumersOf('values'));
  }

  /** The layout of a list's items. */
  get item(): FormLayout {
    return this.#derived('item', () => [
      ...this.#consumersOf('items'),
      ...(this.has('opaque') ? [USER_CODE] : []),
    ]);
  }

  /**
   * The layout to use if the input is not a list. `fromText` accepts a single value as a list of one item, so where a
   * list is expected, this layout also includes what is expected of an item.
   */
  get single(): FormLayout {
    if (!this.has('items')) return this;
    const wider = this.#derived('single', () => [...this.consumers, ...this.#consumersOf('items')]);
    return wider === this ? this : wider.single;
  }

  /**
   * Returns the layout for one particular object. It is `single`, plus the fields of each `oneOf` or `subtypeOf`
   * variant that the object's tags select. `tagAt` reads a tag from the object.
   */
  forObject(tagAt: (path: Path) => unknown): FormLayout {
    const { single } = this;
    if (!single.has('choice')) return single;
    const variants = single.#reads
      .flatMap((read) => (read.kind === 'choice' && this.layouts.variant(read.choice, tagAt(read.by))) || [])
      .filter((variant) => !single.consumers.includes(variant));
    const [first] = variants;
    if (!first) return single;
    return single.#derived(first, () => [...single.consumers, first]).forObject(tagAt);
  }

  #consumersOf(kind: 'items' | 'values'): FormConsumer[] {
    return this.#reads.flatMap((read) => (read.kind === kind ? read.consumer : []));
  }

  #derived(key: unknown, consumers: () => readonly FormConsumer[]): FormLayout {
    return cached(this.#cache, key, () => this.layouts.of(consumers()));
  }
}
