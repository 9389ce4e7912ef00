// A layout is the structure that tokens expect of a value: an object with certain fields, a list, a dictionary or a
// single value. `fromText` uses it to decide whether a form's `a.b` is one key or the field `b` of `a`, and whether
// `a[17]` is a list item or a dictionary key. This file derives layouts from the tokens' definitions.
import {
  createLazyResolver,
  tokenOfStep,
  variantsFor,
  type ChoiceDefinition,
  type Definition,
  type Resolver,
} from '../../core/definition';
import { isTag } from '../../core/inspect';
import type { Path, Schema, Token } from '../../core/types';
import { isObject, propertyOf } from '../../core/values';
import { graphOf } from '../../readers/token-graph';
import { usesOf } from '../../readers/uses';
import { ownJsonSchema } from '../../schemas/own-json-schema';
import { isIndex, stepsOfName, type NameStep } from './names';

/** One way in which a consumer (a token, or a part of a schema) reads its input value. */
type Read =
  | { readonly kind: 'field'; readonly name: string; readonly consumer: Consumer }
  /** Passes data on to another consumer: the same value, each item of a list, or each value of a dictionary. */
  | { readonly kind: 'same' | 'items' | 'values'; readonly consumer: Consumer }
  | { readonly kind: 'choice'; readonly choice: ChoiceDefinition; readonly by: Path }
  | { readonly kind: Flag };

type Flag =
  /** The consumer takes a single value, such as text or a file. */
  | 'scalar'
  /** The consumer is user code, which may read anything. */
  | 'opaque'
  /** The consumer is a schema, whose callbacks may read names that the schema does not declare. */
  | 'schema'
  /** The consumer is a `recordOf`, which reads every key, including the keys that other tokens read. */
  | 'everyKey'
  /** The consumer has variants that a user's function selects, so the variant cannot be known in advance. */
  | 'unknownVariant';

let consumerCount = 0;

/**
 * A token, or a part of a schema, that receives a value. `reads` lists the ways in which it reads that value. The list
 * is computed on first use, because a token may contain itself.
 */
class Consumer {
  readonly id = consumerCount++;
  #reads: readonly Read[] | undefined;

  constructor(private readonly find: () => readonly Read[]) {}

  get reads(): readonly Read[] {
    return (this.#reads ??= this.find());
  }
}

const OPAQUE: Read = { kind: 'opaque' };
const USER_CODE = /* @__PURE__ */ new Consumer(() => [OPAQUE]);
const TAG = /* @__PURE__ */ new Consumer(() => [{ kind: 'scalar' }]);

/** Creates the layouts for one token and its inner tokens. Values with the same consumers share one cached layout. */
export class Layouts {
  readonly root: Layout;
  /** The layout of a value that only user code reads, so that no structure is known. */
  readonly opaque: Layout;
  /**
   * The fields that `inherited` tokens read. Such a token looks for its field in every enclosing object, so these
   * fields are added to every layout.
   */
  readonly inherited: readonly Read[];
  readonly #consumers = new WeakMap<object, Consumer>();
  readonly #layouts = new Map<string, Layout>();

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
  of(consumers: readonly Consumer[]): Layout {
    const all = new Set(consumers);
    for (const { reads } of all) for (const read of reads) if (read.kind === 'same') all.add(read.consumer);
    const ids = Array.from(all, ({ id }) => id).sort();
    const layout = this.#layouts.get(ids.join()) ?? new Layout([...all], this);
    this.#layouts.set(ids.join(), layout);
    return layout;
  }

  /** Returns the consumer of the variant that a tag selects. */
  variant(choice: ChoiceDefinition, tag: unknown): Consumer | undefined {
    const [token = choice.fallback] = isTag(tag) ? variantsFor(choice, String(tag), this.resolver) : [];
    return token && this.#consumer(token);
  }

  #cached(key: object, find: () => readonly Read[]): Consumer {
    const consumer = this.#consumers.get(key) ?? new Consumer(find);
    this.#consumers.set(key, consumer);
    return consumer;
  }

  #consumer(token: Token): Consumer {
    return this.#cached(token, () => {
      const { definition, schema } = this.resolver.resolve(token);
      return [...this.#readsOf(definition), ...(schema ? this.#readsOfSchema(schema) : [])];
    });
  }

  #readsOf(definition: Definition): Read[] {
    const same = (token: Token): Read => ({ kind: 'same', consumer: this.#consumer(token) });
    const uses = usesOf(definition, this.resolver, createLazyResolver());
    // Find the inner tokens that receive this same value. Include a token that receives the output of a schema, on the
    // assumption that the schema keeps the field names.
    const passedOn = uses
      .filter(({ sameInput, checked, always }) => sameInput || (checked && always))
      .map(({ token }) => same(token));
    switch (definition.kind) {
      case 'scalar':
      case 'ref':
        return [{ kind: 'scalar' }];
      case 'factory':
        return [OPAQUE];
      case 'schema':
        return this.#readsOfSchema(definition.schema);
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
        return typeof by === 'function'
          ? [OPAQUE, { kind: 'unknownVariant' }, ...passedOn]
          : [readAt(by, TAG), { kind: 'choice', choice: definition, by }];
      }
      case 'builder':
        return [
          ...passedOn,
          ...definition.schemas.flatMap((schema) => this.#readsOfSchema(schema)),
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

  #readsOfSchema(schema: Schema): Read[] {
    const json = ownJsonSchema(schema, 'input', 'draft-2020-12');
    return [
      { kind: 'schema' },
      ...(Object.keys(json).length ? this.#readsOfJson(json, json) : this.#readsOfMembers(schema)),
    ];
  }

  /**
   * Returns how a schema reads its input, for libraries that provide no JSON Schema: valibot, zod 3 and yup. It
   * inspects the schema object's own properties, whose names differ among these libraries.
   */
  #readsOfMembers(schema: object): Read[] {
    const consumerOf = (inner: unknown): Consumer =>
      isObject(inner) ? this.#cached(inner, () => this.#readsOfMembers(inner)) : USER_CODE;
    const zod = propertyOf(schema, '_def');
    const member = (...names: string[]): object | undefined =>
      [schema, zod].flatMap((owner) => names.map((name) => propertyOf(owner, name))).find(isObject);
    const type = String(propertyOf(zod, 'typeName') ?? propertyOf(schema, 'type'));

    if (/^(Zod)?(string|number|boolean|bigint|date|enum|picklist|literal|file)$/i.test(type))
      return [{ kind: 'scalar' }];
    if (/array$/i.test(type))
      return [{ kind: 'items', consumer: consumerOf(member('item', 'element', 'innerType')) }];
    if (/record$/i.test(type))
      return [{ kind: 'values', consumer: consumerOf(member('value', 'valueSchema')) }];
    const fields = /object$/i.test(type) && member('entries', 'shape', 'fields');
    if (fields) return Object.entries(fields).map(([name, inner]) => readAt([name], consumerOf(inner)));
    const inner = member('wrapped', 'innerType', 'schema', 'options');
    return inner ? [inner].flat().map((each) => ({ kind: 'same', consumer: consumerOf(each) })) : [OPAQUE];
  }

  #readsOfJson(node: object, document: object): Read[] {
    const consumerOf = (inner: unknown): Consumer =>
      isObject(inner) ? this.#cached(inner, () => this.#readsOfJson(inner, document)) : USER_CODE;
    const under = (...keywords: string[]): unknown[] =>
      keywords.flatMap((keyword) => propertyOf(node, keyword) ?? []);
    const valuesOf = (keyword: string): [string, unknown][] =>
      Object.entries(propertyOf(node, keyword) ?? {});
    const each = (kind: 'same' | 'items' | 'values', nodes: unknown[]): Read[] =>
      nodes.filter(Boolean).map((inner) => ({ kind, consumer: consumerOf(inner) }));

    const types = under('type');
    const items = under('items', 'prefixItems');
    const targets = under('$ref').map(
      (ref) => String(ref).split('/').slice(1).reduce<unknown>(propertyOf, document) ?? true,
    );
    const reads: Read[] = [
      ...valuesOf('properties').map(([name, inner]) => readAt([name], consumerOf(inner))),
      ...each('values', [
        ...under('additionalProperties'),
        ...valuesOf('patternProperties').map(([, inner]) => inner),
      ]),
      ...each('items', types.includes('array') && !items.length ? [true] : items),
      ...each('same', [...under('anyOf', 'oneOf', 'allOf'), ...targets]),
    ];
    if (
      under('const', 'enum').length ||
      types.some((type) => type !== 'object' && type !== 'array' && type !== 'null')
    )
      reads.push({ kind: 'scalar' });
    return reads.length || types.length ? reads : [OPAQUE];
  }
}

/** Returns the read that passes the value at a path to `consumer`. */
function readAt([step, ...rest]: Path, consumer: Consumer): Read {
  if (step === undefined) return { kind: 'same', consumer };
  return {
    kind: 'field',
    name: String(step),
    consumer: rest.length ? new Consumer(() => [readAt(rest, consumer)]) : consumer,
  };
}

/** The structure that is expected of one value, combined from all the tokens that receive the value. */
export class Layout {
  readonly hasFields: boolean;
  /**
   * The declared field names that contain a dot or a bracket, such as `hub.mode`, each with its steps (`hub`, `mode`).
   */
  readonly nestedNames: (readonly [name: string, steps: NameStep[]])[] = [];
  readonly #kinds: ReadonlySet<Read['kind']>;
  readonly #reads: readonly Read[];
  readonly #fields = new Map<string, Consumer[]>();
  readonly #cache = new Map<unknown, Layout>();

  constructor(
    private readonly consumers: readonly Consumer[],
    readonly layouts: Layouts,
  ) {
    this.#reads = consumers.flatMap(({ reads }) => reads);
    this.#kinds = new Set(this.#reads.map(({ kind }) => kind));
    this.hasFields = this.#kinds.has('field');
    for (const read of [...this.#reads, ...layouts.inherited])
      if (read.kind === 'field')
        this.#fields.set(read.name, [...(this.#fields.get(read.name) ?? []), read.consumer]);
    for (const name of this.#fields.keys()) {
      const steps = stepsOfName(name);
      if (steps) this.nestedNames.push([name, steps]);
    }
  }

  has(kind: Read['kind']): boolean {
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
  field(name: string): Layout | undefined {
    const consumers = this.#fields.get(name);
    return consumers && this.#derived(consumers, () => consumers);
  }

  /** Returns the layout of the value under a key. Unlike `field`, this includes dictionaries and user code. */
  child(key: string): Layout {
    return this.#derived(this.#fields.has(key) ? `.${key}` : 'child', () => [
      ...(this.#fields.get(key) ?? []),
      ...this.#consumersOf('values'),
      ...(this.has('opaque') ? [USER_CODE] : []),
    ]);
  }

  /** The layout of a dictionary's values. */
  get values(): Layout {
    return this.#derived('values', () => this.#consumersOf('values'));
  }

  /** The layout of a list's items. */
  get item(): Layout {
    return this.#derived('item', () => [
      ...this.#consumersOf('items'),
      ...(this.has('opaque') ? [USER_CODE] : []),
    ]);
  }

  /**
   * The layout to use if the input is not a list. `fromText` accepts a single value as a list of one item, so where a
   * list is expected, this layout also includes what is expected of an item.
   */
  get single(): Layout {
    if (!this.has('items')) return this;
    const wider = this.#derived('single', () => [...this.consumers, ...this.#consumersOf('items')]);
    return wider === this ? this : wider.single;
  }

  /**
   * Returns the layout for one particular object. It is `single`, plus the fields of each `oneOf` or `subtypeOf`
   * variant that the object's tags select. `tagAt` reads a tag from the object.
   */
  forObject(tagAt: (path: Path) => unknown): Layout {
    const { single } = this;
    if (!single.has('choice')) return single;
    const variants = single.#reads
      .flatMap((read) => (read.kind === 'choice' && this.layouts.variant(read.choice, tagAt(read.by))) || [])
      .filter((variant) => !single.consumers.includes(variant));
    const [first] = variants;
    if (!first) return single;
    return single.#derived(first, () => [...single.consumers, first]).forObject(tagAt);
  }

  #consumersOf(kind: 'items' | 'values'): Consumer[] {
    return this.#reads.flatMap((read) => (read.kind === kind ? read.consumer : []));
  }

  #derived(key: unknown, consumers: () => readonly Consumer[]): Layout {
    let layout = this.#cache.get(key);
    if (!layout) this.#cache.set(key, (layout = this.layouts.of(consumers())));
    return layout;
  }
}
