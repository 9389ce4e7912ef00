// Finds out from definitions what the tokens read from a value. That decides whether a form's `a.b` is one key or two
// steps, and whether `a[17]` is an item of a list or a key of a dictionary.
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
import { stepsOfName, type Step } from './names';

/** One fact about what a token or a part of a schema reads from its value. */
type Read =
  | { readonly kind: 'field'; readonly name: string; readonly reader: Reader }
  /** Another reader gets the same value, each item of a list, or each value of a dictionary. */
  | { readonly kind: 'same' | 'items' | 'values'; readonly reader: Reader }
  | { readonly kind: 'choice'; readonly choice: ChoiceDefinition; readonly by: Path }
  | { readonly kind: Flag };

type Flag =
  /** Takes a single value, such as text or a file. */
  | 'scalar'
  /** Is user code, which may read anything. */
  | 'opaque'
  /** Is a schema, whose own code may look at names that the schema does not declare. */
  | 'schema'
  /** Is a `recordOf`, which reads the keys that other tokens read too. */
  | 'everyKey'
  /** Has variants, and only a user's function knows which variant will run. */
  | 'unknownVariant';

let readerCount = 0;

/** A token or a part of a schema. Its reads are found on first use, because a token may contain itself. */
class Reader {
  readonly id = readerCount++;
  #reads: readonly Read[] | undefined;

  constructor(private readonly find: () => readonly Read[]) {}

  get reads(): readonly Read[] {
    return (this.#reads ??= this.find());
  }
}

const OPAQUE: Read = { kind: 'opaque' };
const USER_CODE = /* @__PURE__ */ new Reader(() => [OPAQUE]);
const TAG = /* @__PURE__ */ new Reader(() => [{ kind: 'scalar' }]);

/** Makes the layouts for one token and the tokens inside it. The same readers always give the same layout. */
export class Layouts {
  readonly root: Layout;
  /** The layout for a value of which nothing is known. */
  readonly opaque: Layout;
  /** The reads of every `inherited`, which may apply to any enclosing object. */
  readonly inherited: readonly Read[];
  readonly #readers = new WeakMap<object, Reader>();
  readonly #layouts = new Map<string, Layout>();

  constructor(
    token: Token,
    private readonly resolver: Resolver,
  ) {
    this.inherited = graphOf([token], resolver).flatMap(({ definition }) =>
      definition.kind === 'inherited' ? this.#readsOf(definition) : [],
    );
    this.root = this.of([this.#reader(token)]);
    this.opaque = this.of([USER_CODE]);
  }

  /** Returns the layout of a value that all these readers get. */
  of(readers: readonly Reader[]): Layout {
    const all = new Set(readers);
    for (const { reads } of all) for (const read of reads) if (read.kind === 'same') all.add(read.reader);
    const ids = Array.from(all, ({ id }) => id).sort();
    const layout = this.#layouts.get(ids.join()) ?? new Layout([...all], this);
    this.#layouts.set(ids.join(), layout);
    return layout;
  }

  /** Returns the reader of the variant that a tag selects. */
  variant(choice: ChoiceDefinition, tag: unknown): Reader | undefined {
    const [token = choice.fallback] = isTag(tag) ? variantsFor(choice, String(tag), this.resolver) : [];
    return token && this.#reader(token);
  }

  #cached(key: object, find: () => readonly Read[]): Reader {
    const reader = this.#readers.get(key) ?? new Reader(find);
    this.#readers.set(key, reader);
    return reader;
  }

  #reader(token: Token): Reader {
    return this.#cached(token, () => {
      const { definition, schema } = this.resolver.resolve(token);
      return [...this.#readsOf(definition), ...(schema ? this.#readsOfSchema(schema) : [])];
    });
  }

  #readsOf(definition: Definition): Read[] {
    const same = (token: Token): Read => ({ kind: 'same', reader: this.#reader(token) });
    const uses = usesOf(definition, this.resolver, createLazyResolver());
    // A token behind a schema still reads the same names.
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
        return [{ kind: 'items', reader: this.#reader(definition.token) }];
      case 'record':
        return [{ kind: 'values', reader: this.#reader(definition.token) }, { kind: 'everyKey' }];
      case 'field':
        return [definition.at, ...definition.aliases].map((at) => readAt(at, this.#reader(definition.token)));
      case 'inherited':
        return [readAt([definition.name], this.#reader(definition.token))];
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
            if (at) return readAt(at, token ? this.#reader(token) : USER_CODE);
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

  /** Returns the reads of a schema that has no JSON Schema, from the properties that valibot, zod 3 and yup give it. */
  #readsOfMembers(schema: object): Read[] {
    const readerOf = (inner: unknown): Reader =>
      isObject(inner) ? this.#cached(inner, () => this.#readsOfMembers(inner)) : USER_CODE;
    const zod = propertyOf(schema, '_def');
    const member = (...names: string[]): object | undefined =>
      [schema, zod].flatMap((owner) => names.map((name) => propertyOf(owner, name))).find(isObject);
    const type = String(propertyOf(zod, 'typeName') ?? propertyOf(schema, 'type'));

    if (/^(Zod)?(string|number|boolean|bigint|date|enum|picklist|literal|file)$/i.test(type))
      return [{ kind: 'scalar' }];
    if (/array$/i.test(type))
      return [{ kind: 'items', reader: readerOf(member('item', 'element', 'innerType')) }];
    if (/record$/i.test(type)) return [{ kind: 'values', reader: readerOf(member('value', 'valueSchema')) }];
    const fields = /object$/i.test(type) && member('entries', 'shape', 'fields');
    if (fields) return Object.entries(fields).map(([name, inner]) => readAt([name], readerOf(inner)));
    const inner = member('wrapped', 'innerType', 'schema', 'options');
    return inner ? [inner].flat().map((each) => ({ kind: 'same', reader: readerOf(each) })) : [OPAQUE];
  }

  #readsOfJson(node: object, document: object): Read[] {
    const readerOf = (inner: unknown): Reader =>
      isObject(inner) ? this.#cached(inner, () => this.#readsOfJson(inner, document)) : USER_CODE;
    const under = (...keywords: string[]): unknown[] =>
      keywords.flatMap((keyword) => propertyOf(node, keyword) ?? []);
    const valuesOf = (keyword: string): [string, unknown][] =>
      Object.entries(propertyOf(node, keyword) ?? {});
    const each = (kind: 'same' | 'items' | 'values', nodes: unknown[]): Read[] =>
      nodes.filter(Boolean).map((inner) => ({ kind, reader: readerOf(inner) }));

    const types = under('type');
    const items = under('items', 'prefixItems');
    const targets = under('$ref').map(
      (ref) => String(ref).split('/').slice(1).reduce<unknown>(propertyOf, document) ?? true,
    );
    const reads: Read[] = [
      ...valuesOf('properties').map(([name, inner]) => readAt([name], readerOf(inner))),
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

/** Returns the read of a reader that is some steps into the value. */
function readAt([step, ...rest]: Path, reader: Reader): Read {
  if (step === undefined) return { kind: 'same', reader };
  return {
    kind: 'field',
    name: String(step),
    reader: rest.length ? new Reader(() => [readAt(rest, reader)]) : reader,
  };
}

/** What all the tokens that get one value read from that value. */
export class Layout {
  readonly hasFields: boolean;
  /** The field names that have several steps themselves, such as `hub.mode`. */
  readonly nestedNames: (readonly [name: string, steps: Step[]])[] = [];
  readonly #kinds: ReadonlySet<Read['kind']>;
  readonly #reads: readonly Read[];
  readonly #fields = new Map<string, Reader[]>();
  readonly #cache = new Map<unknown, Layout>();

  constructor(
    private readonly readers: readonly Reader[],
    readonly layouts: Layouts,
  ) {
    this.#reads = readers.flatMap(({ reads }) => reads);
    this.#kinds = new Set(this.#reads.map(({ kind }) => kind));
    this.hasFields = this.#kinds.has('field');
    for (const read of [...this.#reads, ...layouts.inherited])
      if (read.kind === 'field')
        this.#fields.set(read.name, [...(this.#fields.get(read.name) ?? []), read.reader]);
    for (const name of this.#fields.keys()) {
      const steps = stepsOfName(name);
      if (steps) this.nestedNames.push([name, steps]);
    }
  }

  has(kind: Read['kind']): boolean {
    return this.#kinds.has(kind);
  }

  /** Whether a token wants an object or a list here. */
  get isStructured(): boolean {
    return this.hasFields || this.has('items') || this.has('values');
  }

  /** Whether a token may take text here, alone or as a list of one. */
  get takesText(): boolean {
    const { single } = this;
    return single.has('scalar') || single.has('opaque') || !single.isStructured;
  }

  /** Returns whether a token or user code may read this key of an object. */
  mayRead(key: Step): boolean {
    return this.has('opaque') || this.has('values') || (key !== null && this.#fields.has(key));
  }

  /** Returns the layout of a field that a token reads by name. */
  field(name: string): Layout | undefined {
    const readers = this.#fields.get(name);
    return readers && this.#derived(readers, () => readers);
  }

  /** Returns the layout of the value under a key, for all who read that value: by name, as a dictionary or in user code. */
  child(key: string): Layout {
    return this.#derived(this.#fields.has(key) ? `.${key}` : 'child', () => [
      ...(this.#fields.get(key) ?? []),
      ...this.#readersOf('values'),
      ...(this.has('opaque') ? [USER_CODE] : []),
    ]);
  }

  /** The layout of a dictionary's values. */
  get values(): Layout {
    return this.#derived('values', () => this.#readersOf('values'));
  }

  /** The layout of a list's items. */
  get item(): Layout {
    return this.#derived('item', () => [
      ...this.#readersOf('items'),
      ...(this.has('opaque') ? [USER_CODE] : []),
    ]);
  }

  /** The layout of a value that is no list. Where a list is wanted, that value is the only item. */
  get single(): Layout {
    if (!this.has('items')) return this;
    const wider = this.#derived('single', () => [...this.readers, ...this.#readersOf('items')]);
    return wider === this ? this : wider.single;
  }

  /** Returns `single`, together with the variants that the value's tags select. */
  forObject(tagAt: (path: Path) => unknown): Layout {
    const { single } = this;
    if (!single.has('choice')) return single;
    const variants = single.#reads
      .flatMap((read) => (read.kind === 'choice' && this.layouts.variant(read.choice, tagAt(read.by))) || [])
      .filter((variant) => !single.readers.includes(variant));
    const [first] = variants;
    if (!first) return single;
    return single.#derived(first, () => [...single.readers, first]).forObject(tagAt);
  }

  #readersOf(kind: 'items' | 'values'): Reader[] {
    return this.#reads.flatMap((read) => (read.kind === kind ? read.reader : []));
  }

  #derived(key: unknown, readers: () => readonly Reader[]): Layout {
    let layout = this.#cache.get(key);
    if (!layout) this.#cache.set(key, (layout = this.layouts.of(readers())));
    return layout;
  }
}
