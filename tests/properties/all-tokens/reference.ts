// A naive interpreter of trees. It follows the manual, and shares no code with the library.
import { hiddenKey, Item, Leaf, NORTH, SOUTH, Tenant, TRIGGERS } from './products';
import { CHOICES, CONFIGURED, has, isService, OBJECTS, REGISTERED } from './trees';

const SERVICE_PRODUCTS = {
  service: NORTH,
  optionalService: NORTH,
  absentService: undefined,
  allServices: [NORTH, SOUTH],
  noServices: [],
};
const SCALARS = {
  string: (input) => (typeof input === 'string' ? input : undefined),
  number: (input) => (typeof input === 'number' || input === '12' ? Number(input) : undefined),
  boolean: (input) => (typeof input === 'boolean' ? input : undefined),
  bigint: (input) => (Number.isInteger(input) || input === '12' ? BigInt(input) : undefined),
  date: (input) => (input === '2024-02-29' ? new Date(input) : undefined),
};
export const isObject = (input) => typeof input === 'object' && input !== null && !Array.isArray(input);
const own = (input, key) => (isObject(input) && Object.hasOwn(input, key) ? input[key] : undefined);
const needsInput = ({ kind, of }) =>
  ['lazy', 'nullable', 'codec', 'schema', 'whole', 'text', ...REGISTERED].includes(kind)
    ? needsInput(of)
    : kind in SCALARS || kind === 'class' || [...OBJECTS, ...CONFIGURED].includes(kind);

const takesNull = ({ kind, of }) =>
  kind === 'nullable' ||
  (['lazy', 'optional', 'default', 'attempt', 'codec', 'whole', 'text', ...REGISTERED].includes(kind) &&
    takesNull(of));

/** Returns the product of a tree, and appends its faults and ids to the lists in `found`. */
export function reference(tree, input, place, found) {
  const { kind, of, name, named } = tree;
  const { path, outer, text } = place;
  const fault = (code, ...steps) => void found.faults.push([code, ...path, ...steps]);
  const into = (step, from = { ...place, input }) => ({
    path: [...from.path, step],
    outer: from,
    text: from.text,
  });
  const part = (token, value, at) =>
    value === undefined && needsInput(token)
      ? void found.faults.push(['INVALID_INPUT', ...at.path])
      : reference(token, value, { ...at, absent: value === undefined }, found);
  const inner = (given = found) => reference(of, input, place, given);

  if (kind in SCALARS) return SCALARS[kind](input) ?? fault('INVALID_INPUT');
  if (kind === 'class') return typeof input === 'number' ? new Leaf(input) : fault('FACTORY_FAILED');
  if (kind in SERVICE_PRODUCTS) return SERVICE_PRODUCTS[kind];
  if (kind === 'ref')
    return ['string', 'number'].includes(typeof input) ? { ref: input } : fault('INVALID_INPUT');
  if (kind === 'item')
    return typeof input === 'string'
      ? (found.ids.push({ id: input, tree, at: JSON.stringify(path) }), new Item(input))
      : fault('INVALID_INPUT');
  const none = input === undefined || (input === null && !takesNull(tree));
  if (kind === 'optional') return none ? undefined : inner();
  if (kind === 'nullable') return input === null ? null : inner();
  if (kind === 'default') return none ? 'default' : inner();
  const anew = () => reference(of, input, { path, outer, text }, found);
  if (kind === 'pipe') return [anew()];
  if (kind === 'factory') {
    const [faults, ids] = [found.faults.length, found.ids.length];
    const product = anew();
    // A factory may catch the failure of its part, so the ids in that part do not count.
    if (found.faults.length > faults) found.ids.length = ids;
    return product;
  }
  if (['lazy', 'whole', ...REGISTERED].includes(kind)) return inner();
  if (kind === 'text')
    return input === undefined
      ? part(of, input, { ...place, text: true })
      : reference(of, input, { ...place, text: true }, found);
  if (kind === 'codec' || kind === 'schema') return [inner()];
  if (kind === 'attempt') {
    const tried = { faults: [], ids: [] };
    const missing = place.absent && needsInput(of);
    const value = missing ? tried.faults.push(['INVALID_INPUT', ...path]) : inner(tried);
    if (tried.faults.length) return { ok: false, error: distinct(tried.faults) };
    found.ids.push(...tried.ids);
    return { ok: true, value };
  }
  if (kind === 'inherited') {
    let owner = { path, outer, input, text };
    while (owner && own(owner.input, name) === undefined) owner = owner.outer;
    return part(of, own(owner?.input, name), into(name, owner));
  }
  if (kind === 'list') {
    if (!Array.isArray(input) && (!text || input === undefined || input === null))
      return fault('INVALID_INPUT');
    const items = Array.isArray(input) ? input : [input];
    return items.map((item, index) => reference(of, item, into(index, { path, outer, text }), found));
  }
  if (kind === 'onlyKey' && typeof input === 'string') return fault('UNKNOWN_TAG');
  if (!isObject(input)) return fault('INVALID_INPUT');
  if (CONFIGURED.includes(kind)) {
    const settings = own(input.items, 'x');
    return settings === undefined
      ? fault('INVALID_INPUT', 'pick')
      : [reference(of, settings, into('x', into('items')), found)];
  }
  if (kind === 'onlyKey' || kind === 'ownKey') {
    const keys = Object.keys(input);
    if (kind === 'onlyKey' && keys.length !== 1) return fault(keys.length ? 'INVALID_INPUT' : 'MISSING_TAG');
    const entries = keys.map((key) => {
      const [, variant] = named.find(([tag]) => tag === key.split('/')[0]) ?? [];
      const settings = { ...into(key, { path, outer, text }), input: input[key] };
      return [
        key,
        variant ? part(variant, input[key].value, into('value', settings)) : fault('UNKNOWN_TAG', key),
      ];
    });
    return kind === 'onlyKey' ? entries[0][1] : Object.fromEntries(entries);
  }
  if (kind === 'record')
    return Object.fromEntries(
      Object.entries(input).map(([key, value]) => [
        key,
        reference(of, value, into(key, { path, outer, text }), found),
      ]),
    );
  if (kind === 'field') {
    const data = own(input, 'data') ?? {};
    return isObject(data)
      ? part(of, own(data, name), into(name, { ...into('data'), input: data }))
      : fault('INVALID_INPUT', 'data');
  }
  if (kind === 'aliased')
    return part(of, own(input, name), into(own(input, name) === undefined ? 'other' : name));
  if (CHOICES.includes(kind)) {
    const variant = named.find(([tag]) => tag === input.type);
    if (variant) return part(variant[1], input.value, into('value'));
    return fault(input.type === undefined || input.type === null ? 'MISSING_TAG' : 'UNKNOWN_TAG', 'type');
  }
  const fromField = (each, token) => part(token, own(input, each), into(each));
  if (OBJECTS.includes(kind)) return objectReference(tree, input, fromField, fault, found);
  const parts = named.map(([each, token]) => [each, fromField(each, token)]);
  if (kind === 'construct') return parts.map(([, value]) => value);
  return Object.fromEntries(parts.filter(([, value]) => kind === 'builder' || value !== undefined));
}

/** Returns the product of a model, an `objectOf` or a `fromParts` of either. */
function objectReference(tree, input, fromField, fault, found) {
  const { kind, named } = tree;
  const faultsBefore = found.faults.length;
  const hasFailed = () => found.faults.length > faultsBefore;
  const isModel = has(tree, 'model');
  const computedNames = has(tree, 'computed')
    ? ['values', 'seen', ...(isModel ? ['early', 'late'] : [])]
    : [];
  const takesParts = kind === 'parts' || kind === 'copy';

  const parts = named.flatMap(([name, of]) => {
    if (isService(of)) return [[name, reference(of, undefined, { path: [] }, found)]];
    if (takesParts && Object.hasOwn(input, name)) return [[name, input[name]]];
    if (kind === 'copy') return [[name, 'base']];
    if (has(tree, 'partial') && own(input, name) === undefined) return [];
    return [[name, takesParts ? undefined : fromField(name, of)]];
  });
  if (has(tree, 'exact') && !takesParts) {
    const read = named.filter(([, of]) => readsOwnField(of)).map(([name]) => name);
    const known = [...read, ...computedNames, ...inheritedNames(tree)];
    for (const key of Object.keys(input)) if (!known.includes(key)) fault('INVALID_INPUT', key);
  }
  if (hasFailed()) return undefined;

  const values = named.map(([name]) => new Map(parts).get(name));
  if (values.includes(TRIGGERS.check)) return fault('INVALID_INPUT');
  if (computedNames.length && values.includes(TRIGGERS.input)) fault('INVALID_INPUT');
  if (computedNames.length && values.includes(TRIGGERS.program)) fault('FACTORY_FAILED');
  const computed = { values, seen: false, early: 'parent', late: 'after parent' };

  const isHidden = (name, value) => {
    const index = named.findIndex(([each]) => each === name);
    const of = named[index][1];
    if (index === 0 && has(tree, 'writeOnly')) return true;
    return reachesService(of, 'every') || (reachesService(of, 'some') && holdsService(value));
  };
  // Only a model has every key. In a patch, `undefined` clears a field.
  const isKept = ([, value]) => value !== undefined || isModel || has(tree, 'partial');
  return Object.fromEntries([
    ...parts.filter(isKept).map(([name, value]) => [isHidden(name, value) ? hiddenKey(name) : name, value]),
    ...computedNames.map((name) => [name, computed[name]]),
  ]);
}

/** A `service` and a `field([], …)` name their source. Any other entry reads the field of its name. */
const readsOwnField = (tree) => !isService(tree) || ['lazy', ...REGISTERED].includes(tree.kind);

/** Returns the names that an `inherited` reads below a tree. The library cannot see into a factory. */
function inheritedNames({ kind, name, of, named }) {
  if (['factory', 'parts', 'copy'].includes(kind)) return [];
  const children = named?.map(([, child]) => child) ?? (of ? [of] : []);
  return [...(kind === 'inherited' ? [name] : []), ...children.flatMap(inheritedNames)];
}

/** Returns whether a tree passes on a service, with no function in between, for `'every'` or `'some'` tag. */
function reachesService({ kind, of, named }, quantifier) {
  if (CHOICES.includes(kind)) return named[quantifier](([, variant]) => reachesService(variant, quantifier));
  if (['pipe', 'codec', 'factory', ...CONFIGURED].includes(kind)) return false;
  return of ? reachesService(of, quantifier) : kind in SERVICE_PRODUCTS;
}

const holdsService = (value) =>
  value instanceof Tenant ||
  (typeof value === 'object' &&
    value !== null &&
    Object.entries(value).some(([key, each]) => !key.startsWith(hiddenKey('')) && holdsService(each)));

export const distinct = (places) => [...new Set(places.map((place) => JSON.stringify(place)))];
